"""Who gains and who pays: welfare, generational accounts, immigrants' contribution and the fiscal gap."""

import numpy as np
import pandas as pd

from experiments.report.drawing import Chart, Panel
from experiments.report.gains_in_words import welfare_year
from experiments.report.payments import lifetime_payments, net_by_age
from experiments.report.subject import Subject
from experiments.units import gdp_per_head, opening_year
from olg.economy.closure import FOREVER
from olg.results.result import Result
from olg_support.page import Page

_BIRTH_YEARS_A_ROW = 20


def _mean_gain(welfare: pd.DataFrame, groups: pd.Series) -> pd.Series:
    return 100 * (welfare["gain"] * welfare["people"]).groupby(groups).sum() / welfare["people"].groupby(groups).sum()


def add_welfare(page: Page, subject: Subject) -> None:
    result = subject.result
    if "welfare" not in result.tables:
        return
    welfare, native = result.tables["welfare"], result.parameters.first_adult_age
    year = welfare_year(result)
    subject.heading(page, "Who gains")
    reference = "without the news" if "skills" in result.tables else f'under "{result.parent}"'
    page.paragraph(
        f"A gain is the rise in consumption {reference}, in every year of life from {year} on, that would "
        "leave a person as well off as here. Public consumption and a longer life are given no value, and "
        "only people who exist in both runs count."
    )

    ages = sorted(welfare["entry_age"].unique())
    drawn = sorted({ages[0], ages[len(ages) // 2], ages[-1]})
    labels = {age: "natives" if age == native else f"immigrants who enter at {age}" for age in drawn}
    gains = 100 * welfare.pivot(index="birth_year", columns="entry_age", values="gain")
    lines = {label: gains[age] for age, label in labels.items()}
    panels = [Panel("Gain by year of birth", "% of consumption", lines, x_label="year of birth", zero_line=True)]
    if len(ages) > 1:
        cohorts = {
            f"born in {born}": gains.loc[born] for born in (year - 45, year - 20, year + 10) if born in gains.index
        }
        panels.append(Panel("Gain by age of entry", "% of consumption", cohorts, (), "age of entry", True))
    Chart(panels).add_moving_to(page, subject.figure_name("welfare"), f"Welfare. Natives enter at {native}.")

    first = welfare["birth_year"] // _BIRTH_YEARS_A_ROW * _BIRTH_YEARS_A_ROW
    spans = welfare["birth_year"].groupby(first).agg(lambda years: f"{years.min()}-{years.max()}")
    columns = {"born": spans, "everyone": _mean_gain(welfare, first)}
    columns |= {label: _mean_gain(welfare[welfare["entry_age"] == age], first) for age, label in labels.items()}
    page.table(pd.DataFrame(columns), "Mean gain, % of consumption", 2)


def _accounts_year(result: Result) -> int | None:
    return int(result.tables["intertemporal_budget"]["year"].iloc[0]) if "accounts" in result.tables else None


def add_accounts(page: Page, subject: Subject) -> None:
    year, parent = _accounts_year(subject.result), subject.parent
    if year is None:
        return
    subject.heading(page, "Who pays")
    if parent and subject.same_units and np.array_equal(subject.result.adult_ages, parent.adult_ages):
        _add_change_from_parent(page, subject, parent)
    else:
        _add_change_over_time(page, subject)
    with page.folded("The levels: generational accounts, the budget over all years, and immigrants"):
        _add_levels(page, subject, year)


def _years_ahead(start: int, last: int) -> list[int]:
    return sorted({min((start + step) // 10 * 10, last) for step in (14, 29, 49)})


def _add_change_from_parent(page: Page, subject: Subject, parent: Result) -> None:
    result, last = subject.result, min(subject.result.last_year, parent.last_year)
    start, unit = min(subject.start, last), "% of a year's GDP per capita"
    change = 100 * (lifetime_payments(result, parent, start) - lifetime_payments(parent, parent, start))
    net = change.sum(axis=1)
    yearly_change = net_by_age(result) - net_by_age(parent)
    by_age = {
        f"in {year}": 100 * yearly_change.loc[year] / gdp_per_head(parent, year) for year in _years_ahead(start, last)
    }
    panels = [
        Panel("Change in net taxes over the rest of life", unit, {subject.name: net}, (), "year of birth", True),
        Panel("Change in a year's net taxes", unit, by_age, (), "age", True),
    ]
    caption = (
        f'What the mean person, native or immigrant, pays beyond what they pay under "{subject.parent_name}", in taxes '
        f"less pensions and transfers. The first panel is a present value in {start}, or on coming of age, at the "
        f"parent's survival, interest rates and GDP; after {last}, payments by age grow with productivity. People also "
        "pay more when they earn or spend more, so this is not welfare."
    )
    Chart(panels).add_moving_to(page, subject.figure_name("who-pays"), caption)
    if panels[0].moves:
        table = change.assign(**{"net taxes": net}).loc[change.index % 10 == 0]
        table[["pensions", "transfers"]] *= -1
        table = table.loc[:, table.abs().max() >= 0.005]
        page.table(table.reset_index(), f"Change in what a person pays and receives over the rest of life, {unit}", 2)


def _add_change_over_time(page: Page, subject: Subject) -> None:
    result, first = subject.result, opening_year(subject.result)
    years, net = _years_ahead(first, result.last_year), net_by_age(result)
    shares = {year: 100 * net.loc[year] / gdp_per_head(result, year) for year in (first, *years)}
    lines = {f"in {year}": shares[year] - shares[first] for year in years}
    panel = Panel(f"Change in a year's net taxes since {first}", "points of GDP per capita", lines, (), "age", True)
    caption = (
        f"What a person of each age pays beyond one of that age in {first}, in taxes less pensions and transfers, "
        "each over the year's GDP per capita."
    )
    Chart([panel]).add_moving_to(page, subject.figure_name("who-pays"), caption)


def _add_levels(page: Page, subject: Subject, year: int) -> None:
    result = subject.result
    # The parent's accounts can be set beside these only if they are drawn up in the same year.
    runs = {label: other for label, other in subject.pair.items() if _accounts_year(other) == year}
    accounts = {label: other.tables["accounts"].set_index("birth_year") for label, other in runs.items()}
    last_adult = year - result.parameters.first_adult_age
    last_born = result.last_year - result.parameters.first_adult_age
    unit = "years of GDP per capita"
    net = {label: table["net_taxes_a_head"][table["whole_life"]] for label, table in accounts.items()}
    groups = {f"Adults of {year}: the rest of life": (None, last_adult), "Later cohorts": (last_adult + 1, last_born)}
    panels = [
        Panel(title, unit, {label: it.loc[first:last] for label, it in net.items()}, (), "year of birth", True)
        for title, (first, last) in groups.items()
    ]
    caption = (
        f"Generational accounts: the present value of taxes less pensions and transfers, per capita, from {year}. "
        "A later cohort is valued as it comes of age, net of productivity growth, and its account includes the "
        "immigrants who join it. Public consumption is not allocated."
    )
    subject.draw(page, "accounts", panels, caption)

    budget = result.tables["intertemporal_budget"]
    shares = pd.DataFrame({"present value": budget["item"], f"% of GDP in {year}": 100 * budget["share_of_gdp"]})
    page.table(shares, "The government's budget over all years, which must sum to zero", 2)

    if "immigrants" in result.tables:
        immigrants = result.tables["immigrants"].set_index("entry_age")
        columns = {
            "taxes less pensions and transfers": "net_taxes",
            "and less public consumption per capita": "net_of_public_consumption",
        }
        lines = {label: immigrants[column] for label, column in columns.items()}
        panel = Panel("An immigrant's net contribution", unit, lines, x_label="age of arrival", zero_line=True)
        caption = (
            f"The present value on arrival for one who comes in {immigrants['arrival_year'].iloc[0]}. Their children "
            "are not counted."
        )
        Chart([panel]).add_to(page, subject.figure_name("immigrants"), caption)


def add_fiscal_gap(page: Page, subject: Subject) -> None:
    if "fiscal_gap" not in subject.result.tables:
        return
    gaps = subject.result.tables["fiscal_gap"]
    in_per_cent = {"debt_target": "debt target, % of GDP", "change": "change, points", "share_of_gdp": "% of GDP"}
    table = gaps.assign(**{name: 100 * gaps[name] for name in in_per_cent}).replace({"by": {FOREVER: "forever"}})
    subject.heading(page, "The fiscal gap")
    page.paragraph(
        "The lasting change in the instrument that brings debt to its target, and its size once it is whole."
    )
    page.table(table.rename(columns=in_per_cent | {"news_year": "announced"}), decimals=2)
