import pytest

from experiments.scenario import Expectations, load_scenario

OUTCOMES = {
    "labour_tax": 0.15,
    "consumption_tax": 0.21,
    "transfers": 0.04,
    "government_consumption": 0.16,
    "pension_factor": 0.9,
    "debt_to_gdp": 0.42,
    "government_consumption_per_head": 0.07,
    "transfers_per_head": 0.02,
}


def outcome(name, year):
    """A stand-in for a solution. It drifts, so that asking for the wrong year shows."""
    return OUTCOMES[name] + (year - 2000) * 1e-4


@pytest.fixture
def past():
    return outcome


@pytest.fixture
def expect():
    """What people expect once all the scenario's news, or that through the year `until`, is known."""

    def follow(scenario, until=9999):
        scenario = load_scenario(scenario)
        expected = Expectations.baseline(scenario.economy, scenario.economy.parameters)
        for year, news in scenario.all_news().items():
            if year <= until:
                expected = expected.after(year, news, outcome)
        return expected

    return follow


@pytest.fixture
def at():
    """A path's values in the given years. Migration is summed over ages."""

    def values(expected, name, *years):
        rows = expected.paths[name][[year - 1950 for year in years]]
        return rows.sum(axis=1).tolist() if name == "migration" else rows if rows.ndim > 1 else rows.tolist()

    return values


@pytest.fixture
def write(tmp_path):
    def to_file(text, name="mine.toml", encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode(encoding))
        return path

    return to_file
