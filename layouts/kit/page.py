"""How a subject declares a page of the desk and the tablet."""

from collections.abc import Callable
from typing import NamedTuple

from forms.fields import Text
from forms.incident import Level
from layouts.kit.components import Child
from layouts.kit.viewer import Viewer


class Page(NamedTuple):
    """A module lists its pages in `PAGES`, each under the last part of its address."""

    mark: str
    name: Text  # The desk's side rail shows this.
    short: Text  # A tablet's top row shows this.
    content: Callable[[Viewer], list[Child]]
    # Unless `navigation.py` gives the page a place, these levels have it under More.
    levels: tuple[Level, ...] = (Level.FORWARD_POST, Level.STAGING_BASE)
