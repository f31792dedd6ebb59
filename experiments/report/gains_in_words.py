"""Who gains and who loses, in sentences."""

import numpy as np
import pandas as pd

from experiments.report.in_words import listed, size_in_words, year_spans
from experiments.units import when
from olg.results.result import Result

# Smaller gains are the solver's noise.
_NOTICEABLE = 1e-7
_MOST_SPANS = 3


def gains_in_words(result: Result) -> str:
    if "welfare" not in result.tables:
        return f"Who gains is not measured{'' if result.parent else ', since there is no parent to compare with'}."
    welfare, year = result.tables["welfare"], welfare_year(result)
    if not (welfare["gain"].abs() > _NOTICEABLE).any():
        return "Nobody gains or loses."
    adults = _adults(result, result.tables.get("welfare_by_skill", welfare))
    gaining, losing = (
        adults["people"][sign * adults["gain"] > _NOTICEABLE].sum() / adults["people"].sum() for sign in (1, -1)
    )
    natives = welfare[welfare["entry_age"] == result.parameters.first_adult_age].set_index("birth_year")["gain"]
    # With skills the reference is never a parent that has another economy.
    against = "Against the same economy without the news, of" if "skills" in result.tables else "Of"
    means = ", if each is given the mean of their cohort and skill" * bool(result.parameters.asset_points)
    shares = f"{_share(gaining)} gain and {_share(losing)} lose{means}"
    sentences = [f"{against} the adults of {when(result, year)}, {shares}."]
    if "welfare_by_skill" in result.tables:
        by_skill = adults.groupby("skill", sort=False)
        gains = [f"{skill} {100 * np.average(it['gain'], weights=it['people']):+z.2f}%" for skill, it in by_skill]
        sentences.append(f"Their mean gain by skill is: {', '.join(gains).replace('+0.00%', 'about none')}.")
    sentences += [_cohorts(result, natives, sign) for sign in (1, -1)]
    return " ".join([*filter(None, sentences), "Public consumption is given no value."])


def welfare_year(result: Result) -> int:
    """The year from which welfare counts: the last in the life of its oldest cohort."""
    return int(result.tables["welfare"]["birth_year"].min() + result.population.shape[1] - 1)


def _adults(result: Result, welfare: pd.DataFrame) -> pd.DataFrame:
    p = result.parameters
    entry = welfare["birth_year"] + p.first_column + (welfare["entry_age"] - p.first_adult_age) // p.period_years
    return welfare[entry <= welfare_year(result)]


def _share(fraction: float) -> str:
    if fraction == 0 or fraction > 1 - 1e-12:
        return "all" if fraction else "none"
    return "under 1%" if fraction < 0.01 else "over 99%" if fraction > 0.99 else f"{fraction:.0%}"


def _cohorts(result: Result, gains: pd.Series, sign: int) -> str:
    """The natives whose gain has this sign, and those among them for whom it is largest."""
    sizes, verb, is_textbook = 100 * sign * gains, "gain" if sign > 0 else "lose", result.parameters.textbook
    years = sizes.index[sizes > 100 * _NOTICEABLE]
    spans = year_spans(years)
    if not spans:
        return ""
    people, dated = ("Cohorts", "that enter in period") if is_textbook else ("Natives", "born in")
    dates = listed(spans)
    who = f"{people} {dated}{'s' * (is_textbook and ' ' in dates)} {dates}"
    if len(spans) > _MOST_SPANS:
        who = f"Some {people.lower()}"
    verb += " on average" * ("skills" in result.tables)
    unit, size = "consumption and leisure" if is_textbook else "consumption", size_in_words(sizes.max())
    if size is None:
        return f"{who} {verb}, by less than 0.01% of their {unit}."
    if len(years) == 1:
        return f"{who} {verb}, by {size}% of their {unit}."
    return f"{who} {verb}, most of all those {dated} {sizes.idxmax()} ({size}% of their {unit})."
