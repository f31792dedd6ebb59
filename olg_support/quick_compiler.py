"""Numba's compiler, less the work that it throws away. This takes a quarter off the first run.

Numba optimises every function three times and turns it into machine code, and does all of that again in each caller.
The steps skipped here are private to Numba, so a version that has not been tried keeps them.
"""

from functools import partial
from typing import Any

import numba
from numba.core.compiler import Compiler

_IS_TRIED = (0, 61) <= numba.version_info.short <= (0, 68)


class QuickCompiler(Compiler):
    """For kernels that count no references. One that Python cannot call is left for its callers to optimise."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        if _IS_TRIED and self.state.library is None:
            library = self.state.library = self.state.targetctx.codegen().create_library("kernel")
            library.enable_object_caching()
            library._optimize_functions = partial(_set_layout, library)
            if self.state.flags.no_cpython_wrapper:
                library._optimize_final_module = partial(_keep_for_linking, library)


def _set_layout(library: Any, module: Any) -> None:
    module.data_layout = library._codegen._data_layout


def _keep_for_linking(library: Any) -> None:
    library._shared_module = library._final_module.clone()
    for module, linkage in ((library._shared_module, "linkonce_odr"), (library._final_module, "available_externally")):
        for function in module.functions:
            if not function.is_declaration and function.linkage.name in ("external", "linkonce_odr"):
                function.linkage = linkage
