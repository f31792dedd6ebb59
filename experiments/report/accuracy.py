"""The equilibrium checks that were stored with each run."""

from collections.abc import Iterable, Mapping

import pandas as pd

from olg.results.result import Result
from olg_support.page import Page

_COLUMNS = ["run", "conditions met", "nearest to its tolerance", "error", "tolerance", "sweeps", "solved to"]


def add_accuracy(page: Page, results: Mapping[str, Result], detailed: Iterable[str]) -> None:
    page.heading("Accuracy")
    page.paragraph(
        "After each solve, every equilibrium condition was computed again from the result, by code that shares nothing "
        "with the solver. An error is the largest over all years reported. Passing shows that the model was solved, "
        "not that it describes the world."
    )
    checks = {name: result.tables["check"] for name, result in results.items() if "check" in result.tables}
    rows = []
    for name, check in checks.items():
        worst = check.loc[(check["error"] / check["tolerance"]).fillna(float("inf")).idxmax()]
        met = f"{check['passed'].sum()} of {len(check)}"
        errors = (f"{worst[key]:.0e}" for key in ("error", "tolerance"))
        sweeps = results[name].tables["stages"]["sweeps"].iloc[-1]
        rows.append((name, met, worst["condition"], *errors, sweeps, results[name].horizon))
    if rows:
        page.table(pd.DataFrame(rows, columns=_COLUMNS), flagged=[not it["passed"].all() for it in checks.values()])
    for name in detailed:
        if name in checks:
            check = checks[name]
            texts = {key: check[key].map("{:.1e}".format) for key in ("error", "tolerance")}
            verdicts = check["passed"].map({True: "yes", False: "NO"})
            with page.folded(f'Every condition in "{name}"'):
                page.table(check.assign(**texts, passed=verdicts), flagged=(~check["passed"]).tolist())


def accuracy_warnings(result: Result) -> list[str]:
    if "check" not in result.tables:
        return ["No equilibrium check is stored with it."]
    failed = result.tables["check"].query("not passed")["condition"]
    return [f"It fails the equilibrium check: {', '.join(failed)}."] if len(failed) else []
