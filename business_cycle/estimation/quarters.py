"""Dates of quarters as economists write them."""

import re

import pandas as pd

from olg_support.errors import InputError

_ROMAN = {"I": "1", "II": "2", "III": "3", "IV": "4"}
_YEAR, _QUARTER, _GAP = r"(?P<year>[12]\d{3})", r"(?P<quarter>[1-4]|IV|I{1,3})", r"[\s\-_./:,]*"
_MARK = r"(?:Q|T|QTR|QUARTER|TRIM|TRIMESTRE)"
_BY_QUARTER = [
    re.compile(pattern)
    for pattern in (
        rf"{_YEAR}{_GAP}{_MARK}{_GAP}0?{_QUARTER}",
        rf"{_YEAR}{_GAP}{_QUARTER}{_MARK}",
        rf"{_YEAR}[\s\-_./:]+{_QUARTER}",
        rf"{_MARK}{_GAP}{_QUARTER}{_GAP}{_YEAR}",
        rf"{_QUARTER}{_GAP}{_MARK}{_GAP}{_YEAR}",
    )
]
_TIME = r"(?:[ T]\d{1,2}:\d{2}(?::\d{2}(?:\.\d+)?)?(?: ?[AP]M|Z|[+-]\d{2}:?\d{2})?)?"
_YEAR_FIRST = re.compile(rf"{_YEAR}[-/.M](?P<month>\d{{1,2}})(?:[-/.]\d{{1,2}}{_TIME})?")
_YEAR_LAST = re.compile(rf"(?P<first>\d{{1,2}})[-/.](?P<second>\d{{1,2}})[-/.]{_YEAR}{_TIME}")
_MONTHS = "JAN|ENE FEB MAR APR|ABR MAY JUN JUL AUG|AGO SEP|SET OCT NOV DEC|DIC"
_NAMED_MONTH = re.compile(rf"(?:\d{{1,2}}{_GAP}(?:DE )?)?(?P<month>[A-Z]{{3}})[A-Z]*{_GAP}(?:\d{{1,2}},? |DE )?{_YEAR}")
EXAMPLES = "Write quarters as 1986Q1, 1986T1 or 1986-03-31."


def quarter_of(year: int, quarter: int) -> pd.Period:
    return pd.Period(year=year, quarter=quarter, freq="Q")


def _of_month(year: str, month: str) -> pd.Period | None:
    return quarter_of(int(year), (int(month) + 2) // 3) if 1 <= int(month) <= 12 else None


def read_quarter(text: str, day_first: bool = True) -> pd.Period | None:
    """The quarter that `text` names or falls in, or None if it is no date."""
    text = text.strip().upper()
    for pattern in _BY_QUARTER:
        if found := pattern.fullmatch(text):
            return quarter_of(int(found["year"]), int(_ROMAN.get(found["quarter"], found["quarter"])))
    if found := _YEAR_FIRST.fullmatch(text):
        return _of_month(found["year"], found["month"])
    if found := _YEAR_LAST.fullmatch(text):
        return _of_month(found["year"], found["second" if day_first else "first"])
    if found := _NAMED_MONTH.fullmatch(text):
        months = (number for number, names in enumerate(_MONTHS.split(), 1) if found["month"] in names.split("|"))
        return _of_month(found["year"], str(next(months, 0)))
    return None


def as_quarter(value: "str | pd.Period") -> pd.Period:
    """A quarter given as an argument."""
    quarter = read_quarter(str(value))
    if quarter is None:
        raise InputError(f'"{value}" is not a quarter. {EXAMPLES}')
    return quarter
