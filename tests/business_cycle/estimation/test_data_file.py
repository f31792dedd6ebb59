"""The reader of quarterly data, on files that are written here."""

import datetime

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from business_cycle.estimation import load_specification, read_data
from business_cycle.estimation.seasonality import deseasonalised, seasonal_series
from olg_support.errors import InputError

MEDEA = load_specification("medea")
QUARTERS = pd.period_range("1985Q4", periods=9, freq="Q")
GROWTH = {
    "gdp_real": 0.008,
    "consumption_real": 0.007,
    "hours": 0.004,
    "compensation_nominal": 0.02,
    "gdp_deflator": 0.011,
    "consumption_deflator": 0.012,
    "population_16plus": 0.003,
    "foreign_prices": -0.002,
    "foreign_demand": 0.006,
}
EXPECTED = [0.008, 0.007, 0.004, 0.005, 0.012, 0.003, np.log(1.045) / 4, -0.002, 0.006]


def levels(dates=None):
    columns = {name: 100 * np.exp(rate * np.arange(len(QUARTERS))) for name, rate in GROWTH.items()}
    return pd.DataFrame({"date": dates or list(QUARTERS.astype(str)), **columns, "interest_3m": 4.5})


@pytest.fixture
def read(tmp_path):
    def write_and_read(frame, csv=None, **options):
        frame.to_csv(tmp_path / "data.csv", index=False, **(csv or {}))
        return read_data(tmp_path / "data.csv", MEDEA, **options)

    return write_and_read


def assert_expected(data):
    assert list(data.index) == list(QUARTERS[1:])
    assert_allclose(data, np.tile(EXPECTED, (8, 1)), atol=1e-12)


@pytest.mark.parametrize(
    "style",
    [
        "%YQ%q",
        "%YT%q",
        "%Y-q%q",
        "%Y:%q",
        "%Y.%q",
        "%qT %Y",
        "Q%q/%Y",
        "%Y-%m-%d",
        "%Y-%m",
        "%d %b %Y",
        "%B %d, %Y",
        "%d/%m/%Y",
        "%m/01/%Y",
        "01/%m/%Y",
    ],
)
def test_dates_in_any_style(read, style):
    assert_expected(read(levels(list(QUARTERS.strftime(style)))))


def test_a_spanish_file_with_its_own_headers_newest_first(read):
    frame = levels().drop(columns="date").rename(columns={"gdp_real": "PIB real"})
    frame.insert(0, "Trimestre", [("I", "II", "III", "IV")[date.quarter - 1] for date in QUARTERS])
    frame.insert(0, "Año", QUARTERS.year)
    spanish = {"sep": ";", "decimal": ",", "encoding": "cp1252"}
    assert_expected(read(frame[::-1], spanish, columns={"gdp_real": "PIB real"}))


def test_a_workbook_with_date_cells(tmp_path):
    levels([datetime.datetime(date.year, date.month, 28) for date in QUARTERS]).to_excel(
        tmp_path / "a.xlsx", index=False
    )
    assert_expected(read_data(tmp_path / "a.xlsx", MEDEA))


def test_observables_can_be_given_directly_and_rates_with_a_percent_sign(read):
    assert_expected(read(levels().drop(columns="gdp_real").assign(gyobs="0.8%", interest_3m="4.5%")))


def test_a_blank_level_leaves_two_growth_rates_missing(read):
    frame = levels()
    frame.loc[4, "foreign_demand"] = np.nan
    missing = read(frame).isna()
    assert list(missing.index[missing["gyWobs"]].astype(str)) == ["1986Q4", "1987Q1"]
    assert missing.sum().sum() == 2


def test_faults_outside_the_sample_do_no_harm(read):
    frame = levels().astype({"hours": object}).drop(index=1)
    frame.loc[8, "hours"] = "provisional"
    assert list(read(frame, start="1986T3", end="1987-09-30").index) == list(QUARTERS[3:8])


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda frame: frame.drop(index=3), "jump from 1986Q2 to 1986Q4, so 1986Q3 is missing"),
        (lambda frame: frame.drop(index=1), "1986Q1 is missing"),
        (lambda frame: frame.replace("1986Q3", "1986Q2"), "line 5: 1986Q2 was already on line 4"),
        (lambda frame: frame.replace("1986Q3", "1986Q5"), 'line 5, column "date": "1986Q5" is not a quarter'),
        (lambda frame: frame.assign(date=range(1980, 1989)), '"1980" is not a quarter'),
        (lambda frame: frame.drop(columns="hours"), 'no column "hours", from which gldhobs is built'),
        (lambda frame: frame.assign(hours=np.nan), "gldhobs has no values"),
        (lambda frame: frame.rename(columns={"gdp_real": "gyobs"}), "gyobs must hold growth rates.*looks like levels"),
        (lambda frame: frame.assign(gyobs=0.8), "gyobs must hold growth rates.*percentages"),
        (lambda frame: frame.assign(Rnobs=1.011), "Rnobs must hold net interest rates"),
        (lambda frame: frame.assign(gdp_real=np.linspace(0.01, -0.01, 9)), "must hold levels, not growth rates"),
        (lambda frame: frame.assign(gdp_real=[0.4, 0.8, 0.5] * 3), "must hold levels, not growth rates"),
        (lambda frame: frame.assign(interest_3m=0.045), "look like fractions"),
    ],
)
def test_bad_data_get_a_clear_error(read, spoil, message):
    with pytest.raises(InputError, match=f"data.csv.*{message}"):
        read(spoil(levels()))


def test_a_sample_beyond_the_file_is_refused(read):
    with pytest.raises(InputError, match="not within the file's 1985Q4 to 1987Q4"):
        read(levels(), end="2007Q4")


def test_a_raw_series_spliced_to_an_adjusted_one_is_mended():
    quarters = pd.period_range("1985Q4", "2000Q4", freq="Q")
    season = np.array([-0.08, 0.01, 0.03, 0.04])[quarters.quarter - 1] * (quarters.year < 1995)
    changes = pd.Series(0.01 * np.arange(len(quarters)) + season, quarters, name="prices").diff().iloc[1:]
    changes.iloc[7] = np.nan
    assert seasonal_series(changes.to_frame()) == ["prices"]
    adjusted = deseasonalised(changes, pd.Period("1994Q4"))
    assert_allclose(adjusted.dropna(), 0.01, atol=1e-12)
    assert adjusted.isna().sum() == 1
