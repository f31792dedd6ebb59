import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import demography
from demography import AGES, FIRST_YEAR, LAST_YEAR, arrival_age_shares, load_country, project
from demography.shipped import DATA_FOLDER
from olg_support.errors import InputError

YEARS = np.arange(FIRST_YEAR, LAST_YEAR + 1)
OUTSIDE_DATA = Path(__file__).parents[3] / "shared" / "data"


def projected(country, flows):
    return project(country.population, country.fertility, country.mortality, np.outer(flows, arrival_age_shares()))


@pytest.mark.parametrize("year", [1998, 2008])
def test_the_papers_spain_is_within_three_percent_of_the_un(year):
    spain, arrivals = demography.paper_spain(), demography.paper_arrivals()
    totals = projected(spain, [arrivals.get(each, 0.0) for each in YEARS]).population.sum(axis=1)
    assert totals[year - FIRST_YEAR] == pytest.approx(spain.un_population[year - FIRST_YEAR], rel=0.03)


def test_spain_with_its_own_migration_follows_the_un_to_2019():
    spain = load_country("Spain")
    totals = projected(spain, spain.net_migration).population.sum(axis=1)
    np.testing.assert_allclose(totals[:70], spain.un_population[:70], rtol=0.03)


def test_every_country_projects_to_finite_non_negative_populations():
    table = demography.countries()
    assert len(table) == 187
    for name, code, iso2 in table[["name", "code", "iso2"]].itertuples(index=False):
        country = load_country(code)
        assert load_country(name) is load_country(iso2) is country
        assert country.fertility.shape == country.mortality.shape == (len(YEARS), AGES)
        assert np.isfinite(country.mortality).all() and country.mortality.min() > 0 and country.population.min() > 0
        assert country.population.sum() == pytest.approx(country.un_population[0], rel=1e-6)
        for flows in (country.net_migration, np.zeros(len(YEARS))):
            population = projected(country, flows).population
            assert np.isfinite(population).all() and population.min() >= 0, name


def test_the_data_are_small_and_credited():
    assert sum(file.stat().st_size for file in DATA_FOLDER.iterdir()) < 5e6
    assert "CC BY 3.0 IGO" in (DATA_FOLDER / "CREDIT.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "code"),
    [("ESPAÑA", "ESP"), ("es", "ESP"), ("cote d'ivoire", "CIV"), ("U.K.", "GBR"), ("the Netherlands", "NLD"),
     ("Türkiye", "TUR"), ("Czechia", "CZE"), ("NA", "NAM"), ("Trinidad & Tobago", "TTO"), ("Taiwan", "TWN")],
)  # fmt: skip
def test_countries_are_found_by_their_usual_names(name, code):
    assert load_country(name).code == code


def test_an_unknown_country_gets_a_suggestion():
    with pytest.raises(InputError, match='Did you mean "Spain"'):
        load_country("Spian")


def test_cached_arrays_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        load_country("Spain").fertility[0, 30] = 1.0


def test_loading_a_country_imports_nothing_heavy():
    code = "import sys, demography; demography.paper_spain(); print({'pandas', 'scipy', 'numba'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "set()"


def test_the_papers_inputs():
    fertility = demography.total_fertility(demography.paper_spain().fertility)
    np.testing.assert_allclose(fertility[np.array([2007, 2037, 2100]) - FIRST_YEAR], [1.43, 1.825, 1.85])
    np.testing.assert_array_equal(demography.paper_spain().fertility[:53], load_country("Spain").fertility[:53])
    assert demography.paper_arrivals()[2006] == pytest.approx(380_000)
    shares, earnings = arrival_age_shares(), demography.earnings_by_age()
    assert shares.sum() == pytest.approx(1) and list(np.flatnonzero(shares > 0)) == list(range(16, 45))
    assert earnings.max() == 1 and earnings.min() > 0 and np.ptp(earnings[62:]) == 0
    assert earnings[62] / earnings[18] == pytest.approx(10.32 / 4.82)


@pytest.mark.skipif(not OUTSIDE_DATA.is_dir(), reason="needs the UN's annual tables")
def test_spain_agrees_with_the_uns_annual_tables():
    spain = load_country("Spain")
    lives = pd.read_csv(OUTSIDE_DATA / "wpp2024_esp_e0_annual.csv").query("sex == 'both'").e0.to_numpy()
    assert np.abs(demography.life_expectancy(spain.mortality) - lives).mean() < 0.3
    births = pd.read_csv(OUTSIDE_DATA / "wpp2024_esp_tfr_annual.csv").tfr.to_numpy()
    np.testing.assert_allclose(demography.total_fertility(spain.fertility)[:72], births[:72], atol=0.1)
    flows = pd.read_csv(OUTSIDE_DATA / "wpp2024_esp_net_migration_annual.csv").thousands.to_numpy()
    assert spain.net_migration[48:59].sum() == pytest.approx(1000 * flows[48:59].sum(), rel=0.1)
    assert spain.net_migration[80:].sum() == pytest.approx(1000 * flows[80:].sum(), rel=0.1)
