"""The parts of a report that differ for a textbook economy, which counts periods."""

from dataclasses import replace

from experiments.report import outcomes
from experiments.report.drawing import Chart, Panel
from experiments.report.subject import Subject
from olg.results.result import Result
from olg_support.page import Page

VARIABLES = (
    "output_per_head", "capital_to_gdp", "interest_rate", "mean_hours", "labour_tax", "consumption_tax",
    "social_security_tax", "debt_to_gdp",
)  # fmt: skip


def describe(result: Result) -> str:
    p = result.parameters
    return (
        f"A{' closed' if p.closed else 'n open'} textbook economy with overlapping generations, who live from "
        f"{p.first_adult_age} to {p.last_age}. Time is counted in periods of {p.period_years} years, and period 0 is a "
        "steady state. Rates, and stocks over GDP, are yearly."
    )


def add_paths(page: Page, subject: Subject) -> None:
    subject.heading(page, "The economy")
    panels = [subject.aggregate(name) for name in dict.fromkeys([*VARIABLES, *subject.instruments])]
    subject.draw(page, "paths", [replace(panel, x_label="period") for panel in panels], "The economy by period.")
    last = subject.result.last_year
    panels = [outcomes.cross_section(subject, name, title, last) for name, title in outcomes.LIFE_CYCLE.items()]
    subject.draw(page, "life-cycles", panels, f"Means by age in period {last}.")


def add_welfare(page: Page, subject: Subject) -> None:
    if "welfare" in subject.result.tables:
        subject.heading(page, "Who gains")
        gains = {"everyone": 100 * subject.result.tables["welfare"].set_index("birth_year")["gain"]}
        panel = Panel("Gain by cohort", "% of consumption and leisure", gains, (), "period of entry", True)
        caption = (
            "The rise in both consumption and leisure that is worth as much as the news. For those already adult it is "
            "the mean over their states, and for later cohorts it is taken before their skill is drawn."
        )
        Chart([panel]).add_moving_to(page, subject.figure_name("welfare"), caption)
