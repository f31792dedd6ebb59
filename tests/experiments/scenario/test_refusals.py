"""Bad scenarios: each message names the file, the place and the cause, and says what to do."""

import pytest

from experiments.scenario import News, Scenario, load_scenario, schema
from olg_support.errors import InputError

IN_NEWS = {
    "set.product_markup = { 2036 = 0.07 }": ("set.product_markup is 0.07 in 2036", "price over cost", "mean 1.07?"),
    "set.product_markup = 8": ("set.product_markup is 8", "Did you mean 1.08?"),
    "set.intrest_rate = 0.02": ("set.intrest_rate", 'Did you mean "interest_rate"?'),
    "Set.interest_rate = 0.02": ("Set", 'Did you mean "set"?'),
    "scale.migration = 0.5": ("scale.migration", 'Did you mean "immigration"?'),
    "interest_rate = 0.02": ("interest_rate", "Write set.interest_rate"),
    "set.risk_aversion = 2": ("set.risk_aversion", "under [parameters]"),
    'extends = "crisis"': ("extends", "at the top of the file"),
    "set = 3": ("set is 3", "must be a table"),
    "set.interest_rate = 3": ("set.interest_rate is 3", "not percentages", "Did you mean 0.03?"),
    'set.interest_rate = "2,5%"': ("set.interest_rate", "Did you mean 0.025, without quotes?"),
    "set.interest_rate = nan": ("set.interest_rate is nan", "finite"),
    "shift.transfers = { 2031 = -inf }": ("shift.transfers is -inf in 2031", "finite"),
    f"set.interest_rate = {10**400}": ("set.interest_rate", "finite"),
    "set.interest_rate = true": ("set.interest_rate is true", "must be a number"),
    "set.interest_rate = [0.01, 0.02]": ("set.interest_rate is a list", "{ 2030 = 0.01"),
    "set.interest_rate = {}": ("set.interest_rate is empty", "Give a number"),
    "set.interest_rate = { 2030-2040 = 0.01 }": ('set.interest_rate is "2030-2040"', "must be a year"),
    'set.interest_rate = { file = "none.csv", column = "r" }': ("set.interest_rate", "none.csv: no such file"),
    'set.interest_rate = { column = "r" }': ("set.interest_rate names no file", "Add one"),
    "shift.transfers = -2": ("shift.transfers is -2", "Did you mean -0.02?"),
    "shift.transfers = 0.5": ("shift.transfers makes it 0.55 in 2030", "0.01 adds one point"),
    "scale.immigration = 50": ("scale.immigration is 50", "Did you mean 0.5?"),
    "scale.fertility = -0.1": ("scale.fertility is -0.1", "Did you mean 0.9?"),
    "scale.product_markup = { 2030 = 1, 2040 = 0.5 }": ("makes it 0.99 in 2032", "at least 1", "Scale it less"),
    "scale.efficiency = 0": ("scale.efficiency makes it 0 at age 0 in 2030", "Scale it less"),
    "set.fertility = 1.5": ("set.fertility", "varies by age", "Use scale.fertility"),
    "set.immigration = 270": ("set.immigration never passes 270", "write 270000"),
    'set.immigration = "wpp"': ("set.immigration", "Choose from: none, un"),
    "set.immigration = 4e7\nshift.immigration = 4e7": ("shift.immigration makes it 8e+07 in 2030", "Shift it less."),
    "set.immigration = -2_000_000": ("set.immigration has 2000000 persons leave in 203", "Make the outflow smaller"),
    "set.transfers = { 2020 = 0.04 }": ("set.transfers is dated 2020, before its news", "Date it 2030 or later"),
    "set.transfers = { 2201 = 0.04 }": ("set.transfers is dated 2201, past the horizon", "End it by 2200"),
    "vital_rates_until = 2020": ("vital_rates_until is dated 2020", "Date it 2030"),
    "capital_loss = 10": ("capital_loss is 10", "Did you mean 0.1?"),
    'closure.kind = "rule"\nset.labour_tax = 0.5\nset.social_security_tax = { 2040 = 0.6 }': (
        "set.social_security_tax brings labour_tax (0.5) and social_security_tax (0.6) to 110% of earnings in 2040",
        "below 1",
    ),
    "shift.labour_tax = 0.01": ("shift.labour_tax has no effect", 'closure = { kind = "rule" }'),
    'closure.kind = "rules"': ("closure.kind", 'Did you mean "rule"?'),
    'closure.instrument = "vat"': ("closure.instrument", 'Did you mean "consumption_tax"?'),
    "closure.start = 2035": ("closure.start", 'Did you mean "from"?'),
    "closure.from = 2020": ("closure.from is dated 2020", "Date it 2030"),
    "closure.from = 2101": ("closure.from is 2101", "raise last_year"),
    'closure = { kind = "fiscal-gap" }': ("closure.by is missing", "by = 2050"),
    'closure = { kind = "fiscal-gap", from = 2040, by = 2040 }': ("closure.by is 2040", "by = 2060"),
    'closure = { kind = "fiscal-gap", by = 2150 }': ("closure.by is 2150", "Choose 2100 or earlier"),
    'closure = { kind = "rule", by = 2050 }': ("closure.by does not apply", "fiscal-gap"),
    "closure.target = 60": ("closure.target is 60", "Did you mean 0.6?"),
    'closure.target = "curent"': ("closure.target", 'Did you mean "current"?'),
    "freeze.transfers = { level_of = 2029 }": ("freeze.transfers.until is missing", "until = 2039"),
    "freeze.transfers = { level_of = 2035, until = 2040 }": ("freeze.transfers.level_of is 2035", "1950 to 2030"),
    'closure.instrument = "transfers"\nfreeze.transfers.until = 2040': ("both frozen and closing", "End the freeze"),
    'indexation = "price"': ("indexation", 'Did you mean "prices"?'),
    "set.wage_indexation = 0.5": ("set.wage_indexation", "sum past 1 in 2030", "Lower one"),
    "set.retirement_age = 80": ("set.retirement_age is 80", "between 50 and 75"),
    "set.pension_window = 40\nset.retirement_age = 55": ("window of 40 years in 2030", "at 39 or less"),
}

IN_FILE = {
    "": ("is empty",),
    "# nothing yet\n": ("is empty",),
    'name = "a"\nnotes = two words': ("line 2", "not valid TOML", "quotes"),
    "a = " + "[" * 2000 + "]" * 2000: ("nest more than",),
    "#" * 1_000_001: ("limit of 1 MB",),
    'extend = "crisis"': ("extend is not a known key", 'Did you mean "extends"?'),
    'extends = "crisys"': ("extends", 'Did you mean "crisis"?'),
    'extends = ""': ("extends", "`olg list`"),
    "extends = 3": ("extends is 3", "in quotes"),
    'extends = "mine.toml"': ("mine.toml -> mine.toml", '"baseline"'),
    'name = "demography"\nextends = "crisis"': ('name is "demography"', "choose another"),
    'name = "a\\tb"': ("name contains the control character U+0009", "Remove it"),
    'notes = "a\\u0000b"': ("notes contains the control character U+0000",),
    'name = " "': ("name", "not all blank"),
    "year = 2030": ("year", "in a [[news]] entry"),
    "[news]\nyear = 2030": ("news is a table", "[[news]]"),
    "news = [2030]": ("news entry 1", "must be a table"),
    "[[news]]\ncapital_loss = 0.1": ("news entry 1: year is missing", "year = 2030"),
    "[[news]]\nyear = 1950": ("news.year is 1950", "from 1951"),
    "[[news]]\nyear = 2030-01-01": ("news.year is 2030-01-01", "must be a year"),
    "[[news]]\nyear = 2101": ("news of 2101: year is 2101", "Choose 2100 or earlier"),
    "[[news]]\nyear = 2030\n" * 501: ("501 entries", "limit of 500"),
    "[parameters]\nrisk_aversio = 2": ("parameters.risk_aversio", 'Did you mean "risk_aversion"?'),
    "[parameters]\nlabour_tax = 0.1": ("parameters.labour_tax", "outcome of calibration", "[targets]"),
    'economy.closure = "transfers"\nparameters.transfers = 0.1': ("parameters.transfers cannot be set", "Leave it out"),
    'economy.closure = "transfers"\ntargets.labour_tax = 0.1': ("transfers cannot meet a target", "Free another"),
    'economy.closure = "transfers"\nparameters.labour_tax = 0.8': ("parameters.labour_tax", "106% of earnings"),
    "[parameters]\ndiscount_factor = 99": ("parameters.discount_factor is 99", "Did you mean 0.99?"),
    "[parameters]\ninterest_rate = { 2030 = 0.02 }": ("parameters.interest_rate is a table", "set.interest_rate"),
    "[parameters]\nfirst_adult_age = 17.4": ("parameters.first_adult_age", "Did you mean 17?"),
    '[parameters]\nborrowing_limit = "alway"': ("parameters.borrowing_limit", 'Did you mean "always"?'),
    "[parameters]\nwage_indexation = 1": ("sum past 1", "Set trend_indexation = 0"),
    "[parameters]\npension_window = 50": ("parameters.pension_window", "49 or less"),
    "[parameters]\nhorizon = 2300": ("parameters.horizon", "under [economy]"),
    "targets.labour_tax = 0.5\nparameters.social_security_tax = 0.6": ("parameters.social_security_tax", "110%"),
    "sweep.vary.parameters.risk_aversion = { low = 2 }": ("risk_aversion.high is missing", "high = 4"),
    'decompose.closure = "rules"': ("decompose.closure: closure.kind", 'Did you mean "rule"?'),
    "[targets]\ninvestment_to_gdp = 23.5": ("targets.investment_to_gdp is 23.5", "Did you mean 0.235?"),
    "[targets]\nlabour_tax = 0.8": ("targets.labour_tax", "106% of earnings"),
    "[targets]\nterms_of_trade = 1": ("targets.terms_of_trade has no usual parameter", "[calibration]"),
    "targets.mean_hours = 0.3\nparameters.consumption_weight = 0.5": ("fixes the parameter", "Remove one"),
    '[calibration]\nparameters = ["depreciation"]\ntargets = []': ("has 1 names", "one parameter for each target"),
    "[calibration]\nparameters = []": ("calibration.targets is missing", "[]"),
    '[calibration]\nparameters = ["beta"]': ("calibration.parameters", 'Did you mean "discount_factor"?'),
    '[calibration]\nparameters = ["transfers", "transfers"]': ('lists "transfers" twice',),
    '[calibration]\nparameters = ["transfers"]\ntargets = ["labour_tax"]': ("has no value", "under [targets]"),
    "targets.mean_hours = 0.3\ncalibration = { parameters = [], targets = [] }": ("nothing aims at it",),
    '[economy]\ncountry = "Spian"': ("economy.country", 'Did you mean "Spain"?'),
    "[economy]\nhorizon = 1_000_000_000": ("economy.horizon", "to 2500"),
    "[economy]\nhorizon = 2120": ("economy.horizon is 2120", "Use 2150"),
    "[economy]\nlast_year = 1990": ("economy.last_year is 1990", "before the calibration year"),
    '[economy]\nclosure = "rule"': ("economy.closure", "[[news]]"),
    "[economy]\nmigration = 200": ("economy.migration never passes 200", "write 200000"),
    "[economy]\npast_migration = { 2300 = 1e5 }": ("economy.past_migration is dated 2300", "End it by 2200"),
}


def refusal(scenario):
    with pytest.raises(InputError) as caught:
        load_scenario(scenario)
    assert caught.value.exit_status == 2
    return str(caught.value)


@pytest.mark.parametrize("line", IN_NEWS, ids=lambda line: line[:50])
def test_bad_news(write, line):
    message = refusal(write(f"[[news]]\nyear = 2030\n{line}\n"))
    assert message.startswith("mine.toml: news of 2030: ")
    assert [part for part in IN_NEWS[line] if part not in message] == [], message


@pytest.mark.parametrize("text", IN_FILE, ids=lambda text: text[:50])
def test_bad_file(write, text):
    message = refusal(write(text))
    assert [part for part in ("mine.toml", *IN_FILE[text]) if part not in message] == [], message


def test_python_gets_the_same_message(write):
    from_file = refusal(write("[[news]]\nyear = 2030\nshift.transfers = 0.5"))
    with pytest.raises(InputError) as caught:
        Scenario("mine", news=[News(2030, shift={"transfers": 0.5})])
    assert str(caught.value) == from_file.replace("mine.toml", 'scenario "mine"')


def test_python_refuses_a_misspelt_table_and_a_value_of_none():
    with pytest.raises(TypeError, match='Did you mean "parameters"'):
        Scenario("mine", paramters={"risk_aversion": 2})
    with pytest.raises(InputError, match="risk_aversion is None"):
        Scenario("mine", parameters={"risk_aversion": None})
    assert Scenario("mine", parameters=None, sweep=None) == Scenario("mine")


def test_inherited_news_that_the_child_makes_impossible_names_both_files(write):
    message = refusal(write('extends = "crisis"\neconomy.last_year = 2010'))
    assert message.startswith("mine.toml: crisis.toml: news of 2009: closure.from is 2018")


def test_files_that_extend_each_other(write):
    write('extends = "sub/../a.toml"', "b.toml")
    write("", "sub/keep")
    assert "a.toml -> b.toml -> a.toml" in refusal(write('extends = "b"', "a.toml"))


def test_the_longest_chain(write):
    files = [write('notes = "first"', "1.toml")]
    files += [write(f'extends = "{link - 1}.toml"', f"{link}.toml") for link in range(2, 2 * schema.LONGEST_CHAIN)]
    assert len(load_scenario(files[schema.LONGEST_CHAIN - 2]).chain()) == schema.LONGEST_CHAIN
    for too_long in (files[schema.LONGEST_CHAIN - 1], files[-1]):
        assert f"chain of more than {schema.LONGEST_CHAIN}" in refusal(too_long)


def test_a_misspelt_file_is_matched_with_its_neighbours(write, tmp_path, monkeypatch):
    write('notes = "x"', "slow-reform.toml")
    monkeypatch.chdir(tmp_path)
    assert 'Did you mean "slow-reform.toml"?' in refusal("slow_reform.toml")
    assert 'Did you mean "transitory-rates"?' in refusal("transitory_rates")
