"""The callback that fills the empty root layout with the page for the caller's path and role."""

from dataclasses import replace
from functools import lru_cache

from dash import ClientsideFunction, Dash, Input, Output
from dash.development.base_component import Component

from callbacks.wiring import Wiring
from layouts.kit import ids
from layouts.kit.components import Boot
from layouts.kit.live import drawing
from layouts.pages.audience import Audience, audience_at
from layouts.pages.landing import landing
from layouts.pages.settings import settings


@lru_cache(maxsize=64)
def _drawing(audience: Audience) -> Component:
    """Returns an audience's page, with its regions empty.

    An empty page holds nothing of its incident, so the cached result serves every incident.
    """
    return drawing(audience.page(), ids.FILLED_BY_CALLBACKS)


def register(app: Dash, wiring: Wiring) -> None:
    # The path is read only once, because the browser moves between a role's pages by itself.
    app.clientside_callback(
        ClientsideFunction("post", "path"), Output(ids.PATH, "data"), Input(ids.PATH, "id")
    )

    @app.callback(Output(ids.PAGE, "children"), Input(ids.PATH, "data"))
    def load_page(path: str) -> list[Component]:
        caller, post = wiring.caller(), wiring.post
        audience = audience_at(str(path), caller.actor, caller.lang, post.level_of)
        if audience:
            viewer, page = audience.viewer, _drawing(replace(audience, incident_id=""))
            place = {"incident": post.incident(audience.incident_id).id}
        else:
            viewer, place = caller.viewer, {}
            page = drawing(landing(viewer, post.incidents(), wiring.demo, wiring.missing()), ())
        own = {
            "name": caller.actor.name,
            "device": caller.actor.device,
            "build": audience.build(wiring.build) if audience else wiring.build,
            **wiring.ground,
            **({"basemap": basemap} if (basemap := wiring.basemap()) else {}),
        }
        return [
            page,
            Boot(settings=settings(viewer, post.clock()) | place | own),
        ]
