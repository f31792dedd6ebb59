from pathlib import Path

import numpy as np
import pytest
from openpyxl import Workbook

from demography import life_expectancy, load_country, read_by_age, total_fertility
from demography.labels import parse_ages
from olg_support.errors import InputError

SAMPLES = Path(__file__).parents[3] / "shared" / "samples"
AGES = np.arange(101)
DEATH_RATES = np.round(0.0002 + 0.00003 * np.exp(0.095 * AGES), 6)
GROUPS = [f"{first}-{first + 4}" for first in range(0, 100, 5)] + ["100+"]
THOUSANDS = [2500 - 6 * group**2 for group in range(21)]
BIRTHS = {"15-19": 8.5, "20-24": 30.0, "25-29": 70.0, "30-34": 95.0, "35-39": 55.0, "40-44": 11.0, "45-49": 0.5}


def text(*rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


@pytest.fixture
def read(tmp_path):
    def save_and_read(content, quantity, **options):
        path = tmp_path / "mine.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_by_age(path, quantity, **options)

    return save_and_read


def mortality_file(name="mx", scale=1, years=(2000, 2001), ages=AGES):
    return text(
        ["year", "age", name], *([year, age, f"{DEATH_RATES[age] * scale:.6f}"] for year in years for age in ages)
    )


def population_file(name="population (thousands)"):
    return text(["age", name], *zip(GROUPS, THOUSANDS, strict=True))


def fertility_file(name="births per 1000 women"):
    return text(["age", name], *BIRTHS.items())


def un_rows(years, variant="Estimates"):
    head = ["Index", "Variant", "Region, subregion, country or area *", "ISO3 Alpha-code", "Year", *GROUPS]
    places = [("WORLD", "", 100), ("Spain", "ESP", 1), ("Türkiye", "TUR", 2)]
    body = [
        [7, variant, name, code, year, *(f"{scale * count:,}".replace(",", " ") for count in THOUSANDS)]
        for name, code, scale in places
        for year in years
    ]
    return [["", "", "United Nations"], [""] * 5 + ["Total population by five-year age group (thousands)"], head, *body]


SAME_MORTALITY = {
    "long": mortality_file(),
    "per 1000": mortality_file('"Death rate (per 1,000)"', 1000),
    "percent in the title": "Death rates in %\n\n" + mortality_file("value", 100),
    "utf-16, upper case": mortality_file().upper().replace(",", "\t").encode("utf-16"),
    "years across": text(["Age", 2000, 2001], *zip(AGES, DEATH_RATES, DEATH_RATES, strict=True)),
    "years across, blank corner": text(["", 2001, 2000], *zip(AGES, DEATH_RATES, DEATH_RATES, strict=True)),
    "ages across": text(["Year", *AGES[:-1], "100+"], [2001, *DEATH_RATES], [2000, *DEATH_RATES]),
    "one period": mortality_file(years=["2000-2001"]),
    "chances of dying": text(
        ["year", "age", "qx"], *([year, age, -np.expm1(-DEATH_RATES[age])] for year in (2000, 2001) for age in AGES)
    ),
    "hmd": "Ruritania, Death rates (period 1x1), \tLast modified: 1 Jan 2020;  Methods Protocol: v6\n\n"
    + text(
        ["  Year", "Age", "Female", "Male", "Total"],
        *([year, age, 0.1, 0.2, f"{DEATH_RATES[age]:.6f}"] for year in (2000,) for age in AGES),
        [2000, "101+", ".", ".", "."],
        *([2001, age, 0.1, 0.2, f"{DEATH_RATES[age]:.6f}"] for age in AGES),
        separator="    ",
    ),
    "ine": text(
        ["Funciones", "Sexo", "Edad", "Periodo", "Total"],
        *(
            [function, sex, f"{age} años" + " y más" * int(age == 100), year,
             f"{scale * DEATH_RATES[age]:.3f}".replace(".", ",")]
            for function, sex, scale in [
                ("Esperanza de vida", "Ambos sexos", 7), ("Tasa de mortalidad", "Hombres", 1200),
                ("Tasa de mortalidad", "Ambos sexos", 1000),
            ]
            for age in AGES
            for year in (2001, 2000)
        ),
        separator=";",
    ).replace("\n", "\r\n").encode("cp1252"),
}  # fmt: skip


@pytest.mark.parametrize("name", SAME_MORTALITY)
def test_every_layout_gives_the_same_death_rates(read, name):
    table = read(SAME_MORTALITY[name], "mortality")
    assert table.years.tolist() == [2000, 2001]
    np.testing.assert_allclose(table.values, [DEATH_RATES] * 2, rtol=1e-9)


def test_grouped_population_keeps_its_totals_and_is_smooth(read):
    table = read(population_file() + f"Total,{sum(THOUSANDS)}\n85+,1\n", "population")
    assert table.years is None
    np.testing.assert_allclose(np.add.reduceat(table.values[0], AGES[::5]), 1000 * np.array(THOUSANDS))
    assert np.abs(np.diff(table.values[0, :90], 2)).max() < 0.002 * table.values.max()


def test_an_open_group_tapers_and_the_very_old_are_counted_at_100(read):
    short = read(text(["age", "thousands"], *zip([*GROUPS[:17], "85+"], THOUSANDS, strict=False)), "population")
    assert short.values[0, 85:].sum() == pytest.approx(1000 * THOUSANDS[17])
    assert (np.diff(short.values[0, 85:]) < 0).all()
    long = read(text(["age", "persons"], *([age, 10] for age in range(106))), "population")
    assert long.values[0].tolist() == [10] * 100 + [60]


def test_abridged_death_rates_give_back_the_single_ages(read):
    starts = [0, 1, *range(5, 90, 5)]
    alive = np.exp(-np.concatenate([[0], np.cumsum(DEATH_RATES)]))
    deaths = -np.diff(alive)
    rates = np.add.reduceat(deaths, starts) / np.add.reduceat(deaths / DEATH_RATES, starts)
    table = read(text(["age", "mx"], *zip(starts, rates, strict=True)), "mortality")
    np.testing.assert_allclose(table.values[0], DEATH_RATES, rtol=0.02)
    assert life_expectancy(table.values[0]) == pytest.approx(life_expectancy(DEATH_RATES), abs=0.005)


def test_the_sexes_merge_through_their_survivors(read):
    content = text(["age", "women", "men"], *zip(AGES, DEATH_RATES, 2 * DEATH_RATES, strict=True))
    alive = np.exp(-np.cumsum(DEATH_RATES))
    np.testing.assert_allclose(np.exp(-np.cumsum(read(content, "mortality").values)), 0.487 * alive + 0.513 * alive**2)
    np.testing.assert_allclose(read(content, "mortality", sex="Male").values[0], 2 * DEATH_RATES)


def test_the_un_layout_as_csv_and_as_a_workbook(read, tmp_path):
    content = text(*([f'"{cell}"' for cell in row] for row in un_rows([2020, 2021]))).encode("cp1252")
    assert read(content, "population", country="Turkey").values.sum(axis=1) == pytest.approx(
        [2000 * sum(THOUSANDS)] * 2
    )
    with pytest.raises(InputError, match=r"several places.*`country`"):
        read(content, "population")
    with pytest.raises(InputError, match='Did you mean "Spain"'):
        read(content, "population", country="Spian")
    book = Workbook()
    for title, years in {"Estimates": [2020, 2021], "Medium variant": [2022], "High variant": [2022]}.items():
        sheet = book.create_sheet(title)
        for row in un_rows(years, title):
            sheet.append(row)
    book.save(tmp_path / "un.xlsx")
    assert read_by_age(tmp_path / "un.xlsx", "population", country="ES").years.tolist() == [2020, 2021, 2022]


def test_a_heading_applies_to_columns_on_both_sides(read):
    rows = (row[::-1] for row in [[""] * 5 + ["Total (thousands)"] + [""] * 20, *un_rows([2020])[2:]])
    content = text(*([f'"{cell}"' for cell in row] for row in rows))
    assert read(content, "population", country="Spain").values.sum() == pytest.approx(1000 * sum(THOUSANDS))


def test_the_uns_long_csv_is_in_thousands(read):
    head = [
        "LocID",
        "Location",
        "Variant",
        "Time",
        "MidPeriod",
        "AgeGrp",
        "AgeGrpStart",
        "PopMale",
        "PopFemale",
        "PopTotal",
    ]
    rows = [
        [724, "Spain", variant, 2030, 2030.5, group, 5 * at, 1, 1, scale * THOUSANDS[at]]
        for variant, scale in (("High", 2), ("Medium", 1))
        for at, group in enumerate(GROUPS)
    ]
    assert read(text(head, *rows), "population").values.sum() == pytest.approx(1000 * sum(THOUSANDS))
    assert read(text(head, *rows), "population", column="high").values.sum() == pytest.approx(2000 * sum(THOUSANDS))


def test_ine_population_with_subtotals_and_two_dates_a_year(read):
    single = [(f"{age} años", "400.000") for age in range(85)]
    labels = [
        ("Todas las edades", "1"),
        *single,
        ("85 años", ""),
        ("85 y más años", "1.000.000"),
        ("100 y más años", ""),
    ]
    rows = [[label, "Total", f"1 de {month} de 1975", count] for label, count in labels for month in ("julio", "enero")]
    table = read(text(["Edad simple", "Sexo", "Periodo", "Total"], *rows, separator=";"), "population")
    assert table.years.tolist() == [1975] and table.values.sum() == pytest.approx(35e6)


def test_fertility_becomes_births_per_person(read):
    table = read(fertility_file(), "fertility")
    assert table.values[0, 30:35].sum() == pytest.approx(5 * 0.095 * 0.487)
    assert total_fertility(table.values) == pytest.approx(1.35) and table.values.min() == 0
    np.testing.assert_allclose(read(fertility_file("rate"), "fertility", unit="per 1,000").values, table.values)
    assert read(fertility_file(), "fertility", unit="per 1000 persons").values.sum() == pytest.approx(1.35)


def test_migration_keeps_signs_and_asks_what_a_period_means(read):
    content = text(["age", "2020-2025", "2025-2030"], ["15-29", 50000, 60000], ["30-44", -10000, 0])
    with pytest.raises(InputError, match="a year's or the whole period's"):
        read(content, "migration")
    table = read(content, "migration", unit="persons per period")
    assert table.years.tolist() == list(range(2020, 2030))
    assert np.add.reduceat(table.values[4], [0, 15, 30, 45]) == pytest.approx([0, 10000, -2000, 0])
    assert read(content, "migration", unit="persons per year").values[5].sum() == pytest.approx(60000)


def test_earnings_keep_their_ratios_and_peak_at_one(read):
    groups = {"Under 20": 5, "20-29": 6.5, "30-39": 8.5, "40-49": 10, "50-59": 11, "60 and over": 10.5}
    earnings = read(text(["Age group", "Euros an hour"], *groups.items()), "earnings").values[0]
    assert earnings.max() == 1 and earnings.min() > 0 and np.ptp(earnings[64:]) == 0
    assert earnings[40:50].mean() / earnings[16:20].mean() == pytest.approx(2)


def test_every_fifth_year_is_interpolated(read):
    table = read(text(["age", 2000, 2005], *zip(AGES, DEATH_RATES, DEATH_RATES / 2, strict=True)), "mortality")
    np.testing.assert_allclose(table.values[2], DEATH_RATES * 0.5**0.4)
    assert any("interpolated" in note for note in table.notes)


REFUSED = [
    ("mortality", mortality_file(scale=1000), 'line 72.*give unit = "per 1000"'),
    ("mortality", mortality_file(scale=100), 'give unit = "percent"'),
    ("mortality", mortality_file("mx (per 1000)"), 'give unit = "fraction"'),
    ("mortality", mortality_file().replace("2001,30,0.", "2001,30,3."), "line 133.*age 30 is not believable"),
    ("mortality", mortality_file().replace("2001,30,0.", "2001,30,-0."), "line 133.*negative"),
    ("mortality", mortality_file(ages=np.delete(AGES, 40)), "line 42.*age 40 is missing in 2000"),
    ("mortality", mortality_file(ages=AGES[:86]), r"age 86-99 is missing.*85\+"),
    ("mortality", mortality_file(ages=AGES[1:]), "age 0 is missing"),
    ("mortality", mortality_file(years=(2000, 2001, 2003)), "2002 is missing"),
    ("mortality", mortality_file(years=(2000, 2000)), "line 103.*already given on line 2"),
    ("mortality", mortality_file(years=(2000, "2oo1")), "line 103.*not a year"),
    ("mortality", mortality_file("Male"), 'Give sex = "male"'),
    ("mortality", population_file(), "seems to hold population"),
    ("fertility", fertility_file("rate"), 'children a woman.*give unit = "per 1000"'),
    ("fertility", fertility_file().replace("95.0", "NaN"), "line 5.*missing"),
    ("fertility", fertility_file().replace("0.5", ""), "line 8.*missing"),
    ("fertility", fertility_file().replace("25-29", "24-29"), "overlaps"),
    ("population", population_file("population"), "gives no unit"),
    ("population", population_file("population (%)"), 'cannot be in "percent"'),
    ("population", population_file("millions"), "too many"),
    ("population", population_file().replace("\n5-9,", "\n05-Sep,"), "line 3.*turned 5-9 into a date"),
    ("population", population_file().replace("age,", "agee,"), 'Did you mean "agee"'),
    ("population", text(["age", "low", "high"], ["0+", 1, 2]), 'any of "low", "high".*`column`'),
    ("population", text(["age", "thousands"], ["0-14", 1], ["15+", 2]), "too wide"),
    ("migration", text(["year", "age", "persons"], [2000, 20, 5], [2000, 21, 5], [2001, 20, 5]), "missing in 2001"),
    ("migration", text(["case", "age", "persons"], ["Low", 20, 5], ["High", 20, 9]), 'choose "Low" or "High"'),
    ("earnings", text(["age", "wage"], ["20-39", 0], ["40-64", 9]), "line 2.*positive earnings"),
    ("earnigns", "", 'Did you mean "earnings"'),
]


@pytest.mark.parametrize(("quantity", "content", "message"), REFUSED, ids=[case[2] for case in REFUSED])
def test_a_doubtful_file_is_refused_with_its_cause(read, quantity, content, message):
    with pytest.raises(InputError, match=message):
        read(content, quantity)


@pytest.mark.parametrize(
    ("label", "ages"),
    [("5.0", "5"), ("De 5 a 9 años", "5-9"), ("5 to 9", "5-9"), ("age_5_9", "5-9"), ("Y5-9", "5-9"), ("<1", "0"),
     ("Y_LT1", "0"), ("Y_GE85", "85+"), ("85 years and over", "85+"), (">=85", "85+"), ("12-", "0-12"),
     ("Menos de 20 años", "0-19"), ("1 año", "1"), ("-5", "None"), ("2.5", "None"), ("9-5", "None"), ("2020", "None")],
)  # fmt: skip
def test_labels_of_ages(label, ages):
    assert str(parse_ages(label)) == ages


@pytest.mark.skipif(not SAMPLES.is_dir(), reason="needs files downloaded from the UN, HMD and INE")
def test_downloaded_files_agree_with_each_other_and_the_shipped_data():
    spain = load_country("Spain")
    births = read_by_age(next(SAMPLES.glob("WPP*FERT*")), "fertility", country="Spain")
    np.testing.assert_allclose(births.values, spain.fertility[:72], atol=1e-7)
    people = read_by_age(next(SAMPLES.glob("WPP*POP*")), "population", country="Spain")
    np.testing.assert_allclose(people.values.sum(axis=1), spain.un_population[:72], rtol=1e-4)
    hmd = read_by_age(SAMPLES / "hmd_ESP_Mx_1x1.txt", "mortality")
    ine = read_by_age(SAMPLES / "ine_tablas_mortalidad.csv", "mortality")
    assert (hmd.years[0], hmd.years[-1], ine.years[0], ine.years[-1]) == (1908, 2018, 1991, 2020)
    np.testing.assert_allclose(life_expectancy(hmd.values[-28:]), life_expectancy(ine.values[:28]), atol=0.1)
