"""A small New Keynesian model with trend growth, estimated once on data simulated from known values."""

import pytest

import business_cycle as bc
from business_cycle.estimation import Observable, Prior, Sampling, Specification, estimate, simulate_data

NAMES = ("gap", "inflation", "rate", "demand", "cost")


@pytest.fixture(scope="session")
def specification():
    model = bc.Model(
        name="small",
        variables={name: bc.Variable(name, "absolute") for name in NAMES},
        shocks={
            "e_demand": bc.Shock("demand", "size"),
            "e_cost": bc.Shock("cost", 0.002),
            "e_rate": bc.Shock("policy", 0.002),
        },
        parameters={
            "slope": bc.Parameter(0.2, "slope of the Phillips curve", 0),
            "response": bc.Parameter(1.1, "response to inflation", 0),
            "persistence": bc.Parameter(0.7, "persistence of demand"),
            "size": bc.Parameter(0.003, "size of the demand shock", 0),
            "trend": bc.Parameter(0.005, "trend growth"),
        },
        equations={
            "demand curve": "gap = gap(+1) - (rate - inflation(+1)) + demand",
            "Phillips curve": "inflation = 0.99*inflation(+1) + slope*gap + cost",
            "policy": "rate = response*inflation + e_rate",
            "demand shifter": "demand = persistence*demand(-1) + e_demand",
            "cost shifter": "cost = 0.3*cost(-1) + e_cost",
        },
        steady_state=lambda _: dict.fromkeys(NAMES, 0.0),
    )
    priors = {
        "slope": Prior("gamma", 0.4, 0.3),
        "response": Prior("uniform", lower=0.5, upper=3),
        "persistence": Prior("beta", 0.5, 0.2),
        "size": Prior("inverse-gamma", 0.01, 0.02),
        "trend": Prior("normal", 0.0, 0.01),
    }
    observables = {
        "growth": Observable("gap - gap(-1) + trend", error=Prior("uniform", lower=0, upper=0.02), kind="growth"),
        "inflation": Observable(),
        "rate": Observable(),
    }
    return Specification(
        model, priors, observables, groups={"private": ("e_demand", "e_cost")}, drifts={"e_cost": "trend"}
    )


@pytest.fixture(scope="session")
def truth(specification):
    return {**specification.model.defaults, "error_growth": 0.004}


@pytest.fixture(scope="session")
def fitted(specification, truth):
    data = simulate_data(specification, 160, truth)
    return estimate(specification, data, Sampling(chains=2, warmup=1000, draws=2000, thin=2), searches=2, workers=1)
