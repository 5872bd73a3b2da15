"""Checks who may call the EOC, links the stations of one installation, and notices lost links."""

import re
from collections.abc import Iterator
from datetime import datetime
from functools import partial

from forms.city.link import SILENCE, UPLINK, Bundle, Holder, Trouble
from forms.incident import Level
from state.city.bundles import LinkTrouble, make_bundle, take_bundle
from state.city.keys import pair
from state.city.letters import uplink, waiting
from state.decision import Decision
from state.incident import Incident
from state.post import Post
from state.registers import KEYS, PEERS, PROFILE, STATIONS, TIMES
from state.roles import Actor, Role
from state.storage.links import Secret

LINK = Actor(name="", role=Role.PLANNING, device="link")


def take_call(post: Post, secret: Secret, bundle: Bundle, *, live: bool) -> int:
    """Checks a caller's key at the EOC, applies its bundle, and returns the count of new letters.

    A key belongs to the first station that uses it, and a station has one key at a time. Raises
    `LinkTrouble` if the key is unknown or revoked, or if the call breaks either of those rules.
    """
    incident = post.incident(secret.incident_id)
    key = incident.entry(KEYS, secret.entry)
    if key is None or key.struck:
        raise LinkTrouble(Trouble.REFUSED)
    for each in incident.entries(PEERS):
        same_key, same_station = each.record.key_id == key.id, each.id == bundle.station_id
        moved = each.record.ended or (each.record.local and not each.record.live)
        if same_key != same_station and not (same_station and moved):
            raise LinkTrouble(Trouble.TAKEN)
    if not re.fullmatch("[0-9a-f]{12}", bundle.station_id) or bundle.station_id == incident.id:
        raise LinkTrouble(Trouble.TAKEN)
    if live:
        post.links.note_heard(secret, post.clock())
    # The key decides whether the caller is a base. What the caller claims is not trusted.
    level = Level.STAGING_BASE if key.record.holder is Holder.BASE else Level.FORWARD_POST
    known = {"key_id": key.id, "level": level, "ended": False, "local": False}
    return take_bundle(post, incident.id, bundle.station_id, bundle, live=live, **known)


def is_standing(incident: Incident) -> bool:
    return not incident.the(TIMES).withdrawn_at


def neighbours(incidents: list[Incident]) -> Iterator[tuple[Incident, Incident, str]]:
    """Yields (station, hub, peer id) for each link between incidents on this installation.

    A hub is a staging base or an EOC. The peer id is the one under which the station stores it.
    """
    hubs = [each for each in incidents if each.level in (Level.EOC, Level.STAGING_BASE)]
    by_id = {each.id: each for each in hubs}
    for station in incidents if hubs else ():
        if station.level is Level.EOC:
            continue
        alike = [
            hub
            for hub in hubs
            if is_standing(hub) and is_standing(station) and hub is not station
            if hub.the(PROFILE).drill == station.the(PROFILE).drill
        ]
        entry = station.entry(PEERS, UPLINK)
        if entry is None or (entry.record.local and not entry.record.ended):
            known = by_id.get(entry.record.station_id) if entry else None
            others = (hub for hub in alike if hub.level is Level.EOC)
            if centre := known if known in alike else next(others, known):
                yield station, centre, UPLINK
        for base in hubs:
            met = station.entry(PEERS, base.id)
            first = station.level is not Level.STAGING_BASE or station.id < base.id
            if base.level is Level.STAGING_BASE and first and (met or base in alike):
                yield station, base, base.id


def _pair_locally(decision: Decision, hub_id: str) -> None:
    """Pairs with an EOC on this installation, unless somebody has just paired with another."""
    peer = decision.latest(PEERS, UPLINK)
    if peer is None or peer.local:
        pair(decision, local=True, station_id=hub_id)


def exchange_locally(post: Post, station: Incident, hub: Incident, peer_id: str) -> None:
    current = uplink(station)
    if peer_id == UPLINK and (current is None or current.station_id != hub.id):
        post.keep(station.id, LINK, "link.paired", partial(_pair_locally, hub_id=hub.id))
    for _ in range(2 + len(waiting(station, peer_id)) + len(waiting(hub, station.id))):
        before = station.seq, hub.seq
        up = make_bundle(station, peer_id, post.clock())
        take_bundle(post, hub.id, station.id, up, live=True, local=True, ended=False)
        down = make_bundle(hub, station.id, post.clock(), heard=up)
        take_bundle(post, station.id, peer_id, down, live=True, local=True)
        if before == (station.seq, hub.seq):
            break


def lose(
    decision: Decision, peer_id: str, heard_at: datetime | None, trouble: Trouble | None
) -> None:
    """Marks the link to a peer as lost, and logs that if it was live and the peer not withdrawn."""
    peer, standing = decision.latest(PEERS, peer_id), decision.latest(STATIONS, peer_id)
    if peer is None:
        return
    last = (heard_at or decision.now) if peer.live else peer.heard_at
    decision.set_fields_of_any_group(
        PEERS, peer_id, live=False, heard_at=last, trouble=trouble or peer.trouble
    )
    if peer.live and not (standing and standing.withdrawn):
        decision.note(f"與{peer.name}的連線中斷", f"The link with {peer.name} is lost")


def note_silences(post: Post, incidents: list[Incident], talking: set[tuple[str, str]]) -> None:
    """Marks as lost every live link that has gone silent.

    `talking` holds the (incident id, peer id) of each local link that is working. A remote link is
    silent if it has not been heard within `SILENCE`.
    """
    live = [(each, peer) for each in incidents for peer in each.entries(PEERS) if peer.record.live]
    heard = post.links.heard() if any(not peer.record.local for _, peer in live) else {}
    for incident, peer in live:
        heard_at = heard.get((incident.id, peer.record.key_id or peer.id))
        recent = heard_at is not None and abs(post.clock() - heard_at) < SILENCE
        if not ((incident.id, peer.id) in talking if peer.record.local else recent):
            losing = partial(lose, peer_id=peer.id, heard_at=heard_at, trouble=None)
            post.keep(incident.id, LINK, "link.lost", losing)
