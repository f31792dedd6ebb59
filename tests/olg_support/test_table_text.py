import numpy as np
import pandas as pd
import pytest

from olg_support.table_text import aligned, cell_texts, table_text, titled_table


def words(text):
    return [line.split() for line in text.splitlines()]


@pytest.mark.parametrize("names", [["007", "010"], ["1e5", "2.50"], ["1,000", "nan"], ["True", "False"]])
def test_names_that_look_like_values_stay_as_they_are(names):
    frame = pd.DataFrame({"run": names, "parent": names, "1e3": [1.0, 2.5]})
    assert words(table_text(frame, ".2f")) == [
        ["run", "parent", "1e3"],
        [names[0], names[0], "1.00"],
        [names[1], names[1], "2.50"],
    ]


def test_missing_values_are_blank_and_noise_has_no_sign():
    values = pd.Series([np.nan, None, pd.NA, -1e-9, -0.5, 2030, "text"], dtype=object)
    assert cell_texts(values, ".2f") == ["", "", "", "0.00", "-0.50", "2030", "text"]


def test_numbers_align_right_and_names_left():
    frame = pd.DataFrame({"run": ["007", "baseline"], "paper": ["0.5", "rises"], "ours": [1.0, -10.0]})
    assert table_text(frame.assign(verdict=["match", "MISS"]), ".1f", ruled=True).splitlines() == [
        "run       paper   ours  verdict",
        "--------  -----  -----  -------",
        "007         0.5    1.0  match",
        "baseline  rises  -10.0  MISS",
    ]


def test_a_table_without_rows_keeps_its_title_and_headers():
    assert titled_table(pd.DataFrame({"run": [], 2030: []}), "Debt", ".2f").split() == ["Debt", "run", "2030"]


def test_wrapped_text_stays_in_its_column():
    assert aligned([("a", "one\ntwo"), ("long", "three")]).splitlines() == ["a     one", "      two", "long  three"]
