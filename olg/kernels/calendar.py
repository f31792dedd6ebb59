"""The years as households see them."""

import numpy as np

from olg.kernels.decorators import inner, kernel
from olg.kernels.records import CONSUMPTION_TAX, INSTRUMENT, LABOUR_TAX, LOG_MEAN_WAGE, LUMP_SUM, PENSION_FACTOR
from olg_support.arrays import Floats


@kernel
def fill_calendar(
    constants: np.record, given: np.ndarray, prices: Floats, instrument: int, start: int, calendar: np.ndarray
) -> None:
    """Outside the paths, the nearest year's prices grow at its rate. Before row `start`, only the pension index and
    the discount factor are filled."""
    sigma, theta = constants.risk_aversion, constants.consumption_weight
    gamma = 1 - theta * (1 - sigma)
    years = len(given)
    margin = (len(calendar) - years) // 2
    trend = 1 + constants.productivity_growth
    discount, index = 1.0, 1.0
    productivity = given[0].productivity / (1 + given[0].productivity_growth) ** (margin + 1)
    for position in range(len(calendar)):
        row = min(max(position - margin, 0), years - 1)
        year, law = calendar[position], given[row]
        is_inside = row == position - margin
        productivity = law.productivity if is_inside else productivity * (1 + law.productivity_growth)
        index *= trend if law.trend_indexation == 1 else trend**law.trend_indexation
        if law.wage_indexation != 0:
            catching_up = prices[row, LOG_MEAN_WAGE] - prices[row - 1, LOG_MEAN_WAGE] if is_inside and row > 0 else 0.0
            index *= ((1 + law.productivity_growth) * np.exp(catching_up)) ** law.wage_indexation
        year.gross_return = 1 + law.interest_rate * (1 - law.capital_tax)
        discount /= year.gross_return
        year.row, year.discount, year.productivity, year.pension_index = row, discount, productivity, index
        if row < start:
            continue

        chosen = prices[row, INSTRUMENT]
        price = year.consumer_price = 1 + (chosen if instrument == CONSUMPTION_TAX else law.consumption_tax)
        kept_share = 1 - law.social_security_tax - (chosen if instrument == LABOUR_TAX else law.labour_tax)
        year.pension_factor = chosen if instrument == PENSION_FACTOR else law.pension_factor
        year.lump_sum_value = discount * prices[row, LUMP_SUM] * productivity
        year.pension_value = discount * index * year.pension_factor
        year.wage_value = discount * kept_share
        log_cost = np.log(price * discount)
        leisure_per_good = (1 - theta) * price / (theta * kept_share * productivity)
        year.leisure_scale = np.exp((gamma * np.log(leisure_per_good) - log_cost) / sigma)
        year.idle_value = np.exp(log_cost * (1 - 1 / gamma))
        if position > 0:
            _mark_turns(calendar[position - 1], year)


@inner
def _mark_turns(year: np.record, next_year: np.record) -> None:
    """A pensioner's wants grow faster than any mix of pension and lump sum while idle patience grows by more than
    `early_turn`, and more slowly once it grows by less than `late_turn`. Without positive incomes neither is known."""
    year.early_turn, year.late_turn = np.inf, -np.inf
    if year.lump_sum_value > 0 and year.pension_value > 0:
        wants = next_year.idle_value / year.idle_value
        lump_sum, pension = next_year.lump_sum_value / year.lump_sum_value, next_year.pension_value / year.pension_value
        year.early_turn, year.late_turn = max(lump_sum, pension) / wants, min(lump_sum, pension) / wants
