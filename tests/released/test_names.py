"""Programs that were written against a release can still import and call what it offered.

names.txt lists the modules, classes and functions of commit 0a981fb. Never regenerate it.
"""

import inspect
from importlib import import_module
from pathlib import Path

import pytest

from forms.released import MOVED

NAMES = Path(__file__).with_name("names.txt").read_text("utf-8").split()


def broken(line):
    """Says why a line of names.txt no longer holds, or returns None if it does."""
    module, _, rest = line.partition(":")
    path, called, listed = rest.rstrip(")").partition("(")
    try:
        found = import_module(module)
        for name in filter(None, path.split(".")):
            found = getattr(found, name)
    except (ImportError, AttributeError) as error:
        return str(error)
    if not called:
        return None
    released = list(filter(None, listed.split(",")))
    gathering = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    signature = inspect.signature(found).parameters.values()
    parameters = [each for each in signature if each.kind not in gathering]  # as the list has them
    kept, added = parameters[: len(released)], parameters[len(released) :]
    if [each.name for each in kept] != released:
        return f"its parameters begin {[each.name for each in kept]}"
    required = [each.name for each in added if each.default is each.empty]
    return f"it now requires {required}" if required else None


def test_every_released_name_imports_with_its_parameters():
    assert len(NAMES) == 2022
    assert {line: why for line in NAMES if (why := broken(line))} == {}


@pytest.mark.parametrize(
    ("line", "why"),
    [
        ("forms.gone", "No module named"),
        ("forms.log:LogLine.gone", "gone"),
        ("forms.fields.times:earlier(other,moment)", "its parameters begin"),
        ("forms.fields.times:earlier(moment)", "it now requires"),
    ],
)
def test_a_name_that_is_gone_or_takes_other_parameters_is_noticed(line, why):
    assert why in broken(line)


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_a_module_that_has_moved_still_answers_to_its_released_name(old, new):
    package, _, name = old.rpartition(".")
    assert import_module(old) is getattr(import_module(package), name) is import_module(new)
