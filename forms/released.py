"""Keeps the names of earlier releases working for programs that were written against them.

The product uses none of them. mypy cannot see the modules below, or a name that is defined under
`if not TYPE_CHECKING`, so it rejects any use of one.
"""

import inspect
import sys
from collections import ChainMap
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_PACKAGES = ("callbacks", "dashboard", "forms", "layouts", "state")

# Each of these released modules is now the module on the right.
MOVED = {
    "dashboard.demo.wider": "dashboard.released",
    "forms.districts": "forms.fields.districts",
    "forms.resources": "forms.supply.resources",
    "forms.services": "forms.quick.services",
    "layouts.wider.cases": "layouts.damage.cases",
    "layouts.wider.damage": "layouts.damage.page",
    "layouts.wider.drill": "layouts.drill.page",
    "layouts.wider.lists": "layouts.damage.lists",
    "layouts.wider.quick": "layouts.quick",
    "state.attention.wider": "state.released",
    "state.memo": "state.fold.memo",
    "state.packing": "state.fold.packing",
    "state.papers.lists": "state.papers.damage",
    "state.papers.review": "state.papers.drill",
    "state.veil": "state.fold.veil",
}
# The names of each of these are now spread over the modules on the right.
SPLIT = {
    "layouts.wider": (),  # This was a package.
    "layouts.wider.listing": ("layouts.panels.long_lists", "layouts.imports"),
    "state.papers.force_forms": tuple(
        f"state.papers.forms.{name}"
        for name in ("organisation", "needs", "assignments", "check_in", "log")
    ),
    "state.papers.scene_forms": tuple(
        f"state.papers.forms.{name}" for name in ("briefing", "assessment", "sites", "hazards")
    ),
}


def names_from(*modules: str) -> Callable[[str], Any]:
    """Makes a module's `__getattr__`, which looks for a released name in some modules."""

    def find(name: str) -> Any:
        wanted = name == "__all__" or not name.startswith("__")
        found = ChainMap(*(vars(import_module(each)) for each in modules if wanted))
        if name == "__all__":
            return [each for each in found if not each.startswith("_")]
        if name not in found:
            raise AttributeError(name)
        return found[name]

    return find


def submodules_of(package: str) -> Callable[[str], ModuleType]:
    """Makes a package's `__getattr__`, for modules that it had once they were imported for it."""

    def find(name: str) -> ModuleType:
        if name.startswith("_") or not find_spec(f"{package}.{name}"):
            raise AttributeError(name)
        return import_module(f"{package}.{name}")

    return find


def declared_by_another_program() -> bool:
    """Says whether the module that is being imported lies outside this product's packages.

    In earlier releases, declaring a register or a command was enough to put it to use. That still
    holds for other programs, which cannot add to `state/subjects.py`.
    """
    frame = inspect.currentframe()
    while frame and frame.f_code.co_name != "<module>":
        frame = frame.f_back
    return not frame or frame.f_globals.get("__name__", "").partition(".")[0] not in _PACKAGES


class _ReleasedModules(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, path: object, target: object = None) -> ModuleSpec | None:
        known = fullname in MOVED or fullname in SPLIT
        return ModuleSpec(fullname, self, is_package=True) if known else None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        if name in MOVED:
            sys.modules[name] = import_module(MOVED[name])
        else:
            vars(module)["__getattr__"] = (
                names_from(*SPLIT[name]) if SPLIT[name] else submodules_of(name)
            )


sys.meta_path.append(_ReleasedModules())
