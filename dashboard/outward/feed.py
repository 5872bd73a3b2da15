"""Brings a feed's public alerts into an incident."""

import random
import time
from dataclasses import dataclass
from functools import partial
from itertools import chain

from dashboard.outward.feed_reader import FeedReader
from forms.city.alerts import Feed
from state.city.alerts import take_alert, wanted
from state.city.links import LINK, is_standing
from state.decision import Decision
from state.incident import Incident
from state.post import Post
from state.registers import FEED, ONLY
from state.storage.feeds import Feeds

_LINKS_IN_A_MINUTE = 20
# Each wait is drawn from this range, so that no reader of a host always gets the next turn.
_WAIT_SECONDS = (0.1, 0.4)


@dataclass
class Memory:
    """What an incident knows of its feed between fetches."""

    reader: FeedReader | None = None
    noted: Feed | None = None  # the feed's state when it was last brought up to date


def should_fetch(incident: Incident) -> bool:
    return incident.the(FEED).on and is_standing(incident)


def _note(decision: Decision, reader: FeedReader) -> None:
    feed, trouble = decision.incident.the(FEED), reader.trouble
    if feed.url == reader.url:
        decision.set_fields_of_any_group(
            FEED,
            ONLY,
            failing_since=(feed.failing_since or decision.now) if trouble else None,
            trouble=trouble and tuple(trouble),
            catching_up=reader.unread > (0 if feed.catching_up else _LINKS_IN_A_MINUTE),
        )


def step(post: Post, incident_id: str, memory: Memory) -> bool:
    """Takes in what any reader has fetched, and makes at most one request.

    Returns False if there is nothing left to fetch for now.
    """
    incident = post.loaded(incident_id)
    feed = incident.the(FEED)
    if not feed.url:
        return False
    if memory.reader is None or memory.reader.url != feed.url:
        memory.reader = FeedReader(Feeds(post.log.engine), feed.url)
    reader = memory.reader
    fresh = reader.refresh()
    if fresh:
        new = chain.from_iterable(reader.alerts[key] for key in fresh)
        for alert in wanted(incident, new, list(chain(*reader.alerts.values()))):
            post.keep(incident_id, LINK, "alert.received", partial(take_alert, alert=alert))
            time.sleep(0)
    if reader.answered and (fresh is not None or feed != memory.noted):
        post.keep(incident_id, LINK, "alert_feed.checked", partial(_note, reader=reader))
        memory.noted = post.loaded(incident_id).the(FEED)
    key = reader.due(post.clock())
    if key:
        reader.ask(key, post.clock())
    return key is not None


def fetch(post: Post, incident_id: str, memory: Memory) -> None:
    """Reads an incident's feed and every link that is due, which takes 3 s for each request."""
    if memory.reader:
        memory.reader.ask_again()
    while step(post, incident_id, memory):
        time.sleep(0.01)


def keep_fetching(post: Post, incident_id: str) -> None:
    memory = Memory()
    while should_fetch(post.loaded(incident_id)):
        busy = step(post, incident_id, memory)
        time.sleep(random.uniform(*_WAIT_SECONDS) if busy else 1)
