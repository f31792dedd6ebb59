"""Checks of what users write in TOML files or pass from Python.

A check takes a value and its dotted key. It returns the value as the program uses it, or refuses it in the user's
terms. `checked` applies a table of checks to a table of values.
"""

import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from numbers import Integral, Real
from typing import Any

from olg_support.errors import InputError, suggestion

Check = Callable[[Any, str], Any]
Advice = Callable[[str, Collection[str]], str]
"""Gives a sentence of help, from a word that is not known and the words that are."""

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _CONTROL.sub("?", text)


def shown(value: object) -> str:
    """The value as it would stand in a file, short and safe to print."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping):
        return "a table"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, Integral) and abs(int(value)) > 10**18:
        return "a huge number"
    written = printable(str(value))
    written = written if len(written) <= 60 else f"{written[:57]}..."
    return f'"{written}"' if isinstance(value, str) else written


def as_given(value: Any, key: str) -> Any:
    """Stands for a check that must wait for other keys, or for a file."""
    return value


def switch(value: object, key: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{key} is {shown(value)}, but must be true or false, without quotes.")
    return value


def text(value: object, key: str, *, lines: bool = False) -> str:
    """Text that is fit to store and print, exactly as written."""
    if not isinstance(value, str):
        raise InputError(f"{key} is {shown(value)}, but must be text. Put it in quotes.")
    found = _CONTROL.search(re.sub("[\t\r\n]", "", value) if lines else value)
    if found:
        raise InputError(
            f"{key} contains the control character U+{ord(found[0]):04X}. "
            "Remove it, or put a text with backslashes in 'single quotes'."
        )
    return value


def stripped(value: object, key: str) -> str:
    if not isinstance(value, str) or not value.strip() or "\0" in value:
        raise InputError(f"{key} is {shown(value)}, but must be some text in quotes.")
    return value.strip()


def choice(value: object, key: str, choices: Collection[str], advice: Advice = suggestion) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{key} cannot be {shown(value)}. {advice(value if isinstance(value, str) else '', choices)}")
    return value


def number(value: object, key: str, when: str = "") -> float:
    """A finite number. `when` is such as " in 2016"."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{key} is {shown(value)}{when}, but must be a number. {_unquoted(value)}")
    if not abs(value if isinstance(value, int) else float(value)) < 1e300:  # a larger int may fit no float
        raise InputError(f"{key} is {shown(value)}{when}, but must be a finite number. Give its value or leave it out.")
    return float(value)


def _unquoted(value: object) -> str:
    match = isinstance(value, str) and re.fullmatch(r"\s*([-+]?[0-9]*[.,]?[0-9]+)\s*(%?)\s*", value)
    if not match:
        return "Write a finite number without quotes, such as 0.01."
    return f"Did you mean {float(match[1].replace(',', '.')) / (100 if match[2] else 1):g}, without quotes?"


def is_whole(value: object) -> bool:
    return value.is_integer() if isinstance(value, float) else isinstance(value, Integral) and type(value) is not bool


def whole(value: Any, key: str, low: float, high: float = math.inf) -> int:
    if is_whole(value) and low <= int(value) <= high:
        return int(value)
    limits = f"of at least {low}" if math.isinf(high) else f"from {low} to {high:{',' if high > 9999 else ''}}"
    quotes = ", without quotes" if isinstance(value, str) and value.strip().isdecimal() else ""
    guess = f" Did you mean {round(value)}?" if isinstance(value, float) and low < value < high else ""
    raise InputError(f"{key} is {shown(value)}, but must be a whole number {limits}{quotes}.{guess}")


def is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | Mapping)


def names(value: Any, key: str, check: Check = stripped, *, may_be_empty: bool = False) -> tuple[str, ...]:
    """One name or a list of them, without repeats."""
    found = tuple(dict.fromkeys(check(name, f"a name in {key}") for name in (value if is_list(value) else [value])))
    if not found and not may_be_empty:
        raise InputError(f"{key} is empty. List at least one name, or leave the key out.")
    return found


def by_date(points: Any, key: str, date: Check, check: Callable[..., float], unit: str = "") -> dict[int, float]:
    """Numbers by year or by quarter. `check` takes `when`, as `number` does, and `unit` is such as "quarter "."""
    found: dict[int, float] = {}
    for written, value in points.items():
        when = date(written, f"a key of {key}")
        if when in found:
            raise InputError(f"{key} gives {unit}{when} twice. Remove one.")
        found[when] = check(value, key, when=f" in {unit}{when}")
    return found


def table(value: object, key: str, example: str = "") -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        form = f", such as {example}" if example else " of name = value entries"
        raise InputError(f"{key} is {shown(value)}, but must be a table{form}.")
    return value


def each(value: object, key: str, check: Check) -> dict[str, Any]:
    """A table whose names are the user's own, with one check for all its values."""
    return {name: check(entry, f"{key}.{name}") for name, entry in table(value, key).items()}


def checked(
    value: object,
    key: str,
    checks: Mapping[str, Check],
    example: str = "",
    required: Iterable[str] = (),
    advice: Advice = suggestion,
) -> dict[str, Any]:
    """A table with a check for each name that it may hold. `key` is empty at the top of a file."""
    given, prefix = table(value, key, example), key and f"{key}."
    for name in given:
        if name not in checks:
            written = shown(str(name))[1:-1]
            raise InputError(f"{prefix}{written} is not a known key. {advice(written, checks)}")
    found = {name: checks[name](entry, f"{prefix}{name}") for name, entry in given.items()}
    for name in required:
        if name not in found:
            raise InputError(f"{prefix}{name} is missing. Add it, as in {example}.")
    return found
