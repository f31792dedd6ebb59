"""Puts the OLG model, REMS and MEDEA through the same changes. Only here do the three meet."""

from typing import NamedTuple

import pandas as pd

import business_cycle as cycle
from business_cycle.medea.experiments import higher_public_consumption, lower_markup
from experiments.report.across import RESPONSES
from experiments.running import result_of
from experiments.scenario import News, Scenario
from experiments.solving import Runner
from olg.results.result import Result
from olg_support.progress import progress_bar

SPENDING, MARKUP = "public-consumption", "lower-markup"

# Interest rates are constant in this scenario, and by this year its fiscal rule is in force.
_OLG_SCENARIO, _OLG_YEAR = "demography", 2010
_MEDEA_VARIANT = "interior-fixed-rate"
_QUARTERS = 400

DIFFERENCES = pd.DataFrame(
    [
        ("Period", "A year", "A quarter", "A quarter"),
        ("Reference", "An ageing economy in transition", "A steady state", "A steady state"),
        (
            "Households",
            "85 cohorts with finite lives, who save for retirement",
            "Half live for ever; half spend their income. Habits",
            "One that lives for ever. Habits",
        ),
        ("Prices", "Flexible", "Sticky, by a Phillips curve", "Sticky at home and in trade"),
        (
            "Labour",
            "Hours chosen by age, flexible wages, no unemployment",
            "Search and matching, with bargained and inert wages",
            "Hours on demand at sticky wages",
        ),
        (
            "Interest rate",
            "The world's real rate, fixed",
            "The currency union's rule, plus a premium on foreign debt",
            "The world's under a fixed exchange rate, plus a premium on foreign debt",
        ),
        (
            "Who pays",
            "Transfers to all adults, or the labour tax, by a debt rule",
            "A lump-sum tax on those who save, by a debt rule",
            "Lump-sum transfers, by a debt rule",
        ),
        (
            "Money in the budget",
            "None",
            "None",
            "Bonds replace money when households hold less of it, which drives public debt in the first years",
        ),
        ("Public consumption buys", "Home and foreign goods", "Home goods", "Home goods"),
        ("Its rise is", "A share of each year's GDP", "A share of the opening GDP", "A share of the opening GDP"),
        ("The mark-up is on", "Home output", "Gross output, energy included", "Domestic goods"),
        ("Output is", "Real output of the home good", "Gross output less energy, fixed and vacancy costs", "Real GDP"),
    ],
    columns=["feature", "OLG", "REMS", "MEDEA"],
)


class Changes(NamedTuple):
    """Public consumption rises by `spending` times GDP; price over cost falls by `markup` times its level."""

    spending: float
    markup: float
    years: int


class Line(NamedTuple):
    """One model's responses to each experiment, by year from 1."""

    model: str
    description: str
    markup: float
    responses: dict[str, pd.DataFrame]


def solve_across(changes: Changes) -> dict[str, pd.DataFrame]:
    """The tables of the format "olg-across"."""
    lines: list[Line] = []
    with progress_bar("Solving", 3, "model", True) as bar:
        for solve in (_olg, _rems, _medea):
            lines += solve(changes)
            bar.update()
    frames = {(name, line.model): line.responses[name] for name in (SPENDING, MARKUP) for line in lines}
    markups = {line.model.split(",")[0]: line.markup for line in lines}
    moves = "; ".join(f"{name} from {old:.3f} to {old * (1 - changes.markup):.3f}" for name, old in markups.items())
    direction = "up" if changes.spending >= 0 else "down"
    experiments = [
        (
            SPENDING,
            f"Public consumption {direction} by {100 * abs(changes.spending):g}% of GDP",
            "Debt takes the strain at first, and each model's fiscal rule then adjusts its instrument.",
        ),
        (
            MARKUP,
            f"A mark-up {'lower' if changes.markup >= 0 else 'higher'} by {100 * abs(changes.markup):g}%",
            f"Price over cost in the product market moves in the same proportion: {moves}.",
        ),
    ]
    return {
        "responses": pd.concat(frames, names=["experiment", "model", "year"]).reset_index(),
        "experiments": pd.DataFrame(experiments, columns=["experiment", "title", "detail"]),
        "models": pd.DataFrame([line[:2] for line in lines], columns=["model", "version"]),
        "differences": DIFFERENCES,
    }


def _responses(path: pd.DataFrame, reference: pd.DataFrame | pd.Series, years: int) -> pd.DataFrame:
    """From yearly levels, in which public consumption and `gdp` share a unit."""
    responses = path / reference - 1
    responses["debt_to_gdp"] = path["debt_to_gdp"] - reference["debt_to_gdp"]
    spending = path["government_consumption"] - reference["government_consumption"]
    responses["government_consumption"] = spending / reference["gdp"]
    return responses[list(RESPONSES)].iloc[:years].set_axis(range(1, years + 1))


def _olg(changes: Changes) -> list[Line]:
    def levels(result: Result) -> pd.DataFrame:
        year = result.aggregates.loc[_OLG_YEAR:]
        same = year[["output", "consumption", "investment", "hours", "government_consumption", "gdp"]]
        return same.assign(real_wage=year["mean_wage"], debt_to_gdp=year["debt"].shift(-1) / year["gdp"])

    news = {
        SPENDING: News(_OLG_YEAR, shift={"government_consumption": changes.spending}),
        MARKUP: News(_OLG_YEAR, scale={"product_markup": 1 - changes.markup}),
    }
    runner, lines = Runner(), []
    for instrument, label in (("transfers", "transfers adjust"), ("labour_tax", "the labour tax adjusts")):
        unchanged = Scenario(label, _OLG_SCENARIO, [News(_OLG_YEAR, closure={"instrument": instrument})])
        reference, responses = result_of(unchanged, runner), {}
        for name, item in news.items():
            changed = result_of(Scenario(name, unchanged, [item]), runner)
            responses[name] = _responses(levels(changed), levels(reference), changes.years)
        about = (
            f'The scenario "{_OLG_SCENARIO}", in which {label} by the fiscal rule, with or without the change. '
            f"Year 1 is {_OLG_YEAR}."
        )
        lines.append(Line(f"OLG, {label}", about, reference.parameters.product_markup, responses))
    return lines


def _quarterly(
    start: cycle.SteadyState, news: dict[str, cycle.News], formulas: dict[str, str], years: int
) -> dict[str, pd.DataFrame]:
    """Responses by year, from formulas in the model's variables. `debt` is a level, and `gdp` is for one quarter."""

    def by_year(levels: pd.DataFrame) -> pd.DataFrame:
        quarters = pd.DataFrame({name: levels.eval(formula) for name, formula in formulas.items()})
        groups = quarters.groupby((levels.index - 1) // 4)
        year = groups.mean().drop(columns="debt")
        return year.assign(output=year["gdp"], debt_to_gdp=groups["debt"].last() / (4 * year["gdp"]))

    responses = {}
    for name, item in news.items():
        levels = cycle.perfect_foresight(start, [item], _QUARTERS).levels
        at_rest = pd.DataFrame([start.values], [1], levels.columns)
        responses[name] = _responses(by_year(levels), by_year(at_rest).iloc[0], years)
    return responses


def _rems(changes: Changes) -> list[Line]:
    start = cycle.steady_state(cycle.load_model("rems"))
    news = {
        SPENDING: cycle.News(shift={"gcbar": {1: changes.spending}}, share_of="gdp"),
        MARKUP: cycle.News(scale={"mcbar": {1: 1 / (1 - changes.markup)}}),
    }
    formulas = {"gdp": "gdp", "consumption": "c", "investment": "i", "hours": "hours", "real_wage": "w / pc"}
    responses = _quarterly(start, news, formulas | {"debt": "b", "government_consumption": "gc"}, changes.years)
    return [Line("REMS", start.model.label, 1 / start.parameters["mcbar"], responses)]


def _medea(changes: Changes) -> list[Line]:
    start = cycle.steady_state(cycle.load_model("medea", _MEDEA_VARIANT))
    markup = start.parameters["epsp"] / (start.parameters["epsp"] - 1)
    news = {SPENDING: higher_public_consumption(changes.spending), MARKUP: lower_markup(start, changes.markup * markup)}
    formulas = {"gdp": "y", "consumption": "c", "investment": "i", "hours": "ld", "real_wage": "w / pc"}
    responses = _quarterly(start, news, formulas | {"debt": "b * y", "government_consumption": "g"}, changes.years)
    caveat = "Its response to a lower domestic mark-up does not reproduce the one that its paper prints."
    return [Line("MEDEA", f"{start.model.label} {caveat}", markup, responses)]
