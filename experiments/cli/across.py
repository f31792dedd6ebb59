"""The command that puts the OLG model, REMS and MEDEA through the same changes. Only here do the three meet."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from experiments.cli.printing import print_table
from olg_support.errors import InputError
from olg_support.output import require_free

if TYPE_CHECKING:
    import pandas as pd

    from business_cycle import News, SteadyState
    from olg.results.result import Result

SPENDING, MARKUP = "public-consumption", "lower-markup"

# Interest rates are constant in this scenario, and by this year its fiscal rule is in force.
_OLG_SCENARIO, _OLG_YEAR = "demography", 2010
_MEDEA_VARIANT = "interior-fixed-rate"
_QUARTERS = 400
_LIMITS = {"spending": (-0.05, 0.05), "markup": (-0.05, 0.05), "years": (2, 50)}


class Changes(NamedTuple):
    """Public consumption rises by `spending` times GDP; price over cost falls by `markup` times its level."""

    spending: float = 0.01
    markup: float = 0.01
    years: int = 20


class Line(NamedTuple):
    """One model's responses to each experiment, by year from 1."""

    model: str
    description: str
    markup: float
    responses: dict[str, "pd.DataFrame"]


def register(commands: Any) -> None:
    usual = Changes()
    across = commands.add_parser("across", help="the same two changes in the OLG model, REMS and MEDEA")
    across.add_argument("--out", type=Path, default=Path("across"), metavar="DIR", help="default: across")
    for name, kind, about in (
        ("spending", float, "rise in public consumption, as a share of GDP"),
        ("markup", float, "fall in price over cost, as a share of its level"),
        ("years", int, "years reported"),
    ):
        across.add_argument(f"--{name}", type=kind, default=getattr(usual, name), help=about + "; default: %(default)s")
    across.add_argument("--force", action="store_true", help="replace existing output")
    across.set_defaults(handler=_across)


def _across(arguments: argparse.Namespace) -> None:
    changes = Changes(arguments.spending, arguments.markup, arguments.years)
    for name, (low, high) in _LIMITS.items():
        if not low <= (value := getattr(changes, name)) <= high:
            hint = "" if name == "years" else " It is a fraction: 0.01 is 1%."
            raise InputError(f"--{name} is {value:g}, but must lie between {low:g} and {high:g}.{hint}")
    stored, report = (require_free(arguments.out / name, arguments.force) for name in ("results.h5", "report.html"))
    from experiments.report.across import printed_response, report_page, save_across

    tables = solve_across(changes)
    save_across(tables, stored, arguments.force)
    for experiment, title, _ in tables["experiments"].itertuples(index=False):
        print_table(printed_response(tables["responses"], experiment, "output"), f"{title}: real output, %")
    report_page(stored).write(report, arguments.force)
    print(f"The models differ in structure and financing; the report says how.\nWrote {stored} and {report}")


def solve_across(changes: Changes) -> dict[str, "pd.DataFrame"]:
    """The tables of the format "olg-across"."""
    import pandas as pd

    from experiments.report.across import DIFFERENCES
    from olg_support.progress import progress_bar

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


def _responses(path: "pd.DataFrame", reference: "pd.DataFrame | pd.Series", years: int) -> "pd.DataFrame":
    """From yearly levels, in which public consumption and `gdp` share a unit."""
    from experiments.report.across import RESPONSES

    responses = path / reference - 1
    responses["debt_to_gdp"] = path["debt_to_gdp"] - reference["debt_to_gdp"]
    spending = path["government_consumption"] - reference["government_consumption"]
    responses["government_consumption"] = spending / reference["gdp"]
    return responses[list(RESPONSES)].iloc[:years].set_axis(range(1, years + 1))


def _olg(changes: Changes) -> list[Line]:
    from experiments.running import result_of
    from experiments.scenario import News, Scenario
    from experiments.solving import Runner

    def levels(result: "Result") -> "pd.DataFrame":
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
    start: "SteadyState", news: dict[str, "News"], formulas: dict[str, str], years: int
) -> dict[str, "pd.DataFrame"]:
    """Responses by year, from formulas in the model's variables. `debt` is a level, and `gdp` is for one quarter."""
    import pandas as pd

    from business_cycle import perfect_foresight

    def by_year(levels: pd.DataFrame) -> pd.DataFrame:
        quarters = pd.DataFrame({name: levels.eval(formula) for name, formula in formulas.items()})
        groups = quarters.groupby((levels.index - 1) // 4)
        year = groups.mean().drop(columns="debt")
        return year.assign(output=year["gdp"], debt_to_gdp=groups["debt"].last() / (4 * year["gdp"]))

    responses = {}
    for name, item in news.items():
        levels = perfect_foresight(start, [item], _QUARTERS).levels
        at_rest = pd.DataFrame([start.values], [1], levels.columns)
        responses[name] = _responses(by_year(levels), by_year(at_rest).iloc[0], years)
    return responses


def _rems(changes: Changes) -> list[Line]:
    from business_cycle import News, load_model, steady_state

    start = steady_state(load_model("rems"))
    news = {
        SPENDING: News(shift={"gcbar": {1: changes.spending}}, share_of="gdp"),
        MARKUP: News(scale={"mcbar": {1: 1 / (1 - changes.markup)}}),
    }
    formulas = {"gdp": "gdp", "consumption": "c", "investment": "i", "hours": "hours", "real_wage": "w / pc"}
    responses = _quarterly(start, news, formulas | {"debt": "b", "government_consumption": "gc"}, changes.years)
    return [Line("REMS", start.model.label, 1 / start.parameters["mcbar"], responses)]


def _medea(changes: Changes) -> list[Line]:
    from business_cycle import load_model, steady_state
    from business_cycle.medea.experiments import higher_public_consumption, lower_markup

    start = steady_state(load_model("medea", _MEDEA_VARIANT))
    markup = start.parameters["epsp"] / (start.parameters["epsp"] - 1)
    news = {SPENDING: higher_public_consumption(changes.spending), MARKUP: lower_markup(start, changes.markup * markup)}
    formulas = {"gdp": "y", "consumption": "c", "investment": "i", "hours": "ld", "real_wage": "w / pc"}
    responses = _quarterly(start, news, formulas | {"debt": "b * y", "government_consumption": "g"}, changes.years)
    caveat = "Its response to a lower domestic mark-up does not reproduce the one that its paper prints."
    return [Line("MEDEA", f"{start.model.label} {caveat}", markup, responses)]
