"""Changes to put MEDEA through: those of the paper's Tables 9 and 10, public consumption and mark-ups.

Each is `News` for `perfect_foresight`, which gives the nonlinear path.
"""

from collections.abc import Mapping

import pandas as pd

from business_cycle.engine.first_order import Solution
from business_cycle.engine.news import News
from business_cycle.engine.steady import SteadyState
from olg_support.errors import InputError, suggestion

ELASTICITIES = {"domestic": "epsp", "wage": "eta", "import": "epsM", "export": "epsx"}
PAPER_MARKUP_CUT = 0.005


def _elasticity_after_cut(parameters: Mapping[str, float], market: str, cut: float) -> dict[str, float]:
    if market not in ELASTICITIES:
        raise InputError(f'MEDEA has no "{market}" mark-up. {suggestion(market, ELASTICITIES)}')
    margin = 1 / (parameters[ELASTICITIES[market]] - 1)
    if not cut < margin:
        raise InputError(f"The {market} mark-up is {1 + margin:.4f}, so it cannot fall by {cut:g}. 0.01 is one point.")
    return {ELASTICITIES[market]: 1 + 1 / (margin - cut)}


def paper_changes(start: SteadyState) -> dict[str, dict[str, float]]:
    """The new parameter values behind each column of Tables 9 and 10.

    The sizes are reconstructed: the headings are ambiguous, so each was fitted to its column and rounded.
    """
    old = start.parameters

    def scaled(**factors: float) -> dict[str, float]:
        return {name: old[name] * factor for name, factor in factors.items()}

    return {
        "capital-tax": {"tauk": old["tauk"] - 0.01},
        "labour-tax": {"tauw": old["tauw"] - 0.01},
        "consumption-tax": {"tauc": old["tauc"] - 0.01},
        **{
            f"{market}-markup": _elasticity_after_cut(old, market, PAPER_MARKUP_CUT)
            for market in ("wage", "domestic", "import", "export")
        },
        "habit": {"h": old["h"] - 0.10},
        "labour-disutility": scaled(psi=1.05),
        "inverse-frisch": scaled(vth=1.01),
        "consumption-elasticity": scaled(epsc=1.03),
        "investment-elasticity": scaled(epsi=1.032),
        "home-bias": scaled(nc=0.9),
        "home-bias-both": scaled(nc=0.9, ni=1.1),
        "home-bias-neutral-growth": scaled(nc=0.9, LA=0.99),
        "home-bias-investment-growth": scaled(nc=0.9, Lmu=0.99),
        "home-bias-population-growth": scaled(nc=0.9, LL=0.99),
    }


def _for_good(values: Mapping[str, float]) -> News:
    return News(set={name: {1: value} for name, value in values.items()})


def paper_experiment(start: SteadyState, name: str) -> News:
    """A column of Table 9 or 10, as a permanent surprise in quarter 1."""
    changes = paper_changes(start)
    if name not in changes:
        raise InputError(f'MEDEA has no experiment "{name}". {suggestion(name, changes)}')
    return _for_good(changes[name])


def lower_markup(start: SteadyState, cut: float = 0.01, market: str = "domestic") -> News:
    """Price over cost falls by `cut` for good, from quarter 1: 0.01 takes 1.134 to 1.124."""
    return _for_good(_elasticity_after_cut(start.parameters, market, cut))


def higher_public_consumption(share: float = 0.01, quarters: int | None = None) -> News:
    """Public consumption rises by `share` of opening GDP in quarter 1, for good or for that many `quarters`."""
    if quarters is not None and quarters < 1:
        raise InputError(f"quarters is {quarters}, but must be at least 1, or None for a permanent rise.")
    path = {1: share} if quarters is None else {1: share, quarters: share, quarters + 1: 0.0}
    return News(shift={"gbar": path}, share_of="y")


def growth_responses(solution: Solution, shock: str, quarters: int = 20) -> pd.DataFrame:
    """An impulse response as the paper draws it: real variables as growth rates of totals, in fractions a quarter."""
    response = solution.impulse_response(shock, quarters=quarters)

    def growth(name: str) -> pd.Series:
        return response[name] - response[name].shift(fill_value=0.0) + response["z"] + response["gL"]

    return pd.DataFrame(
        {
            "GDP": response["gyobs"],
            "consumption": response["gcobs"],
            "investment": growth("i"),
            "hours": response["gldhobs"],
            "wage": response["gwhobs"],
            "imports": growth("M"),
            "exports": growth("x"),
            "inflation": response["picobs"],
            "interest rate": response["Rnobs"],
        }
    )
