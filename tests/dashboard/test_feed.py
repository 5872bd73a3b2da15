import re
from itertools import pairwise
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.installation import Options, open_post
from dashboard.outward import feed_reader
from dashboard.outward.feed import Memory, fetch, step
from dashboard.outward.feed_reader import newest_first
from state.registers import ALERTS, FEED
from state.storage.database import feed_answers, feed_hosts
from state.storage.feeds import Feeds
from tests.kit.city import read
from tests.kit.running.website import website
from tests.kit.standards import cap, geocode
from tests.kit.tent import Tent

SIGN_IN = "<WarningMessage><Warning>請先登入會員。</Warning></WarningMessage>".encode()
TOO_SOON = "<WarningMessage><Warning>限制存取間隔時間為3秒</Warning></WarningMessage>".encode()


@pytest.fixture
def agency(monkeypatch):
    """A feed's server. Readers' time passes only as they look at it, a quarter second each time."""
    with website() as server:
        server.seconds, server.times = 0, []

        def monotonic():
            server.seconds += 0.25
            return server.seconds

        def answer(path):
            server.times.append(server.seconds)
            return server.files.get(path, (404, b""))

        server.answer = answer
        clock = SimpleNamespace(monotonic=monotonic, sleep=lambda _: None)
        monkeypatch.setattr(feed_reader, "time", clock)
        monkeypatch.setattr("dashboard.outward.feed.time", clock)
        yield server


def atom(*links):
    """Returns an index whose entries are a second apart, oldest first."""
    entries = "".join(
        f"<entry><updated>2026-12-20T07:{n // 60:02}:{n % 60:02}+08:00</updated>"
        f'<link href="{each}"/></entry>'
        for n, each in enumerate(links)
    )
    return f'<feed xmlns="http://www.w3.org/2005/Atom">{entries}</feed>'.encode()


def listing(count):
    names = [f"/{n}" for n in range(count)]
    return {"/feed": atom(*names)} | {name: cap(name[1:]) for name in names}


def subscribe(tent, agency):
    tent.do("alert_feed.set", url=f"{agency.url}/feed")
    return Memory()


def step_until(done, *readers):
    for _ in range(20_000):
        if done():
            return
        for each in readers:
            step(*each)
    pytest.fail("it never happened")


def gaps(agency):
    return [later - earlier for earlier, later in pairwise(agency.times)]


def states(tent):
    return {row["identifier"]: row["state"] for row in read(tent, "alerts")["rows"]}


def warnings(tent):
    return [item.text.zh for item in tent.attention("alert:").values()]


def card(site, lang="zh"):
    return str(site.watch("planning", lang=lang).read()["alerts.feed"])


def test_a_feed_brings_this_citys_alerts_once_and_says_when_it_fails(tent, agency):
    port, known = agency.server_port, Memory()
    agency.files = {
        "/feed": atom("a.cap", "/far.cap"),
        "/a.cap": cap("a"),
        "/far.cap": cap("far", area=geocode("64")),
    }
    tent.do("alert_feed.set", url=f"127.0.0.1:{port}/feed")
    for _ in range(2):
        fetch(tent.post, tent.id, known)
    assert (states(tent), agency.asked.count("/a.cap"), tent.attention("feed")) == (
        {"a": "in_force"},
        1,
        {},
    )

    moved = cap("b", kind="Update", replaces="a", area=geocode("64"))
    agency.files |= {"/feed": atom("b.cap", f"http://localhost:{port}/other.cap"), "/b.cap": moved}
    fetch(tent.post, tent.id, known)
    assert (warnings(tent), "/other.cap" in agency.asked, bool(tent.attention("feed"))) == (
        [],
        False,
        True,
    )


def test_a_cancellation_that_a_feed_lists_first_and_without_an_area_still_cancels(tent, agency):
    bare = re.sub(rb"<info>.*</info>", b"", cap("b", kind="Cancel", replaces="a"), flags=re.S)
    agency.files, memory = {"/feed": atom("b.cap", "a.cap"), "/b.cap": bare}, Memory()
    tent.do("alert_feed.set", url=f"127.0.0.1:{agency.server_port}/feed")
    fetch(tent.post, tent.id, memory)
    agency.files["/a.cap"] = cap("a")
    for _ in range(2):
        fetch(tent.post, tent.id, memory)
    assert states(tent)["a"] == "cancelled"


def test_the_newest_of_300_come_first_and_a_new_entry_goes_ahead_of_the_rest(site, tent, agency):
    agency.files = listing(300)
    reader = (tent.post, tent.id, subscribe(tent, agency))
    step_until(lambda: len(states(tent)) == 2, reader)
    assert agency.asked == ["/feed", "/299", "/298"]
    assert "較早發布的示警可能還沒列出" in card(site)
    agency.files = listing(301)
    tent.clock.advance(minutes=1)
    step_until(lambda: len(states(tent)) == 4, reader)
    assert agency.asked[3:] == ["/feed", "/300", "/297"]


def test_incidents_and_workers_share_one_fetch_of_each_address_and_one_pace(
    tmp_path, database, agency
):
    first, second = (Tent(tmp_path, database=database) for _ in range(2))
    other = open_post(Options(tmp_path, database), first.clock)
    agency.files = listing(22)
    readers = [(each.post, each.id, subscribe(each, agency)) for each in (first, second)]
    step_until(lambda: len(agency.asked) == 2, *readers)
    assert first.incident.the(FEED).catching_up
    readers.append((other, first.id, Memory()))
    step_until(lambda: len(states(first)) == len(states(second)) == 22, *readers)
    assert agency.asked == ["/feed", *(f"/{n}" for n in reversed(range(22)))]
    assert min(gaps(agency)) >= 3
    assert not first.incident.the(FEED).catching_up

    later = Tent(tmp_path, database=database)
    fetch(later.post, later.id, subscribe(later, agency))
    assert (len(later.incident.records(ALERTS)), len(agency.asked)) == (22, 23)


def test_one_worker_gets_a_turn_and_another_takes_over_if_it_dies(tmp_path, database, agency):
    tent = Tent(tmp_path, database=database)
    agency.files, feeds = listing(1), Feeds(tent.post.log.engine)
    seen = feeds.turn(agency.url.removeprefix("http://"))
    assert [bool(feeds.begin(seen, 66)) for _ in range(2)] == [True, False]
    fetch(tent.post, tent.id, subscribe(tent, agency))
    assert (agency.times[0] >= 66, states(tent)) == (True, {"0": "in_force"})


@pytest.mark.parametrize("refusal", [TOO_SOON, (429, b"")])
def test_a_host_that_says_too_soon_is_given_longer_and_loses_no_alert(tent, agency, refusal):
    agency.files = listing(2) | {"/1": refusal}
    reader = (tent.post, tent.id, subscribe(tent, agency))
    step_until(lambda: len(agency.asked) == 3, reader)
    agency.files = listing(2)
    step_until(lambda: len(states(tent)) == 2, reader)
    assert agency.asked == ["/feed", "/1", "/1", "/1", "/0"]
    assert ([int(each) for each in gaps(agency)], tent.attention("feed")) == ([3, 6, 12, 3], {})


@pytest.mark.parametrize("path", ["/feed", "/0"])
@pytest.mark.parametrize(
    "reply",
    [
        SIGN_IN,
        (401, SIGN_IN),
        '{"Warning":"請先登入會員。"}'.encode(),
        "<html><p>請先登入會員。".encode(),
    ],
    ids=range(4),
)
def test_the_text_of_a_request_to_sign_in_is_shown_until_it_stops(site, tent, agency, path, reply):
    agency.files, memory = listing(1) | {path: reply}, subscribe(tent, agency)
    fetch(tent.post, tent.id, memory)
    assert all("請先登入會員。" in card(site, lang) for lang in ("zh", "en"))
    agency.files = listing(1)
    fetch(tent.post, tent.id, memory)
    assert ("登入" in card(site), states(tent)) == (False, {"0": "in_force"})


def test_setting_the_same_address_again_does_not_hide_its_failure(tent, agency):
    agency.files, memory = {"/feed": SIGN_IN}, subscribe(tent, agency)
    fetch(tent.post, tent.id, memory)
    subscribe(tent, agency)
    step(tent.post, tent.id, memory)
    assert tent.attention("feed")


def test_a_link_that_keeps_failing_goes_behind_the_others(tent, agency):
    agency.files = listing(9) | {"/8": (500, b"")}
    reader = (tent.post, tent.id, subscribe(tent, agency))
    for minute in range(1, 5):
        step_until(lambda asked=3 * minute: len(agency.asked) == asked, reader)
        tent.clock.advance(minutes=1)
    assert " ".join(agency.asked) == "/feed /8 /7 /feed /8 /6 /feed /8 /5 /feed /4 /3"


@pytest.mark.parametrize("area", ["63", "64"])
def test_an_alert_read_after_its_cancellation_is_not_logged_as_new(tent, agency, area):
    ended = cap("b", kind="Cancel", replaces="a", area=geocode(area))
    agency.files = {"/feed": atom("a", "b"), "/a": cap("a"), "/b": ended}
    fetch(tent.post, tent.id, subscribe(tent, agency))
    assert (states(tent)["a"], "豪雨 a" in str(tent.lines())) == ("cancelled", False)


def test_an_answer_is_kept_while_it_is_listed_and_fetched_again_if_its_date_changes(tent, agency):
    agency.files, memory = listing(3), subscribe(tent, agency)
    fetch(tent.post, tent.id, memory)
    agency.files["/feed"] = atom("/0", "/2")
    for _ in range(4):
        tent.clock.advance(hours=13)
        fetch(tent.post, tent.id, Memory())
    assert [agency.asked.count(f"/{n}") for n in range(3)] == [1, 1, 2]
    with tent.post.log.engine.connect() as connection:
        assert len(connection.execute(feed_answers.select()).all()) == 3


def test_opening_a_database_without_the_feeds_tables_adds_them(tent, agency, tmp_path):
    agency.files, memory = listing(1), subscribe(tent, agency)
    for table in (feed_answers, feed_hosts):
        table.drop(tent.post.log.engine)
    fetch(open_post(Options(tmp_path), tent.clock), tent.id, memory)
    assert states(tent) == {"0": "in_force"}


def test_links_are_ordered_by_dates_of_atom_and_rss_and_else_from_the_last():
    links = [
        ("ten", "2026-12-20T02:00:00Z"),
        ("eleven", "Sun, 20 Dec 2026 11:00:00 +0800"),
        ("first undated", ""),
        ("nine", "2026-12-20T09:00:00+08:00"),
        ("second undated", "soon"),
        ("ten", "2026-12-20T01:00:00+08:00"),
    ]
    assert newest_first(links) == [links[n] for n in (1, 0, 3, 4, 2)]


@given(
    st.lists(st.sampled_from(["Sun,", "20", "Dec", "0001", "9" * 30, "11:00", "+9999", "-", "T"]))
)
def test_no_date_loses_a_link(words):
    assert len(newest_first([("a", " ".join(words)), ("b", "2026-12-20")])) == 2
