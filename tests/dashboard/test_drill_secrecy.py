"""Trainees cannot read a drill's coming injects on a screen, on paper or as events."""

import pytest

from tests.kit.reading import odf_content
from tests.kit.site import Site, words
from tests.kit.tent import Tent, actor

CONTROLLER = actor("controller")
SECRET = "機密"  # Everything that trainees must not read has this word in it.
EXPECTS = {"expects": "case.report"}
INJECTS = [
    {"minute": 0, "title": "圍牆倒塌", "text": "1 名路人受傷", "notes": "機密答案"} | EXPECTS,
    {"minute": 1, "title": "機密舊稿", "text": "機密舊文"} | EXPECTS,
    {"minute": 2, "title": "機密保留", "held": True},
    {"minute": 50, "title": "機密稍後", "text": "機密內文", "to": "engineering"},
    {"minute": 51, "title": "機密刪除"},
]


@pytest.fixture
def site(tmp_path):
    tent = Tent(tmp_path / "post", drill=True)
    site = Site(tent)
    site.watchers = [site.watch(role) for role in ("planning", "lead", "eoc")]
    site.watchers.append(site.watch("wall", "/wall"))
    for type, data in [
        (
            "drill.load",
            {"name": "舊", "minutes": 9, "injects": [{"minute": 0, "title": "機密前稿"}]},
        ),
        ("drill.load", {"name": "餘震", "minutes": 60, "injects": INJECTS}),
        ("inject.edit", {"entry": "2", "title": "機密二稿"}),
        ("inject.edit", {"entry": "2", "title": "瓦斯外洩", "text": "", "notes": "機密答案"}),
        ("drill.pace", {"speed": 1}),
        ("inject.add", {"minute": 40, "title": "機密新增"}),
        ("inject.edit", {"entry": "4", "title": "機密改名"}),
        ("inject.hold", {"entry": "6"}),
        ("inject.remove", {"entry": "5"}),
    ]:
        tent.do(type, CONTROLLER, **data)
        site.push()
    tent.clock.advance(minutes=5)
    tent.do("inject.answer", inject=2, text="已關閉瓦斯")
    site.push()
    return site


def test_no_screen_callback_or_paper_has_them(site):
    replies = [site.wind_back(site.tent.clock())]
    for store, output, value in [
        ("search-query", "search-result", {"words": "機"}),
        ("log-query", "log-results", {"page": 1}),
        ("lookup", "lookup-result", {"form": 9}),
        ("lookup", "lookup-result", {"document": "review"}),
        ("lookup", "lookup-result", {"kind": "scenario", "entry": "-"}),
        ("lookup", "lookup-result", {"find": "injects"}),
        ("path", "page", None),
    ]:
        replies.append(site.call(output, store, value, page="/drill"))
    for watcher in site.watchers:
        watcher.read()
    papers = [odf_content(site.file(each)) for each in ("documents/review.odt", "forms/9.odt")]
    for text in (*map(words, replies), *papers, *(each.traffic for each in site.watchers)):
        assert SECRET not in text
    assert "瓦斯外洩" in site.watchers[0].traffic
    assert "機密改名" in str(site.watch("controller").read())


@pytest.mark.parametrize("role", ["planning", "lead", "wall", "eoc"])
def test_the_events_route_pages_without_gaps_and_without_them(site, role, monkeypatch):
    monkeypatch.setattr("dashboard.api.EVENTS_PER_PAGE", 3)
    events, text, more = [], "", True
    while more:
        reply = site.get(f"{site.api}/events?after={len(events)}", role)
        events, text, more = events + reply.json["events"], text + words(reply), reply.json["more"]
    assert [each["seq"] for each in events] == list(range(1, site.tent.incident.seq + 1))
    assert (SECRET in text, "1 名路人受傷" in text, "瓦斯外洩" in text) == (False, True, True)
    assert {each["previous_hash"] for each in events[2:]} == {""}
    assert "case.report" not in text


def test_the_controller_reads_them_and_so_does_everybody_once_the_drill_is_over(site):
    assert "機密內文" in words(site.get(f"{site.api}/events", "controller"))
    site.tent.do("drill.end", CONTROLLER)
    assert "機密內文" in words(site.get(f"{site.api}/events"))
    assert "機密答案" in site.tent.paper("review")
