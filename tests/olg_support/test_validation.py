"""The checks that every kind of TOML file shares."""

import re
from functools import partial

import numpy as np
import pytest

from olg_support.errors import InputError, SolveError, located
from olg_support.validation import by_date, checked, each, names, number, stripped, switch, text, whole

count = partial(whole, low=1, high=20_000)
by_quarter = partial(by_date, date=lambda written, _: int(written), check=number, unit="quarter ")
settings = partial(checked, checks={"draws": count, "quiet": switch}, example="{ draws = 5 }", required=["draws"])


@pytest.mark.parametrize(
    ("check", "given", "expected"),
    [
        (number, 2, 2.0),
        (number, np.float32(0.5), 0.5),
        (count, 1e4, 10_000),
        (count, np.int64(3), 3),
        (text, " a ", " a "),
        (stripped, " a\nb ", "a\nb"),
        (names, "gdp", ("gdp",)),
        (names, ["b", "a", "b"], ("b", "a")),
        (partial(names, may_be_empty=True), [], ()),
        (partial(each, check=number), {"a": 1}, {"a": 1.0}),
        (by_quarter, {"2": 1}, {2: 1.0}),
        (settings, {"draws": 3.0}, {"draws": 3}),
    ],
)
def test_a_check_returns_the_value_in_its_plain_type(check, given, expected):
    assert repr(check(given, "key")) == repr(expected)


@pytest.mark.parametrize(
    ("check", "given", "message"),
    [
        (number, True, "key is true, but must be a number"),
        (number, "2,5 %", "Did you mean 0.025, without quotes?"),
        (number, 10**400, "key is a huge number, but must be a finite number"),
        (count, True, "key is true, but must be a whole number from 1 to 20,000."),
        (count, "3", "from 1 to 20,000, without quotes."),
        (count, 2.6, "Did you mean 3?"),
        (count, float("nan"), "key is nan, but must be a whole number"),
        (text, "a\tb", "control character U+0009"),
        (stripped, " ", "must be some text"),
        (names, [], "key is empty"),
        (by_quarter, {"1": 0, "01": 0}, "key gives quarter 1 twice"),
        (by_quarter, {"4": "x"}, 'key is "x" in quarter 4'),
        (settings, 3, "key is 3, but must be a table, such as { draws = 5 }."),
        (settings, {"draw": 3}, 'key.draw is not a known key. Did you mean "draws"?'),
        (settings, {"draws": 3, "quiet": "true"}, 'key.quiet is "true", but must be true or false'),
        (settings, {}, "key.draws is missing. Add it, as in { draws = 5 }."),
    ],
)
def test_a_refusal_names_the_key_and_the_cause(check, given, message):
    with pytest.raises(InputError, match=re.escape(message)):
        check(given, "key")


def test_a_located_failure_keeps_its_type():
    with pytest.raises(SolveError, match=r"^a\.toml: news 1: no path$"), located("a.toml", ""), located("news 1"):
        raise SolveError("no path")
