"""The commands that solve and check, with their exit statuses."""

import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import pytest

from experiments.cli.main import main
from olg import load_results
from olg_support import __version__

FORMAT_1 = Path(__file__).parents[1] / "olg" / "data" / "format-1.h5"
QUICK = """
[economy]
last_year = 2040
horizon = 2090
[parameters]
replacement_rate = 0.4
[calibration]
parameters = []
targets = []
[[news]]
year = 2005
"""


@pytest.fixture
def olg(capsys, tmp_path, monkeypatch):
    """Runs a command in an empty folder. `news` completes the scenario in mine.toml."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments, news=None):
        if news:
            Path("mine.toml").write_text(QUICK + news, encoding="utf-8")
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return command


def files():
    return sorted(str(path) for path in Path().rglob("*"))


@pytest.mark.parametrize(("flag", "words"), [("--help", "replicate"), ("--version", f"olg {__version__}\n")])
def test_help_and_version_load_nothing_heavy(flag, words):
    program = """
import sys
from experiments.cli.main import main
try:
    main(sys.argv[1:])
except SystemExit:
    print("heavy:", sorted({"numpy", "numba", "scipy", "pandas", "h5py", "matplotlib", "sympy"} & set(sys.modules)))
"""
    shown = subprocess.run([sys.executable, "-c", program, flag], capture_output=True, text=True, check=True).stdout
    assert words in shown and shown.endswith("heavy: []\n")


def test_replicate_prints_the_paper_beside_ours_and_stores_every_run(olg):
    status, shown, _ = olg("replicate", "--out", "paper")
    assert status == 0 and files() == ["paper", "paper/report.html", "paper/results.h5"]
    assert "of the 21 cells" in shown and "not independent confirmation" in " ".join(shown.split())
    (missed,) = (line for line in shown.splitlines() if "-77.30" in line)
    assert "permanent-rates" in missed and missed.rstrip().endswith("MISS")
    results = load_results("paper/results.h5", households=False)
    assert len(results) == 12 and all(result.tables["check"]["passed"].all() for result in results.values())
    status, _, complaint = olg("replicate", "--out", "paper")
    assert status == 2 and "--force" in complaint


@pytest.mark.parametrize("command", [["replicate"], ["across"], ["cycle", "replicate", "matching"]])
def test_a_file_in_place_of_the_output_folder_is_refused(olg, command):
    Path("taken").write_text("mine")
    assert olg(*command, "--out", "taken", "--force") == (2, "", "taken is a file. Give --out a folder.\n")


def test_run_stores_a_scenario_with_its_parent_and_check_accepts_it(olg):
    status, shown, _ = olg("run", "mine.toml", "--threads", 2, news="capital_loss = 0.02")
    assert status == 0 and "labour_tax" in shown and list(load_results("mine.h5")) == ["baseline", "mine"]
    status, shown, _ = olg("check", "mine.h5")
    assert status == 0 and "Walras" in shown and "Every condition holds" in shown

    before = Path("mine.h5").read_bytes()
    assert olg("run", "mine.toml")[0] == 2 and Path("mine.h5").read_bytes() == before


def test_no_equilibrium_is_status_3_and_harms_no_file(olg):
    Path("old.h5").write_bytes(b"earlier")
    news = 'closure = { instrument = "government_consumption" }\nshift.transfers = 0.3'
    status, shown, complaint = olg("run", "mine.toml", "--out", "old.h5", "--force", news=news)
    assert (status, shown) == (3, "") and 'No equilibrium found for "mine"' in complaint
    assert files() == ["mine.toml", "old.h5"] and Path("old.h5").read_bytes() == b"earlier"


@pytest.mark.parametrize(
    ("news", "words"),
    [
        ("set.product_markup = 0.07", ("set.product_markup", "at least 1")),
        ("set.interest = 0.02", ("interest", "interest_rate")),
        ("set.retirement_age = 80", ("retirement_age", "75")),
        ("set.pension_window = 50", ("pension_window",)),
    ],
)
def test_a_bad_scenario_is_status_2_and_writes_nothing(olg, news, words):
    status, _, complaint = olg("run", "mine.toml", "--out", "new/run.h5", news=news)
    assert status == 2 and all(word in complaint for word in ("mine.toml", *words)) and files() == ["mine.toml"]


def test_check_fails_a_changed_file_and_refuses_a_foreign_one(olg):
    assert olg("check", FORMAT_1)[0] == 0
    with h5py.File(shutil.copy(FORMAT_1, "changed.h5"), "r+") as file:
        file["runs/tiny/aggregates/debt"][2] *= 1.001
    status, shown, complaint = olg("check", "changed.h5")
    assert status == 3 and "NO" in shown and "Not an equilibrium: tiny" in complaint
    Path("text.h5").write_text("year,gdp\n")
    assert [olg("check", name)[0] for name in ("text.h5", "missing.h5")] == [2, 2]


def test_calibrate_prints_targets_and_parameters(olg):
    Path("one.toml").write_text('[calibration]\nparameters = ["depreciation"]\ntargets = ["investment_to_gdp"]\n')
    status, shown, _ = olg("calibrate", "one.toml")
    assert status == 0 and shown.count("0.2350000") == 2 and "depreciation" in shown


def test_gap_prints_a_change_or_says_why_there_is_none(olg):
    arguments = ("gap", "mine.toml", "--from", 2010, "--instrument", "government_consumption")
    status, shown, _ = olg(*arguments, "--by", 2030, "--target", 0.4, news="capital_loss = 0.01")
    assert status == 0 and "40% in 2030" in shown and "government_consumption" in shown
    status, _, complaint = olg(*arguments, "--by", 2012, "--target", 0)
    assert status == 3 and "negative" in complaint
    assert [olg(*arguments, "--by", year, "--target", target)[0] for year, target in ((2010, 0.6), (2030, 60))] == [
        2,
        2,
    ]
