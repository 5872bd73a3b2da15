"""What programs written against an earlier release may import."""

from importlib import import_module

import pytest

MOVED = {
    "forms.districts": "forms.fields.districts",
    "forms.resources": "forms.supply.resources",
    "forms.services": "forms.quick.services",
    "state.memo": "state.fold.memo",
    "state.packing": "state.fold.packing",
    "state.veil": "state.fold.veil",
}


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_a_module_that_has_moved_still_answers_to_its_released_name(old, new):
    package, name = old.split(".")
    assert import_module(old) is getattr(import_module(package), name) is import_module(new)
