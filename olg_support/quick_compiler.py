"""Numba's compiler, less the work that it throws away. That shortens the first run.

Numba optimises every function three times and turns it into machine code, and does all of that again in each caller.
The steps skipped here are private to Numba, so a version that has not been tried keeps them.
"""

from functools import partial
from types import CodeType
from typing import Any

import numba
from numba.core.compiler import Compiler

_IS_TRIED = numba.version_info.short == (0, 68)


class QuickCompiler(Compiler):
    """For kernels that count no references. One that Python cannot call is left for its callers to optimise."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        if _IS_TRIED and self.state.library is None:
            library = self.state.library = self.state.targetctx.codegen().create_library("kernel")
            library.enable_object_caching()
            library._optimize_functions = partial(_set_layout, library)
            finish = _keep_for_linking if self.state.flags.no_cpython_wrapper else _optimise_once
            library._optimize_final_module = partial(finish, library)

    def define_pipelines(self) -> list[Any]:
        """Kernels have no array expressions to fuse, and few have a function within them."""
        pipelines, code = super().define_pipelines(), self.state.func_id.code
        has_closures = any(isinstance(constant, CodeType) for constant in code.co_consts)
        skipped = (
            ("nopython_rewrites", "ir_legalization", *["inline_closure_likes"] * (not has_closures))
            if _IS_TRIED
            else ()
        )
        for pipeline in pipelines:
            pipeline.passes = [step for step in pipeline.passes if step[0].name() not in skipped]
        return pipelines


# No kernel allocates, and Numba's reference counting would take longer than the arithmetic. `_nrt`, which turns it
# off, has no public equivalent, so a test reads the compiled code.
LEAN = {"_nrt": False, "no_cfunc_wrapper": True, "pipeline_class": QuickCompiler}


def _optimise_once(library: Any) -> None:
    manager, builder = library._codegen._module_pass_manager()
    manager.run(library._final_module, builder)


def _set_layout(library: Any, module: Any) -> None:
    module.data_layout = library._codegen._data_layout


def _keep_for_linking(library: Any) -> None:
    library._shared_module = library._final_module.clone()
    for module, linkage in ((library._shared_module, "linkonce_odr"), (library._final_module, "available_externally")):
        for function in module.functions:
            if not function.is_declaration and function.linkage.name in ("external", "linkonce_odr"):
                function.linkage = linkage
