"""An EOC with a base and two posts on installations of their own, and what their screens say."""

from layouts.kit import html
from layouts.kit.live import still, to_tree
from layouts.kit.viewer import RenderContext, Viewer
from layouts.pages.navigation import PAGES
from state.roles import Role
from tests.kit.city import Wire, read, sync
from tests.kit.tent import Tent


class Linked:
    def __init__(self, folder):
        self.centre = Tent(folder / "centre", name="應變中心", level="eoc")
        levels = {"據點": "staging_base", "松江": "forward_post", "大安": "forward_post"}
        self.wires = [Wire(folder, self.centre, name, level) for name, level in levels.items()]
        self.base, self.post, self.other = (each.tent for each in self.wires)
        self.sync()

    def sync(self, *but):
        """Lets a minute pass, and carries the letters of every station except those in `but`."""
        self.centre.clock.advance(minutes=1)
        sync(*(each for each in self.wires if each.tent not in but))

    def listed(self, name):
        return read(self.centre, "stations")[name]


def _words(tree):
    return tree if isinstance(tree, str) else " ".join(map(_words, filter(None, tree[2:])))


def ask(tent, resource="挖土機", count=2, refer=True, **wanted):
    """Raises and approves a request, and returns its id."""
    row = tent.need("engineering", "清運", resource, count, 0)
    request = tent.do("request.raise", entry=row, **wanted)
    tent.do("request.approve", entry=request, refer=refer)
    return request


def screen(tent, component, lang="zh"):
    """Returns the text of a component, or of the page of that name, as planning sees it."""
    viewer = Viewer(Role.PLANNING, None, lang, level=tent.incident.level)
    if isinstance(component, str):
        component = html.Div(PAGES[component].content(viewer))
    drawn = still(html.Div(component), RenderContext(tent.incident, viewer, tent.clock()))
    return " ".join(_words(to_tree(drawn, {})).split())


def warnings(tent, prefix):
    return [item.text.zh for item in tent.attention(prefix).values()]
