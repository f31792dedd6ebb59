"""`help()` on a public name is enough to use it."""

import doctest
import inspect
import re
import typing
from functools import cached_property

import pytest

import olg


def with_methods(name):
    thing = getattr(olg, name)
    yield name, thing
    for key, member in inspect.getmembers(thing) if inspect.isclass(thing) else ():
        is_written_here = inspect.isfunction(member) or inspect.ismethod(member)
        if not key.startswith("_") and (is_written_here or isinstance(member, property | cached_property)):
            yield f"{name}.{key}", member


PUBLIC = dict(pair for name in olg.__all__ for pair in with_methods(name))
WITH_EXAMPLES = {name: it for name, it in {"olg": olg, **PUBLIC}.items() if ">>>" in (it.__doc__ or "")}


def arguments(thing):
    """With the keywords behind any `**options: Unpack[...]`."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):  # a property, or an error that takes only its message
        return
    for parameter in parameters:
        if typing.get_origin(parameter.annotation) is typing.Unpack:
            yield from typing.get_args(parameter.annotation)[0].__annotations__
        elif parameter.name != "self" and not parameter.name.startswith("_"):
            yield parameter.name


def unexplained(thing):
    text = inspect.getdoc(thing) or ""
    if not text or text.startswith(f"{getattr(thing, '__name__', '')}("):  # as dataclasses make one up
        return ["what it does"]
    return [name for name in arguments(thing) if not re.search(f"`{name}[`=]", text)]


def test_the_help_of_every_public_name_and_method_names_each_argument():
    assert {"run", "Scenario.with_values", "Sweep.at", "Result.aggregates"} <= PUBLIC.keys()
    assert {name: missing for name, thing in PUBLIC.items() if (missing := unexplained(thing))} == {}


def test_an_argument_that_is_left_out_is_noticed():
    def function(year, years):
        """One year of `years`."""

    assert unexplained(function) == ["year"] and unexplained(lambda: 0) == ["what it does"]
    assert "workers" in arguments(olg.sweep)


def test_the_overview_points_only_to_names_that_exist():
    assert set(re.findall(r"`(\w+)`", olg.__doc__)) <= set(olg.__all__)


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_example_runs_and_prints_what_it_says(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(WITH_EXAMPLES[name].__doc__, {"olg": olg}, name, None, None)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried and not failed
