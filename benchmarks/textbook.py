"""The model in plain NumPy, solved by damped Gauss-Seidel. It shares no code with the kernels.

Each sweep solves every household at the guessed wages, labour tax and lump sum, then the firms and the goods market,
then the budget, and moves each guess part of the way to what its own equation returns. One block is not updated price
by price: the adjustment costs make capital a stiff difference equation tied to the terms of trade, so those two paths
take a banded Newton step together.

It covers the default borrowing rule, one whole retirement age, trend indexation, and the labour tax as the instrument.
"""

from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
from scipy.linalg import solve_banded

from olg.economy.closure import FINAL_YEARS_HELD, Closure
from olg.economy.parameters import Parameters
from olg.economy.paths import Paths
from olg.results.result import Result
from olg_support.arrays import Floats

_REACH = 3  # years either way that one year's capital or terms of trade affect
# The share of each change that is taken. Under the rule, 0.9 needs the fewest sweeps on `transitory-rates` of the
# tenths tried. At constant debt the tax overshoots, and Spain's baseline does not converge at 0.3.
_DAMPING = {"rule": 0.9, "constant-debt": 0.15}
_LARGEST_CHANGE = 0.1  # keeps the first sweeps from taxing wages away


@dataclass(frozen=True)
class TextbookSolution:
    """`aggregates` have the catalogue's names, for `years`: from the news, or the first year, to the horizon."""

    years: np.ndarray
    aggregates: dict[str, Floats]
    sweeps: int
    error: float  # the last sweep's largest undamped change in log wages, the tax, and the lump sum over GDP per capita
    converged: bool


def solve(
    parameters: Parameters,
    paths: Paths,
    closure: Closure = Closure(),  # noqa: B008  (frozen)
    parent: Result | None = None,
    news_year: int | None = None,
    *,
    tolerance: float = 1e-8,
    most_sweeps: int = 5000,
    damping: float | None = None,
) -> TextbookSolution:
    """The transition from the first year, or from `news_year` given the past of `parent`, which is also the guess."""
    _require_covered(parameters, paths, closure, parent, news_year)
    damping = damping or _DAMPING[closure.kind]
    start = news_year - paths.first_year if news_year else 0
    households = _Households(parameters, paths, parent, start)
    markets = _Markets(parameters, paths, closure, parent, start, households)
    log_wages, tax, lump_sum = markets.first_guess()
    sweeps, error = 0, np.inf
    while sweeps < most_sweeps and error >= tolerance:
        sweeps += 1
        sums = households.respond(np.exp(log_wages), tax, lump_sum)
        year = markets.respond(sums)
        changes = (year.log_wages - log_wages, year.labour_tax - tax, year.lump_sum - lump_sum)
        scales = (1.0, 1.0, markets.population / year.gdp)
        error = float(np.max([np.abs(change * scale).max() for change, scale in zip(changes, scales, strict=True)]))
        for guess, change in zip((log_wages, tax, lump_sum), changes, strict=True):
            guess += damping * change.clip(-_LARGEST_CHANGE, _LARGEST_CHANGE)
    levels = {"investment": year.spending, "debt": year.debt, "foreign_assets": sums.assets - year.debt}
    levels |= {"consumption": sums.consumption, "pensions": sums.pensions, "exports": year.exports}
    aggregates = {f"{name}_to_gdp": level / year.gdp for name, level in levels.items()}
    aggregates |= {name: getattr(year, name) for name in ("output", "gdp", "capital", "labour_tax", "terms_of_trade")}
    aggregates["hours"] = sums.hours.sum(axis=1)
    return TextbookSolution(paths.years[start:], aggregates, sweeps, error, error < tolerance)


def _require_covered(p: Parameters, paths: Paths, closure: Closure, parent: Result | None, news: int | None) -> None:
    fixed = {"retirement_age": round(p.retirement_age), "pension_window": round(p.pension_window)}
    fixed |= {"trend_indexation": 1, "wage_indexation": 0}
    if any((paths[name] != level).any() for name, level in fixed.items()) or p.borrowing_limit != "from-retirement":
        raise ValueError("The textbook solver covers only fixed, whole pension rules and the default borrowing limit.")
    if closure.instrument != "labour_tax" or closure.kind == "fiscal-gap":
        raise ValueError("The textbook solver closes the budget only with the labour tax, at constant debt or by rule.")
    if (parent is None) != (news is None) or (
        news and news <= max(paths.first_year + p.pension_window, paths.base_year)
    ):
        raise ValueError("A surprise needs a parent and a news year, after the base year and the first pension window.")


def _project(paths: Paths, adult_age: int) -> tuple[Floats, Floats, Floats]:
    """Total population, adults by [year, adult age, adult age of entry], and survival by [year, adult age]."""
    survival = np.exp(-paths["mortality"]).clip(1e-6)
    arrivals, outflow = paths["migration"].clip(0), (-paths["migration"]).clip(0)
    entry = np.arange(1, 1 + np.flatnonzero(arrivals[1:, adult_age:].any(axis=0)).max(initial=0))
    people = np.zeros((*survival.shape, len(entry) + 1))
    people[0, :, 0] = paths.opening_population
    for year in range(1, len(people)):
        now = people[year]
        now[0, 0] = people[year - 1].sum(axis=1) @ paths["fertility"][year - 1]
        now[1:] = people[year - 1, :-1] * survival[year - 1, :-1, None]
        now *= 1 - np.minimum(outflow[year] / now.sum(axis=1).clip(1e-300), 0.5)[:, None]
        now[: adult_age + 1, 0] += arrivals[year, : adult_age + 1]
        now[adult_age + entry, entry] += arrivals[year, adult_age + entry]
    people /= people[paths.base_year - paths.first_year].sum()
    return people.sum(axis=(1, 2)), people[:, adult_age:], survival[:, adult_age:]


class _Households:
    """One row for each cohort and age of entry, one column for each adult age. Money is in present values."""

    def __init__(self, p: Parameters, paths: Paths, parent: Result | None, start: int) -> None:
        self.parameters, self.work = p, round(p.retirement_age) - p.first_adult_age
        self.population, people, survival = _project(paths, p.first_adult_age)
        self.adults = people.sum(axis=(1, 2))
        years, ages, _ = people.shape
        age = np.arange(ages)
        row = np.arange(start - ages + 1, years)[:, None] + age  # by cohort and age
        year = row.clip(0, years - 1)
        mass = people[year, age] * ((row >= start) & (row < years))[:, :, None]
        cohort, kind = np.nonzero(mass.any(axis=1))
        self.cohort, self.mass = cohort, mass[cohort, :, kind]
        self.years, self.slot = years - start, (year - start).clip(0)
        self.slots = self.slot[cohort].ravel()
        self.age_slots = (self.slot[cohort, : self.work] * self.work + age[: self.work]).ravel()

        # Those who died as each age opened. Before the first year, they are inferred from the survivors.
        lived = survival[year, age][cohort, :-1]
        before = np.where(row[cohort, 1:] == start, self.mass[:, 1:] / lived, self.mass[:, :-1])
        self.died = np.c_[np.zeros(len(cohort)), before * (1 - lived) * (row[cohort, 1:] < years)]

        # Outside the paths, prices are the nearest year's, grown at its rate of productivity growth.
        self.trend = (1 + paths["productivity_growth"][year]) ** (row - year)
        self.gross_return = 1 + paths["interest_rate"] * (1 - paths["capital_tax"])
        self.discount = 1 / np.cumprod(self.gross_return[year], axis=1)
        self.price, self.contributions = 1 + paths["consumption_tax"][year], paths["social_security_tax"][year]
        alive = np.cumprod(np.c_[np.ones(len(row)), survival[year, age][:, :-1]], axis=1)
        self.cost = self.price * self.discount / (p.consumption_weight * p.discount_factor**age * alive)
        uprating = (1 + p.productivity_growth) ** (age - self.work)
        self.pension_path = (uprating * (age >= self.work) * paths["pension_factor"][year])[cohort]
        counted = ((age >= self.work - p.pension_window) / uprating / p.pension_window)[: self.work]
        self.accrual = (paths["replacement_rate"][year[:, self.work], None] * counted)[cohort]

        first_age = np.maximum(kind, ages - 1 - cohort) if parent else kind
        self.ahead = age >= first_age[:, None]
        self.wealth, self.rights = np.zeros((2, len(cohort)))
        self.opening_bequests = parent.by_year["bequests"][start] if parent else None
        if parent:
            self._inherit(parent, start, year[cohort], kind, first_age)
        self.log_lambda = np.full(len(cohort), np.nan)

    def _inherit(self, parent: Result, start: int, year: np.ndarray, kind: np.ndarray, first_age: np.ndarray) -> None:
        old = parent.households
        for who in np.flatnonzero(first_age > kind):
            age, entry = first_age[who], kind[who]
            assets = old["assets"][start, age, entry]
            self.wealth[who] = assets * self.gross_return[start] * self.discount[self.cohort[who], age]
            if age > self.work:
                paid = old["pension"][start - 1, age - 1, entry]
                self.rights[who] = paid / self.pension_path[who, age - 1]
            else:
                past = (year[who, :age], np.arange(age))
                earnings = old["hours"][(*past, entry)] * parent.profiles["wage"][past]
                self.rights[who] = earnings @ self.accrual[who, :age]

    def respond(self, wages: Floats, tax: Floats, lump_sum: Floats) -> SimpleNamespace:
        sigma, theta = self.parameters.risk_aversion, self.parameters.consumption_weight
        gamma, work, cohort, ahead = 1 - theta * (1 - sigma), self.work, self.cohort, self.ahead
        wage = wages[self.slot[:, :work], np.arange(work)] * self.trend[:, :work]
        net_wage = wage * (1 - tax[self.slot] - self.contributions)[:, :work]
        k = (1 - theta) * self.price[:, :work] / (theta * net_wage)

        # What a marginal utility of one would buy, worked out by cohort and then spread over its households.
        unit_leisure = (k * (self.cost[:, :work] * k ** ((1 - theta) * (sigma - 1))) ** (-1 / sigma))[cohort]
        unit_idle = (self.price * self.discount * self.cost ** (-1 / gamma))[cohort] * ahead
        time_value = (net_wage * self.discount[:, :work])[cohort] * ahead[:, :work]
        accrual = wage[cohort] * self.accrual * ahead[:, :work]
        discount = self.discount[cohort]
        other_income = (lump_sum[self.slot] * self.trend)[cohort] * discount * ahead
        annuity = self.pension_path * discount * ahead
        sure_wealth = self.wealth[:, None] + other_income.cumsum(axis=1)[:, work - 1 :]
        annuity_so_far = annuity.cumsum(axis=1)[:, work - 1 :]
        idle_so_far = np.c_[np.zeros(len(cohort)), unit_idle[:, work:].cumsum(axis=1)]
        limits = np.where(ahead[:, work - 1 :], 0.0, np.inf)

        # Newton's method on the first marginal utility: the lowest assets from retirement on must be zero.
        if np.isnan(self.log_lambda).any():
            self.log_lambda = sigma * np.log(unit_leisure.mean(axis=1) / 0.6)
        everyone = np.arange(len(cohort))
        for _ in range(100):
            level, idle_level = np.exp(-self.log_lambda / sigma), np.exp(-self.log_lambda / gamma)
            leisure = unit_leisure * level[:, None]
            works = leisure < 1
            leisure *= works
            hours = works - leisure
            idle_spending = unit_idle[:, :work] * ~works * idle_level[:, None]
            leisure_value, idle_total = np.einsum("ha,ha->h", time_value, leisure), idle_spending.sum(axis=1)
            saved = np.einsum("ha,ha->h", time_value, hours) - theta / (1 - theta) * leisure_value - idle_total
            pension = self.rights + np.einsum("ha,ha->h", accrual, hours)
            left = sure_wealth + pension[:, None] * annuity_so_far - idle_level[:, None] * idle_so_far + limits
            tightest = (everyone, left.argmin(axis=1))
            slope = leisure_value / (1 - theta) + np.einsum("ha,ha->h", accrual, leisure) * annuity_so_far[tightest]
            slope = slope / sigma + (idle_total + idle_level * idle_so_far[tightest]) / gamma
            step = ((saved + left[tightest]) / slope).clip(-1, 1)
            if np.abs(step).max() < 1e-11:
                break
            self.log_lambda -= step

        # In retirement, spend at each age the most that can be kept up without ever borrowing.
        spending = np.zeros(ahead.shape)
        spending[:, :work] = theta / (1 - theta) * time_value * leisure + idle_spending
        resources = saved[:, None] + sure_wealth + pension[:, None] * annuity_so_far
        spent = np.zeros(len(cohort))
        for age in range(work, ahead.shape[1]):
            done = age - work
            needs = (idle_so_far[:, done + 1 :] - idle_so_far[:, done, None]).clip(1e-300)
            affordable = ((resources[:, done + 1 :] - spent[:, None]) / needs).min(axis=1)
            spending[:, age] = affordable * unit_idle[:, age]
            spent += spending[:, age]
        surplus = other_income + pension[:, None] * annuity - spending
        surplus[:, :work] += time_value * hours
        closing = (self.wealth[:, None] + surplus.cumsum(axis=1)) / discount
        opening = np.c_[np.zeros(len(cohort)), closing[:, :-1]]

        def total(each: Floats) -> Floats:
            return np.asarray(np.bincount(self.slots, (self.mass * each).ravel(), self.years), float)

        bequests = np.bincount(self.slots, (self.died * opening).ravel(), self.years)
        if self.opening_bequests is not None:
            bequests[0] = self.opening_bequests
        return SimpleNamespace(
            hours=np.bincount(self.age_slots, (self.mass[:, :work] * hours).ravel()).reshape(self.years, work),
            consumption=total(spending / (self.price[cohort] * discount)),
            pensions=total(pension[:, None] * self.pension_path),
            assets=total(opening) + bequests,
            bequests=bequests,
        )


class _Markets:
    """Firms, trade and the government from row `start` on, given the households' sums."""

    def __init__(
        self, p: Parameters, paths: Paths, closure: Closure, parent: Result | None, start: int, households: _Households
    ) -> None:
        self.parameters, self.closure, self.parent, self.start = p, closure, parent, start
        self.law = SimpleNamespace(**{name: values[start:] for name, values in paths.by_year.items()})
        self.years, self.adults = paths.years[start:], households.adults[start:]
        productivity = np.cumprod(1 + paths["productivity_growth"])
        productivity /= productivity[paths.base_year - paths.first_year]
        scale = productivity * households.population
        self.growth = np.r_[scale[1] / scale[0], scale[1:] / scale[:-1]][start:]
        self.productivity, self.population = productivity[start:], households.population[start:]
        self.efficiency = paths["efficiency"][start:, p.first_adult_age :][:, : households.work]
        self.unknowns = np.zeros((len(self.years), 2))  # logs of closing capital and of the terms of trade
        if parent:
            past = self.past = {name: values[start - 1] for name, values in parent.by_year.items()}
            rents = (1 - paths["capital_tax"][start - 1]) * past["rental_rate"] * past["capital"] / past["gdp"]
            past["payout"] = rents - past["investment_to_gdp"]

    def first_guess(self) -> tuple[Floats, Floats, Floats]:
        """The parent's last prices grown at the trend, or else those of a steady state at unit terms of trade."""
        p, law = self.parameters, self.law
        if self.parent:
            old = self.parent.by_year
            row = np.arange(self.start, self.start + len(self.years)).clip(max=len(old["gdp"]) - 1)
            growth = self.productivity / old["productivity"][row]
            adults = old["adults"] / old["population"][self.parent.base_year - self.parent.first_year]
            lump_sum = ((old["bequests"] + old["transfers"] + old["dividends"]) / adults)[row] * growth
            wages = self.parent.profiles["wage"][row, : self.efficiency.shape[1]] * growth[:, None]
            closing = old["capital"][(row + 1).clip(max=row[-1])] * growth * self.adults / adults[row]
            self.unknowns = np.log(np.c_[closing, old["terms_of_trade"][row]])
            return np.log(wages), old["labour_tax"][row], lump_sum
        rental_rate = (p.interest_rate + p.depreciation) / (1 - p.capital_tax)
        intensity = (p.capital_share / (p.product_markup * rental_rate)) ** (1 / (1 - p.capital_share))
        output_an_hour = self.productivity * intensity**p.capital_share
        wage = (1 - p.capital_share) * output_an_hour / (law.product_markup * law.labour_markup)
        self.unknowns[:, 0] = np.log(0.2 * intensity * self.productivity * self.adults)
        return np.log(wage[:, None] * self.efficiency), law.labour_tax.copy(), 0.05 * output_an_hour

    def _firms(self, unknowns: Floats, labour: Floats, consumption: Floats) -> SimpleNamespace:
        p, law, y = self.parameters, self.law, SimpleNamespace()
        chi, varsigma, xi = p.investment_adjustment_cost, p.dividend_adjustment_cost, p.capital_share
        closing, y.terms_of_trade = np.exp(unknowns.T)
        basket = _basket(y.terms_of_trade, p.home_share_consumption, p.consumption_elasticity)
        home = y.terms_of_trade / basket
        price = _basket(y.terms_of_trade, p.home_share_investment, p.investment_elasticity) / basket
        opening = self.parent.by_year["capital"][self.start] if self.parent else closing[0] / self.growth[0]
        y.capital = np.r_[opening, closing[:-1]]
        y.output = y.capital**xi * (self.productivity * labour) ** (1 - xi)
        y.gdp = home * y.output
        y.rents = xi * y.gdp / law.product_markup

        investment = closing - (1 - law.depreciation) * y.capital
        before = self.past["investment"] if self.parent else investment[0] / self.growth[0]
        x = investment / (np.r_[before, investment[:-1]] * self.growth)
        y.spending = price * investment * (1 + chi / 2 * (x - 1) ** 2)
        payout = ((1 - law.capital_tax) * y.rents - y.spending) / y.gdp
        u = np.diff(payout, prepend=self.past["payout"] if self.parent else payout[0])
        y.dividends = (payout - varsigma / 2 * u**2) * y.gdp
        discount = 1 / (1 + law.interest_rate[1:])
        v = 1 - varsigma * u + np.r_[discount * varsigma * (u * y.gdp)[1:] / y.gdp[:-1], 0]
        q = v * price * (1 + chi / 2 * (x - 1) ** 2 + chi * (x - 1) * x)
        q[:-1] -= discount * (v * price * chi * (x - 1) * x**2 * self.growth)[1:]
        payoff = v * (1 - law.capital_tax) * y.rents / y.capital + (1 - law.depreciation) * q

        y.government = law.government_consumption * y.gdp + law.government_consumption_per_head * self.population
        y.exports = home * y.terms_of_trade**-p.export_elasticity * law.foreign_demand
        y.exports *= self.productivity * self.population
        demand = p.home_share_consumption * home ** (1 - p.consumption_elasticity) * (consumption + y.government)
        demand += p.home_share_investment * (home / price) ** (1 - p.investment_elasticity) * y.spending + y.exports
        y.residuals = np.c_[np.r_[q[:-1] - discount * payoff[1:], x[-1] - 1], np.log(demand / y.gdp)].ravel()
        return y

    def _clear(self, labour: Floats, consumption: Floats) -> SimpleNamespace:
        """Newton's method, with the banded Jacobian by differences. Once it is near, one step a sweep is enough."""
        band = 2 * _REACH + 1
        count, period = self.unknowns.size, 2 * band + 1
        year = self._firms(self.unknowns, labour, consumption)
        for _ in range(50):
            bands = np.zeros((period, count))
            for phase in range(period):
                nudge = 1e-7 * (np.arange(count) % period == phase)
                moved = self._firms(self.unknowns + nudge.reshape(-1, 2), labour, consumption)
                slopes = np.pad((moved.residuals - year.residuals) / 1e-7, band)
                bands[:, phase::period] = slopes[np.arange(period)[:, None] + np.arange(phase, count, period)]
            step = solve_banded((band, band), bands, year.residuals).reshape(-1, 2)
            for share in 0.5 ** np.arange(20):
                with np.errstate(all="ignore"):
                    trial = self._firms(self.unknowns - share * step, labour, consumption)
                if np.linalg.norm(trial.residuals) < np.linalg.norm(year.residuals) + 1e-10:
                    break
            self.unknowns, year = self.unknowns - share * step, trial
            if np.abs(year.residuals).max() < 1e-4:
                break
        return year

    def respond(self, sums: SimpleNamespace) -> SimpleNamespace:
        law, markup = self.law, self.law.labour_markup[:, None]
        hours, ages = sums.hours.clip(1e-8), sums.hours.shape[1]
        labour = (ages ** (1 / markup - 1) * (self.efficiency * hours) ** (1 / markup)).sum(axis=1) ** markup[:, 0]
        y = self._clear(labour, sums.consumption)
        labour_cost = (1 - self.parameters.capital_share) * y.gdp / law.product_markup
        y.wage_bill = labour_cost / law.labour_markup
        scarcity = (labour[:, None] / (ages * hours)) ** (1 - 1 / markup)
        y.log_wages = np.log((y.wage_bill / labour)[:, None] * self.efficiency ** (1 / markup) * scarcity)

        transfers = law.transfers * y.gdp + law.transfers_per_head * self.population
        profits = (1 - 1 / law.product_markup) * y.gdp + labour_cost - y.wage_bill + y.dividends
        inherited = (1 + law.interest_rate * (1 - law.capital_tax)) * sums.bequests
        y.lump_sum = (inherited + transfers + profits) / self.adults
        taxes = law.consumption_tax * sums.consumption + (law.labour_tax + law.social_security_tax) * y.wage_bill
        taxes += law.capital_tax * (law.interest_rate * sums.assets + y.rents)
        y.labour_tax, y.debt = self._finance(y, y.government + transfers + sums.pensions - taxes)
        return y

    def _finance(self, y: SimpleNamespace, planned_deficit: Floats) -> tuple[Floats, Floats]:
        """The labour tax and the debt, year after year."""
        p, law, years = self.parameters, self.law, self.years
        adjustment = self.past["labour_tax"] - self.parent.inputs["labour_tax"][self.start - 1] if self.parent else 0.0
        debt = [self.parent.by_year["debt"][self.start] if self.parent else law.debt_target[0] * y.gdp[0]]
        tax = law.labour_tax.copy()
        for row, year in enumerate(years):
            owed = (1 + law.interest_rate[row]) * debt[row] + planned_deficit[row]
            if (self.closure.start or year) <= year <= years[-1] - FINAL_YEARS_HELD:
                if self.closure.kind == "rule":
                    excess = debt[row] / y.gdp[row] - law.debt_target[row]
                    adjustment = (1 - p.rule_reversion) * adjustment + p.rule_debt_response * excess
                else:
                    adjustment = (owed - law.debt_target[row + 1] * y.gdp[row + 1]) / y.wage_bill[row]
            tax[row] += adjustment
            debt.append(owed - adjustment * y.wage_bill[row])
        return tax, np.array(debt[:-1])


def _basket(terms_of_trade: Floats, home_weight: float, elasticity: float) -> Floats:
    """A basket's price in foreign goods."""
    if elasticity == 1:
        return terms_of_trade**home_weight
    return (home_weight * terms_of_trade ** (1 - elasticity) + 1 - home_weight) ** (1 / (1 - elasticity))
