"""Fetching a feed of public alerts."""

import time
from functools import partial
from urllib.parse import urlsplit

from dashboard.exchange.standards.contents import Contents, read_contents
from dashboard.exchange.standards.markup import MOST_MEGABYTES
from dashboard.outward.calls import Unreachable, call
from forms.fields import Problem, Text
from state.city.alerts import concerns, take_alert
from state.city.links import LINK, is_standing
from state.decision import Decision
from state.incident import Incident
from state.post import Post
from state.registers import FEED, ONLY

FETCH_EVERY_SECONDS = 60
MOST_LINKS = 100  # in one round. The rest wait for the next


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
        decision.update(FEED, ONLY, failing_since=since, trouble=trouble and tuple(trouble))


def fetch(post: Post, incident_id: str, read: set[tuple[str, str]]) -> None:
    """`read` holds the feed's links that need not be followed again.

    Links are followed only on the feed's own host: a feed must not steer the server elsewhere.
    """
    url, trouble = post.incident(incident_id).the(FEED).url, None

    def keep(found: Contents) -> None:
        for alert in found.alerts:
            if concerns(post.incident(incident_id), alert):
                post.keep(incident_id, LINK, "alert.received", partial(take_alert, alert=alert))

    try:
        listing = _fetched(url)
        keep(listing)
    except Problem as problem:
        listing, trouble = Contents(), problem.message
    read &= set(listing.links) if not trouble else read
    for link in [each for each in listing.links if each not in read][:MOST_LINKS]:
        try:
            if urlsplit(link[0]).netloc != urlsplit(url).netloc:
                raise Problem("連到別的主機，不予讀取", "it is on another host, so it is not read")
            keep(_fetched(link[0]))
            read.add(link)
        except Problem as problem:
            name, said = link[0][-60:], problem.message
            trouble = Text(f"{name}：{said.zh}", f"{name}: {said.en}")
    post.keep(incident_id, LINK, "alert_feed.checked", partial(_note, url=url, trouble=trouble))


def keep_fetching(post: Post, incident_id: str) -> None:
    read: set[tuple[str, str]] = set()
    last, url = 0.0, ""
    while should_fetch(incident := post.loaded(incident_id)):
        if incident.the(FEED).url != url or time.monotonic() - last >= FETCH_EVERY_SECONDS:
            last, url = time.monotonic(), incident.the(FEED).url
            fetch(post, incident_id, read)
        time.sleep(1)
