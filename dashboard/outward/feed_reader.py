"""Reads a feed one request at a time, sharing its answers and its pace with every other reader."""

import time
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from urllib.parse import urlsplit

from dashboard.exchange.standards.contents import Contents, read_contents
from dashboard.exchange.standards.markup import MOST_MEGABYTES, moment
from dashboard.exchange.standards.replies import other_reply, warning_in
from dashboard.outward.calls import Unreachable, call
from forms.city.alerts import Alert
from forms.fields import Problem, Text
from state.storage.feeds import Answer, Feeds, Turn, key_of

Link = tuple[str, str]  # an address, and the date that the feed gives for it

FETCH_EVERY_SECONDS = 60
PAUSE_SECONDS = 3.0  # NCDR refuses a request that comes sooner after the last
MOST_LINKS = 1000  # the newest this many of a feed's links are followed
_LONGEST_PAUSE_SECONDS = 60
_LONGEST_CALL_SECONDS = 60
_PROMPT_TRIES = 3  # a link that has failed this often waits behind all the others
_UNDATED = datetime.min.replace(tzinfo=UTC)


class _TooSoon(Problem):
    """Raised when a host refuses a request for coming too soon after another."""


def _date(link: Link) -> datetime:
    with suppress(Problem):
        return moment(link[1], "updated") or _UNDATED
    with suppress(Problem, ValueError, OverflowError):
        return moment(parsedate_to_datetime(link[1]).isoformat(), "pubDate") or _UNDATED
    return _UNDATED


def newest_first(links: list[Link]) -> list[Link]:
    """Returns each address once. Where dates do not tell, a later entry counts as newer."""
    dates: dict[str, str] = {}
    for address, date in sorted(links, key=_date)[::-1]:
        dates.setdefault(address, date)
    return list(dates.items())


def _download(url: str) -> bytes:
    """Returns what is at an address, or raises `Problem` if it is not CAP, EDXL or a feed."""
    try:
        status, data = call(url, MOST_MEGABYTES, longest=_LONGEST_CALL_SECONDS)
    except Unreachable as error:
        raise Problem(f"連不上（{error}）", f"it cannot be reached ({error})") from None
    try:
        if status != 200:
            reply = other_reply(data)
            zh, en = (f"。{reply.message.zh}", f". {reply.message.en}") if reply else ("", "")
            raise Problem(f"回應 HTTP {status}{zh}", f"it answers HTTP {status}{en}")
        read_contents(data, url)
    except Problem as problem:
        if status == 429 or "存取間隔" in warning_in(data):
            raise _TooSoon(*problem.message) from None
        raise
    return data


class FeedReader:
    """One incident's view of a feed. `refresh` reads the shared answers, and `ask` adds one."""

    def __init__(self, feeds: Feeds, url: str) -> None:
        self.url = url
        self._feeds = feeds
        self._host = urlsplit(url).netloc.lower()
        self._key = key_of(url)
        self._turn: Turn | None = None
        self._turn_seen_at = 0.0
        self._index: Answer | None = None
        self._listing = Contents()
        self._links: dict[str, Link] = {}  # by key, newest first
        self._strays: list[str] = []
        self._failed: dict[str, Answer] = {}
        self._asked_again = False
        self.alerts: dict[str, list[Alert]] = {}  # by the key of the answer that held them

    def refresh(self) -> set[str] | None:
        """Reads the answers stored since the last call, and returns the keys to look at again.

        A new index brings up every key. Returns None if no request has begun or ended.
        """
        turn = self._feeds.turn(self._host)
        if turn == self._turn:
            return None
        self._turn, self._turn_seen_at = turn, time.monotonic()
        index = self._feeds.answers([self._key]).get(self._key)
        new_index = index != self._index
        if new_index:
            self._index, self._asked_again = index, False
            self._read_index()
        answers = self._feeds.answers(self._links.keys() - self.alerts.keys())
        self._failed = {key: each for key, each in answers.items() if each.trouble}
        arrived = answers.keys() - self._failed.keys()
        for key in arrived:
            self.alerts[key] = self._stored(key, self._links[key][0]).alerts
            time.sleep(0)
        return set(self.alerts) if new_index else arrived

    def _stored(self, key: str, address: str) -> Contents:
        body = self._feeds.body(key)
        return read_contents(body, address) if body else Contents()

    def _read_index(self) -> None:
        self._listing = self._stored(self._key, self.url)
        self._links, self._strays = {}, []
        for link in newest_first(self._listing.links)[:MOST_LINKS]:
            # A feed must not be able to steer the server to another host.
            if urlsplit(link[0]).netloc.lower() == self._host:
                self._links[key_of(*link)] = link
            else:
                self._strays.append(link[0])
        self.alerts = {key: each for key, each in self.alerts.items() if key in self._links}
        self.alerts[self._key] = self._listing.alerts

    @property
    def answered(self) -> bool:
        return self._index is not None

    @property
    def unread(self) -> int:
        """Returns how many links have not been tried yet."""
        return len(self._links.keys() - self.alerts.keys() - self._failed.keys())

    @property
    def trouble(self) -> Text | None:
        if self._index and self._index.trouble:
            return self._index.trouble
        for key, (address, _) in self._links.items():
            if key in self._failed and (trouble := self._failed[key].trouble):
                return _about(address, trouble)
        if self._strays:
            elsewhere = Text("連到別的主機，不予讀取", "it is on another host, so it is not read")
            return _about(self._strays[0], elsewhere)
        return self._listing.problems[-1].message if self._listing.lost else None

    def ask_again(self) -> None:
        """Makes the index due now, however lately it was fetched."""
        self._asked_again = True

    def due(self, now: datetime) -> str | None:
        """Returns the key of what should be fetched next, or None if nothing should."""
        index = self._index
        if index is None or index.too_soon or self._asked_again:
            return self._key
        if abs(now.timestamp() - index.fetched_at) >= FETCH_EVERY_SECONDS:
            return self._key
        if index.trouble:
            return None
        waiting = {}
        for key in self._links:
            failed = self._failed.get(key)
            # A link that failed is tried once more each time that the index is read.
            if key not in self.alerts and (
                not failed or failed.too_soon or failed.turn < index.turn
            ):
                waiting[key] = failed.failures if failed and failed.failures >= _PROMPT_TRIES else 0
        return min(waiting, key=waiting.__getitem__, default=None)

    def ask(self, key: str, now: datetime) -> None:
        """Fetches and stores one address, unless it is too soon or another reader is first.

        The pause is timed from when this reader saw the last turn end, so that it does not depend
        on the workers' clocks agreeing.
        """
        last = self._turn
        if last is None or time.monotonic() - self._turn_seen_at < last.pause:
            return
        turn = self._feeds.begin(last, _LONGEST_CALL_SECONDS + 2 * PAUSE_SECONDS)
        if turn is None:
            return
        answer, body, pause = Answer(turn.number, now.timestamp()), None, PAUSE_SECONDS
        failures = self._failed[key].failures if key in self._failed else 0
        try:
            body = _download(self.url if key == self._key else self._links[key][0])
        except _TooSoon as problem:
            answer = answer._replace(failures=failures, trouble=problem.message, too_soon=True)
            pause = min(2 * max(last.pause, pause), _LONGEST_PAUSE_SECONDS)
        except Problem as problem:
            answer = answer._replace(failures=failures + 1, trouble=problem.message)
        except BaseException:
            self._feeds.abandon(turn, pause)  # the server may be stopping
            raise
        self._feeds.finish(turn, pause, key, answer, body)
        if key == self._key:
            self._feeds.tidy(self._links.keys(), now)


def _about(address: str, trouble: Text) -> Text:
    return Problem(*trouble).inside("url", Text(address[-60:], address[-60:])).message
