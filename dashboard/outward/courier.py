"""Carries bundles: to the EOC over the network, and between stations on this installation.

Every worker does this. It does no harm if two workers carry the same letter, because the receiver
applies a letter only once.
"""

import json
import time
from collections import deque
from contextlib import suppress
from datetime import timedelta
from functools import partial

from dashboard.exchange.bundles import MOST_MEGABYTES, read_sealed, seal, unseal
from dashboard.outward.calls import Unreachable, call
from forms.city.link import UPLINK, Bundle, Trouble
from forms.fields import Problem
from state.city.bulletins.due import tell_held
from state.city.bundles import LinkTrouble, make_bundle, take_bundle
from state.city.letters import uplink, waiting
from state.city.links import LINK, exchange_locally, lose, neighbours, note_silences
from state.incident import Incident
from state.post import Post
from state.registers import CLOSURE
from state.storage.links import fingerprint

CALL_EVERY_SECONDS = 2.0
# A closed post goes on calling this long, for the receipt of its last report.
CALLS_AFTER_CLOSING = timedelta(hours=24)
# Stations on one installation exchange bundles whenever either has changed. They also do so this
# often, to pass on what changes with time alone.
_LOCAL_SECONDS = 30


def should_call(post: Post, incident: Incident) -> bool:
    peer, closed_at = uplink(incident), incident.the(CLOSURE).closed_at
    over = closed_at is not None and post.clock() - closed_at > CALLS_AFTER_CLOSING
    return bool(peer and peer.url) and not (over and not waiting(incident, UPLINK))


def _trouble_in(answer: bytes) -> Trouble:
    with suppress(ValueError, KeyError, TypeError):
        return Trouble(json.loads(answer)["error"]["trouble"])
    return Trouble.NOT_AN_EOC


def _exchange(url: str, key: str, bundle: Bundle) -> Bundle:
    address = f"{url}/api/v1/link/{fingerprint(key)}"
    try:
        status, answer = call(address, MOST_MEGABYTES, seal(bundle, key, "up"))
    except Unreachable:
        raise LinkTrouble(Trouble.UNREACHABLE) from None
    if status != 200:
        raise LinkTrouble(Trouble.UNREACHABLE if status >= 500 else _trouble_in(answer))
    try:
        return unseal(read_sealed(answer), key, "down")
    except LinkTrouble:
        raise
    except Problem:  # a router's sign-in page also answers with HTTP 200
        raise LinkTrouble(Trouble.NOT_AN_EOC) from None


def call_the_eoc(post: Post, incident_id: str, answers: deque[Bundle] | None = None) -> bool:
    """Exchanges one bundle with the EOC.

    Returns True if a letter was delivered in either direction, in which case more may be waiting.
    `answers` keeps the EOC's last answer between calls, so that what it holds is not sent again.
    """
    incident, secret = post.incident(incident_id), post.links.secret(incident_id, UPLINK)
    peer = uplink(incident)
    if not (peer and peer.url):
        return False
    bundle = make_bundle(incident, UPLINK, post.clock(), heard=answers.pop() if answers else None)
    try:
        if secret is None:  # the incident came here as an archive, which holds no key
            raise LinkTrouble(Trouble.REFUSED)
        answer = _exchange(peer.url, secret.key, bundle)
        if (now := uplink(incident)) is None or now.url != peer.url:
            return False  # the post was unpaired or paired again during the call
        post.links.note_heard(secret, post.clock())
        new = take_bundle(post, incident_id, UPLINK, answer, live=True)
    except LinkTrouble as failure:
        heard_at = post.links.heard().get((incident_id, UPLINK))
        # One failed call does not mark a live link as lost. `note_silences` does that once the
        # other end has been silent for long enough.
        if not (failure.trouble is Trouble.UNREACHABLE and peer.live):
            losing = partial(lose, peer_id=UPLINK, heard_at=heard_at, trouble=failure.trouble)
            post.keep(incident_id, LINK, "link.lost", losing)
        return False
    if answers is not None:
        answers.append(answer)
    express_id = answer.express.received_id if answer.express else ""
    receipts = (answer.received_id, express_id)
    return bool(new) or receipts != (peer.delivered_id, peer.express_delivered_id)


def keep_calling(post: Post, incident_id: str) -> None:
    answers = deque[Bundle](maxlen=1)
    while should_call(post, post.incident(incident_id)):
        if not call_the_eoc(post, incident_id, answers):
            time.sleep(CALL_EVERY_SECONDS)


class Neighbourhood:
    """Exchanges bundles between the posts, bases and EOC that share this installation."""

    def __init__(self, post: Post) -> None:
        self._post = post
        self._last: dict[tuple[str, str], tuple[int, int, float]] = {}

    def go_round(self, incidents: list[Incident]) -> None:
        post, talking = self._post, set()
        for incident in incidents:
            tell_held(post, incident)
        for station, hub, peer_id in list(neighbours(incidents)):
            period = post.clock().timestamp() // _LOCAL_SECONDS
            try:
                if self._last.get((station.id, hub.id)) != (station.seq, hub.seq, period):
                    exchange_locally(post, station, hub, peer_id)
                    self._last[station.id, hub.id] = (station.seq, hub.seq, period)
                    time.sleep(0)
                talking |= {(station.id, peer_id), (hub.id, station.id)}
            except LinkTrouble as failure:
                losing = partial(lose, peer_id=peer_id, heard_at=None, trouble=failure.trouble)
                post.keep(station.id, LINK, "link.lost", losing)
        note_silences(post, incidents, talking)
