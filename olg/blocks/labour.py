"""The labour aggregate over ages [17] and the wage of each age [18].

With `weight` an age's share of the working ages and nu = 1 - 1 / labour_markup,

    labour = (sum of weight**nu * (efficiency * hours)**(1 - nu)) ** labour_markup
    wage   = wage_rate / labour_markup * efficiency**(1 - nu) * (weight * labour / hours)**nu

The weights sum to one, so the number of working ages has no effect of its own on productivity. `log_quality` is
log(weight**nu * efficiency**(1 - nu)), and minus infinity for an age that does not work. Supply is taken as log-linear
around the households' last choice, which lets every age's market clear in closed form.
"""

from typing import NamedTuple

import numpy as np

from olg.blocks.records import LOG_MEAN_WAGE
from olg.economy.records import Exogenous
from olg.kernels import inner, kernel, summing, unsigned
from olg.lanes import exp, log
from olg_support.arrays import Floats

LARGEST_WAGE_STEP = 0.5


class LabourMarket(NamedTuple):
    """As the households' last choice left it. All but `supply` are by [row, working age]."""

    supply: np.ndarray  # LABOUR_SUPPLY, by row
    log_quality: Floats
    wages: Floats
    hours: Floats
    hours_response: Floats
    log_hours: Floats
    services: Floats  # the terms of the labour aggregate
    gaps: Floats  # the log wage that firms offer, less the one that households expected
    response: Floats  # of log hours to such a gap, once the age's market clears


@kernel
def weigh_hours(
    start: int, hours: Floats, inverse_markup: Floats, log_quality: Floats, log_hours: Floats, services: Floats
) -> None:
    """Fill the last two."""
    for index in range(unsigned(start * hours.shape[1]), unsigned(hours.size)):
        log_hours.flat[index] = log(hours.flat[index])
    for index in range(unsigned(start * hours.shape[1]), unsigned(hours.size)):
        services.flat[index] = exp(log_hours.flat[index] * inverse_markup.flat[index] + log_quality.flat[index])


@summing
def summarise_supply(exogenous: Exogenous, expected: Floats, market: LabourMarket) -> None:
    """Fill the market's `supply` [17], `gaps` [18] and `response`."""
    constants, given, start, _, _ = exogenous
    supply, log_quality, wages, hours, hours_response, log_hours, services, gaps, response = market
    ages = hours.shape[1]
    for row in range(unsigned(start), unsigned(len(given))):
        markup = given[row].labour_markup
        nu = 1 - 1 / markup
        all_services = wage_bill = all_hours = 0.0
        for age in range(ages):
            all_services += services[row, age]
            wage_bill += wages[row, age] * hours[row, age]
            all_hours += hours[row, age]
        log_labour = markup * np.log(all_services)
        log_unit_wage = np.log(wage_bill) - log_labour
        elasticity = pending = 0.0
        for age in range(ages):
            offered = log_unit_wage + log_quality[row, age] + nu * (log_labour - log_hours[row, age])
            gap = min(max(offered - expected[row, age], -1.0), 1.0)
            slope = hours_response[row, age]
            cleared = slope / (hours[row, age] + nu * slope + 1e-300)
            gaps[row, age], response[row, age] = gap, cleared
            elasticity += services[row, age] * cleared
            pending += services[row, age] * cleared * gap
        year = supply[row]
        year.log_labour, year.log_wage, year.hours = log_labour, log_unit_wage + np.log(markup), all_hours
        paid = given[row].total_factor_productivity * given[row].factor_share / given[row].product_markup
        year.log_labour_share = np.log((1 - constants[0].capital_share) * paid)
        feedback = 1 / (all_services - nu * elasticity)
        year.elasticity, year.pending = elasticity * feedback, pending * feedback


@inner
def clear_age_markets(
    exogenous: Exogenous, market: LabourMarket, outcomes: np.ndarray, expected: Floats, proposed: Floats
) -> None:
    """Propose each age's log wage [18], given the change in the wage rate, total labour and taxes in `outcomes`."""
    _, given, start, _, _ = exogenous
    supply, log_quality, gaps, response = market.supply, market.log_quality, market.gaps, market.response
    for row in range(unsigned(start), unsigned(len(given))):
        year, markup = outcomes[row], given[row].labour_markup
        nu = 1 - 1 / markup
        common, tax_change = year.wage_change + nu * year.labour_change, year.tax_wedge_change
        for age in range(gaps.shape[1]):
            demand_shift = gaps[row, age] + common
            # Hours fall by at most three quarters, since at zero hours firms would offer any wage.
            hours_change = max(response[row, age] * (demand_shift + tax_change), -0.75)
            step = min(max(demand_shift - nu * hours_change, -LARGEST_WAGE_STEP), LARGEST_WAGE_STEP)
            proposed[row, age] = expected[row, age] + (step if log_quality[row, age] > -np.inf else 0.0)
        total = supply[row]
        log_unit_wage = total.log_wage + year.wage_change
        proposed[row, LOG_MEAN_WAGE] = log_unit_wage + total.log_labour - np.log(markup * total.hours)


def nest_skills(shares: Floats, markup: Floats, elasticity: float, services: Floats) -> Floats:
    """The log factor on each skill's `services` and wages that makes skills imperfect substitutes (G2).

    `shares` are the baseline's by [row, skill]. The services that result add up to the nested aggregate.
    """
    scarcity = (1 - markup * (1 - 1 / elasticity))[:, None]
    supplied = services.reshape(*shares.shape, -1).sum(axis=2) / shares
    total = (shares * supplied ** (1 - scarcity)).sum(axis=1, keepdims=True) ** (1 / (1 - scarcity))
    return np.repeat(scarcity * np.log(total / supplied), services.shape[1] // shares.shape[1], axis=1)
