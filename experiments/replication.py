"""The paper's published figures beside ours. It reads results and solves nothing."""

from collections.abc import Mapping

import pandas as pd

from calibration.targets import PAPER_TARGETS
from experiments import paper
from olg.results.result import Result
from olg.results.variables import AGGREGATES

CAVEAT = (
    "The paper leaves several things unsaid, and some of our readings were chosen by comparing a prototype with its "
    "Tables 1-5, so agreement with those tables is not independent confirmation. Trend growth of 0.3% is fitted. The "
    "paths of immigration and of the interest rate are reconstructed. The size and timing of the crisis's depreciation "
    "shock were read with the paper's -1.7% in view."
)


def is_replication(results: Mapping[str, Result]) -> bool:
    return all(name in results for name in paper.RUNS)


def replication_tables(results: Mapping[str, Result]) -> dict[str, pd.DataFrame]:
    """The paper's tables beside the model's, as frames by title. Ratios are in per cent; rows end in "match" or "MISS".

    `results` holds the paper's runs by name, as `load_results` gives them from the file of `olg replicate`.
    """
    runs = {name: results[name].aggregates for name in paper.RUNS}
    tables = {"Table 1: calibration to 1998": _calibration(results["baseline"])}
    subjects = {2: "demography", 3: "interest rates", 4: "fiscal policy", 5: "mark-ups"}
    for number, subject in subjects.items():
        tables[f"Table {number}: {subject}, % of GDP in 2008"] = _ratios(runs, number)
    tables["Figures in the text, %"] = _text_figures(runs)
    tables["Claims in the text"] = _claims(runs)
    return tables


def matched_cells(tables: Mapping[str, pd.DataFrame]) -> tuple[int, int]:
    """How many cells of Tables 2-5 match, and how many there are."""
    verdicts = pd.concat([table["verdict"] for table in tables.values() if "Spain" in table])
    return int((verdicts == "match").sum()), len(verdicts)


def _verdict(agrees: bool) -> str:
    return "match" if agrees else "MISS"


def _row(label: str, published: float, ours: float, tolerance: float, scale: float = 100.0) -> dict[str, object]:
    figures = {"paper": published, "ours": ours, "difference": ours - published, "tolerance": tolerance}
    scaled = {column: scale * value for column, value in figures.items()}
    return {"figure": label, **scaled, "verdict": _verdict(abs(ours - published) <= tolerance)}


def _calibration(baseline: Result) -> pd.DataFrame:
    year = baseline.aggregates.loc[1998]
    rows = [_row(f"target: {name}, %", wanted, year[name], 1e-6) for name, wanted in PAPER_TARGETS.items()]
    for name, (value, near) in paper.PARAMETERS.items():
        rows.append(_row(f"parameter: {name}", value, getattr(baseline.parameters, name), near, scale=1.0))
    for name, (value, near) in paper.UNTARGETED.items():
        rows.append(_row(f"not targeted: {name}, %", value, year[name], near))
    return pd.DataFrame(rows)


def _ratios(runs: Mapping[str, pd.DataFrame], number: int) -> pd.DataFrame:
    rows = [
        {"run": name, "Spain": 100 * spain} | _row(AGGREGATES[ratio].label, value, runs[name].loc[2008, ratio], near)
        for name, (table, published) in paper.RUNS_IN_2008.items()
        if table == number
        for (ratio, near), value, spain in zip(paper.RATIOS.items(), published, paper.SPAIN[2008], strict=True)
    ]
    return pd.DataFrame(rows)[["run", "figure", "Spain", "paper", "ours", "difference", "tolerance", "verdict"]]


def _text_figures(runs: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    rows = []
    for name, (year, value) in paper.FROZEN_SPENDING.items():
        ours = runs[name].loc[year, "government_consumption_to_gdp"]
        rows.append(_row(f"{name}: public consumption / GDP, {year}", value, ours, 0.005))
    gains = runs["product-reform"] / runs["labour-reform"] - 1
    for year, published in paper.PRODUCT_OVER_LABOUR_REFORM.items():
        for name, value in published.items():
            rows.append(_row(f"product over labour reform: {name}, {year}", value, gains.loc[year, name], 0.0025))
    crisis = runs["crisis"]
    rows.append(_row("crisis: output growth, 2009", paper.GROWTH_IN_2009, crisis.loc[2009, "output_growth"], 0.01))
    rise = crisis["deficit_to_gdp"].diff().loc[2009]
    rows.append(_row("crisis: rise of the deficit, 2009", paper.DEFICIT_RISE_IN_2009, rise, 0.01))
    return pd.DataFrame(rows)


def _first_spell(holds: pd.Series) -> tuple[int, int] | None:
    """The first and last year of the first unbroken run of true values."""
    years = holds.index[holds]
    if years.empty:
        return None
    later = holds.loc[years[0] :]
    return int(years[0]), int(later.index[later.cummin()][-1])


def _claims(runs: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    calm = runs["transitory-rates"]

    def gap(name: str, variable: str = "output_over_productivity") -> pd.Series:
        return (runs[name][variable] / calm[variable] - 1).loc[2009:]

    rows = []
    for variable, measure in (("output_over_productivity", "in efficiency units"), ("output", "in levels")):
        for name, year in paper.RECOVERY_YEAR.items():
            spell = _first_spell(gap(name, variable) >= 0)
            ours = str(spell[0]) if spell else "never"
            rows.append((f"{name}: output {measure} is back on the no-crisis path", str(year), ours, ours == str(year)))
        lasting = gap("crisis", variable).loc[2100]
        rows.append((f"no lasting effect on output {measure}", "yes", f"{lasting:+.1%} in 2100", abs(lasting) < 0.01))

    above = _first_spell(gap("crisis-product-reform") >= 0)
    said, found = ("{}-{}".format(*spell) if spell else "never" for spell in (paper.YEARS_ABOVE_WITH_REFORM, above))
    rows.append(("with the reform, output in efficiency units is above that path", said, found, said == found))
    late, early = gap("crisis").loc[2025], gap("crisis-front-loaded").loc[2025]
    falls = late < gap("crisis").loc[2017] and late < early
    ours = f"{late:+.1%}, {early:+.1%} in 2025"
    rows.append(("output falls again under the rule, less if front-loaded", "yes", ours, falls))
    better = _first_spell((runs["crisis"] - calm)["foreign_assets_to_gdp"].loc[2009:] > 0)
    ours = f"from {better[0]}" if better else "never"
    rows.append(("the crisis improves foreign assets", "yes", ours, better is not None and better[0] < 2018))
    before, after = runs["demography"].loc[[1998, 2008], "dependency_ratio"]
    rows.append(("the dependency ratio falls over 1998-2008", "yes", f"{before:.1%} to {after:.1%}", after < before))
    growth = calm.loc[2009:2010, "output_growth"].mean()
    ours = f"{growth:.1%} in 2009-10"
    rows.append(("with no crisis, growth is low (under 1%) after 2008", "yes", ours, growth < 0.01))
    return pd.DataFrame([(*row[:3], _verdict(row[3])) for row in rows], columns=["claim", "paper", "ours", "verdict"])
