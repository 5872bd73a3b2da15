"""Commands, events, the fold, the store, the bell and the cache. No Dash or Flask."""

from typing import TYPE_CHECKING

from forms.released import submodules_of

if not TYPE_CHECKING:
    __getattr__ = submodules_of(__name__)
