import pytest

from demography import read_series
from olg_support.errors import InputError


@pytest.fixture
def read(tmp_path):
    def save_and_read(content, column="rate", **options):
        (tmp_path / "path.csv").write_text(content, encoding="utf-8")
        return read_series(tmp_path / "path.csv", column, **options)

    return save_and_read


@pytest.mark.parametrize(
    ("content", "options"),
    [("year,rate\n2020,0.0258\n2030,0.03\n", {}),
     ("Año;RATE\n2030;3 %\n2020;2,58%\n", {}),
     ("year,rate\n2020,2.58\n2030,3%\n", {"unit": "percent"}),
     ("year,Rate (%)\n2020,2.58\n2030,3\nTotal,5.58\n", {}),
     ("year,rate,unit\n2020,2.58,%\n2030,3,%\n", {}),
     ("year,rate\n,%\n2020,2.58\n2030,3\n", {}),
     ("Interest rate, in percent\n\nyear,rate\n2020,2.58\n2030,3\n", {}),
     ("year,rate (%)\n2020,0.0258\n2030,0.03\n", {"unit": "fraction"}),
     ("year,other,rate\n2010,1,\n2020,1,0.0258\n2030,1,0.03\n2040,1,\n", {}),
     ("series,unit,2020,2030\nother,persons,5,6\nrate,%,2.58,3\n", {})],
)  # fmt: skip
def test_a_path_becomes_fractions_in_order_of_year(read, content, options):
    assert list(read(content, **options).items()) == [(2020, 0.0258), (2030, 0.03)]


def test_thousands_become_persons(read):
    assert read("year,arrivals (thousands of persons)\n2020,129.562\n", "arrivals") == {2020: 129562}


@pytest.mark.parametrize(
    ("content", "message"),
    [("year,rate\n2020,1\n2020,2\n", "line 3.*already given on line 2"),
     ("year,rate\n2020,1\n2021,\n", "line 3.*missing"),
     ("year,rate\n2020,NaN\n", "line 2.*missing"), ("year,rate\n2020,2%\n2021,3\n", "line 3.*no % sign"),
     ("year,rate\n2020,1\n2021,1\n2023,1\n2024,1\n", "line 4.*2022 is missing"), ("year,rate\n20,1\n", "not a year"),
     ("year,rates\n2020,1\n", 'Did you mean "rates"'), ("yaer,rate\n2020,1\n", 'no column is named "year"'),
     ("In percent\n\nyear,rate,other\n2020,1,2\n", "not of which series"), ("year,rate,b\n2020,,2\n", "no values")],
)  # fmt: skip
def test_a_fault_is_named(read, content, message):
    with pytest.raises(InputError, match=rf"path\.csv.*{message}"):
        read(content)


def test_an_unknown_unit_gets_a_suggestion(read):
    with pytest.raises(InputError, match='Did you mean "percent"'):
        read("year,rate\n2020,1\n", unit="precent")
