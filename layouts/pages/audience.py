"""Who a live page is for, and which page that is."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

from dash.development.base_component import Component

from forms.catalogue import MainPanel
from forms.fields import Lang
from forms.incident import Level
from layouts.kit.screen import Screen
from layouts.kit.viewer import Viewer
from layouts.pages.desk import desk
from layouts.pages.wall import wall
from state.roles import Actor, Role


@dataclass(frozen=True)
class Audience:
    """The screens that show the same page of an incident to the same kind of viewer.

    They are drawn once, and get the same pushes.
    """

    incident_id: str
    viewer: Viewer
    big_screen: bool
    main_panel: MainPanel | None = None  # a second wall's own choice of its largest panel

    def build(self, program: str) -> str:
        """Returns the page's build id, made of the program's build and the incident's level.

        A page that was loaded under a different build id reloads itself.
        """
        return f"{program}:{self.viewer.level}"

    def page(self) -> Component:
        return wall(self.viewer, self.main_panel) if self.big_screen else desk(self.viewer)

    def screen(self, failed: Callable[[str], None]) -> Screen:
        return _blank(replace(self, incident_id="")).twin(failed)


@cache
def _blank(audience: Audience) -> Screen:
    """Returns a blank screen of an audience's page.

    A page holds nothing of its incident until its regions are filled, so the cached result serves
    every incident.
    """
    return Screen(audience.page())


def audience_at(
    path: str,
    actor: Actor,
    lang: Lang,
    level_of: Callable[[str], Level] = lambda _: Level.FORWARD_POST,
) -> Audience | None:
    """Returns the audience of the page at a path, or None if it is not a page of an incident."""
    match path.strip("/").split("/"):
        case ["incidents", incident_id, "wall", *chosen]:
            # Anybody can see the wall, so it gets the wall's role whoever signed the device in.
            viewer = Viewer(Role.WALL, None, lang, level=level_of(incident_id))
            main_panel = next((each for each in MainPanel if chosen == [each]), None)
            return Audience(incident_id, viewer, True, main_panel)
        case ["incidents", incident_id, *_]:
            return Audience(
                incident_id,
                Viewer(actor.role, actor.group, lang, level=level_of(incident_id)),
                False,
            )
    return None
