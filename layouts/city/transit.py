"""The badge that says whether something sent over the link is queued, delivered or read."""

from forms.city.transit import Transit, TransitState
from layouts.kit.blocks import badge
from layouts.kit.components import Child
from layouts.kit.viewer import Viewer

_LOOKS = {
    TransitState.QUEUED: ("◔ ", "warn"),
    TransitState.DELIVERED: ("", "busy"),
    TransitState.READ: ("✓ ", "good"),
}


def transit_badge(viewer: Viewer, transit: Transit | None, what: str = "") -> Child:
    """Returns the badge, or None for a thing that never went on a link. `what` names the thing."""
    if transit is None:
        return None
    sign, tone = _LOOKS[transit.state]
    named = what and what + viewer.say("：", ": ")
    return badge(f"{sign}{named}{viewer.of(transit.wording())}", f"{tone} wraps")
