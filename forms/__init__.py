"""The regulation as typed data: forms, fields, groups, totals and cycle rules. No I/O."""

from typing import TYPE_CHECKING

from forms.released import submodules_of

if not TYPE_CHECKING:
    __getattr__ = submodules_of(__name__)
