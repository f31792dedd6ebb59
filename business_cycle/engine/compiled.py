"""A model's residuals and exact derivatives as generated code, cached on disk by the text of its equations."""

import hashlib
import math
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from business_cycle.engine.parsing import EquationText
from olg_support.arrays import Floats
from olg_support.cache import cache_folder
from olg_support.errors import InputError
from olg_support.output import write_bytes


class CompiledEquations:
    """One piece of code, bound twice: to floats for a point of rest, and to arrays for all quarters of a path.

    The Jacobian's columns are the lags, today's values, the leads and the shocks; `rows` and `columns` place its
    entries. Where the equations are not defined, the results are NaN.
    """

    def __init__(self, text: EquationText, source: str) -> None:
        self.text = text
        code = compile(source, "<model equations>", "exec")
        self._on_floats: dict[str, Any] = {"exp": math.exp, "log": math.log, "sqrt": math.sqrt, "power": math.pow}
        self._on_arrays: dict[str, Any] = {"exp": np.exp, "log": np.log, "sqrt": np.sqrt, "power": np.power}
        exec(code, self._on_floats)
        exec(code, self._on_arrays)
        self.size = size = len(text.variables)
        self.rows = np.array(self._on_floats["ROWS"], dtype=np.int64)
        self.columns = np.array(self._on_floats["COLUMNS"], dtype=np.int64)
        self.parameters_used = frozenset(self._on_floats["PARAMETERS_USED"])
        is_lead = self.columns // size == 2
        self.states = np.unique(self.columns[self.columns < size])
        self.leads = np.unique(self.columns[is_lead]) - 2 * size
        self.forward_equations = np.unique(self.rows[is_lead])
        self._no_shocks = [0.0] * len(text.shocks)

    def __reduce__(self) -> tuple[Any, ...]:
        return compile_equations, (self.text,)

    def _at_rest(self, function: str, count: int, values: Floats, parameters: Sequence[float]) -> Floats:
        point = values.tolist()
        try:
            return np.array(
                self._on_floats[function](point, point, point, self._no_shocks, parameters, parameters, parameters)
            )
        except (ArithmeticError, ValueError):
            # Arrays confine the fault to the equations that have it.
            path, shocks = np.tile(values, (3, 1)), np.zeros((1, len(self._no_shocks)))
            return self._along(function, count, path, shocks, parameters)[0]

    def residuals_at_rest(self, values: Floats, parameters: Sequence[float]) -> Floats:
        return self._at_rest("residuals", self.size, values, parameters)

    def jacobian_at_rest(self, values: Floats, parameters: Sequence[float]) -> Floats:
        jacobian = np.zeros((self.size, 3 * self.size + len(self._no_shocks)))
        jacobian[self.rows, self.columns] = self._at_rest("derivatives", len(self.rows), values, parameters)
        return jacobian

    def _along(
        self, function: str, count: int, path: Floats, shocks: Floats, parameters: Sequence[float | Floats]
    ) -> Floats:
        series = np.ascontiguousarray(path.T)
        dates = slice(0, -2), slice(1, -1), slice(2, None)
        dated_parameters = [
            [value[date] if isinstance(value, np.ndarray) else np.float64(value) for value in parameters]
            for date in dates
        ]
        with np.errstate(all="ignore"):
            results = self._on_arrays[function](*(series[:, date] for date in dates), shocks.T, *dated_parameters)
        table = np.empty((count, len(shocks)))
        for row, result in enumerate(results):
            table[row] = result
        return table.T

    def residuals_along(self, path: Floats, shocks: Floats, parameters: Sequence[float | Floats]) -> Floats:
        """Residuals by quarter. `path`, and any parameter that is an array, has one more quarter at each end."""
        return self._along("residuals", self.size, path, shocks, parameters)

    def derivatives_along(self, path: Floats, shocks: Floats, parameters: Sequence[float | Floats]) -> Floats:
        """The Jacobian's entries by quarter."""
        return self._along("derivatives", len(self.rows), path, shocks, parameters)


def _seal(source: bytes) -> bytes:
    return f"# sha256 {hashlib.sha256(source).hexdigest()}".encode()


def cached_source(text: EquationText) -> str:
    """The generated code, from the cache if it holds an undamaged copy."""
    digest = hashlib.sha256(repr(text).encode())
    for generator in ("parsing.py", "symbolic.py"):
        digest.update(Path(__file__).with_name(generator).read_bytes())
    path = cache_folder() / "equations" / f"{digest.hexdigest()[:24]}.py"
    with suppress(OSError):
        seal, _, source = path.read_bytes().partition(b"\n")
        if seal == _seal(source):
            return source.decode()

    from business_cycle.engine.symbolic import generate_source

    source = generate_source(text).encode()
    with suppress(InputError):  # A full disk costs only the cache.
        write_bytes(path, _seal(source) + b"\n" + source, overwrite=True)
    return source.decode()


@cache
def compile_equations(text: EquationText) -> CompiledEquations:
    return CompiledEquations(text, cached_source(text))
