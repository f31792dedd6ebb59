"""The model's parameters, each with its range, unit and description."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any

from olg_support.errors import InputError, suggestion

BORROWING_LIMITS = ("from-retirement", "always", "never")
OLDEST_RETIREMENT_AGE = 75
USUAL_HOURS = 1 / 3  # at which the marginal disutility of work is `work_disutility`
NO_LIMIT = 100.0  # as a multiple of usual earnings, which are those of usual hours at the mean wage
MOST_SHOCKS = 15


@dataclass(frozen=True)
class Quantity:
    """What a number means and where it may lie. Both ends of the range are allowed."""

    description: str
    unit: str
    low: float
    high: float
    is_path: bool = False
    needs_data: bool = False  # whether it means anything only in an economy that opens from data
    needs_grid: bool = False  # whether only the grid household can take a value other than the default
    needs_textbook: bool = False
    is_whole: bool = False

    def admits(self, value: float) -> bool:
        return math.isfinite(value) and self.low <= value <= self.high


def _constant(default: float, low: float, high: float, unit: str, description: str, **kind: bool) -> Any:
    return field(default=default, metadata={"quantity": Quantity(description, unit, low, high, **kind)})


_path = partial(_constant, is_path=True)
_today_constant = partial(_constant, needs_data=True)
_today_path = partial(_path, needs_data=True)
_grid_constant = partial(_constant, needs_grid=True)
_grid_path = partial(_path, needs_grid=True)
_textbook_constant = partial(_constant, needs_textbook=True)
_textbook_path = partial(_path, needs_textbook=True)


@dataclass(frozen=True)
class Parameters:
    """Constants, and the baseline level of every path. The defaults are those of Gavilán et al. (2011), Table 1.

    This is the only declaration of each: scenario keys, the kernels' records, files and the manual follow from it.
    Older files take a new one at its default, so that must leave the model as it was.

    `borrowing_limit` applies "from-retirement", "always" or "never". A `closed` economy finds its own interest rate, a
    `steady` one opens on a balanced path, and a `textbook` one counts periods. News can change those marked as a path:
    """

    risk_aversion: float = _constant(3.0, 0.5, 10, "number", "Curvature of utility (sigma)")
    consumption_weight: float = _constant(0.5, 0.1, 0.95, "fraction", "Weight of consumption against leisure (theta)")
    discount_factor: float = _constant(0.9964, 0.85, 1.1, "factor a year", "Patience, apart from survival (beta)")
    capital_share: float = _constant(0.375, 0.1, 0.7, "fraction", "Elasticity of output to capital (xi)")
    home_share_consumption: float = _constant(0.6, 0.05, 0.99, "fraction", "Weight of home goods in consumption")
    home_share_investment: float = _constant(0.4, 0.05, 0.99, "fraction", "Weight of home goods in investment")
    consumption_elasticity: float = _constant(5.0, 0.2, 20, "elasticity", "Home against foreign consumption goods")
    investment_elasticity: float = _constant(2.5, 0.2, 20, "elasticity", "Home against foreign investment goods")
    export_elasticity: float = _constant(5.0, 0.2, 20, "elasticity", "Response of exports to the terms of trade")
    investment_adjustment_cost: float = _constant(
        2.0, 0.01, 50, "number", "Cost of changing investment (chi). With none at all, investment has no stable path"
    )
    dividend_adjustment_cost: float = _constant(15.0, 0, 100, "number", "Cost of changing dividends (varsigma)")
    rule_reversion: float = _constant(0.3, 0, 1, "fraction a year", "Pull of the fiscal rule back to the planned rate")
    rule_debt_response: float = _constant(0.1, 0.001, 1, "fraction", "Response of the rule to debt above its target")
    rule_debt_target: float = _constant(0.6, -3, 4, "share of GDP", "Debt target of the rule, until news changes it")

    interest_rate: float = _path(0.03, -0.05, 0.2, "fraction a year", "World real interest rate")
    productivity_growth: float = _path(
        0.003, -0.1, 0.1, "fraction a year", "Labour-augmenting growth. Its baseline level is the trend rate (fitted)"
    )
    depreciation: float = _path(0.0995, 0.001, 0.5, "fraction a year", "Depreciation of capital (delta)")
    product_markup: float = _path(1.1, 1, 3, "price over cost", "Mark-up in the product market")
    labour_markup: float = _path(1.2, 1, 3, "price over cost", "Mark-up in the labour market")
    foreign_demand: float = _path(
        0.0197, 1e-6, 10, "goods per capita", "Exports at unit terms of trade and productivity"
    )
    government_consumption: float = _path(0.173, 0, 0.6, "share of GDP", "Public consumption")
    transfers: float = _path(0.05, -0.2, 0.5, "share of GDP", "Transfers, shared equally among adults")
    consumption_tax: float = _path(0.18, -0.2, 1, "fraction", "Tax on consumption, over its price before tax")
    social_security_tax: float = _path(0.257, 0, 0.9, "fraction", "Contributions on gross earnings")
    capital_tax: float = _path(0.148, 0, 0.9, "fraction", "Tax on interest and on the rents of capital")
    labour_tax: float = _path(
        0.103, -0.5, 0.9, "fraction", "Planned tax on gross earnings. Calibration sets it to the base year's outcome"
    )
    debt_target: float = _path(0.641, -3, 4, "share of GDP", "Public debt that the closure in force aims at")
    replacement_rate: float = _path(0.56, 0, 2, "fraction", "First pension over mean earnings, for new pensioners")
    pension_factor: float = _path(1.0, 0, 3, "factor", "Multiplies every pension in payment, old and new")
    retirement_age: float = _path(65.0, 50, OLDEST_RETIREMENT_AGE, "years", "Age at which work ends and pensions start")
    pension_window: float = _path(15.0, 1, 50, "years", "Last years of work whose earnings set a new pension")
    trend_indexation: float = _path(1.0, 0, 1, "fraction", "Share of trend growth that pensions in payment follow")
    wage_indexation: float = _path(0.0, 0, 1, "fraction", "Share of hourly wage growth that pensions in payment follow")

    first_adult_age: int = _constant(16, 10, 30, "whole years", "Age from which people work and decide", is_whole=True)
    borrowing_limit: str = "from-retirement"

    total_factor_productivity: float = _path(1.0, 0.05, 20, "factor", "Multiplies output")
    life_expectancy_link: float = _path(
        0.0, 0, 1, "fraction", "Share of each year's gain in life expectancy at 65 that is added to the retirement age"
    )
    income_abroad: float = _path(0.0, -0.5, 0.6, "share of GDP", "Net income paid abroad, apart from interest")
    other_revenue: float = _path(0.0, -0.3, 0.3, "share of GDP", "Other public revenue less spending, from producers")
    fund_payments: float = _path(0.0, -0.3, 0.3, "share of GDP", "Public saving in a fund that the model leaves out")
    inflation: float = _path(0.0, -0.05, 0.5, "fraction a year", "Counts only in reported interest and the deficit")
    debt_spread: float = _path(0.0, -0.2, 0.2, "fraction a year", "The interest rate less the rate on new public debt")
    debt_maturing_share: float = _path(1.0, 0.01, 1, "fraction a year", "Share of public debt that takes the new rate")
    debt_rate_lag: float = _constant(0.0, -0.3, 0.3, "fraction a year", "First year's rate on new debt less its mean")
    debt_premium: float = _path(0.0, 0, 0.1, "fraction", "Rise in the rate on new debt for a rise in debt over GDP")
    premium_threshold: float = _path(0.6, -3, 4, "share of GDP", "Public debt above which the premium is paid")
    gradual_step: float = _path(0.01, 0.0005, 0.05, "share of GDP", "Largest yearly move of the gradual closure")
    gradual_debt_response: float = _constant(
        0.05, 0.005, 0.2, "fraction a year", "Share of the debt above its target that the gradual closure aims to repay"
    )
    consumption_base: float = _constant(0.55, 0.05, 1.5, "share of GDP", "Consumption at which a mix is costed")
    pension_base: float = _constant(0.1, 0.001, 0.4, "share of GDP", "Pensions at which a mix is costed")

    frisch_elasticity: float = _today_constant(0.5, 0.05, 3, "elasticity", "Response of hours to the net wage (phi)")
    work_disutility: float = _today_constant(1.0, 1e-3, 1e3, "number", "Weight of hours against consumption (psi)")
    extra_demand: float = _today_path(0.0, -0.8, 4, "fraction", "Extra taste for consumption. The baseline's fades")
    opening_capital: float = _today_constant(0.0, 0, 15, "share of GDP", "Capital as the base year opens")
    opening_investment: float = _today_constant(0.0, 0, 1, "share of GDP", "Investment in the year before, grown")
    opening_debt: float = _today_constant(0.0, -3, 4, "share of GDP", "Public debt as the base year opens")
    early_retirement: float = _today_path(0.0, -10, 15, "years", "Retirement age less the mean age of a first pension")
    take_up_spread: float = _today_constant(4.0, 0.5, 10, "years", "First pensions lie within this of their mean age")
    assumed_exit_age: float = _today_path(65.0, 40, 85, "years", "Mean age of a first pension that employment assumes")
    work_longer_share: float = _today_constant(0.4, 0, 1, "fraction", "Share at work of those whose pension is put off")
    survivors_pensions: float = _today_path(0.0, 0, 3, "fraction", "Over old-age pensions, at the base year's ages")
    disability_pensions: float = _today_path(0.0, 0, 3, "fraction", "Over old-age pensions, at the base year's ages")
    health_spending: float = _today_path(0.0, 0, 0.3, "share of GDP", "Public health care, at the base year's ages")
    care_spending: float = _today_path(0.0, 0, 0.3, "share of GDP", "Long-term care, at the base year's ages")
    education_spending: float = _today_path(0.0, 0, 0.3, "share of GDP", "Education, at the base year's ages")
    health_elasticity: float = _today_path(1.0, 0, 2, "elasticity", "Unit costs of health and care against income")
    healthy_ageing: float = _today_constant(0.5, 0, 1, "fraction", "Share of longer life that is spent in good health")
    health_cost_per_worker: float = _today_constant(0.0, 0, 1, "fraction", "1 follows GDP per worker, 0 per capita")
    care_cost_per_worker: float = _today_constant(1.0, 0, 1, "fraction", "1 follows GDP per worker, 0 per capita")
    education_cost_per_worker: float = _today_constant(1.0, 0, 1, "fraction", "1 follows GDP per worker, 0 per capita")

    skill_elasticity: float = _constant(1.5, 1.1, 1e9, "elasticity", "Substitution between skill groups in production")
    immigrant_wage_gap: float = _constant(0.0, -0.5, 0.6, "fraction", "Part of the wage gap on arrival that closes")
    immigrant_lasting_gap: float = _constant(0.0, -0.5, 0.35, "fraction", "Part of that wage gap which never closes")
    immigrant_employment_gap: float = _today_constant(0.0, 0, 0.9, "fraction", "Shortfall in employment on arrival")
    assimilation_speed: float = _constant(0.3, 0, 1, "fraction a year", "Share of immigrants' two gaps that closes")

    asset_points: int = _grid_constant(0, 0, 2048, "number", "Size of the asset grid, or 0 for none", is_whole=True)
    asset_top: float = _grid_constant(60.0, 1, 1000, "years of earnings", "Where the asset grid ends until it grows")
    entry_bands: int = _grid_constant(2, 1, 50, "number", "Bands of immigrants' ages of entry", is_whole=True)
    shock_states: int = _grid_constant(5, 2, MOST_SHOCKS, "number", "States of the earnings shock", is_whole=True)
    income_shock_variance: float = _grid_constant(0.0, 0, 0.5, "number", "Of a period's innovation in log earnings")
    income_shock_persistence: float = _grid_constant(0.973, 0, 0.995, "fraction", "Of that shock, over one period")
    entry_dispersion: float = _grid_constant(
        0.0, 0, 1, "fraction", "The shock's variance on entry over its long-run one"
    )
    tax_progressivity: float = _grid_path(0.0, -0.1, 0.6, "number", "Of the tax on earnings (tau)", needs_data=True)
    contribution_ceiling: float = _grid_path(NO_LIMIT, 0.2, NO_LIMIT, "usual earnings", "Most pay that is insured")
    minimum_pension: float = _grid_path(0.0, 0, 2, "usual earnings", "Floor under every old-age pension")
    maximum_pension: float = _grid_path(NO_LIMIT, 0.1, NO_LIMIT, "usual earnings", "Cap on every old-age pension")
    qualifying_years: float = _grid_constant(
        15.0, 0, 50, "years", "Stay before retirement that earns the minimum pension"
    )
    bequest_weight: float = _grid_constant(0.0, 0, 1e4, "number", "Strength of the bequest motive")
    bequest_shift: float = _grid_constant(
        5.0, 0.01, 100, "years of earnings", "The larger, the more a luxury are bequests"
    )
    inheritance_age: float = _grid_constant(50.0, 10, 100, "years", "Commonest age of an heir")
    inheritance_spread: float = _grid_constant(0.0, 0, 50, "years", "Spread of heirs' ages, or 0 for equal shares")

    foreign_debt_premium: float = _path(0.0, 0, 0.5, "fraction", "Rise in the interest rate for foreign debt over GDP")
    neutral_foreign_assets: float = _path(
        0.0, -5, 10, "share of GDP", "Net foreign assets at which that premium is zero"
    )
    closed: bool = False
    steady: bool = False  # whether the first year opens on a balanced path, whatever the data say

    textbook: bool = False
    period_years: int = _textbook_constant(1, 1, 40, "whole years", "Length of a period", is_whole=True)
    last_age: int = _textbook_constant(100, 20, 120, "whole years", "Age at which life ends", is_whole=True)
    population_growth: float = _textbook_path(0.0, -0.05, 0.05, "fraction a year", "Growth of the entering cohort")
    income_tax_link: float = _textbook_path(0.0, 0, 1, "fraction", "Share of the labour tax that falls on interest too")

    def changed(self, values: Mapping[str, Any]) -> "Parameters":
        """A copy with the `values` given by name."""
        return replace(self, **values)

    @property
    def first_column(self) -> int:
        """Where the adult ages begin in a table by age. A textbook economy has no children."""
        return 0 if self.textbook else self.first_adult_age

    def __post_init__(self) -> None:
        for name, quantity in QUANTITIES.items():
            value = getattr(self, name)
            if not quantity.admits(value):
                raise InputError(f"{name} is {value:g}, but must lie between {quantity.low:g} and {quantity.high:g}.")
            if quantity.is_whole and not isinstance(value, int):
                raise InputError(f"{name} is {value}, but must be a whole number.")
        if self.borrowing_limit not in BORROWING_LIMITS:
            raise InputError(
                f'borrowing_limit is "{self.borrowing_limit}". {suggestion(self.borrowing_limit, BORROWING_LIMITS)}'
            )


QUANTITIES: dict[str, Quantity] = {
    entry.name: entry.metadata["quantity"] for entry in fields(Parameters) if "quantity" in entry.metadata
}
PATH_NAMES = tuple(name for name, quantity in QUANTITIES.items() if quantity.is_path)
Parameters.__doc__ = (Parameters.__doc__ or "").rstrip(" ") + "".join(
    f"\n    - `{name}`{' (path)' * it.is_path}: {it.description}. From {it.low:g} to {it.high:g} ({it.unit})."
    for name, it in QUANTITIES.items()
)
