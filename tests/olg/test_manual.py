import re
from pathlib import Path

from olg.reference import variables_page


def test_the_list_of_variables_is_current():
    page = Path(__file__).parents[2] / "docs" / "variables.md"
    assert page.read_text(encoding="utf-8") == variables_page(), "Run `python -m olg.reference`."


def test_every_link_of_the_manual_leads_somewhere():
    root = Path(__file__).parents[2]
    for page in (root / "README.md", *(root / "docs").glob("*.md")):
        for name, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / name if name else page
            assert target.exists(), (page.name, name)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", it).lower().replace(" ", "-") for it in headings], page.name
