"""The labour aggregate over ages [17] and the wage of each age [18].

With `weight` an age's share of the working ages and nu = 1 - 1 / labour_markup,

    labour = (sum of weight**nu * (efficiency * hours)**(1 - nu)) ** labour_markup
    wage   = wage_rate / labour_markup * efficiency**(1 - nu) * (weight * labour / hours)**nu

The weights sum to one, so the number of working ages has no effect of its own on productivity. `log_quality` is
log(weight**nu * efficiency**(1 - nu)), and minus infinity for an age that does not work. Supply is taken as log-linear
around the households' last choice, which lets every age's market clear in closed form.
"""

import numpy as np

from olg.kernels.decorators import kernel, summing, unsigned
from olg.kernels.records import LOG_MEAN_WAGE
from olg_support.arrays import Floats

LARGEST_WAGE_STEP = 0.5


@summing
def summarise_supply(
    constants: np.record,
    given: np.ndarray,
    start: int,
    prices: Floats,
    wages: Floats,
    hours: Floats,
    log_hours: Floats,
    free_leisure: Floats,
    log_quality: Floats,
    services: Floats,
    supply: np.ndarray,
    gaps: Floats,
    response: Floats,
) -> None:
    """Fill `supply` by year; and by age, the `gaps` of the wage offered over the wage expected, and the `response`
    of hours to such a gap once the age's market clears. `services` are the terms of the labour aggregate."""
    leisure_elasticity = (1 - constants.consumption_weight * (1 - constants.risk_aversion)) / constants.risk_aversion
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
            gap = min(max(offered - prices[row, age], -1.0), 1.0)
            slope = leisure_elasticity * free_leisure[row, age]
            cleared = slope / (hours[row, age] + nu * slope + 1e-300)
            gaps[row, age], response[row, age] = gap, cleared
            elasticity += services[row, age] * cleared
            pending += services[row, age] * cleared * gap
        year = supply[row]
        year.log_labour, year.log_wage, year.hours = log_labour, log_unit_wage + np.log(markup), all_hours
        year.log_labour_share = np.log((1 - constants.capital_share) / given[row].product_markup)
        feedback = 1 / (all_services - nu * elasticity)
        year.elasticity, year.pending = elasticity * feedback, pending * feedback


@kernel
def clear_age_markets(
    given: np.ndarray,
    start: int,
    supply: np.ndarray,
    outcomes: np.ndarray,
    log_quality: Floats,
    gaps: Floats,
    response: Floats,
    prices: Floats,
    proposed: Floats,
) -> None:
    """Propose each age's log wage, given the change in the wage rate, total labour and taxes in `outcomes`."""
    for row in range(unsigned(start), unsigned(len(given))):
        year, markup = outcomes[row], given[row].labour_markup
        nu = 1 - 1 / markup
        common, tax_change = year.wage_change + nu * year.labour_change, year.tax_wedge_change
        for age in range(gaps.shape[1]):
            demand_shift = gaps[row, age] + common
            # Hours fall by at most three quarters, since at zero hours firms would offer any wage.
            hours_change = max(response[row, age] * (demand_shift + tax_change), -0.75)
            step = min(max(demand_shift - nu * hours_change, -LARGEST_WAGE_STEP), LARGEST_WAGE_STEP)
            proposed[row, age] = prices[row, age] + (step if log_quality[row, age] > -np.inf else 0.0)
        market = supply[row]
        log_unit_wage = market.log_wage + year.wage_change
        proposed[row, LOG_MEAN_WAGE] = log_unit_wage + market.log_labour - np.log(markup * market.hours)
