import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from experiments.report.gains_in_words import gains_in_words
from experiments.report.in_words import closing_variables, closure_in_words, headline
from experiments.scenario import News, Scenario, load_scenario
from olg import record, run, steady_state

MIX = ("fiscal_adjustment", "labour_tax", "consumption_tax", "transfers_to_gdp", "government_consumption_to_gdp")


@pytest.fixture(scope="module")
def today(runner):
    """Spain with some news, as `record` gives it: with no welfare, accounts or scenario."""

    def recorded(*news):
        scenario = Scenario("asked", "spain-2024", news) if news else "spain-2024"
        return record(runner.solve(load_scenario(scenario)), "asked" if news else "spain", 2100)

    return recorded


def shifted(result, since=2030, **changes):
    later = np.arange(len(result.population)) >= since - result.first_year
    moved = {name: result.by_year[name] + later * change for name, change in changes.items()}
    return replace(result, by_year={**result.by_year, **moved})


def test_the_headline_gives_the_differences_of_2050(today):
    spain, asked = today(), today(News(2027, shift={"replacement_rate": -0.1}))
    new, old = (100 * it.aggregates.loc[2050] for it in (asked, spain))
    saved = old - new
    assert headline(asked, spain, "the baseline") == (
        f"Against the baseline, in 2050 output per capita is "
        f"{100 * (new.output_per_head / old.output_per_head - 1):.1f}% higher, "
        f"pension spending is {saved.pensions_to_gdp:.1f} points of GDP lower and public debt is "
        f"{saved.debt_to_gdp:.1f} points of GDP lower. To close the budget, policy on taxes and spending is looser by "
        f"{saved.fiscal_adjustment:.1f}% of GDP."
    )
    assert "is tighter by" in headline(spain, asked) and 'Against "asked"' in headline(spain, asked)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (-2.5, "250 points of GDP lower"),
        (0.0126, "1.3 points of GDP higher"),
        (-0.0004, "0.04 points of GDP lower"),
        (0.00004, "about the same"),
        (-0.00004, "about the same"),
    ],
)
def test_every_sign_and_size_has_true_words(today, change, words):
    assert f"public debt is {words}." in headline(shifted(today(), debt_to_gdp=change), today())


def test_late_news_moves_the_key_year(today):
    assert "in 2070 " in headline(shifted(today(), 2052, debt_to_gdp=0.1), today())
    assert "in 2100 " in headline(shifted(today(), 2095, debt_to_gdp=0.1), today())


def test_with_nothing_to_compare_it_gives_levels(today):
    spain = today()
    course = f"pension spending goes from 13.7% to {spain.aggregates.loc[2050, 'pensions_to_gdp']:.1%} of GDP"
    assert headline(spain, None).startswith("From 2024 to 2050") and course in headline(spain, None)
    noisy = headline(shifted(spain, debt_to_gdp=1e-9), spain)
    assert noisy.startswith('Nothing differs from "spain".') and course in noisy


def test_the_output_of_two_economies_is_not_compared(today, reform):
    assert "output" not in headline(today(), reform["baseline"])


def test_a_level_that_does_not_move_is_not_said_to(reform):
    assert "public debt ends about where it began (64.1% of GDP)" in headline(reform["baseline"], None)


@pytest.mark.parametrize(
    ("closure", "variables", "words"),
    [
        (None, MIX, "policy on taxes and spending"),
        ({"instrument": "pension_factor"}, ("pension_factor", *MIX[1:]), "the share of earned pensions that is paid"),
        ({"shares": {"consumption_tax": 1.0}}, (MIX[0], MIX[2], MIX[1], *MIX[3:]), "the consumption tax is"),
        ({"kind": "unchanged-policy"}, (), "nothing closes the budget"),
    ],
)
def test_what_closes_the_budget(today, closure, variables, words):
    asked = today(News(2030, closure=closure, shift={"interest_rate": 0.001}))
    assert closing_variables(asked) == variables
    assert words in headline(asked, today())
    assert ("From 2030, " in closure_in_words(asked)) == bool(closure)


def test_the_closure_is_told_stage_by_stage(odd):
    assert closing_variables(odd) == ("consumption_tax", "labour_tax")
    earlier, later = closure_in_words(odd).split(". ")
    assert "before 2009" in earlier and "the labour tax, under a fiscal rule" in earlier
    assert re.fullmatch("From 2030, .* the consumption tax, changed once so that .* target in 2060 .*", later)


def test_who_gains_follows_the_signs(odd):
    def words(gain_of):
        return gains_in_words(replace(odd, tables={"welfare": odd.tables["welfare"].assign(gain=gain_of)}))

    split = words(lambda it: np.where(it["birth_year"] < 1980, -0.01, 0.02) * (1 + (it["birth_year"] == 2000)))
    adults = odd.profile("population").loc[2030]
    assert f"{adults.loc[:50].sum() / adults.sum():.0%} gain" in split
    assert "born in 1980 to 2084 gain, most of all those born in 2000 (4.0% of their consumption)" in split
    assert "born in 1930 to 1979 lose" in split
    assert "none gain and all lose" in words(-1e-6) and "by less than 0.01%" in words(-1e-6)
    assert words(1e-10) == "Nobody gains or loses."


def test_words_need_no_matplotlib():
    code = "import sys, experiments.report.in_words; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_steady_states_adjustment_is_not_set_against_a_transitions():
    words = headline(run("spain-2024"), steady_state("spain-2024"))
    assert "the labour tax is" in words and "tighter" not in words
