"""What is on the ground: the map, crews, alarms, casualties and photos."""

from typing import TYPE_CHECKING

from forms.released import submodules_of

if not TYPE_CHECKING:
    __getattr__ = submodules_of(__name__)
