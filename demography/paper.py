"""The demographic inputs of Gavilán, Hernández de Cos, Jimeno and Rojas (2011). docs/data.md gives their sources."""

from dataclasses import replace
from functools import cache

import numpy as np

from demography.life_table import total_fertility
from demography.shipped import AGES, LAST_YEAR, YEARS, Country, load_country
from olg_support.arrays import Floats

WPP_2008_TOTAL_FERTILITY = {
    2002: 1.29, 2007: 1.43, 2012: 1.56, 2017: 1.65, 2022: 1.70, 2027: 1.75, 2032: 1.80, 2042: 1.85,
}  # fmt: skip
THOUSANDS_ARRIVING = {1999: 194, 2000: 360, 2001: 440, 2002: 650, 2003: 620, 2004: 610, 2005: 400, 2010: 300, 2011: 270}
ARRIVALS_IN_2017 = {(16, 24): 104_345, (25, 34): 156_724, (35, 44): 96_326}
EUROS_AN_HOUR = {18.0: 4.82, 24.5: 6.43, 34.5: 8.42, 44.5: 9.86, 54.5: 10.90, 62.0: 10.32}


@cache
def paper_spain() -> Country:
    """Spain, with fertility after 2002 at the level that the UN projected in 2008."""
    spain = load_country("ESP")
    wanted = np.interp(YEARS, list(WPP_2008_TOTAL_FERTILITY), list(WPP_2008_TOTAL_FERTILITY.values()))
    scale = np.where(min(WPP_2008_TOTAL_FERTILITY) < YEARS, wanted / total_fertility(spain.fertility), 1.0)
    return replace(spain, fertility=spain.fertility * scale[:, None])


def paper_arrivals() -> dict[int, float]:
    """Persons arriving in each year of 1999-2100: an approximation of INE's projection of 2005."""
    years = range(min(THOUSANDS_ARRIVING), LAST_YEAR + 1)
    thousands = np.interp(years, list(THOUSANDS_ARRIVING), list(THOUSANDS_ARRIVING.values()))
    return dict(zip(years, (1000 * thousands).tolist(), strict=True))


def arrival_age_shares() -> Floats:
    """Immigrants' shares by age: a quadratic over 16-44 through arrivals per year of age in three groups."""
    middles = [(first + last) / 2 for first, last in ARRIVALS_IN_2017]
    per_age = [persons / (last - first + 1) for (first, last), persons in ARRIVALS_IN_2017.items()]
    ages = np.arange(min(ARRIVALS_IN_2017)[0], max(ARRIVALS_IN_2017)[1] + 1)
    shares = np.zeros(AGES)
    shares[ages] = np.polyval(np.polyfit(middles, per_age, 2), ages)
    return shares / shares.sum()


def earnings_by_age() -> Floats:
    """Efficiency by age, at most 1: linear between INE's groups, extended down to 16, and level outside 16-62."""
    ages, euros = list(EUROS_AN_HOUR), list(EUROS_AN_HOUR.values())
    at_sixteen = euros[0] - (ages[0] - 16) * (euros[1] - euros[0]) / (ages[1] - ages[0])
    profile = np.interp(np.arange(AGES), [16, *ages], [at_sixteen, *euros])
    return profile / profile.max()
