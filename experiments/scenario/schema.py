"""Every key of a scenario, with its range and meaning. Validation and the reference page both read it."""

from dataclasses import dataclass

from demography import FIRST_YEAR, Uncertainty
from olg.economy.closure import CLOSURE_KINDS, INSTRUMENTS
from olg.economy.parameters import BORROWING_LIMITS, PATH_NAMES, QUANTITIES, Quantity

LARGEST_FILE_BYTES = 1_000_000
LONGEST_CHAIN = 32
MOST_NEWS = 500
LONGEST_NAME = 200
MOST_POINTS = 10_000_000
MOST_GROUPS = 12
LATEST_HORIZON = 2500
YEARS_BEYOND_REPORT = 50
LATEST_CALIBRATION_YEAR = 2100
LARGEST_SCALE = 10.0
PEOPLE_FOR_EACH_MIGRANT = 20_000

NUMBER_PATHS = {name: QUANTITIES[name] for name in PATH_NAMES} | {
    "immigration": Quantity("Net arrivals; negative is outward", "persons a year", -5e7, 5e7, is_path=True)
}
AGE_PATHS = {
    "fertility": Quantity("Births at each age", "births a person and year", 0, 0.5, is_path=True),
    "mortality": Quantity("Death rate at each age", "deaths a person-year", 0, 100, is_path=True),
    "efficiency": Quantity("Productivity of an hour's work at each age", "1 at the best age", 0.001, 10, is_path=True),
}
PATHS = NUMBER_PATHS | AGE_PATHS
SCALE = Quantity("Multiplies a path", "factor", 0, LARGEST_SCALE)
CAPITAL_LOSS = Quantity("Capital lost at the start of the news year", "fraction", 0, 0.9)

OPERATIONS = ("set", "scale", "shift")
FREEZABLE = ("government_consumption", "transfers")
INDEXATIONS = {"trend": (1.0, 0.0), "prices": (0.0, 0.0), "wages": (0.0, 1.0)}
INSTRUMENT_ALIASES = {"pensions": "pension_factor", "public_consumption": "government_consumption"}
SETTABLE_PARAMETERS = (*QUANTITIES, "borrowing_limit")
FREE_PARAMETERS = tuple(name for name in QUANTITIES if name != "first_adult_age")

# Names that people try first, which are too far from ours for a spelling match.
OTHER_NAMES = {
    "migration": "immigration",
    "net_migration": "immigration",
    "earnings": "efficiency",
    "public_consumption": "government_consumption",
    "spending": "government_consumption",
    "pensions": "pension_factor",
    "vat": "consumption_tax",
    "income_tax": "labour_tax",
    "tfp_growth": "productivity_growth",
    "beta": "discount_factor",
    "sigma": "risk_aversion",
    "delta": "depreciation",
    "theta": "consumption_weight",
    "parent": "extends",
    "description": "notes",
    "start": "from",
}


@dataclass(frozen=True)
class Key:
    takes: str
    default: str
    description: str


def _one_of(*choices: str) -> str:
    return ", ".join(f'`"{choice}"`' for choice in choices)


SCENARIO_KEYS = {
    "name": Key(f"text of up to {LONGEST_NAME} characters", "the file's name", "Names the run; unique in its chain"),
    "notes": Key("text", "", "Says what it is, and is stored with the result"),
    "extends": Key("built-in name or file", '`"baseline"`', "The parent. A file is relative to this one"),
    "news": Key("`[[news]]` entries", "", "What people learn, and when"),
    "economy": Key("table", "", "Country, years and demographic data"),
    "parameters": Key("table", "", "Fixes parameters. A calibrated one loses its inherited target"),
    "targets": Key("table", "", "Changes or adds calibration targets"),
    "calibration": Key("table", "", "Chooses the targets and the free parameters outright"),
    "sweep": Key("table", "", "What `olg sweep` varies"),
    "uncertainty": Key("table", "", "What `olg draws` draws"),
    "decompose": Key("table", "", "What `olg decompose` explains"),
}

NEWS_KEYS = {
    "year": Key(f"{FIRST_YEAR + 1} to `last_year`", "required", "When people learn of it"),
    "group": Key("text", "", "Label by which `olg decompose` groups news"),
    "closure": Key("table", "", "Changes how the government's budget is closed"),
    "vital_rates_until": Key("year", "", "Fertility and mortality follow the data until this year, then stay"),
    "indexation": Key(_one_of(*INDEXATIONS), "", "What pensions in payment follow"),
    "set": Key("paths by name", "", "Replaces a path"),
    "scale": Key(f"paths by name, 0 to {LARGEST_SCALE:g}", "", "Multiplies a path, after `set`"),
    "shift": Key("paths by name", "", "Adds to a path, after `scale`"),
    "freeze": Key(" or ".join(f"`{name}`" for name in FREEZABLE), "", "Fixes spending per head; `false` ends a freeze"),
    "capital_loss": Key(f"{CAPITAL_LOSS.low:g} to {CAPITAL_LOSS.high:g}", "0", CAPITAL_LOSS.description),
}

_INSTRUMENT = _one_of(*INSTRUMENTS, *INSTRUMENT_ALIASES)
CLOSURE_KEYS = {
    "kind": Key(_one_of(*CLOSURE_KINDS), "the one in force", "How the instrument is set"),
    "instrument": Key(_INSTRUMENT, "the one in force", "What adjusts"),
    "from": Key(
        "the news year to `last_year`",
        "the news year; with no `kind`, a later start stands",
        "First year in which the instrument adjusts",
    ),
    "by": Key("after `from`, to `last_year`", "", 'Year in which `"fiscal-gap"` reaches its target; required for it'),
    "target": Key('share of GDP, or `"current"`', "that kind's `debt_target`", "Debt aimed at from the news year on"),
}

FREEZE_KEYS = {
    "level_of": Key(f"{FIRST_YEAR} to the news year", "the year before the news", "Year whose level per head is kept"),
    "until": Key("the news year to `horizon`", "required", "Last frozen year"),
}

_MIGRATION = '`"none"`, `"un"`, a path or a file'
ECONOMY_KEYS = {
    "country": Key("name or ISO code", "the paper's Spain", "Takes the UN's estimates and projection for the country"),
    "label": Key("text", "country and calibration year", "Names the economy in reports"),
    "calibration_year": Key(f"{FIRST_YEAR + 1} to {LATEST_CALIBRATION_YEAR}", "1998", "Year of the targets"),
    "last_year": Key(f"`calibration_year` to {LATEST_HORIZON - YEARS_BEYOND_REPORT}", "2100", "Last year reported"),
    "horizon": Key(
        f"`last_year` + {YEARS_BEYOND_REPORT} to {LATEST_HORIZON}",
        "2200, or `last_year` + 100 if later",
        "Last year solved",
    ),
    "vital_rates_until": Key("year", "`calibration_year`", "The baseline's vital rates follow the data until then"),
    "closure": Key("`{ instrument = ... }`", '`"labour_tax"`', "What keeps the baseline's debt ratio constant"),
    "migration": Key(_MIGRATION, '`"none"`', "The baseline's net migration in every year"),
    "past_migration": Key(_MIGRATION, "`migration`", "The same, through the calibration year"),
    "future_migration": Key(_MIGRATION, "`migration`", "The same, after the calibration year"),
    "population": Key("file", "the country's", f"Persons by age in {FIRST_YEAR}"),
    "fertility": Key("file", "the country's", "Fertility by age and year"),
    "mortality": Key("file", "the country's", "Death rates by age and year"),
    "earnings": Key("file", "Spain's in 2002", "Hourly earnings by age, in any unit"),
}

CALIBRATION_KEYS = {
    "parameters": Key("list of names", "required", "Parameters that calibration moves; `[parameters]` starts them"),
    "targets": Key("list of names", "required", "As many targets, with values inherited or from `[targets]`"),
}

FILE_KEYS = {
    "file": Key("path", "required", "A CSV, text or xlsx file, relative to the scenario file"),
    "column": Key("text", "required for a path", "Heading of the values. By age, it may also be a label of rows"),
    "sheet": Key("text", "the only one", "Worksheet of an xlsx file"),
    "unit": Key("text", "from the heading", 'Such as `"percent"` or `"thousands"`'),
    "decimal": Key(_one_of(".", ","), "detected", "Decimal mark, where the file leaves it in doubt"),
    "encoding": Key("text", "detected", 'Such as `"cp1252"`'),
    "country": Key("text", "the only one, or that of the same `[economy]`", "Which rows of a file by age to read"),
    "sex": Key("text", "both", "Which rows or column of a file by age to read"),
    "from": Key("year", "the first", "Leaves out earlier years"),
    "until": Key("year", "the last", "Leaves out later years"),
}

BORROWING_LIMIT = Key(_one_of(*BORROWING_LIMITS), '`"from-retirement"`', "When households may not be in debt")

_VARIABLES = Key('list of aggregates, or `"all"`', "twelve main ones", "What is stored, for every year")
_SEED = Key("whole number", "0", "The same seed gives the same points")
SWEEP_KEYS = {
    "vary": Key("table of dotted keys", "required", "For each key, a list of values or a range"),
    "samples": Key("whole number", "a grid", "Takes this many Sobol points, best a power of 2"),
    "seed": _SEED,
    "recalibrate": Key("`true` or `false`", "`true`", "`false` holds the scenario's own calibrated parameters"),
    "variables": _VARIABLES,
    "year": Key("year", "2050, or else `last_year`", "The year of the sensitivity table and figure"),
}

RANGE_KEYS = {
    "low": Key("number", "required", "The lowest value"),
    "high": Key("number", "required", "The highest value"),
    "count": Key("whole number", "required in a grid", "How many evenly spaced values"),
}

_DRAWN = ("fertility", "mortality", "migration")
UNCERTAINTY_KEYS = {
    "draws": Key("whole number", "500", "How many equilibria"),
    "seed": _SEED,
    "from": Key("year", "the year after the last news and the calibration", "First uncertain year"),
    **{
        name: Key("0 to 2", f"{getattr(Uncertainty, name):g}", f"Long-run standard deviation of log {name}")
        for name in _DRAWN
    },
    **{
        key: Key("0 to below 1", f"{getattr(Uncertainty, key):g}", f"Correlation of log {name} from year to year")
        for name in _DRAWN
        for key in [f"{name}_persistence"]
    },
    "diagnose": Key('whole number, or `"all"`', "3", "How many stalled draws are tried again in steps and diagnosed"),
    "variables": _VARIABLES,
}

DECOMPOSE_KEYS = {
    "variable": Key("an aggregate", '`"foreign_assets_to_gdp"`', "What is explained"),
    "year": Key("year", "the tenth year of the groups' news", "In which year"),
    "since": Key("year", "the year before the groups' news", "The year from which the change is counted"),
    "groups": Key(f"up to {MOST_GROUPS} names", "every `group` in the chain", "Other news stays in every coalition"),
    "closure": Key("as in `[[news]]`", "the scenario's", "One closure for every coalition"),
}

STUDY_KEYS = {"sweep": SWEEP_KEYS, "uncertainty": UNCERTAINTY_KEYS, "decompose": DECOMPOSE_KEYS}
