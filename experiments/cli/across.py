"""`olg across`: the OLG model, REMS and MEDEA under the same changes."""

import argparse
from pathlib import Path
from typing import Any

from experiments.cli.shared import add_command, add_no_cache, add_output, print_table, results_and_report
from olg_support.errors import InputError

# Each flag's default, its lowest and highest value, and its meaning.
_SIZES = {
    "spending": (0.01, -0.05, 0.05, "rise in public consumption, as a share of GDP"),
    "markup": (0.01, -0.05, 0.05, "fall in price over cost, as a share of its level"),
    "years": (20, 2, 50, "years reported"),
}


def register(commands: Any) -> None:
    across = add_command(commands, "across", "the same two changes in the OLG model, REMS and MEDEA", _across)
    for name, (default, _, _, about) in _SIZES.items():
        across.add_argument(f"--{name}", type=type(default), default=default, help=about + "; default: %(default)s")
    add_output(across, "DIR", "default: across", default=Path("across"))
    add_no_cache(across)


def _across(arguments: argparse.Namespace) -> None:
    for name, (_, low, high, _) in _SIZES.items():
        if not low <= (value := getattr(arguments, name)) <= high:
            hint = "" if name == "years" else " It is a fraction: 0.01 is 1%."
            raise InputError(f"--{name} is {value:g}, but must lie between {low:g} and {high:g}.{hint}")
    stored, report = results_and_report(arguments.out, arguments.force)
    from experiments.across import Changes, solve_across
    from experiments.report.across import printed_response, report_page, save_across

    tables = solve_across(Changes(arguments.spending, arguments.markup, arguments.years))
    save_across(tables, stored, arguments.force)
    for experiment, title, _ in tables["experiments"].itertuples(index=False):
        print_table(printed_response(tables["responses"], experiment, "output"), f"{title}: real output, %")
    report_page(stored).write(report, arguments.force)
    print(f"The models differ in structure and financing; the report says how.\nWrote {stored} and {report}")
