"""Builds each document as a `Paper`. `dashboard/exchange` turns papers into files."""

from typing import TYPE_CHECKING

from forms.released import submodules_of

if not TYPE_CHECKING:
    __getattr__ = submodules_of(__name__)
