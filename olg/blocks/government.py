"""Taxes, spending, debt and the fiscal closure. `law` holds a year's exogenous values, and `sums` the households'."""

import numpy as np

from olg.economy import records
from olg.kernels import inlined

GRADUAL_SPEED = 0.5  # of the gap that remains after the year's move; a faster closure follows every ripple
HIGHEST_PREMIUM = 0.05  # without a limit, debt under unchanged policy would become infinite in finite time


@inlined
def set_policy(constants: np.record, law: np.record, instrument: int, chosen: float, year: np.record) -> None:
    """The closure's instrument takes the `chosen` value, and the others follow their planned paths."""
    year.labour_tax = chosen if instrument == records.LABOUR_TAX else law.labour_tax
    year.consumption_tax = chosen if instrument == records.CONSUMPTION_TAX else law.consumption_tax
    year.transfer_share = chosen if instrument == records.TRANSFERS else law.transfers
    year.government_share = chosen if instrument == records.GOVERNMENT_CONSUMPTION else law.government_consumption
    year.pension_factor = chosen if instrument == records.PENSION_FACTOR else law.pension_factor
    planned = (law.labour_tax, law.consumption_tax, law.transfers, law.government_consumption, law.pension_factor, 0.0)
    year.adjustment = chosen - planned[instrument]
    if instrument == records.SEVERAL:
        _share_out(constants, chosen, year)
    year.capital_tax = law.capital_tax + law.income_tax_link * year.labour_tax


@inlined
def _share_out(constants: np.record, total: float, year: np.record) -> None:
    """Split `total` points of GDP among the mix. An instrument at its cap passes its share to the rest (T11).

    What no cap has room for is split by the shares, so that the solver finds such a path, and then refuses it.
    """
    shares, caps, moves = constants.mix_shares, constants.mix_caps, constants.mix_moves
    level, excess = abs(total), 0.0
    for _ in range(len(shares)):
        left, free = abs(total), 0.0
        for index in range(len(shares)):
            is_capped = shares[index] * level >= caps[index]
            left, free = (left - caps[index], free) if is_capped else (left, free + shares[index])
        if free == 0 or left <= level * free * (1 + 1e-15):
            excess = left if free == 0 else 0.0
            break
        level = left / free
    for index in range(len(shares)):
        part = min(shares[index] * level, caps[index]) + shares[index] * excess
        move = moves[index] * (part if total > 0 else -part)
        year.labour_tax += move * (index == records.LABOUR_TAX)
        year.consumption_tax += move * (index == records.CONSUMPTION_TAX)
        year.transfer_share += move * (index == records.TRANSFERS)
        year.government_share += move * (index == records.GOVERNMENT_CONSUMPTION)
        year.pension_factor += move * (index == records.PENSION_FACTOR)


@inlined
def tax_households(law: np.record, year: np.record) -> None:
    """The prices after tax in the household's budget [5]. Households and their accounts see taxes only through them."""
    year.consumer_price = 1 + year.consumption_tax
    year.net_wage_share = 1 - year.social_security_tax - year.labour_tax
    year.gross_return = 1 + year.interest_rate * (1 - year.capital_tax)


@inlined
def collect_taxes(law: np.record, sums: np.record, taxed_rents: float, year: np.record) -> None:
    """The revenue side of the budget [27]."""
    assets = sums.assets + sums.bequests
    year.taxes = (
        year.consumption_tax * year.consumption
        + (year.labour_tax + year.social_security_tax) * year.wage_bill
        + sums.extra_taxes
        + year.capital_tax * (year.interest_rate * assets + taxed_rents)
    )


@inlined
def spend(law: np.record, gdp: float, year: np.record) -> None:
    """Public consumption and transfers are each a share of `gdp` plus an amount per capita."""
    per_capita = law.government_consumption_per_head * law.population
    year.government_consumption = (year.government_share + law.ageing) * gdp + per_capita
    year.transfers = year.transfer_share * gdp + law.transfers_per_head * law.population


@inlined
def deficit(law: np.record, sums: np.record, year: np.record) -> float:
    """Real interest and spending, less revenue [27]."""
    spending = year.government_consumption + year.transfers + year.pensions + sums.debt_relief
    return year.debt_rate * year.debt + spending - year.taxes + (law.fund_payments - law.other_revenue) * year.gdp


@inlined
def mean_premium(law: np.record, year: np.record, last_premium: float) -> float:
    """The premium on new debt reaches the rest as it matures (T8)."""
    on_new_debt = min(law.debt_premium * max(year.debt / year.gdp - law.premium_threshold, 0.0), HIGHEST_PREMIUM)
    return last_premium + law.debt_maturing_share * (on_new_debt - last_premium)


@inlined
def reference_gdp(exogenous: records.Exogenous, outcomes: np.ndarray, row: int) -> float:
    """What spending and the debt target are shares of. After news, a textbook economy keeps its opening GDP per
    capita, grown with productivity, so that a reform moves neither."""
    if exogenous.constants[0].textbook and exogenous.start > 0:
        return outcomes[0].gdp * exogenous.given[row].scale / exogenous.given[0].scale
    return outcomes[row].gdp


@inlined
def fiscal_policy(exogenous: records.Exogenous, outcomes: np.ndarray, row: int, inherited: float) -> float:
    """The closure's condition for one year, after it took over the adjustment `inherited`. The rule is [28]."""
    constants, given = exogenous.constants[0], exogenous.given
    law, year = given[row], outcomes[row]
    last_adjustment = inherited if row == exogenous.start else outcomes[row - 1].adjustment
    if law.fiscal_mode == records.HOLD:
        return year.adjustment - last_adjustment
    if law.fiscal_mode == records.RULE:
        # Any instrument moves by as much as raises what the labour tax's move would.
        response = constants.rule_debt_response * year.wage_bill / year.instrument_yield
        excess_debt = year.debt / reference_gdp(exogenous, outcomes, row) - law.debt_target
        return year.adjustment - (1 - constants.rule_reversion) * last_adjustment - response * excess_debt
    if law.fiscal_mode == records.DEBT_TARGET:
        return year.closing_debt / reference_gdp(exogenous, outcomes, row + 1) - given[row + 1].debt_target
    if law.fiscal_mode == records.SAME_AS_NEXT_YEAR:
        return year.adjustment - inherited - law.step_ratio * (outcomes[row + 1].adjustment - inherited)
    rise = (year.closing_debt / law.potential_growth - year.debt) / year.gdp
    if law.fiscal_mode == records.STABLE_DEBT:
        return rise
    gap = rise + constants.gradual_debt_response * (year.debt / year.gdp - law.debt_target)  # (T10)
    wanted = GRADUAL_SPEED * gap
    step = wanted / np.sqrt(1 + (wanted / law.gradual_step) ** 2)
    adjustment = last_adjustment + step * year.gdp / year.instrument_yield
    if exogenous.instrument == records.SEVERAL:
        caps = constants.mix_caps
        room = caps[0] + caps[1] + caps[2] + caps[3] + caps[4]
        adjustment = min(max(adjustment, -room), room)
    return year.adjustment - adjustment
