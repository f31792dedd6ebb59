"""Shapley decompositions: how much of a result each named group of news accounts for."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import compress
from os import PathLike
from typing import TYPE_CHECKING, Any, Unpack

import pandas as pd

from experiments.batch.engine import RunOptions, run_job
from experiments.batch.job import Equilibria, Job, Solver, Task, reported_year, study_settings
from experiments.batch.outcome import SOLVED, Outcome
from experiments.batch.shapley import shapley_shares
from experiments.batch.storage import Batch
from experiments.scenario import News, Scenario, load_scenario, values
from experiments.scenario.schema import MOST_GROUPS
from olg.results.variables import AGGREGATES
from olg_support.errors import InputError, SolveError, located, suggestion

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PAPER_SCENARIO = "transitory-rates"
# Under the paper's rule no coalition without immigration has an equilibrium. Under the baseline's closure all have.
_PAPER_SETTINGS = {"closure": {"kind": "constant-debt"}}
_NOISE = 1e-7


class Decomposition(Batch):
    """What `decompose` returns, read from the file `path`. `shares` gives each group's part, and `figure` draws them.

    Each point is a coalition, with every aggregate in every year. In the methods, None takes the variable or year that
    was asked for. Ratios and rates are fractions.
    """

    format, title, figure_name = "olg-decomposition", "Decomposition", "shares"
    caption = "The parts of the change, and each group's share over time."

    @property
    def groups(self) -> list[str]:
        """The groups of news."""
        return self.settings["groups"]

    @property
    def variable(self) -> str:
        """The aggregate that was asked for."""
        return self.settings["variable"]

    @property
    def year(self) -> int:
        """The year that was asked for."""
        return self.settings["year"]

    def contributions(self, variable: str | None = None) -> pd.DataFrame:
        """Shapley shares of a `variable` by year and group. A row sums to its value with all groups less with none."""
        shares = shapley_shares(self.paths(variable or self.variable).to_numpy())
        return pd.DataFrame(shares.T, self.years, pd.Index(self.groups, name="group"))

    def shares(self, variable: str | None = None, year: int | None = None) -> pd.DataFrame:
        """By group, its `share` of a `variable` in a `year`, in the variable's own unit.

        The other columns give that as a `fraction` of their sum, and the group's effect if it comes `first` or `last`.
        """
        worth = self.paths(variable or self.variable).to_numpy()[:, self._column(year or self.year)]
        shares, total = shapley_shares(worth), worth[-1] - worth[0]
        alone = [1 << player for player in range(len(shares))]
        columns = {
            "share": shares,
            "fraction": shares / total if abs(total) > _NOISE * max(1.0, abs(worth[0])) else float("nan"),
            "first": worth[alone] - worth[0],
            "last": worth[-1] - worth[::-1][alone],
        }
        return pd.DataFrame(columns, pd.Index(self.groups, name="group"))

    def bridge(self, variable: str | None = None, year: int | None = None) -> pd.DataFrame:
        """The steps of a `variable` from the year `since` to `year`. The rows before the last sum to the last.

        `kind` is "start", "none" (the change with none of the groups), "group", "remainder" or "end".
        """
        variable, year, since = variable or self.variable, year or self.year, self.settings["since"]
        shares, worth, own = self.shares(variable, year)["share"], self.paths(variable)[year], self.reference[variable]
        rows = [("start", f"Level in {since}", own[since])]
        rows += [("none", "Change with none of the groups", worth.iloc[0] - own[since])]
        rows += [("group", group, share) for group, share in shares.items()]
        if self.settings["closure"]:
            rows += [("remainder", "Remainder: the scenario's own closure", own[year] - worth.iloc[-1])]
        return pd.DataFrame([*rows, ("end", f"Level in {year}", own[year])], columns=["kind", "part", "value"])

    def figure(self, variable: str | None = None, year: int | None = None) -> "Figure":
        """A figure of the bridge of a `variable` to a `year`, beside each group's share over time."""
        from experiments.batch.figures import decomposition_figure
        from olg_support.page import inline

        variable, year = variable or self.variable, year or self.year
        bridge = self.bridge(variable, year)
        return inline(decomposition_figure(self, bridge, self.contributions(variable), variable, year))

    def _repr_html_(self) -> str:
        from experiments.batch.card import batch_html

        return batch_html(self)

    def _notes(self) -> list[str]:
        notes = [
            f'Exact Shapley shares from all {self.count} coalitions of the groups of news in "{self.name}". A group\'s '
            "share is its effect averaged over every order in which the groups can be added. Other news is in every "
            "coalition."
        ]
        if closure := self.settings["closure"]:
            written = ", ".join(f"{key} = {values.shown(value)}" for key, value in closure.items())
            notes.append(
                f"From {self.settings['first_year']} every coalition closes the budget with {{ {written} }}, in place "
                "of the scenario's own closure. The shares hold under that closure, and would differ under another. "
                "The remainder is the scenario less the coalition of all groups, and belongs to no group."
            )
            if self.name == PAPER_SCENARIO and closure == _PAPER_SETTINGS["closure"]:
                notes[-1] += " Under the paper's fiscal rule, no equilibrium is found without immigration."
        return notes

    def summary_decimals(self) -> int:
        """Enough for the shares of a small change."""
        from experiments.units import shown
        from olg_support.table_text import decimals_for

        return decimals_for(shown(self.labels[self.variable]).scale * self.shares()["share"])

    def _summaries(self) -> dict[str, pd.DataFrame]:
        from experiments.units import label_and_unit, shown

        variable, bridge, shares = self.labels[self.variable], self.bridge(), self.shares()
        scale, worth = shown(variable).scale, self.paths(self.variable)[self.year]
        columns = {
            "group": [*shares.index, "All groups"],
            "share": [*(scale * shares["share"]), scale * (worth.iloc[-1] - worth.iloc[0])],
            "% of all": [*(100 * shares["fraction"]), 100 * shares["fraction"].sum(min_count=1)],
            "if added first": [*(scale * shares["first"]), float("nan")],
            "if added last": [*(scale * shares["last"]), float("nan")],
        }
        return {
            label_and_unit(variable): bridge[["part"]].assign(value=scale * bridge["value"]),
            f"Shapley shares in {self.year}": pd.DataFrame(columns),
        }


def decompose(
    scenario: str | PathLike[str] | Scenario = PAPER_SCENARIO,
    variable: str | None = None,
    year: int | None = None,
    *,
    groups: Iterable[str] | None = None,
    since: int | None = None,
    closure: str | Mapping[str, Any] | None = None,
    **options: Unpack[RunOptions],
) -> Decomposition:
    """Split the change in a `variable`, from the year `since` to `year`, among `groups` of news. Returns a
    `Decomposition`.

    `scenario` is as in `run`, and its news is labelled by `group`. Every coalition of the groups is solved. Raises
    SolveError if one has no equilibrium; `closure`, as in `News`, then gives all of them another. None takes the
    scenario's `[decompose]`, or the default. With no arguments it splits the fall in Spain's foreign assets by 2008.

    The `options` change no result. `out` is an HDF5 file to keep it in, with which an interrupted call resumes when it
    is repeated, and `figure` is a .png, .svg or .pdf file; only `overwrite` replaces them. `workers` counts local
    processes, `scheduler` is the address of a Dask cluster, and `progress` shows a bar on a terminal.

    >>> later = olg.News(2026, shift={"retirement_age": 2}, group="pension age")
    >>> fewer = olg.News(2026, scale={"immigration": 0.5}, group="immigration")
    >>> olg.decompose(olg.Scenario("both", "spain-2024", [later, fewer]), "pensions_to_gdp", 2050)
    <Decomposition of 'both': 4 of 4 points solved>
    """
    loaded = load_scenario(scenario)
    arguments = {"variable": variable, "year": year, "groups": groups, "since": since, "closure": closure}
    settings = study_settings(loaded, "decompose", arguments)
    if loaded == load_scenario(PAPER_SCENARIO):
        settings = _PAPER_SETTINGS | settings
    with located(loaded.source):
        groups = _groups(loaded, settings.get("groups"))
    job = DecompositionJob(loaded, tuple(AGGREGATES), 1 << len(groups), groups, settings.get("closure"))
    year = reported_year(loaded, settings.get("year", min(job.first_year + 9, job.years[-1])), "decompose.year")
    if year < job.first_year:
        raise InputError(f"The first news of these groups comes in {job.first_year}, so it explains nothing in {year}.")
    since = values.year(settings.get("since", job.first_year - 1), "decompose.since", job.years[0], job.first_year - 1)
    job.check()
    view = {"variable": settings.get("variable", "foreign_assets_to_gdp"), "year": year, "since": since}
    return run_job(job, Decomposition, view, **options)


def _all_news(scenario: Scenario) -> list[News]:
    return [news for entries in scenario.all_news().values() for news in entries]


def _groups(scenario: Scenario, wanted: tuple[str, ...] | None) -> tuple[str, ...]:
    named = tuple(dict.fromkeys(news.group for news in _all_news(scenario) if news.group))
    if not named:
        raise InputError('no news has a group. Label each entry to compare, such as group = "pensions".')
    groups = wanted or named
    for group in groups:
        if group not in named:
            raise InputError(f"no news has the group {values.shown(group)}. {suggestion(group, named)}")
    if len(groups) > MOST_GROUPS:
        raise InputError(
            f"exact shares of {len(groups)} groups need 2^{len(groups)} equilibria, and the limit is {MOST_GROUPS} "
            "groups. Give related news the same group, or choose some with --group."
        )
    return groups


@dataclass(frozen=True)
class DecompositionJob(Job):
    format = Decomposition.format
    noun = "coalition"
    groups: tuple[str, ...]
    closure: Mapping[str, Any] | None

    @property
    def columns(self) -> dict[str, type]:
        return {f"with {group}": bool for group in self.groups}

    @property
    def first_year(self) -> int:
        return min(news.year for news in _all_news(self.scenario) if news.group in self.groups)

    def settings(self) -> dict[str, Any]:
        return {"groups": self.groups, "closure": self.closure, "first_year": self.first_year}

    def inputs(self) -> Iterator[tuple[bool, ...]]:
        return (tuple(bool(number >> bit & 1) for bit in range(len(self.groups))) for number in range(self.count))

    def check(self) -> None:
        for members in self.inputs():
            with located(f"The coalition {self._label(members)} is impossible"):
                load_scenario(self._coalition(members))

    def equilibria(self) -> Equilibria:
        from experiments.solving import Runner

        runner = Runner()
        runner.solve(self.scenario)
        return lambda task: runner.solve(self._coalition(task.inputs) if task.point else self.scenario)

    def solver(self) -> Solver:
        attempt = super().solver()

        def solve(task: Task) -> Outcome:
            outcome = attempt(task)
            if outcome.status != SOLVED:
                which = f"the one {self._label(task.inputs)}" if task.point else "the scenario itself"
                raise SolveError(
                    f"Shapley shares need every coalition, and {which} does not solve. {outcome.diagnosis}\n"
                    "Give all coalitions a closure that solves, such as --closure constant-debt or --instrument "
                    "consumption_tax, or keep a group in all of them by naming only the others with --group."
                )
            return outcome

        return solve

    def _label(self, members: tuple[bool, ...]) -> str:
        absent = compress(self.groups, (not member for member in members))
        return f"without {', '.join(map(values.shown, absent))}" if not all(members) else "with all the groups"

    def _coalition(self, members: tuple[bool, ...]) -> Scenario:
        absent = set(self.groups) - set(compress(self.groups, members))
        kept = [news for news in _all_news(self.scenario) if news.group not in absent]
        if self.closure:
            first = self.first_year
            kept = [news if news.year < first else self._yielding(news) for news in kept]
            kept.append(News(first, closure=self.closure, source="decompose.closure"))
        return self.scenario.with_news(kept, inherited=False)

    def _yielding(self, news: News) -> News:
        """The news without what the common closure decides. A kind brings its own dates and target."""
        if not news.closure or not self.closure:
            return news
        decided = {*self.closure, *(("from", "by", "target") if "kind" in self.closure else ())}
        return replace(news, closure={key: it for key, it in news.closure.items() if key not in decided} or None)
