"""Tells the bulletins that were held, once their time has come."""

from functools import partial

from state.city.bulletins.deriving import tell_what_holds
from state.city.bulletins.tolls import held_bulletins, release_due
from state.city.letters import uplink
from state.city.links import LINK
from state.incident import Incident
from state.post import Post
from state.registers import BULLETINS
from state.staff.closing import is_closed


def tell_held(post: Post, incident: Incident, *, early: bool = False) -> None:
    """Tells an incident's held bulletins that are due or, with `early`, all of them."""
    if held_bulletins(incident):
        post.keep(incident.id, LINK, "link.bulletins_due", partial(release_due, early=early))
    # A station that was upgraded must not wait for its next entry before it tells of an alarm.
    if not incident.count(BULLETINS) and uplink(incident) and not is_closed(incident):
        post.keep(incident.id, LINK, "link.bulletins_due", tell_what_holds)
