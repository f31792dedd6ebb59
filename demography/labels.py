"""The ages, periods and sexes that label a table's rows and columns, in English and Spanish."""

import re
from functools import lru_cache
from typing import NamedTuple

from olg_support.cells import parse_number, parse_year, plain

OPEN_END = 999
OLDEST_LABEL = 130
BOTH, FEMALE, MALE = "both", "female", "male"

_TOTALS = re.compile(
    r"(?:grand |sub)?totale?s?(?: nacional| edades| all ages)?|sum|all(?: ages)?|todas(?: las edades)?|todos|ambas"
)
_UNKNOWN = re.compile(r"unk(?:nown)?|not stated|no consta")
_SECOND_COUNT = re.compile(r"[0-9]{4}-|1 (?:de (?:abril|julio|octubre) de|july) [0-9]{4}", re.IGNORECASE)
_AGE_FILLERS = re.compile(r"\b(?:ages?|aged|years?|yrs?|old|y(?= \d| lt| ge|$)|anos?|edad|de|from)\b")
_SEX_WORDS = {
    FEMALE: {"female", "females", "women", "woman", "mujer", "mujeres", "popfemale"},
    MALE: {"male", "males", "men", "man", "hombre", "hombres", "varones", "popmale"},
    BOTH: {"both", "total", "all", "ambos", "poptotal"},
}


class Ages(NamedTuple):
    first: int
    last: int
    bare: bool = False
    """Written as one number, which may stand for the group that starts there."""

    def __str__(self) -> str:
        if self.last == OPEN_END:
            return f"{self.first}+"
        return str(self.first) if self.first == self.last else f"{self.first}-{self.last}"


class Period(NamedTuple):
    first: int
    last: int

    def __str__(self) -> str:
        return str(self.first) if self.first == self.last else f"{self.first}-{self.last}"


@lru_cache(maxsize=4096)
def is_total(label: str) -> bool:
    return bool(_TOTALS.fullmatch(plain(label)))


@lru_cache(maxsize=4096)
def is_unknown(label: str) -> bool:
    return bool(_UNKNOWN.fullmatch(plain(label)))


def _age_words(label: str) -> str:
    for symbol, word in {">=": "ge", "\u2265": "ge", "<=": "le", "<": "lt", ">": "gt", "+": "plus"}.items():
        label = label.replace(symbol, f" {word} ")
    words = plain(re.sub(r"(?<=\d)-$", " or less", label))
    return " ".join(_AGE_FILLERS.sub(" ", re.sub(r"(?<=[a-z])(?=\d)|(?<=\d)(?=[a-z])", " ", words)).split())


@lru_cache(maxsize=4096)
def parse_ages(label: str) -> Ages | None:
    """Reads 5, 5-9, "De 5 a 9 años", 100+, "85 and over", "<1", Y_GE85 and their like."""
    if len(label) > 60 or re.match(r"-|\(\d+\)|.*%", label):
        return None
    number = None if label.endswith("-") else parse_number(label.replace(",", "."), ".")
    if number is not None:
        return Ages(int(number), int(number), True) if 0 <= number <= OLDEST_LABEL and number.is_integer() else None
    words = _age_words(label)
    numbers = [int(digits) for digits in re.findall(r"[0-9]+", words)]
    if not numbers or max(numbers) > OLDEST_LABEL:
        return None
    form, age = re.sub(r"[0-9]+", "N", words), numbers[0]
    meanings = {
        r"N": Ages(age, age, True),
        r"N (?:to |a )?N": Ages(age, numbers[-1]),
        r"N (?:(?:and|or|y|o) )?(?:plus|over|more|older|above|mas)|ge N": Ages(age, OPEN_END),
        r"(?:gt|over|mas) N": Ages(age + 1, OPEN_END),
        r"(?:lt|under|less than|menos|menor(?:es)?) N": Ages(0, age - 1),
        r"N (?:and|or|y|o) (?:under|less|younger|menos)|le N": Ages(0, age),
    }
    found = next((ages for pattern, ages in meanings.items() if re.fullmatch(pattern, form)), None)
    return found if found and found.first <= found.last else None


@lru_cache(maxsize=4096)
def parse_period(label: str) -> Period | None:
    """Reads 2020, 2020-2025, "1 de enero de 2020", and HMD's 1959+ (after a change of territory)."""
    span = re.fullmatch(r"([0-9]{4}) ?[-/] ?([0-9]{4})", label)
    if span:
        first, last = int(span[1]), int(span[2])
    else:
        dated = re.fullmatch(
            r"(?:1 de (?:enero|abril|julio|octubre) de|1 (?:january|july)|year|y|x) ?([0-9]{4})", plain(label)
        )
        first = last = int(dated[1]) if dated else parse_year(label.removesuffix("+")) or 0
    return Period(first, last) if 1500 <= first <= last <= 2600 else None


def first_counts(labels: set[str]) -> set[str]:
    """The labels of years, less any second figure for a year: INE's after January, or HMD's on the old territory."""
    second = {label for label in labels if _SECOND_COUNT.fullmatch(label)}
    counted = {parse_period(label) for label in labels - second}
    return labels - {label for label in second if parse_period(label.rstrip("-")) in counted}


@lru_cache(maxsize=4096)
def sex_named(text: str) -> str | None:
    """The sex that a label or heading names."""
    words = set(plain(text).split())
    named = [sex for sex, known in _SEX_WORDS.items() if words & known]
    return BOTH if named[:2] == [FEMALE, MALE] else next(iter(named), None)


def sex_labels(labels: set[str]) -> dict[str, str | None]:
    """The sex of each label in a column. M is male beside F, and mujer beside H."""
    spanish = "h" in map(plain, labels)
    letters = {"f": FEMALE, "w": FEMALE, "h": MALE, "m": FEMALE if spanish else MALE, "t": BOTH, "b": BOTH}
    if spanish and "f" in map(plain, labels):
        del letters["m"]
    return {label: letters.get(plain(label)) or sex_named(label) for label in labels}
