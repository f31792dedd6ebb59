"""Checks of single values. Each takes the value and its dotted key, and refuses it in the user's terms."""

import math
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from numbers import Integral, Real
from typing import Any, NoReturn

from demography import FIRST_YEAR
from experiments.scenario import schema
from olg.economy.parameters import Quantity
from olg_support.errors import InputError, suggestion

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_SECTIONS = {
    "at the top of the file, before any [section]": schema.SCENARIO_KEYS,
    "in a [[news]] entry": schema.NEWS_KEYS,
    "under [economy]": schema.ECONOMY_KEYS,
}


class Table(dict[Any, Any]):
    """A dictionary that cannot change, so that copies of a scenario can share it."""

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("A scenario cannot be changed. Derive a copy with with_values() or with_news().")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[type, tuple[dict[Any, Any]]]:
        return Table, (dict(self),)


@contextmanager
def located(*places: str) -> Iterator[None]:
    """Put the places, such as a file's name, in front of the message of any refusal."""
    try:
        yield
    except InputError as error:
        raise InputError(": ".join([*filter(None, places), str(error)])) from None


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


def nearest(word: str, choices: Collection[str]) -> str:
    usual = schema.OTHER_NAMES.get(word.lower())
    return f'Did you mean "{usual}"?' if usual in choices else suggestion(word, choices)


def table(value: object, key: str, allowed: Collection[str], example: str = "") -> dict[str, Any]:
    """A table with none but the allowed keys."""
    if not isinstance(value, Mapping):
        raise InputError(f"{key} is {shown(value)}, but must be a table{example and f', such as {example}'}.")
    for name in value:
        if name not in allowed:
            written = shown(str(name))[1:-1]
            raise InputError(f"{key and f'{key}.'}{written} is not a known key. {_advice(written, allowed)}")
    return dict(value)


def _advice(name: str, allowed: Collection[str]) -> str:
    if name in schema.PATHS and "set" in allowed:
        return f"Write set.{name}, scale.{name} or shift.{name}."
    if name in schema.SETTABLE_PARAMETERS and ("extends" in allowed or "set" in allowed or "immigration" in allowed):
        return f"Set it under [parameters]{'' if name in schema.PATHS else '; it is the same in every year'}."
    if schema.OTHER_NAMES.get(name) not in allowed:
        for place, keys in _SECTIONS.items():
            if name in keys:
                return f"It belongs {place}."
    return nearest(name, allowed)


def text(value: object, key: str, *, lines: bool = False) -> str:
    if not isinstance(value, str):
        raise InputError(f"{key} is {shown(value)}, but must be text. Put it in quotes.")
    found = _CONTROL.search(re.sub("[\t\r\n]", "", value) if lines else value)
    if found:
        raise InputError(
            f"{key} contains the control character U+{ord(found[0]):04X}. "
            "Remove it, or put a text with backslashes in 'single quotes'."
        )
    return value


def name(value: object, key: str) -> str:
    written = text(value, key)
    if not written.strip() or len(written) > schema.LONGEST_NAME:
        raise InputError(f"{key} is {shown(value)}, but must be 1 to {schema.LONGEST_NAME} characters, not all blank.")
    return written


def choice(value: object, key: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{key} cannot be {shown(value)}. {nearest(value if isinstance(value, str) else '', choices)}")
    return value


def instrument(value: object, key: str) -> str:
    chosen = choice(value, key, (*schema.INSTRUMENTS, *schema.INSTRUMENT_ALIASES))
    return schema.INSTRUMENT_ALIASES.get(chosen, chosen)


def year(value: object, key: str, first: int = FIRST_YEAR, last: int = schema.LATEST_HORIZON) -> int:
    if isinstance(value, str) and re.fullmatch("[0-9]{1,4}", value):
        value = int(value)
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole:
        raise InputError(f"{key} is {shown(value)}, but must be a year, such as 2030.")
    found = int(value)  # type: ignore[call-overload]
    if not first <= found <= last:
        raise InputError(f"{key} is {shown(found)}, but must be a year from {first} to {last}.")
    return found


def number(value: object, key: str, quantity: Quantity, when: str = "") -> float:
    """A finite number in the quantity's range. `when` is such as " in 2016"."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{key} is {shown(value)}{when}, but must be a number.{_unquoted(value)}")
    too_large_for_a_float = isinstance(value, int) and value.bit_length() > 1000
    if too_large_for_a_float or not math.isfinite(value):
        raise InputError(f"{key} is {shown(value)}{when}, but must be a finite number. Give its value or leave it out.")
    found = float(value) + 0.0  # so that -0.0 and 0.0 have one fingerprint
    if not quantity.admits(found):
        raise InputError(f"{key} is {found:g}{when}, but {limits(quantity, found)}.{_likely(found, quantity)}")
    return found


def limits(quantity: Quantity, value: float) -> str:
    if quantity.unit == "price over cost" and value < 1:
        return "a mark-up is price over cost and is at least 1"
    return f"must lie between {quantity.low:g} and {quantity.high:g} ({quantity.unit})"


def _unquoted(value: object) -> str:
    match = isinstance(value, str) and re.fullmatch(r"\s*([-+]?[0-9]*[.,]?[0-9]+)\s*(%?)\s*", value)
    if not match:
        return ""
    meant = float(match[1].replace(",", ".")) / (100 if match[2] else 1)
    return f" Did you mean {meant:g}, without quotes?"


def _likely(value: float, quantity: Quantity) -> str:
    """The number that was probably meant: a net rate typed for a gross one, or a percentage for a fraction."""
    if quantity.unit == "price over cost":
        guesses = [1 + value] if value < 1 else [value / 100, 1 + value / 100]
    elif quantity.unit.startswith("factor"):
        guesses = [1 + value, 1 + value / 100] if value < 0 else [value / 100]
    elif quantity.unit.startswith(("fraction", "share")) and math.fabs(value) >= min(1, 2 * quantity.high):
        guesses = [value / 100]
    else:
        return ""
    meant = next((guess for guess in guesses if quantity.admits(guess)), None)
    if meant is None:
        return ""
    reason = " Rates and shares are fractions, not percentages." if quantity.unit[:5] in ("fract", "share") else ""
    return f"{reason} Did you mean {meant:g}?"
