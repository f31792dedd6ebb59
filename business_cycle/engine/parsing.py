"""Reads equations into syntax trees in which shorthand is written out and every name carries its date."""

import ast
import keyword
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from business_cycle.engine.errors import ModelError
from olg_support.errors import suggestion

FUNCTIONS = ("exp", "log", "sqrt")
OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
Result = TypeVar("Result")


@dataclass(frozen=True)
class EquationText:
    """All that the compiled code depends on."""

    variables: tuple[str, ...]
    shocks: tuple[str, ...]
    parameters: tuple[str, ...]
    shorthand: tuple[tuple[str, str], ...]
    equations: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Dated:
    name: str
    shift: int


@dataclass(frozen=True)
class Operation:
    """One of + - * / ^, "negative", or a function."""

    operator: str
    operands: tuple["Expression", ...]


Expression = Dated | Operation | int | float


def fold(
    expression: Expression, leaf: Callable[[Dated | int | float], Result], combine: Callable[..., Result]
) -> Result:
    """Evaluate from the leaves up; `combine` takes an operator and its evaluated operands."""
    if isinstance(expression, Operation):
        return combine(expression.operator, *(fold(operand, leaf, combine) for operand in expression.operands))
    return leaf(expression)


class _Reader:
    def __init__(self, text: EquationText, equation: str) -> None:
        self.text = text
        self.equation = equation
        self.shorthand = dict(text.shorthand)
        self.expanding: list[str] = []

    def fault(self, cause: str) -> ModelError:
        return ModelError(f'Equation "{self.equation}": {cause}')

    def read(self, source: str, shift: int = 0) -> Expression:
        # Economists call parameters "lambda" and "in", which Python reserves.
        escaped = re.sub(r"\b[A-Za-z]+\b", lambda word: "__" * keyword.iskeyword(word[0]) + word[0], source)
        try:
            tree = ast.parse(" ".join(escaped.replace("^", "**").split()), mode="eval")
        except SyntaxError as error:
            raise self.fault(f'cannot read "{source.strip()}" ({error.msg}).') from None
        return self.convert(tree.body, shift)

    def convert(self, node: Any, shift: int) -> Expression:
        match node:
            case ast.Constant(value=int() | float() as number):
                return number
            case ast.Name(id=name):
                return self.dated(name, shift)
            case ast.UnaryOp(op=ast.UAdd()):
                return self.convert(node.operand, shift)
            case ast.UnaryOp(op=ast.USub()):
                return Operation("negative", (self.convert(node.operand, shift),))
            case ast.BinOp() if type(node.op) in OPERATORS:
                operands = self.convert(node.left, shift), self.convert(node.right, shift)
                return Operation(OPERATORS[type(node.op)], operands)
            case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]):
                if name in FUNCTIONS:
                    return Operation(name, (self.convert(argument, shift),))
                if re.fullmatch(r"[+-]?\d+", ast.unparse(argument)):
                    return self.dated(name, shift + int(ast.unparse(argument)))
        raise self.fault(f'cannot use "{ast.unparse(node)}". Write + - * / ^, {", ".join(FUNCTIONS)}, x(-1) and x(+1).')

    def dated(self, name: str, shift: int) -> Expression:
        name = name.removeprefix("__")
        if name in self.shorthand:
            if name in self.expanding:
                raise self.fault(f"the shorthand {name} is defined through itself.")
            self.expanding.append(name)
            expression = self.read(self.shorthand[name], shift)
            self.expanding.pop()
            return expression
        known = (*self.text.variables, *self.text.shocks, *self.text.parameters)
        if name not in known:
            raise self.fault(f'"{name}" is not declared. {suggestion(name, (*known, *self.shorthand))}')
        if abs(shift) > (0 if name in self.text.shocks else 1):
            raise self.fault(f"{name}({shift:+d}) is too far from today. Add a variable that carries it one quarter.")
        return Dated(name, shift)


def parse_equations(text: EquationText) -> dict[str, tuple[Expression, Expression]]:
    """The left and the right side of each equation, by name."""
    parsed = {}
    for name, source in text.equations:
        reader = _Reader(text, name)
        if source.count("=") != 1:
            raise reader.fault('write it as "left = right", with one equals sign.')
        left, right = source.split("=")
        parsed[name] = reader.read(left), reader.read(right)
    return parsed
