"""How a subject declares a page of the desk and the tablet."""

from collections.abc import Callable
from typing import NamedTuple

from forms.fields import Text
from forms.incident import Level
from layouts.kit.components import Child
from layouts.kit.viewer import Viewer


class Page(NamedTuple):
    """A page's tab and content.

    A module lists its pages in a dict named `PAGES`, keyed by the last part of each page's address,
    and is named in its subject's `pages` in state/subjects.py.
    """

    mark: str  # The name of a Lucide icon. Anything else, such as a number, is shown as text.
    name: Text  # The desk's side rail shows this.
    short: Text  # A tablet's top row shows this.
    content: Callable[[Viewer], list[Child]]
    # Incidents of these levels list the page under More, unless `navigation.py` places it.
    levels: tuple[Level, ...] = (Level.FORWARD_POST, Level.STAGING_BASE)
    # A page with no tab of its own names the page whose tab it shares, and which leads to it.
    under: str = ""
