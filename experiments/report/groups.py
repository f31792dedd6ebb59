"""Households that differ: gains by skill, the efficiency gain, and inequality."""

import numpy as np
import pandas as pd

from experiments.report.drawing import Chart, Panel
from experiments.report.selection import key_years
from experiments.report.subject import Subject
from experiments.units import gdp_per_head, when
from olg.results.result import Result
from olg.results.variables import MEASURES
from olg_support.page import Page

_BIRTH_YEARS_A_ROW = 20
_GOODS = ("consumption", "assets", "pension", "earnings")


def gains_by_skill(result: Result) -> pd.DataFrame:
    """Natives' gain in per cent, with a row for each birth year and a column for each skill."""
    table = result.tables["welfare_by_skill"]
    natives = table[table["entry_age"] == result.parameters.first_adult_age]
    return 100 * natives.pivot(index="birth_year", columns="skill", values="gain")[table["skill"].unique()]


def gains_in_brief(result: Result) -> pd.DataFrame:
    """`gains_by_skill` in few rows: the mean over some birth years, or every cohort of a textbook economy."""
    gains = gains_by_skill(result).rename_axis(columns=None)
    if result.parameters.textbook:
        cohorts = gains.index[(gains.index <= 2) | gains.index.isin([5, result.last_year])]
        return gains.loc[cohorts[:: 1 + len(cohorts) // 20]].reset_index(names="cohort")
    spans = (
        gains.index.to_series()
        .groupby(gains.index // _BIRTH_YEARS_A_ROW)
        .transform(lambda it: f"{it.min()}-{it.max()}")
    )
    return gains.groupby(spans.rename("born")).mean().reset_index()


def efficiency_in_words(result: Result) -> str:
    found = result.tables["efficiency"].iloc[0]
    unit = "consumption and leisure" if result.parameters.textbook else "consumption"
    news, gain, with_all = when(result, int(found["news_year"])), found["gain"], found["gain_with_penniless"]
    words = (
        f"The efficiency gain of the news of {news} is {gain:+z.2%} of {unit}. That is what every later cohort gains "
        "if lump sums leave everyone then adult as well off as before."
    )
    if with_all != gain:
        words += f" It leaves out those with neither assets nor income; with them it is {with_all:+z.2%}."
    return words


def add_gains_by_skill(page: Page, subject: Subject) -> None:
    result = subject.result
    if "welfare_by_skill" in result.tables:
        is_textbook = result.parameters.textbook
        unit = "% of consumption and leisure" if is_textbook else "% of consumption"
        lines = {str(skill): gains for skill, gains in gains_by_skill(result).items()}
        panel = Panel("Gain by skill", unit, lines, (), "period of entry" if is_textbook else "year of birth", True)
        Chart([panel]).add_moving_to(
            page, subject.figure_name("welfare-by-skill"), "The welfare of natives, by cohort and skill."
        )
        page.table(gains_in_brief(result), f"Natives' gain by skill, {unit}", 2)
    if "efficiency" in result.tables:
        page.paragraph(efficiency_in_words(result))


def add_inequality(page: Page, subject: Subject) -> None:
    result = subject.result
    if "inequality" not in result.tables:
        return
    subject.heading(page, "Inequality")
    page.paragraph(
        "Earnings are gross, over those at work. Income is after tax and leaves out inheritances. Income, consumption "
        "and wealth are over all adults. A pensioner is poor below 60% of adults' median income."
    )
    if not result.parameters.asset_points:
        page.paragraph(
            "Without earnings risk, people of one age and skill are alike, so inequality is far understated."
        )
    runs = {
        label: it.tables["inequality"].set_index("year")
        for label, it in subject.pair.items()
        if "inequality" in it.tables
    }
    titles = {f"{name}_gini": (f"Gini of {name}", "coefficient", 1) for name in MEASURES}
    titles["pensioners_poverty"] = ("Pensioners' poverty", "%", 100)
    panels = [
        Panel(title, unit, {label: scale * table[name].loc[subject.first_drawn :] for label, table in runs.items()})
        for name, (title, unit, scale) in titles.items()
    ]
    subject.draw(page, "inequality", panels, "Inequality and poverty.")

    year = key_years(subject.start, result.last_year, result.from_data)[-2:][0]
    shares = runs[subject.name].loc[year]
    deciles = [[name, *(100 * shares[f"{name}_decile_{number}"] for number in range(1, 11))] for name in MEASURES]
    page.table(
        pd.DataFrame(deciles, columns=["decile", *range(1, 11)]), f"Each tenth's share in {when(result, year)}, %", 1
    )
    skills = result.tables["skills"]
    if skills["skill"].nunique() > 1:
        means = skills[skills["year"] == year].drop(columns=["year", "adults", "employment"])
        goods = [name for name in means if name in _GOODS]
        means[goods] *= 100 / gdp_per_head(result, year)
        means[["share", "hours"]] *= 100
        means["wage"] *= 100 / np.average(means["wage"], weights=means["share"] * means["hours"])
        units = {"share": "% of adults", "hours": "hours, % of time", "wage": "wage, mean = 100"}
        caption = f"Means for an adult in {when(result, year)}. Amounts are in % of GDP per capita at the time"
        page.table(means.rename(columns=units), caption, 1)
    if "inequality_data" in result.tables:
        caption = f"The model in {result.base_year} beside surveys. Wealth from an age is over that at 55-64"
        page.table(result.tables["inequality_data"], caption, 2)
