"""Every key of a scenario, with its check, range, default and meaning. The reference page is written from them.

The keys of parameters, paths and targets follow from their own declarations. Those of studies are in `studies`.
"""

from collections.abc import Collection, Mapping
from functools import partial
from os import PathLike, fspath
from typing import Any

from calibration.targets import TARGETS
from demography import FIRST_YEAR
from demography.outlook import MIGRANT_AGES
from demography.shipped import LAST_OPENING_YEAR
from experiments.scenario import groups, values
from experiments.scenario.keys import REQUIRED, Key, dated_key, names_key, one_of, text_key, year_key
from experiments.scenario.values import LATEST_HORIZON, LONGEST_NAME, Table
from olg.economy.closure import CLOSURE_KINDS, FOREVER, INSTRUMENTS, MIX, Closure, Mix
from olg.economy.parameters import BORROWING_LIMITS, PATH_NAMES, QUANTITIES, Quantity
from olg_support.errors import InputError
from olg_support.validation import Check, as_given, checked, switch, text, whole

LARGEST_FILE_BYTES = 1_000_000
LONGEST_CHAIN = 32
MOST_NEWS = 500
MOST_POINTS = 10_000_000
MOST_GROUPS = 12
YEARS_BEYOND_REPORT = 50
LATEST_CALIBRATION_YEAR = 2100
LATEST_REPORTED_YEAR = LATEST_HORIZON - YEARS_BEYOND_REPORT
PAPER_YEAR, USUAL_LAST_YEAR, USUAL_HORIZON = 1998, 2100, 2200
LARGEST_SCALE = 10.0
PEOPLE_FOR_EACH_MIGRANT = 20_000

NUMBER_PATHS = {name: QUANTITIES[name] for name in PATH_NAMES} | {
    "immigration": Quantity("Net arrivals; negative is outward", "persons a year", -5e7, 5e7, is_path=True)
}
AGE_PATHS = {
    "fertility": Quantity("Births at each age", "births a person and year", 0, 0.5, is_path=True),
    "mortality": Quantity("Death rate at each age", "deaths a person-year", 0, 100, is_path=True),
    "efficiency": Quantity("Productivity of an hour's work at each age", "1 at the best age", 0.001, 10, is_path=True),
    "employment": Quantity("Share of each age at work", "fraction", 0, 2, is_path=True, needs_data=True),
}
PATHS = NUMBER_PATHS | AGE_PATHS
SCALE = Quantity("Multiplies a path", "factor", 0, LARGEST_SCALE)
CAPITAL_LOSS = Quantity("Capital lost at the start of the news year", "fraction", 0, 0.9)

OPERATIONS = ("set", "scale", "shift")
FREEZABLE = ("government_consumption", "transfers")
INDEXATIONS = {"trend": (1.0, 0.0), "prices": (0.0, 0.0), "wages": (0.0, 1.0)}
INSTRUMENT_ALIASES = {"pensions": "pension_factor", "public_consumption": "government_consumption"}
FREE_PARAMETERS = tuple(name for name, quantity in QUANTITIES.items() if not quantity.is_whole)

NEEDS_DATA = 'applies only to an economy that opens from data. Extend one, such as extends = "spain-2024".'
NEEDS_TEXTBOOK = 'applies only to a textbook economy. Extend one, such as extends = "fehr-kindermann".'
CONSTANT_DEBT_ONLY = (
    "takes only an instrument, because the baseline always keeps its debt ratio constant. "
    "Set that ratio as parameters.debt_target, and put any other closure in a [[news]] entry."
)


def parse(value: object, key: str, keys: Mapping[str, Check], example: str = "") -> dict[str, Any]:
    """A table of none but those keys, each checked by itself."""
    required = [name for name, entry in keys.items() if isinstance(entry, Key) and entry.default == REQUIRED]
    return checked(value, key, keys, example or f"[{key}]", required, _advice)


def known_keys(value: object, key: str, names: Collection[str], example: str = "") -> dict[str, Any]:
    """A table of none but those keys, with its values still to be checked."""
    return checked(value, key, dict.fromkeys(names, as_given), example or f"[{key}]", [], _advice)


def _advice(name: str, allowed: Collection[str]) -> str:
    if name in PATHS and "set" in allowed:
        return f"Write set.{name}, scale.{name} or shift.{name}."
    if name in PARAMETER_KEYS and ("extends" in allowed or "set" in allowed or "immigration" in allowed):
        return f"Set it under [parameters]{'' if name in PATHS else '; it is the same in every year'}."
    if values.OTHER_NAMES.get(name) not in allowed:
        for place, keys in _HOMES.items():
            if name in keys:
                return f"It belongs {place}."
    return values.nearest(name, allowed)


def _table(keys: Mapping[str, Check], description: str, example: str = "") -> Key:
    return Key(lambda value, key: Table(parse(value, key, keys, example)), "table", "", description)


def _parameter(value: object, key: str, quantity: Quantity) -> float:
    name = key.removeprefix("parameters.")
    if isinstance(value, Mapping) and quantity.is_path:
        raise InputError(f"{key} is a table, but must be one number. For a path, write set.{name} in a [[news]] entry.")
    found = values.number(value, key, quantity)
    return whole(found, key, quantity.low, quantity.high) if quantity.is_whole else found


def _file_name(value: object, key: str) -> str:
    return text(fspath(value) if isinstance(value, PathLike) else value, key)


def _debt_target(value: object, key: str) -> float | str:
    if isinstance(value, str) and not any(map(str.isdigit, value)):
        return values.choice(value, key, ("current",))
    return values.number(value, key, PATHS["debt_target"])


def _target_year(value: object, key: str) -> int:
    if isinstance(value, str) and not any(map(str.isdigit, value)):
        values.choice(value, key, ("forever",))
    return FOREVER if value in ("forever", FOREVER) else values.year_or_period(value, key)


def _by_instrument(value: object, key: str, quantity: Quantity) -> Table:
    check = partial(values.number, quantity=quantity)
    given = parse(value, key, dict.fromkeys((*INSTRUMENTS, *INSTRUMENT_ALIASES), check), "{ labour_tax = 0.5, ... }")
    named = Table({INSTRUMENT_ALIASES.get(name, name): number for name, number in given.items()})
    if len(named) < len(given):
        raise InputError(f"{key} names one instrument twice. Remove one of its names.")
    return named


def _shares(value: object, key: str) -> Table:
    shares = _by_instrument(value, key, Quantity("Share of the total", "fraction", 0, 1))
    total = sum(shares.values())
    if abs(total - 1) > 1e-6:
        meant = (
            ", ".join(f"{name} = {share / total:.7g}" for name, share in shares.items()) if total else "transfers = 1"
        )
        raise InputError(f"{key} sum to {total:g}, but must sum to 1, such as {{ {meant} }}.")
    return shares if abs(total - 1) < 1e-12 else Table({name: share / total for name, share in shares.items()})


def _listed(numbers: tuple[float, ...]) -> str:
    return ", ".join(f"`{name}` {number:g}" for name, number in zip(INSTRUMENTS, numbers, strict=True))


def closure(value: object, key: str) -> Table:
    if isinstance(value, Closure):
        mix = [dict(zip(INSTRUMENTS, part, strict=True)) if value.instrument == MIX else None for part in value.mix]
        dates = {"from": value.start, "by": value.by, "phase_in": value.phase_in if value.phase_in > 1 else None}
        value = {"kind": value.kind, "instrument": value.instrument, **dates, "shares": mix[0], "caps": mix[1]}
    elif isinstance(value, str):
        value = {"kind": value}
    keys = known_keys(value, key, CLOSURE_KEYS, '{ kind = "rule", from = 2030 }')
    given = parse({name: setting for name, setting in keys.items() if setting is not None}, key, CLOSURE_KEYS)
    if not given:
        raise InputError(f'{key} is empty. Give its kind or instrument, such as {{ kind = "rule" }}.')
    if given.get("instrument") in INSTRUMENT_ALIASES:
        given["instrument"] = INSTRUMENT_ALIASES[given["instrument"]]
    if given.keys() & {"shares", "caps"} and given.setdefault("instrument", MIX) != MIX:
        raise InputError(f'{key} has one instrument, but shares and caps belong to a mix. Remove its "instrument".')
    return Table(given)


def _baseline_closure(value: object, key: str) -> Table:
    if isinstance(value, Closure):
        value = {name: it for name, it in closure(value, key).items() if name not in ("from", "by", "phase_in")}
    elif isinstance(value, str):
        value = {"kind" if value in CLOSURE_KINDS else "instrument": value}
    given = known_keys(value, key, CLOSURE_KEYS, '{ instrument = "consumption_tax" }')
    if given.get("kind") in ("rule", "fiscal-gap") or given.keys() & {"from", "by", "target", "phase_in"}:
        raise InputError(f"{key} {CONSTANT_DEBT_ONLY} Only one that opens from data has other kinds, and no dates.")
    return closure(given, key) if given else Table()


NEWS_KEYS = {
    "year": dated_key("{first} to `last_year`, or a period", REQUIRED, "When people learn of it", FIRST_YEAR + 1),
    "group": Key(values.name, "text", "", "Label by which `olg decompose` groups news"),
    "closure": Key(closure, "table", "", "Changes how the government's budget is closed"),
    "vital_rates_until": year_key("year", "", "Fertility and mortality follow the data until this year, then stay"),
    "indexation": one_of(INDEXATIONS, "", "What pensions in payment follow"),
    "skills": Key(
        groups.parse_mix,
        "`natives` and `immigrants`, each of shares by group; `by`",
        "",
        "Moves the mix of those who come of age or arrive, in equal steps up to the year `by`",
    ),
    "set": Key(as_given, "paths by name", "", "Replaces a path"),
    "scale": Key(as_given, f"paths by name, 0 to {LARGEST_SCALE:g}", "", "Multiplies a path, after `set`"),
    "shift": Key(as_given, "paths by name", "", "Adds to a path, after `scale`"),
    "measures": Key(as_given, "table", "", "Changes taxes and spending by points of GDP, after `shift`"),
    "freeze": Key(as_given, f"`{'` or `'.join(FREEZABLE)}`", "", "Fixes spending per capita; `false` ends a freeze"),
    "capital_loss": Key(
        partial(values.number, quantity=CAPITAL_LOSS), f"0 to {CAPITAL_LOSS.high:g}", "0", CAPITAL_LOSS.description
    ),
}

CLOSURE_KEYS = {
    "kind": one_of(CLOSURE_KINDS, "the one in force", "How the instrument is set"),
    "instrument": one_of((*INSTRUMENTS, MIX, *INSTRUMENT_ALIASES), "the one in force", "What adjusts"),
    "from": dated_key(
        "the news year to `last_year`",
        "the news year; with no `kind`, a later start stands",
        "First year in which the instrument adjusts",
    ),
    "by": Key(
        _target_year,
        'after `from`, to `last_year`, or `"forever"`',
        'required for `"fiscal-gap"`',
        'When debt reaches its target. `"forever"` only makes it stable',
    ),
    "phase_in": Key(
        partial(whole, low=1, high=50), "1 to 50 years", "1", "Equal steps in which a fiscal gap is closed"
    ),
    "target": Key(
        _debt_target, 'share of GDP, or `"current"`', "that kind's `debt_target`", "Debt aimed at from the news year on"
    ),
    "shares": Key(_shares, "by instrument, summing to 1", _listed(Mix().shares), "How a mix splits each point of GDP"),
    "caps": Key(
        partial(_by_instrument, quantity=Quantity("Largest move", "fraction", 0, 1)),
        "by instrument, in its own unit",
        _listed(Mix().caps),
        "How far each instrument of a mix may move from its planned path",
    ),
}

MEASURE_SIZE = Quantity("Improvement of the primary balance", "share of GDP", -0.2, 0.2, is_path=True)
MEASURE_KEYS = {
    "size": Key(as_given, "path, as a share of GDP", REQUIRED, "The yield with no response; negative is a stimulus"),
    "shares": Key(_shares, "by instrument, summing to 1", _listed(Mix().shares), "How it is split"),
}

FREEZE_KEYS = {
    "level_of": Key(
        as_given, f"{FIRST_YEAR} to the news year", "the year before the news", "Year whose level per capita is kept"
    ),
    "until": year_key("the news year to `horizon`", REQUIRED, "Last frozen year"),
}

_MIGRATION = '`"none"`, `"un"`, a path or a file'
MIGRATION_KEYS = {
    "migration": Key(
        as_given,
        _MIGRATION,
        '`"none"`; from data, the projected',
        "The baseline's net migration in every year. Up to 2022, `\"un\"` is a residual of the UN's population",
    ),
    "past_migration": Key(as_given, _MIGRATION, "`migration`", "The same, through the calibration year"),
    "future_migration": Key(as_given, _MIGRATION, "`migration`", "The same, after the calibration year"),
}
BY_AGE_KEYS = {
    "population": Key(as_given, "file", "the country's", f"Persons by age. Without {FIRST_YEAR}, it sets `base_year`"),
    "fertility": Key(as_given, "file", "the country's", "Fertility by age and year"),
    "mortality": Key(as_given, "file", "the country's", "Death rates by age and year"),
    "earnings": Key(as_given, "file", "Spain's in 2002", "Hourly earnings by age, in any unit"),
}
_SWITCH, _BY_AGE = "`true` or `false`", "number, or table by age"
TEXTBOOK_KEYS = {
    "earnings_by_age": Key(
        partial(groups.by_age, quantity=AGE_PATHS["efficiency"]), _BY_AGE, "1", "Textbook: the efficiency of an hour"
    ),
    "death_rate_by_age": Key(
        partial(groups.by_age, quantity=Quantity("Deaths", "fraction", 0, 1)), _BY_AGE, "0", "Textbook: deaths a year"
    ),
}
ECONOMY_KEYS = {
    "country": Key(values.country, "name or ISO code", "the paper's Spain", "Takes the UN's estimates and projection"),
    "base_year": year_key(
        "{first} to {last}",
        f"none: grown from {FIRST_YEAR}",
        "Opens the economy from data",
        FIRST_YEAR + 1,
        LAST_OPENING_YEAR,
    ),
    "migrant_ages": one_of(
        MIGRANT_AGES, '`"inferred"`', "From data: the official projection's, or one pattern for all"
    ),
    "ageing_cost": one_of(("model", "official"), '`"model"`', 'From data: `"official"` fits it to the Ageing Report'),
    "label": Key(values.name, "text", "country and calibration year", "Names the economy in reports"),
    "calibration_year": year_key(
        "{first} to {last}", f"{PAPER_YEAR}", "Year of the targets", FIRST_YEAR + 1, LATEST_CALIBRATION_YEAR
    ),
    "last_year": dated_key(
        "`calibration_year` to {last}", f"{USUAL_LAST_YEAR}", "Last year reported", FIRST_YEAR + 1, LATEST_REPORTED_YEAR
    ),
    "horizon": year_key(
        f"`last_year` + {YEARS_BEYOND_REPORT} to {{last}}",
        f"{USUAL_HORIZON}, or `last_year` + 100 if later",
        "Last year solved",
    ),
    "vital_rates_until": year_key(
        "year", "`calibration_year`; from data, `horizon`", "The baseline's vital rates follow the data until then"
    ),
    "closure": Key(
        _baseline_closure,
        "`instrument`; from data, also `kind`, `shares` and `caps`",
        '`"labour_tax"`; from data, a gradual mix',
        "What closes the baseline's budget",
    ),
    "skills": Key(
        groups.parse_skills, "`true`, `false` or groups by name", "`false`", "`true` gives the country's three"
    ),
    "shocks": Key(
        groups.parse_shocks,
        "`levels`, `transition`, `entry`; or `false`",
        "`false`",
        "Replaces the AR(1) earnings shock",
    ),
    "closed": Key(switch, _SWITCH, "`false`; in a textbook, `true`", "No trade or lending with the rest of the world"),
    "start": one_of(
        ("history", "steady-state"), '`"history"`', "What news starts from: the baseline or its steady state"
    ),
    "efficiency": Key(
        switch, _SWITCH, "`false`; in a textbook, `true`", "Also measures the last news' efficiency gain"
    ),
    "textbook": Key(switch, "`true`", "", "Starts afresh as a textbook economy, which counts periods from 0"),
    **TEXTBOOK_KEYS,
    **MIGRATION_KEYS,
    **BY_AGE_KEYS,
}

CALIBRATION_KEYS = {
    "parameters": names_key(FREE_PARAMETERS, "Parameters that calibration moves; `[parameters]` starts them"),
    "targets": names_key(TARGETS, "As many targets, with values inherited or from `[targets]`"),
}

FILE_KEYS = {
    "file": Key(_file_name, "path", REQUIRED, "A CSV, text, PC-Axis or xlsx file, relative to the scenario file"),
    "column": text_key(
        "the only one in a publisher's file", "Heading of the values, or labels of rows joined by commas"
    ),
    "sheet": text_key("the only one", "Worksheet of an xlsx file"),
    "unit": text_key("from the heading", 'Such as `"percent"`, `"thousands"` or `"probability"`'),
    "decimal": one_of((".", ","), "detected", "Decimal mark, where the file leaves it in doubt"),
    "encoding": text_key("detected", 'Such as `"cp1252"`'),
    "country": text_key("the only one, or that of the same `[economy]`", "Which rows of a file to read"),
    "sex": text_key("both", "Which rows or column of a file by age to read"),
    "from": year_key("year", "the first", "Leaves out earlier years"),
    "until": year_key("year", "the last", "Leaves out later years"),
}

BORROWING_LIMIT = one_of(BORROWING_LIMITS, '`"from-retirement"`', "When households may not be in debt")
PARAMETER_KEYS: dict[str, Check] = {name: partial(_parameter, quantity=QUANTITIES[name]) for name in QUANTITIES}
PARAMETER_KEYS["borrowing_limit"] = BORROWING_LIMIT
TARGET_KEYS = {name: partial(values.number, quantity=quantity) for name, quantity in TARGETS.items()}

_PAIRS = '{ parameters = ["depreciation"], targets = ["investment_to_gdp"] }, with [] for none'
SCENARIO_KEYS = {
    "name": Key(
        values.name, f"text of up to {LONGEST_NAME} characters", "the file's name", "Names the run; unique in its chain"
    ),
    "notes": Key(partial(text, lines=True), "text", "", "Says what it is, and is stored with the result"),
    "extends": Key(text, "built-in name or file", '`"baseline"`', "The parent. A file is relative to this one"),
    "news": Key(as_given, "`[[news]]` entries", "", "What people learn, and when"),
    "economy": _table(ECONOMY_KEYS, "Country, years and demographic data"),
    "parameters": _table(PARAMETER_KEYS, "Fixes parameters. A calibrated one loses its inherited target"),
    "targets": _table(TARGET_KEYS, "Changes or adds calibration targets"),
    "calibration": _table(CALIBRATION_KEYS, "Chooses the targets and the free parameters outright", _PAIRS),
    "sweep": Key(as_given, "table", "", "What `olg sweep` varies"),
    "uncertainty": Key(as_given, "table", "", "What `olg draws` draws"),
    "decompose": Key(as_given, "table", "", "What `olg decompose` explains"),
}

_HOMES = {
    "at the top of the file, before any [section]": SCENARIO_KEYS,
    "in a [[news]] entry": NEWS_KEYS,
    "under [economy]": ECONOMY_KEYS,
}
