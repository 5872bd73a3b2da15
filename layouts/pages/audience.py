"""Who a live page is for, and which page that is."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

from dash.development.base_component import Component

from forms.fields import Lang
from forms.incident import Level
from layouts.kit.screen import Screen
from layouts.kit.viewer import Viewer
from layouts.pages.desk import desk
from layouts.pages.wall import wall
from state.roles import Actor, Role


@dataclass(frozen=True)
class Audience:
    """Screens of one audience are drawn once and get the same pushes."""

    incident_id: str
    viewer: Viewer
    big_screen: bool

    def build(self, program: str) -> str:
        """A page that was loaded under another of these reloads itself."""
        return f"{program}:{self.viewer.level}"

    def page(self) -> Component:
        return wall(self.viewer) if self.big_screen else desk(self.viewer)

    def screen(self, failed: Callable[[str], None]) -> Screen:
        return _blank(replace(self, incident_id="")).twin(failed)


@cache
def _blank(audience: Audience) -> Screen:
    """A page holds nothing of its incident until its regions are filled."""
    return Screen(audience.page())


def audience_at(
    path: str,
    actor: Actor,
    lang: Lang,
    level_of: Callable[[str], Level] = lambda _: Level.FORWARD_POST,
) -> Audience | None:
    """The audience of the page at a path, if it is a page of an incident."""
    match path.strip("/").split("/"):
        case ["incidents", incident_id, "wall"]:
            # The wall is a public surface, whoever signed it in.
            return Audience(
                incident_id, Viewer(Role.WALL, None, lang, level=level_of(incident_id)), True
            )
        case ["incidents", incident_id, *_]:
            return Audience(
                incident_id,
                Viewer(actor.role, actor.group, lang, level=level_of(incident_id)),
                False,
            )
    return None
