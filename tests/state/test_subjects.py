"""What exists is what state/subjects.py registers, whatever has been imported."""

import pkgutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import state
from forms.fields import Text
from forms.log import LogLine
from state.command import COMMANDS, Command
from state.plain_list import PLAIN_LISTS, PlainList
from state.registers import REGISTERS, Register
from state.registry import Registry

ROOT = Path(state.__file__).parent.parent
LISTING = (
    "from state.command import COMMANDS; from state.registers import REGISTERS;"
    "from state.papers.printable import DOCUMENTS; print(*COMMANDS, *REGISTERS, *DOCUMENTS)"
)


def listed_after(first):
    program = [sys.executable, "-c", f"import {first}; {LISTING}"]
    return subprocess.run(program, cwd=ROOT, check=True, capture_output=True, text=True).stdout


def test_the_same_things_exist_in_the_same_order_whichever_module_is_imported_first():
    firsts = ("state.entry", "state.supply.from_bases", "state.subjects", "layouts.quick")
    (listing,) = set(map(listed_after, firsts))
    assert {"unit.check_in", "commitment.arrive", "shelters", "minutes"} < set(listing.split())


def test_every_command_register_and_list_that_is_declared_is_registered():
    modules = (import_module(each.name) for each in pkgutil.walk_packages(state.__path__, "state."))
    declared = [each for module in modules for each in vars(module).values()]
    for kind, registry in ((Command, COMMANDS), (Register, REGISTERS), (PlainList, PLAIN_LISTS)):
        assert {each for each in declared if isinstance(each, kind)} <= set(registry.values())


def test_declaring_a_register_in_the_product_does_not_register_it():
    names = {"__name__": "state.unlisted", "Register": Register, "Text": Text, "Line": LogLine}
    exec("made = Register('unlisted', Line, Text('未', 'Unlisted'))", names)
    assert names["made"].name not in REGISTERS


def test_two_subjects_cannot_register_one_name():
    with pytest.raises(ValueError, match=r'the subject \w+ registers a second "same"'):
        len(Registry(lambda subject: [("same", subject)]))


def test_an_editor_cannot_fold_away_a_field_that_it_lacks():
    with pytest.raises(ValueError, match=r"a\.b folds away fields that it lacks: \['txet'\]"):
        Command("a.b", "a.c", Text("", ""), frozenset(), (LogLine,), print, folded=("txet",))
