"""Fetching a feed of public alerts."""

import time
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from urllib.parse import urlsplit

from dashboard.exchange.standards.contents import Contents, read_contents
from dashboard.exchange.standards.markup import MOST_MEGABYTES
from dashboard.outward.calls import Unreachable, call
from forms.city.alerts import Alert
from forms.fields import Problem, Text
from state.city.alerts import concerns, take_alert
from state.city.links import LINK, is_standing
from state.decision import Decision
from state.incident import Incident
from state.post import Post
from state.registers import FEED, ONLY

FETCH_EVERY_SECONDS = 60
MOST_LINKS = 100  # the most links followed in one round; the rest wait for the next


Link = tuple[str, str]


@dataclass
class Memory:
    """What is kept about a feed between fetches, so that a link is not read twice."""

    links: dict[Link, int] = field(default_factory=dict)  # how often each link has been tried
    held: dict[Link, list[Alert]] = field(default_factory=dict)


def should_fetch(incident: Incident) -> bool:
    return incident.the(FEED).on and is_standing(incident)


def _fetched(url: str) -> Contents:
    try:
        status, data = call(url, MOST_MEGABYTES)
    except Unreachable as error:
        raise Problem(f"連不上（{error}）", f"it cannot be reached ({error})") from None
    if status != 200:
        raise Problem(f"回應 HTTP {status}", f"it answers HTTP {status}")
    return read_contents(data, url)


def _note(decision: Decision, url: str, trouble: Text | None) -> None:
    feed = decision.incident.the(FEED)
    if feed.url == url:
        since = (feed.failing_since or decision.now) if trouble else None
        decision.set_fields_of_any_group(
            FEED, ONLY, failing_since=since, trouble=trouble and tuple(trouble)
        )


def _follow(url: str, link: str) -> list[Alert]:
    """Fetches the alerts at one of a feed's links.

    Raises `Problem` if the link is not on the feed's own host, because a feed must not be able to
    steer the server elsewhere.
    """
    try:
        if urlsplit(link).netloc != urlsplit(url).netloc:
            raise Problem("連到別的主機，不予讀取", "it is on another host, so it is not read")
        return _fetched(link).alerts
    except Problem as problem:
        raise problem.inside("url", Text(link[-60:], link[-60:])) from None


def fetch(post: Post, incident_id: str, memory: Memory) -> None:
    url, trouble = post.incident(incident_id).the(FEED).url, None
    try:
        listing = _fetched(url)
        memory.links = {link: memory.links.get(link, 0) for link in listing.links}
        memory.held = {link: each for link, each in memory.held.items() if link in memory.links}
        trouble = listing.problems[-1].message if listing.lost else None
    except Problem as problem:
        listing, trouble = Contents(), problem.message
    waiting = sorted(
        (each for each in listing.links if each not in memory.held), key=memory.links.__getitem__
    )
    for link in waiting[:MOST_LINKS]:
        memory.links[link] += 1
        try:
            memory.held[link] = _follow(url, link[0])
        except Problem as problem:
            trouble = problem.message
    # Every alert is considered again in each round, oldest first, because a cancellation concerns
    # this incident only once the alert that it cancels has been taken in.
    for alert in sorted(
        chain(listing.alerts, *memory.held.values()), key=lambda each: each.sent_at
    ):
        if concerns(post.loaded(incident_id), alert):
            post.keep(incident_id, LINK, "alert.received", partial(take_alert, alert=alert))
        time.sleep(0)
    post.keep(incident_id, LINK, "alert_feed.checked", partial(_note, url=url, trouble=trouble))


def keep_fetching(post: Post, incident_id: str) -> None:
    memory = Memory()
    last, url = 0.0, ""
    while should_fetch(incident := post.loaded(incident_id)):
        if incident.the(FEED).url != url or time.monotonic() - last >= FETCH_EVERY_SECONDS:
            last, url = time.monotonic(), incident.the(FEED).url
            fetch(post, incident_id, memory)
        time.sleep(1)
