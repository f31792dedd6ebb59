"""Where the sweeps start: from a solution nearby, or from the arithmetic of a balanced path."""

from typing import NamedTuple

import numpy as np

from olg.blocks import records, trade
from olg.economy.setting import Setting
from olg.households.interface import Households
from olg.kernels import kernel
from olg.results.solution import Solution, State
from olg.solver.interest import has_interest_rule
from olg_support.arrays import Floats

_SMOOTHING_YEARS = 15


class Guess(NamedTuple):
    prices: Floats
    unknowns: Floats
    outcomes: np.ndarray
    inherited_adjustment: float
    gdp_per_head: float  # over productivity, roughly; it scales the lump sum's error


def first_guess(households: Households, opening: State | None, nearby: Solution | None) -> Guess:
    """Rows before the start come from the opening state, and are never changed again."""
    setting = households.setting
    start, closure = setting.start, setting.closure
    past = opening.solution if opening else None
    nearby = nearby or past
    if nearby is None:
        kinds = _guess_from_data if setting.paths.from_data else _balanced_guess
        guess = (_textbook_guess if setting.parameters.textbook else kinds)(setting, households.typical_hours())
        return guess._replace(prices=_by_skill(guess.prices, setting)) if setting.skills else guess

    adjustment = opening.inherited(closure) if opening else 0.0
    prices, unknowns = _resized(nearby, setting), nearby.unknowns.copy()
    outcomes = np.zeros(len(prices), records.OUTCOME)
    if past:
        prices[:start] = (prices if past is nearby else _resized(past, setting))[:start]
        unknowns[:start] = past.unknowns[:start]
        outcomes[:start].view(float)[:] = past.outcomes[:start].view(float)  # NumPy is slow to copy records
    if not nearby.setting.closure.adjusts_like(closure) or closure.kind == "unchanged-policy":
        held = setting.planned[start:] + adjustment
        prices[start:, records.INSTRUMENT] = unknowns[start:, records.FISCAL_INSTRUMENT] = held
    if not (setting.parameters.textbook or has_interest_rule(setting)):
        prices[start:, records.INTEREST] = 0.0
    if nearby.setting.start != start:
        prices[start:, records.REVALUATION] = 0.0
    _keep_investing(setting, unknowns)
    gdp_per_head = float(nearby.outcomes["gdp"][start] / nearby.setting.given["scale"][start])
    return Guess(prices, unknowns, outcomes, adjustment, gdp_per_head)


def _keep_investing(setting: Setting, unknowns: Floats) -> None:
    """Capital that followed a sudden fall in population would need negative investment, which Newton cannot leave."""
    first = max(setting.start, 1)
    given, capital = setting.given[first:], unknowns[first - 1 :, records.LOG_CAPITAL]
    carried = (1 - given["capital_loss"]) / given["growth"]
    if (
        setting.paths.from_data
        or setting.parameters.textbook
        or (np.diff(capital) > np.log((1 - 0.95 * given["depreciation"]) * carried)).all()
    ):
        return
    running_down = np.r_[0.0, np.cumsum(np.log((1 - 0.4 * given["depreciation"]) * carried))]
    capital[:] = running_down + np.maximum.accumulate(capital - running_down)


def _resized(solution: Solution, setting: Setting) -> Floats:
    """A copy of its prices with the setting's wages. Ages that are new to work start at the oldest worker's wage."""
    if solution.setting.log_quality.shape == setting.log_quality.shape:
        return solution.prices.copy()
    had, skills = solution.setting.working.shape[1], np.arange(max(len(setting.skills), 1))
    wages = had * skills[:, None] + np.minimum(np.arange(setting.working.shape[1]), had - 1)
    return np.ascontiguousarray(solution.prices[:, np.r_[wages.ravel(), -records.PRICES_BESIDE_WAGES : 0]])


def _by_skill(prices: Floats, setting: Setting) -> Floats:
    ages = setting.working.shape[1]
    wages = [prices[:, :ages] + np.log(skill.efficiency[:, :ages]) for skill in setting.skills]
    return np.hstack([*wages, prices[:, ages:]])


def _textbook_guess(setting: Setting, typical_hours: float) -> Guess:
    """Capital earns the planned interest rate, and each tax pays for what it must."""
    p, given, ages = setting.parameters, setting.given, setting.working.shape[1]
    xi, first, efficiency = p.capital_share, given[0], setting.paths["efficiency"][:, :ages]
    skilled = np.sum([skill.share * skill.efficiency for skill in setting.skills], axis=0)[0, :ages]
    labour = typical_hours * (skilled * efficiency[0] * setting.working[0]) @ setting.people.adults[0, :ages]
    capital_to_output = xi / (p.product_markup * (max(first["interest_rate"], 0.02) + first["depreciation"]))
    gdp = labour * (p.total_factor_productivity * capital_to_output**xi) ** (1 / (1 - xi))
    earnings = (1 - xi) * gdp / (p.product_markup * p.labour_markup)
    prices = np.zeros((len(given), ages + records.PRICES_BESIDE_WAGES))
    prices[:, :ages], prices[:, records.LOG_MEAN_WAGE] = (
        np.log(earnings / labour * efficiency),
        np.log(earnings / labour),
    )
    prices[:, records.INSTRUMENT], prices[:, records.LUMP_SUM] = setting.planned, p.transfers * gdp
    prices[:, records.MEAN_PENSION] = p.replacement_rate * earnings / first["workers"]
    prices[:, records.CONTRIBUTIONS] = min(p.replacement_rate * first["pensioners"] / first["workers"], 0.5)
    unknowns = np.zeros((len(given), records.MACRO_UNKNOWNS))
    unknowns[:, records.LOG_CAPITAL] = np.log(capital_to_output * gdp * first["growth"])
    unknowns[:, records.FISCAL_INSTRUMENT], unknowns[:, records.DEBT] = setting.planned, first["debt_target"] * gdp
    return Guess(prices, unknowns, np.zeros(len(given), records.OUTCOME), 0.0, float(gdp))


@kernel
def _price_index(log_terms: float, home_weight: float, elasticity: float) -> tuple[float, float]:
    return trade.price_index(log_terms, home_weight, elasticity)


def _balanced_guess(setting: Setting, typical_hours: float) -> Guess:
    parameters, given = setting.parameters, setting.given
    xi, working_ages = parameters.capital_share, setting.working.shape[1]
    efficiency = setting.paths["efficiency"][:, parameters.first_adult_age :][:, :working_ages]
    hours = typical_hours * setting.working * setting.people.adults[:, :working_ages]
    labour_per_head = float(np.mean((efficiency * hours).sum(axis=1) / given["population"]))

    user_cost = (max(parameters.interest_rate, 0.0) + parameters.depreciation) / (1 - parameters.capital_tax)
    consumed = parameters.home_share_consumption, parameters.consumption_elasticity
    invested, log_terms = (parameters.home_share_investment, parameters.investment_elasticity), 0.0
    for _ in range(20):
        log_basket, home_share = _price_index(log_terms, *consumed)
        log_investment_basket, _ = _price_index(log_terms, *invested)
        capital_to_output = xi * np.exp(log_terms - log_investment_basket) / (parameters.product_markup * user_cost)
        output = labour_per_head * capital_to_output ** (xi / (1 - xi))
        exported = output * (1 - 0.8 * home_share - 0.2 * parameters.home_share_investment)
        excess_exports = np.log(parameters.foreign_demand / exported) - parameters.export_elasticity * log_terms
        log_terms += excess_exports / (parameters.export_elasticity + parameters.consumption_elasticity + 1)
    gdp = float(output * np.exp(log_terms - log_basket))

    wage = (1 - xi) * gdp / (parameters.product_markup * parameters.labour_markup * labour_per_head)
    planned = setting.planned
    prices = np.zeros((len(given), working_ages + records.PRICES_BESIDE_WAGES))
    prices[:, :working_ages] = np.log(wage * efficiency)
    prices[:, records.INSTRUMENT] = planned
    prices[:, records.LUMP_SUM] = 0.3 * gdp
    prices[:, records.LOG_MEAN_WAGE] = np.log(wage)
    unknowns = np.empty((len(given), records.MACRO_UNKNOWNS))
    unknowns[:] = np.log(capital_to_output * output), log_terms, 0.0, parameters.debt_target * gdp
    unknowns[:, records.FISCAL_INSTRUMENT] = planned
    # Capital follows population slowly, or investment would leap about.
    log_scale, window = np.log(given["scale"]), np.hanning(2 * _SMOOTHING_YEARS + 1)
    extended = np.pad(log_scale, _SMOOTHING_YEARS, "reflect", reflect_type="odd")
    unknowns[:, records.LOG_CAPITAL] += np.convolve(extended, window / window.sum(), "valid") - log_scale
    _keep_investing(setting, unknowns)
    return Guess(prices, unknowns, np.zeros(len(given), records.OUTCOME), 0.0, gdp)


def _guess_from_data(setting: Setting, typical_hours: float) -> Guess:
    """GDP starts at 1 and grows with employment and productivity, and every ratio stays as it opens."""
    p, given, working_ages = setting.parameters, setting.given, setting.working.shape[1]
    efficiency = setting.paths["efficiency"][:, p.first_adult_age :][:, :working_ages]
    labour = typical_hours * (efficiency * setting.working * setting.people.adults[:, :working_ages]).sum(axis=1)
    gdp = labour / labour[0] / given["population"]  # over `scale`
    wage = given["factor_share"][0] * (1 - p.capital_share) / (p.product_markup * p.labour_markup * labour[0])
    prices = np.zeros((len(given), working_ages + records.PRICES_BESIDE_WAGES))
    prices[:, :working_ages], prices[:, records.LOG_MEAN_WAGE] = np.log(wage * efficiency), np.log(wage)
    prices[:, records.INSTRUMENT], prices[:, records.LUMP_SUM] = setting.planned, 0.3 * gdp
    prices[:, records.MEAN_PENSION] = p.pension_base / given["pensioners"][0]
    unknowns = np.zeros((len(given), records.MACRO_UNKNOWNS))
    unknowns[:, records.LOG_CAPITAL] = np.log(p.opening_capital * gdp * given["potential_growth"])
    unknowns[:, records.FISCAL_INSTRUMENT], unknowns[:, records.DEBT] = setting.planned, p.opening_debt * gdp
    return Guess(prices, unknowns, np.zeros(len(given), records.OUTCOME), 0.0, 1.0)
