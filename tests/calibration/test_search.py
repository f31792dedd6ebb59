"""Calibration recovers known parameters, and says why when it cannot."""

from dataclasses import replace

import pytest
from pytest import approx

from calibration import PAPER_TARGETS, CalibrationError, UnidentifiedError, calibrate
from calibration.targets import USUAL_PARAMETER
from olg import Closure, solve_transition
from olg_support.errors import InputError

TRUTH = {
    "depreciation": 0.07,
    "discount_factor": 0.985,
    "foreign_demand": 0.025,
    "consumption_weight": 0.42,
    "replacement_rate": 0.55,
    "capital_tax": 0.22,
    "capital_share": 0.33,
    "debt_target": 0.9,
    "transfers": 0.02,
    "interest_rate": 0.035,
}


@pytest.mark.parametrize(
    "names",
    [
        tuple(PAPER_TARGETS),
        ("foreign_assets_to_gdp",),
        ("net_exports_to_gdp",),
        ("capital_to_gdp", "debt_to_gdp", "labour_tax"),
    ],
)
def test_the_parameters_that_made_the_targets_are_recovered(small_economy, small, names):
    free = [USUAL_PARAMETER[name] for name in names]
    true = small_economy(**{name: TRUTH[name] for name in free}).result.aggregates.loc[2005]
    found = calibrate(small.parameters, small.paths, {name: true[name] for name in names}, free)
    assert [getattr(found.parameters, name) for name in free] == approx([TRUTH[name] for name in free], abs=1e-6)

    afresh = solve_transition(found.parameters, small.paths.at_levels_of(found.parameters)).aggregates
    assert [afresh[name][5] for name in names] == approx(true[list(names)].tolist(), abs=1e-6)
    table = found.table()
    assert table["model"].tolist() == approx(table["wanted"].tolist(), abs=1e-6) and table["parameter"].tolist() == free


@pytest.mark.parametrize("instrument", ["labour_tax", "consumption_tax"])
def test_the_instruments_planned_level_is_its_outcome_in_the_base_year(small, instrument):
    found = calibrate(small.parameters, small.paths, {}, [], Closure(instrument=instrument))
    assert found.solution.aggregates[instrument][5] == approx(getattr(found.parameters, instrument), abs=1e-8)
    assert replace(found.parameters, **{instrument: getattr(small.parameters, instrument)}) == small.parameters


def test_starting_from_a_nearby_calibration_gives_the_same_parameters_in_fewer_sweeps(small):
    targets, free = {"foreign_assets_to_gdp": -0.3, "mean_hours": 0.33}, ["discount_factor", "consumption_weight"]
    first = calibrate(small.parameters, small.paths, targets, free)
    other = replace(small.parameters, risk_aversion=2.8)
    cold, warm = (calibrate(other, small.paths, targets, free, nearby=start) for start in (None, first))
    assert warm.table()["value"].tolist() == approx(cold.table()["value"].tolist(), abs=1e-7)
    assert warm.sweeps < cold.sweeps


@pytest.mark.parametrize(
    ("targets", "free"),
    [
        ({"mean_hours": 0.3}, ["rule_reversion"]),
        ({"mean_hours": 0.3, "debt_to_gdp": 0.5}, ["consumption_weight", "discount_factor"]),
        ({"pensions_to_gdp": 0.1, "mean_hours": 0.3}, ["replacement_rate", "pension_factor"]),
    ],
    ids=["a parameter with no effect", "a target that nothing moves", "two parameters that act as one"],
)
def test_unidentified_calibrations_are_named(small, targets, free):
    with pytest.raises(UnidentifiedError, match="not identified") as failure:
        calibrate(small.parameters, small.paths, targets, free)
    assert any(name in str(failure.value) for name in free) and any(name in str(failure.value) for name in targets)


@pytest.mark.parametrize(("target", "value"), [("investment_to_gdp", 0.5), ("pensions_to_gdp", 0.4)])
def test_unreachable_targets_are_named(small, target, value):
    with pytest.raises(CalibrationError, match=target) as failure:
        calibrate(small.parameters, small.paths, {target: value}, [USUAL_PARAMETER[target]])
    assert failure.value.exit_status == 3


@pytest.mark.parametrize(
    ("targets", "free", "message"),
    [
        ({"mean_hour": 0.3}, ["consumption_weight"], 'Did you mean "mean_hours"'),
        ({"mean_hours": 33.0}, ["consumption_weight"], "outside"),
        ({"mean_hours": float("nan")}, ["consumption_weight"], "outside"),
        ({"mean_hours": 0.3}, ["theta"], "not a parameter"),
        ({"mean_hours": 0.3}, ["labour_tax"], "closes the budget"),
        ({"mean_hours": 0.3}, [], "as many"),
        ({"mean_hours": 0.3, "pensions_to_gdp": 0.1}, ["transfers", "transfers"], "as many"),
    ],
)
def test_ill_posed_calibrations_are_bad_input(small, targets, free, message):
    with pytest.raises(InputError, match=message):
        calibrate(small.parameters, small.paths, targets, free)
