from pathlib import Path

from olg.reference import variables_page


def test_the_list_of_variables_is_current():
    page = Path(__file__).parents[2] / "docs" / "variables.md"
    assert page.read_text(encoding="utf-8") == variables_page(), "Run `python -m olg.reference`."
