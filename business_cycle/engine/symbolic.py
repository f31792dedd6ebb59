"""Differentiates the equations with SymPy and writes them as straight-line code. Runs only when the cache misses."""

import operator
from collections.abc import Callable, Sequence
from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from business_cycle.engine.errors import ModelError
from business_cycle.engine.parsing import FUNCTIONS, Dated, EquationText, fold, parse_equations

ARGUMENTS = ("lag", "now", "lead", "shocks", "parameters_lag", "parameters", "parameters_lead")
_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "negative": operator.neg,
    **{name: getattr(sympy, name) for name in FUNCTIONS},
}


class _Printer(StrPrinter):
    def _print_Pow(self, power: Any, rational: bool = False) -> str:
        # Python's ** turns a negative base into a complex number; `power` refuses it.
        if power.exp.is_Integer:
            return str(super()._print_Pow(power, rational))
        return f"power({self._print(power.base)}, {self._print(power.exp)})"

    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"


def _function(name: str, expressions: Sequence[Any]) -> str:
    steps, results = sympy.cse(expressions, symbols=sympy.numbered_symbols("t"), order="none")
    write = _Printer({"order": "none"}).doprint
    inputs = sorted(symbol.name for symbol in set().union(*(expression.free_symbols for expression in expressions)))
    lines = ["{0}_{1} = {0}[{1}]".format(*symbol.rsplit("_", 1)) for symbol in inputs]
    lines += [f"{symbol} = {write(value)}" for symbol, value in steps]
    lines += ["return [", *(f"    {write(result)}," for result in results), "]"]
    return f"def {name}({', '.join(ARGUMENTS)}):\n" + "".join(f"    {line}\n" for line in lines)


def generate_source(text: EquationText) -> str:
    """A module with `residuals`, `derivatives`, and the ROWS and COLUMNS of the derivatives in the Jacobian.

    The Jacobian's columns are the lags, today's values, the leads and the shocks.
    """
    symbols = {Dated(name, 0): sympy.Symbol(f"shocks_{index}") for index, name in enumerate(text.shocks)}
    for names, arguments in ((text.variables, ARGUMENTS[:3]), (text.parameters, ARGUMENTS[4:])):
        for shift, argument in enumerate(arguments, start=-1):
            symbols |= {Dated(name, shift): sympy.Symbol(f"{argument}_{index}") for index, name in enumerate(names)}
    unknowns = [Dated(name, shift) for shift in (-1, 0, 1) for name in text.variables]
    unknowns += [Dated(name, 0) for name in text.shocks]
    column_of = {symbols[unknown]: column for column, unknown in enumerate(unknowns)}

    def leaf(node: Dated | int | float) -> Any:
        return symbols[node] if isinstance(node, Dated) else sympy.Rational(repr(node))

    def combine(name: str, *operands: Any) -> Any:
        return _OPERATIONS[name](*operands)

    residuals = [
        fold(left, leaf, combine) - fold(right, leaf, combine) for left, right in parse_equations(text).values()
    ]
    rows, columns, derivatives = [], [], []
    for row, residual in enumerate(residuals):
        for symbol in sorted(residual.free_symbols & column_of.keys(), key=column_of.__getitem__):
            rows.append(row)
            columns.append(column_of[symbol])
            derivatives.append(residual.diff(symbol))
    if unused := set(text.variables) - {unknowns[column].name for column in columns}:
        raise ModelError(f"No equation contains {', '.join(sorted(unused))}. Use every variable, or remove it.")
    present = set().union(*(residual.free_symbols for residual in residuals))
    used = [name for name in text.parameters if any(symbols[Dated(name, shift)] in present for shift in (-1, 0, 1))]
    structure = f"ROWS = {rows}\nCOLUMNS = {columns}\nPARAMETERS_USED = {used}\n"
    return "\n".join([structure, _function("residuals", residuals), _function("derivatives", derivatives)])
