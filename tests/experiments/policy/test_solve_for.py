import re
import shutil
from pathlib import Path

import pytest
from pytest import approx

import olg
from experiments.policy.trials import Trials

DOCS = Path(__file__).parents[3] / "docs"
SPAIN, AGE, DEBT = "spain-2024-unchanged-policy", "news.2027.set.retirement_age", {"debt_to_gdp.2060": 1.0}
AGES = f"--vary {AGE}=67:75:3 --phase-in 13"
PARENT = f"""
extends = "{SPAIN}"
[[news]]
year = 2027
set.retirement_age = {{ 2027 = 67, 2040 = 68 }}
shift.productivity_growth = {{ file = "data/growth.csv", column = "change" }}
"""


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")


def run_alone(command, file):
    assert command(f"run {file} --out alone.h5 --force")[0] == 0
    return list(olg.load_results("alone.h5").values())[-1]


@pytest.fixture
def family():
    """A file that extends one in another folder. Each names a data file, one of them by its absolute path."""
    write("base/data/growth.csv", "year,change\n2030,0.001\n2040,0.002\n")
    write("far/births.csv", "age,fertility\n" + "".join(f"{age},0.045\n" for age in range(15, 50)))
    write("base/parent.toml", PARENT)
    births = Path("far/births.csv").resolve().as_posix()
    write("work/child.toml", f"extends = '../base/parent'\n[[news]]\nyear = 2030\nset.fertility = '{births}'")


def test_the_manuals_pension_age_meets_its_goal_when_run_alone(command):
    page = (DOCS / "solve-for.md").read_text(encoding="utf-8")
    status, printed = command(re.search(r"```sh\nolg (.*?)```", page, re.DOTALL)[1].replace("\\\n", ""))
    assert status == 0 and "Warning: This is a projection" in printed and "steers" not in printed
    assert " ".join(re.search(r"```text\n(.*?)```", page, re.DOTALL)[1].split()) in printed
    result = run_alone(command, "age.toml")
    assert result.aggregates.loc[2060, "debt_to_gdp"] == approx(1, abs=1e-4)
    ages = result.aggregates["pension_age"]
    assert ages[2027] == 67 and ages[2030] == approx(67 + 3 / 13 * (ages[2040] - 67)) and ages[2040] == ages[2100]
    assert result.parent == SPAIN


@pytest.mark.parametrize(
    ("vary", "extends"),
    [
        (f"{AGE}.2040=67:75:3", SPAIN),  # the parent's key, so both files are merged
        ("news.2030.scale.fertility=1:1.001:2 --set news.2027.set.retirement_age.2040=69", SPAIN),
        ("news.2028.shift.consumption_tax=0:0.2:3", "../../work/child.toml"),
    ],
)
def test_the_answer_runs_from_another_folder(command, family, monkeypatch, vary, extends):
    key, fixed = vary.partition("=")[0], {f"{AGE}.2040": 69} if "--set" in vary else {}
    value = {"2040": 72.3, "fertility": 1.0005, "consumption_tax": 0.07}[key.rpartition(".")[2]]
    wanted = olg.run(olg.load_scenario("work/child.toml").with_values({key: value} | fixed)).aggregates
    goal = wanted.loc[2060, "debt_to_gdp"]
    assert command(f"solve-for work/child.toml --vary {vary} --goal debt_to_gdp.2060={goal} --out a/b/c.toml")[0] == 0
    assert f'extends = "{extends}"' in Path("a/b/c.toml").read_text() and len(list(Path("a/b").iterdir())) == 1
    monkeypatch.chdir("far")
    got = run_alone(command, "../a/b/c.toml").aggregates
    assert got.loc[2060, "debt_to_gdp"] == approx(goal, abs=1e-4)
    assert got["population"].to_numpy() == approx(wanted["population"].to_numpy(), rel=1e-4)


def test_a_key_of_a_built_in_parent_is_replaced_and_not_compounded(command):
    write("mine.toml", 'extends = "pension-reform"\n[[news]]\nyear = 2020\nscale.replacement_rate = 0.95')
    vary = "--vary news.2011.set.retirement_age.2027=66:80:3"
    status, printed = command(f"solve-for mine.toml {vary} --goal pensions_to_gdp.2050=15%")
    assert status == 0 and "is not possible (at 80)" in printed
    Path("mine.toml").unlink()
    assert run_alone(command, "mine-answer.toml").aggregates.loc[2050, "pensions_to_gdp"] == approx(0.15, abs=1e-4)
    assert [news.year for news in olg.load_scenario("mine-answer.toml").news] == [2011, 2011, 2020]


def test_a_parameter_is_solved_for_and_is_said_to_change_the_economy(command):
    policy = olg.solve_for(SPAIN, {"parameters.interest_rate": olg.Range(0.02, 0.03, 2)}, {"debt_to_gdp.2060": "200%"})
    assert "For a change of policy, vary news.YEAR.set.interest_rate" in policy.notes[0]
    result = run_alone(command, policy.write("rate.toml"))
    assert result.aggregates.loc[2060, "debt_to_gdp"] == approx(2, abs=1e-4)
    assert result.parameters.interest_rate == policy.value


def test_a_scenario_built_in_python_gives_a_file(command, family):
    parent = olg.load_scenario("base/parent.toml")
    shutil.rmtree("base")
    mine = olg.Scenario("mine", parent, [olg.News(2030, scale={"immigration": 1.1})])
    policy = olg.solve_for(mine, {f"{AGE}.2040": olg.Range(70, 80, 3)}, DEBT)
    assert policy.trials["problem"].astype(bool).tolist()[-2:] == [False, True]
    write("text.toml", policy.scenario.text)
    for file in ("text.toml", policy.write("elsewhere/answer.toml")):
        assert run_alone(command, file).aggregates.loc[2060, "debt_to_gdp"] == approx(1, abs=1e-4)


def test_a_table_by_age_whose_folder_is_unknown_is_solved_but_not_written(family):
    write("work/child.toml", f"{PARENT.partition('shift')[0]}set.fertility = '../far/births.csv'")
    policy = olg.solve_for(olg.load_scenario("work/child.toml"), {f"{AGE}.2040": olg.Range(70, 75, 2)}, DEBT)
    assert olg.run(policy.scenario).aggregates.loc[2060, "debt_to_gdp"] == approx(1, abs=1e-4)
    with pytest.raises(olg.InputError, match=r"needs \S+births\.csv"):
        policy.write("answer.toml")


def test_changes_to_the_economy_are_merged_or_else_refused(command):
    write("a.toml", f'extends = "{SPAIN}"\ntargets.debt_to_gdp = 0.9\n[[news]]\nyear = 2027\nset.retirement_age = 68')
    write("b.toml", 'extends = "a.toml"\neconomy.country = "Portugal"')
    status, printed = command(f"solve-for b.toml --vary {AGE}=67:75 --goal debt_to_gdp.2060=1")
    assert status == 2 and "cannot be one file" in printed
    write("b.toml", 'extends = "a.toml"\ntargets.pensions_to_gdp = 0.13')
    assert command(f"solve-for b.toml --vary {AGE}=67:75:2 --goal debt_to_gdp.2060=1")[0] == 0
    got = run_alone(command, "b-answer.toml").aggregates
    assert got.loc[2024, ["debt_to_gdp", "pensions_to_gdp"]].tolist() == approx([0.9, 0.13])
    assert got.loc[2060, "debt_to_gdp"] == approx(1, abs=1e-4)


def test_under_a_steering_closure_it_says_what_to_do_and_that_works(command):
    line = f"solve-for spain-2024 {AGES} --goal debt_to_gdp.2060=1"
    status, printed = command(line)
    assert status == 3 and "The nearest is 104." in printed and '"gradual" steers debt' in printed
    assert not list(Path().iterdir())
    status, printed = command(f"{line} {re.search(r'--set [^ ]+', printed)[0]}")
    assert status == 0 and "steers" not in printed


def test_a_whole_number_that_passes_the_goal_is_no_answer_and_one_that_meets_it_is():
    vary = {"news.2025.year": olg.Range(2037.5, 2041)}
    with pytest.raises(olg.NoPolicyError, match=r"between\s2039\sand\s2040") as failure:
        olg.solve_for(SPAIN, vary, {"debt_to_gdp.2060": 1.5})
    trials = failure.value.trials.set_index("news.2025.year")["debt_to_gdp"]
    assert failure.value.nearest == {"news.2025.year": 2039} and list(trials.index) == [2038, 2039, 2040, 2041]
    assert olg.solve_for(SPAIN, vary, {"debt_to_gdp.2060": trials[2040]}).value == 2040


def test_a_key_with_no_effect_is_called_so(command):
    assert "has no effect" in command(f"solve-for {SPAIN} {AGES} --goal population.2060=4e7")[1]
    status, printed = command(
        "solve-for baseline --vary news.2030.shift.transfers=0:0.01:3 --goal debt_to_gdp.2060=0.641"
    )
    assert status == 0 and "does not pin the key down" in printed


def test_a_path_of_one_year_is_said_to_jump(command):
    assert "with --phase-in 13" in command(f"solve-for {SPAIN} --vary {AGE}.2040=67:75:2 --goal debt_to_gdp.2060=2")[1]


def test_a_range_with_no_equilibrium_gives_the_reason(command):
    vary = "--vary news.2011.set.retirement_age.2027=55:56:2"
    status, printed = command(f"solve-for pension-reform {vary} --goal labour_tax.2050=0.3")
    assert status == 3 and "None of the 2 values" in printed and "Laffer" in printed


@pytest.mark.parametrize("only_warm", [True, False])
def test_an_answer_that_fails_alone_is_never_given(command, monkeypatch, only_warm):
    solve = Trials._solve

    def elsewhere(self, scenario):
        is_wrong = self._warm or not only_warm
        return solve(self, scenario.with_values({"news.2027.shift.transfers": -0.001}) if is_wrong else scenario)

    monkeypatch.setattr(Trials, "_solve", elsewhere)
    status, printed = command(f"solve-for {SPAIN} {AGES} --goal debt_to_gdp.2060=1 --out age.toml")
    if only_warm:
        assert run_alone(command, "age.toml").aggregates.loc[2060, "debt_to_gdp"] == approx(1, abs=1e-4)
    else:
        assert status == 3 and "fails when it is run alone" in printed and not list(Path().iterdir())


def test_no_file_is_lost(command, family):
    write("age.toml", "mine")
    line = f"solve-for work/child.toml --vary {AGE}.2040=70:75:2 --goal debt_to_gdp.2060="
    assert command(f"{line}1 --out age.toml")[0] == 2
    assert command(f"{line}9 --out age.toml --force")[0] == 3
    assert command(f"{line}1 --out base/parent.toml --force")[0] == 2
    assert (Path("age.toml").read_text(), Path("base/parent.toml").read_text()) == ("mine", PARENT)
    assert command(f"{line}1 --out age.toml --force")[0] == 0 and olg.load_scenario("age.toml").name == "age"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (f"{AGES} --goal debt_to_gdp.2060=100", "write 1 or 100%"),
        (f"{AGES} --goal pensions_to_gdp.2060=14", "write 0.14 or 14%"),
        (f"{AGES} --goal debt_to_gpd.2060=1", 'Did you mean "debt_to_gdp"'),
        (f"{AGES} --goal debt_to_gdp=1", "must name one year"),
        (f"{AGES} --goal debt_to_gdp.2160=1", "from 2024 to 2100"),
        (f"{AGES} --goal debt_to_gdp.2060=nan", "finite"),
        (f"{AGES} --goal debt_to_gdp.2060", "write a name, = and a value"),
        (f"{AGES} --goal debt_to_gdp.2060=1 --discount 0", "only with --best"),
        (f"{AGES} --goal debt_to_gdp.2060=1 --out age.h5", "end in .toml"),
        (f"{AGES} --goal debt_to_gdp.2060=1 --set {AGE}=70", "both set and varied"),
        (f"{AGES} --vary news.2027.scale.fertility=1:2 --goal debt_to_gdp.2060=1", "One key meets one goal"),
        ("--vary retirement_age=67:75 --goal debt_to_gdp.2060=1", "news.2030.set.retirement_age"),
        ("--vary news.2027.set.retirment_age=67:75 --goal debt_to_gdp.2060=1", 'Did you mean "retirement_age"'),
        ("--vary news.2027.set.consumption_tax=15:25 --goal debt_to_gdp.2060=1", "Did you mean 0.15"),
        ("--vary news.2027.indexation=prices,wages --goal debt_to_gdp.2060=1", "takes numbers"),
        (f"--vary {AGE}=75:67 --goal debt_to_gdp.2060=1", "low end"),
        (f"--vary {AGE}.2040=67:75 --phase-in 5 --goal debt_to_gdp.2060=1", "Only a whole path"),
    ],
)
def test_bad_input_is_named(command, flags, message):
    status, printed = command(f"solve-for {SPAIN} {flags}")
    assert (status, list(Path().iterdir())) == (2, []) and message in printed
