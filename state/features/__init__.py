"""The commands of the nine forms and the meeting cycle, and what is derived from their entries."""

from typing import TYPE_CHECKING

from forms.released import submodules_of

if not TYPE_CHECKING:
    __getattr__ = submodules_of(__name__)
