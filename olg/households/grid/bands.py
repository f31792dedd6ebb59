"""The arrays that one skill's grid households need, apart from prices."""

import numpy as np

from olg.economy.parameters import USUAL_HOURS, Parameters
from olg.economy.setting import Setting
from olg.economy.skills import by_cohort, gaps_by_type
from olg.households.grid.powers import tabulate
from olg.households.grid.records import LIFE, Space
from olg_support.arrays import Floats, Integers

_BUNCHING = 6.0  # the log of the widest step of the grid over the narrowest
_YEARS_OF_ENTRY = 50  # that the bands divide; the last band also takes all who come later
_USUAL_CAPITAL = 3.0  # in years of output


def band_of_type(parameters: Parameters, types: int) -> Integers:
    """Natives are band 0."""
    return np.minimum(-(-np.arange(types) * parameters.entry_bands // _YEARS_OF_ENTRY), parameters.entry_bands)


def count_bands(parameters: Parameters) -> int:
    return 1 if parameters.textbook else 1 + parameters.entry_bands


def space_of(setting: Setting, points: int) -> Space:
    """Points beyond `asset_points` lie above `asset_top`, and leave the others where they are."""
    p, shocks = setting.parameters, setting.shocks
    grid = p.asset_top * np.expm1(_BUNCHING * np.arange(points) / (p.asset_points - 1)) / np.expm1(_BUNCHING)
    curvature = p.risk_aversion if setting.paths.from_data else 1 - p.consumption_weight * (1 - p.risk_aversion)
    left = grid + p.bequest_shift
    values = np.log(left) if curvature == 1 else left ** (1 - curvature) / (1 - curvature)
    shares = shocks.shares_by_age(setting.ages + 1)
    levels = shocks.levels / (shares @ shocks.levels)[:, None]
    unit = _rough_earnings(setting) * setting.skills[0].premium / p.period_years
    elasticity = float(1 / (1 / p.frisch_elasticity + setting.given["tax_progressivity"][-1]))
    saved, transition = np.pad(grid, (4 * max(points // 64, 1), 0)), np.array(shocks.transition)
    chain = transition, transition.T.copy(), shares, levels
    return Space(grid, saved, left**-curvature, values, *chain, unit, elasticity, tabulate(elasticity))


def _rough_earnings(setting: Setting) -> float:
    """A period's earnings over productivity. They follow from the inputs alone, so that no guess moves the grid."""
    p, first = setting.parameters, setting.given[0]
    if setting.paths.from_data:
        return 1 / first["adults"]
    efficiency = setting.paths["efficiency"][0, p.first_column :][np.flatnonzero(setting.working[0])].mean()
    wage = (first["total_factor_productivity"] * (_USUAL_CAPITAL / p.period_years) ** p.capital_share) ** (
        1 / (1 - p.capital_share)
    )
    return float((1 - p.capital_share) * wage * efficiency * USUAL_HOURS)


def lives_of(setting: Setting) -> np.ndarray:
    """LIFE by [band, cohort, age]."""
    p, (skill,), entrants, ages = setting.parameters, setting.skills, setting.people.entrants, setting.ages
    lives = np.zeros((count_bands(p), *setting.careers.shape), LIFE)
    lives["survival"][:, :, :-1] = setting.people.alive[:, 1:] / setting.people.alive[:, :-1]
    lives["inheritance"] = by_cohort(skill.inheritance)
    lives["benefit"] = 0.0 if setting.benefits is None else by_cohort(setting.benefits)
    lives["accrual"], lives["award"], paid, lives["drawing"] = _pension_law(setting)
    shock = np.ones(ages)
    if p.textbook:  # its shock does not have a mean of one
        shocks = setting.shocks
        shock = shocks.shares_by_age(ages) @ shocks.levels

    types = np.arange(entrants.shape[1])
    entered, employment, wage = gaps_by_type(p, len(types), ages)
    qualifies = p.first_adult_age + types + p.qualifying_years <= p.retirement_age
    for band, life in enumerate(lives):
        members = entrants * (band_of_type(p, len(types)) == band)
        life["entrants"][:, : len(types)] = members
        mass, at_work = (np.maximum(members @ share, 1e-300) for share in (entered, employment))
        life["working"] = setting.careers["working"] * at_work / mass
        life["wage_factor"] = shock * np.maximum(members @ (employment * wage), 1e-300) / at_work
        life["qualified"] = (members * (qualifies | (types == 0))) @ entered / mass
        life["paid"] = paid * np.where(mass > 1e-300, mass[:, -1:], 0.0) / mass
    return lives


def _pension_law(setting: Setting) -> tuple[Floats, Floats, Floats | float, Floats]:
    """The accrual, the award, the share paid, and the share who draw a pension, by [cohort, age]."""
    careers, ages = setting.careers, setting.ages
    if setting.drawing is not None:
        rates = by_cohort(np.tile(setting.paths["replacement_rate"][:, None], ages))
        return careers["accrual"], np.diff(setting.drawing, prepend=0.0) * rates, 1.0, setting.drawing
    retired, first = 1 - careers["working"], setting.cohorts["first_pension_age"][:, None]
    growth = by_cohort(np.tile(1 + setting.given["productivity_growth"][:, None], ages)).cumprod(axis=1)
    accrual = careers["accrual"] * growth / np.take_along_axis(growth, first.clip(max=ages - 1), axis=1)
    accrual /= np.where(careers["working"] > 0, careers["working"], 1.0)
    # A textbook economy's flat pension is paid as a benefit, and has no floor.
    return accrual, (np.arange(ages) == first) * 1.0, retired, retired * (not setting.parameters.textbook)
