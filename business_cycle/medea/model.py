"""MEDEA in each parameter set and monetary regime."""

from business_cycle.engine.model import Model
from business_cycle.medea.equations import SHORTHAND, equations
from business_cycle.medea.parameters import ANCHORS, LABELS, PARAMETER_SETS
from business_cycle.medea.steady import balanced_growth
from business_cycle.medea.variables import SHOCKS, TRENDS, VARIABLES
from business_cycle.observed import in_spain

REGIMES = {"taylor": "Spain follows its own Taylor rule.", "fixed-rate": "The exchange rate is fixed."}


def _variant(parameter_set: str, regime: str) -> Model:
    return Model(
        name="medea",
        variant=parameter_set if regime == "taylor" else f"{parameter_set}-{regime}",
        label=f"{LABELS[parameter_set]} {REGIMES[regime]} Quantities are per head.",
        variables=VARIABLES,
        shocks={name: shock for name, shock in SHOCKS.items() if regime == "taylor" or name != "e_m"},
        parameters=PARAMETER_SETS[parameter_set],
        derived=ANCHORS,
        shorthand=SHORTHAND,
        equations=equations(regime),
        steady_state=balanced_growth,
        headline=("y", "c", "i", "ld", "w", "x", "M", "picobs", "Rnobs"),
        trends=TRENDS,
        observed=in_spain(
            gdp="y",
            consumption="c",
            investment="i",
            hours="ld",
            wage="w",
            exports="x",
            imports="M",
            consumer_inflation="picobs",
        ),
    )


VARIANTS = {model.variant: model for model in (_variant(name, regime) for name in PARAMETER_SETS for regime in REGIMES)}
