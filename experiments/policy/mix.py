"""The mix of a few keys that gives most welfare within limits."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import product
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from experiments.policy.answer import NoPolicyError, Policy, confirmed, filled
from experiments.policy.conditions import TOLERANCE, Condition, Levels, conditions_of
from experiments.policy.levers import MOST_LEVELS, Choices, Lever, Point, Vary, levers_of
from experiments.policy.optimum import SLACK, climb, rank, spread
from experiments.policy.social_welfare import SocialWelfare, mean_gain, who_loses
from experiments.policy.standalone import Standalone
from experiments.policy.trials import Trials, first_possible
from experiments.running import ScenarioLike
from experiments.scenario import Scenario, load_scenario, values
from experiments.scenario.editing import news_address
from experiments.solving import Runner
from olg.economy.parameters import Quantity
from olg.results.solution import Solution
from olg_support.arrays import Floats
from olg_support.errors import InputError, SolveError, located
from olg_support.progress import progress_bar
from olg_support.validation import whole

MOST_KEYS, MOST_CLIMBS = 6, 32
_DISCOUNT = Quantity("The planner's impatience", "fraction a year", 0, 0.5)
_LOSS = Quantity("A cohort's loss", "fraction", 0, 0.9)
_DEBT = ("debt_to_gdp", "debt")
_SERVICES = ("government_consumption", "health_", "care_", "education_")


def best_policy(
    scenario: ScenarioLike,
    vary: Vary,
    *,
    at_most: Levels | None = None,
    at_least: Levels | None = None,
    largest_loss: float | None = None,
    discount: float = 0.02,
    born_by: int | None = None,
    reference: ScenarioLike | None = None,
    phase_in: int | None = None,
    fixed: Mapping[str, Any] | None = None,
    out: str | PathLike[str] | None = None,
    overwrite: bool = False,
    progress: bool = False,
) -> Policy:
    """Find the values of a few keys that give most social welfare while aggregates keep within limits.

    >>> solvent = olg.Scenario("solvent", "spain-2024", [olg.News(2025, closure={"instrument": "consumption_tax"})])
    >>> age = {"news.2027.set.retirement_age": olg.Range(67, 72)}
    >>> policy = olg.best_policy(solvent, age, at_most={"debt_to_gdp": 1.1}, largest_loss=0.03, phase_in=10)
    >>> best_age, gain, by_birth_year = policy.value, policy.welfare, policy.cohorts

    Social welfare is the weighted mean of households' consumption-equivalent gains over the `reference`. It covers all
    who are adult in some year from the first news that differs to the last year reported, immigrants and the unborn
    included. Each person's weight is their expected adult years from that news on, discounted to it. Public
    consumption gives no utility.

    - `scenario`: a built-in name, a TOML file or a Scenario.
    - `vary`: up to six dotted keys of news, as in `sweep`, each with `Range(low, high)` or a list of the only values
      allowed.
    - `at_most`: upper limits by column of `Result.aggregates`. "debt_to_gdp" holds in every year from that news on,
      "debt_to_gdp.2060" in one year, and "debt_to_gdp.2050:2070" in those years. Ratios are fractions, or text such as
      "100%". Under the closure "unchanged-policy", a limit on debt is required.
    - `at_least`: lower limits, in the same form.
    - `largest_loss`: the most that any birth cohort may lose on average, as a share of its consumption.
    - `discount`: the yearly rate at which later years of life count less.
    - `born_by`: the last birth year that counts in social welfare. By default all count.
    - `reference`: the scenario against which gains are measured, with the same economy. By default it is `scenario`.
    - `phase_in`: years after its news in which each path moves in a straight line to its value.
    - `fixed`: other dotted keys to change at every point, but not in the reference.
    - `out`: a TOML file for the answer. An existing file is replaced only with `overwrite`.
    - `progress`: whether to count the solves on a terminal.

    Returns a `Policy`, whose notes say which limits bind and who loses. It is the best point that a search from
    several starts found, which a narrow peak can escape. Raises `NoPolicyError` if no point keeps the limits, and
    `InputError` for arguments that cannot be used.
    """
    source = load_scenario(scenario)
    choices = Choices(source, levers_of(vary, 2), fixed, phase_in)
    box = _Box(choices.levers)
    possible = first_possible(choices, (box.point(case, x) for case in box.cases for x in box.first))
    against = source if reference is None else load_scenario(reference)
    economy, from_year = against.economy, _first_difference(choices, possible, against)
    years = range(from_year, economy.last_year + 1)
    limits = [(1, it) for it in conditions_of(at_most, "an upper limit", economy, years)]
    limits += [(-1, it) for it in conditions_of(at_least, "a lower limit", economy, years)]
    loss = None if largest_loss is None else values.number(largest_loss, "largest_loss", _LOSS)
    weights = (
        values.number(discount, "discount", _DISCOUNT),
        None if born_by is None else whole(born_by, "born_by", -99),
    )
    if _is_unpaid(choices.at(possible)) and not any(sign > 0 and it.variable in _DEBT for sign, it in limits):
        raise InputError(
            "Under unchanged policy nobody pays for the debt, so the best policy would be to borrow without end. Limit "
            "it, as with --at-most debt_to_gdp=1.1, or choose a scenario whose closure steers debt."
        )
    writer = Standalone(scenario, source)
    path = None if out is None else writer.require_free(out, overwrite)
    if path:
        writer.in_memory(choices.changes(possible))  # so that a refusal comes before the work

    with located("Welfare needs a reference that solves, which --reference can name"):
        welfare = SocialWelfare(Runner().solve(against), from_year, economy.last_year, *weights)
    aims = _Aims(welfare, limits, loss, welfare.cohorts(welfare.reference).index)
    with progress_bar("Searching", None, "solve", progress) as bar:
        trials = Trials(choices, aims.measure, bar)
        for case in box.cases:
            climb(partial(lambda case, x: trials(box.point(case, x)), case), box.first)
    trials.require_some_solved()
    point = min(trials.solved, key=lambda it: rank(trials.solved[it]))
    found, policy = dict(zip(choices.keys, point, strict=True)), choices.describe(point)
    table = trials.table({"welfare": lambda it: it[0], "excess": lambda it: rank(it)[0]})
    if rank(trials.solved[point])[0]:
        first = f"No mix that was tried keeps the limits. The nearest is {policy}."
        advice = "Widen the ranges, loosen a limit, or give it fewer years, as VARIABLE.FIRST:LAST."
        paragraphs = [first, *aims.states(trials.solved[point], SLACK), advice, *trials.failures()]
        raise NoPolicyError("\n\n".join(map(filled, paragraphs)), found, table)

    def confirm(solution: Solution) -> tuple[Floats, pd.DataFrame, list[str]]:
        outcome = aims.measure(solution)
        if not (outcome[1:].max(initial=0) <= TOLERANCE and abs(outcome[0] - trials.solved[point][0]) <= TOLERANCE):
            raise SolveError(f"The search found {policy}, but that reaches another equilibrium when it is run alone.")
        return outcome, welfare.cohorts(solution), list(_doubts(choices, solution, welfare, against))

    changes, best = choices.changes(point), f"Welfare is highest with {policy}."
    answer, result, (outcome, cohorts, doubts) = confirmed(writer, changes, best, path, overwrite, confirm)
    headline = f'{best} Against "{against.name}" it changes by {outcome[0]:+z.2%} of consumption.'
    notes = (
        *aims.states(outcome, TOLERANCE), *_bounds(trials, point), who_loses(cohorts), welfare.describe(against.name),
        *choices.surprises(point), *trials.failures(),
    )  # fmt: skip
    shown = cohorts[cohorts.index % (5 if economy.parameters.textbook else 10) == 0]
    tables = {"Gain by birth year, % of consumption": (100 * shown[["gain"]]).rename_axis("born").reset_index()}
    return Policy(
        found, headline, notes, (*doubts, *result.warnings), answer, result, table, path, writer, changes, tables,
        welfare=float(outcome[0]), cohorts=cohorts,
    )  # fmt: skip


class _Box:
    """The continuous levers as a unit box, for each of the `cases`, which are the values of the discrete ones."""

    def __init__(self, levers: tuple[Lever, ...]) -> None:
        self._levers, smooth = levers, [lever for lever in levers if not lever.is_discrete]
        for lever in levers:
            if not lever.key.startswith("news."):
                raise InputError(
                    f"{lever.key} changes the economy itself, so welfare would compare two economies and not two "
                    "policies. Vary a key of news, such as news.2027.shift.consumption_tax."
                )
        if len(levers) > MOST_KEYS:
            raise InputError(f"{len(levers)} keys are varied, past the limit of {MOST_KEYS}. Fix some with --set.")
        discrete = [lever.levels for lever in levers if lever.is_discrete]
        count, most = math.prod(map(len, discrete)), MOST_CLIMBS if smooth else MOST_LEVELS
        if max(count / most, math.prod(len(lever.levels) for lever in smooth) / MOST_LEVELS) > 1:
            raise InputError(
                f"There are too many values to try. Lists and whole numbers may give {most} combinations, and the "
                f"counts of ranges {MOST_LEVELS}. List fewer."
            )
        self.cases = list(product(*discrete))
        grid = list(product(*(np.linspace(0, 1, len(lever.levels)) for lever in smooth)))
        self.first = np.vstack([spread(len(smooth)), np.array(grid)])

    def point(self, case: Point, x: Floats) -> Point:
        levels, shares = iter(case), iter(x.tolist())
        return tuple(
            next(levels) if it.is_discrete else it.low + next(shares) * (it.high - it.low) for it in self._levers
        )


@dataclass(frozen=True)
class _Aims:
    """Each of `limits` has the sign 1 if it is an upper one, and else -1."""

    welfare: SocialWelfare
    limits: list[tuple[int, Condition]]
    largest_loss: float | None
    births: pd.Index

    def measure(self, solution: Solution) -> Floats:
        """Social welfare, then the excess over each limit in each of its years, then that of each cohort's loss."""
        cohorts, first_year = self.welfare.cohorts(solution), solution.setting.paths.first_year
        parts = [sign * it.misses(getattr(solution.series, it.variable), first_year) for sign, it in self.limits]
        if self.largest_loss is not None:
            parts.append(-cohorts["gain"].reindex(self.births, fill_value=0.0).to_numpy() - self.largest_loss)
        return np.concatenate([[mean_gain(cohorts)], *parts])

    def states(self, outcome: Floats, tolerance: float) -> Iterator[str]:
        """A sentence on each limit."""

        def state(excess: Floats) -> str:
            return (
                "is broken" if excess.max() > tolerance else "binds" if excess.max() > -TOLERANCE else "does not bind"
            )

        *parts, losses = np.split(outcome[1:], np.cumsum([len(it.years) for _, it in self.limits], dtype=int))
        for (sign, it), excess in zip(self.limits, parts, strict=True):
            yield (
                f"The limit on {it.variable} of at {'most' if sign > 0 else 'least'} {it.shown()} {it.when} "
                f"{state(excess)}: it reaches {it.shown(sign * excess.max())} in {it.years[excess.argmax()]}."
            )
        if self.largest_loss is not None:
            yield (
                f"The limit of {self.largest_loss:.2%} on a cohort's loss {state(losses)}: those born in "
                f"{self.births[losses.argmax()]} fare worst, at {-losses.max() - self.largest_loss:+z.2%}."
            )


def _first_difference(choices: Choices, point: Point, reference: Scenario) -> int:
    """The first year in which any mix can differ from the reference."""
    variant = choices.at(point)
    if variant.economy.fingerprint != reference.economy.fingerprint:
        raise InputError(
            f'The economy differs from that of the reference, "{reference.name}", so welfare would compare two '
            "economies and not two policies. Put the changes to it in a scenario that both extend."
        )
    ours, theirs = (
        {year: [it.fingerprint for it in news] for year, news in each.all_news().items()}
        for each in (variant, reference)
    )
    years = [year for year in ours | theirs if ours.get(year) != theirs.get(year)]
    years += [news_address(key)[0] for key in choices.keys]
    years += [int(lever.low) for lever in choices.levers if lever.key.endswith(".year")]
    return max(min(years), reference.economy.first_year + 1)


def _is_unpaid(scenario: Scenario) -> bool:
    """Whether the last closure is unchanged policy."""
    closures = [item.closure for news in scenario.all_news().values() for item in news if item.closure]
    return [scenario.economy.closure.kind, *(it["kind"] for it in closures if "kind" in it)][-1] == "unchanged-policy"


def _bounds(trials: Trials, point: Point) -> Iterator[str]:
    """Where the optimum is set by a list, a range or failures, and not by a trade-off."""
    levers, top = trials.choices.levers, max(trials.solved, key=lambda it: trials.solved[it][0])
    is_better = trials.solved[top][0] > trials.solved[point][0]
    if is_better and any(
        it.is_discrete and ours != theirs for it, ours, theirs in zip(levers, point, top, strict=True)
    ):
        yield f"The limits rule out {trials.choices.describe(top)}, which would give {trials.solved[top][0]:+z.2%}."
    for lever, value in zip(levers, point, strict=True):
        for end, level in (("low", lever.low), ("high", lever.high)):
            if abs(value - level) < 1e-4 * (lever.high - lever.low):
                yield f"{lever.key} is at the {end} end of its range, and the best value may lie beyond it."
    widths = np.array([0.0 if it.is_discrete else it.high - it.low for it in levers])
    for other, error in trials.failed.items():
        if (np.abs(np.subtract(other, point)) <= 0.005 * widths).all():
            yield f"The optimum lies at the edge of what can be solved. Just beyond it: {error}"
            return


def _doubts(choices: Choices, solution: Solution, welfare: SocialWelfare, reference: Scenario) -> Iterator[str]:
    """What welfare leaves out, where it can sway this answer."""
    closure, rows = solution.setting.closure, welfare.last_year - solution.setting.paths.first_year
    for key in choices.keys:
        if any(word in key for word in _SERVICES):
            yield (
                f"Public consumption gives no utility, so welfare counts what {key} costs and not what it provides. "
                "The search will always favour a cut."
            )
        elif ".measures." in key:
            yield f"Public consumption gives no utility, so welfare flatters any cut that {key} makes in it."
        elif any(word in key for word in ("immigration", "fertility", "mortality")):
            yield f"{key} changes who is alive. Welfare is a mean, which values neither more lives nor longer ones."
    closures = {"closure": closure, "closure of the reference": welfare.reference.setting.closure}
    for owner, it in closures.items():
        if it.kind != "unchanged-policy" and "government_consumption" in it.moved:
            effect = (
                "favours policies that force cuts in it" if it is closure else "flatters the reference if it is cut"
            )
            yield (
                f"The {owner} moves public consumption, which gives no utility, so welfare {effect}. To avoid that, "
                'start from a scenario with a closure such as { instrument = "consumption_tax" }.'
            )
            break
    if closure.kind == "unchanged-policy":
        debt = solution.series.debt_to_gdp
        yield (
            f"Under unchanged policy welfare does not count who pays for the debt, which is {debt[rows]:.0%} of GDP in "
            f"{welfare.last_year} and moving by {100 * (debt[rows] - debt[rows - 1]):+z.1f} points a year. Only the "
            "limit holds it, and only in the years that it names."
        )
    if _is_unpaid(reference):
        yield (
            f'Nobody pays for the debt of the reference, "{reference.name}", so any policy that does pay shows as a '
            "loss. To compare with another solvent policy, name it with --reference."
        )
