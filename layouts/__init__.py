"""Pure functions from an incident to Dash components: panels and pages."""

from typing import TYPE_CHECKING

from forms.released import submodules_of

if not TYPE_CHECKING:
    __getattr__ = submodules_of(__name__)
