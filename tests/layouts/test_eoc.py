"""The EOC's own pages as trees: a station's page, the wall's changes, and what is not offered."""

import json
import re

import pytest

from forms.incident import Level
from layouts.kit.live import still, to_tree
from layouts.kit.viewer import RenderContext, Viewer
from layouts.pages.desk import desk
from layouts.pages.wall import wall
from state.roles import Role
from tests.kit.city import City, Wire, go_round
from tests.kit.ground import at
from tests.kit.tent import Tent


@pytest.fixture
def centre(tmp_path):
    return Tent(tmp_path / "centre", name="City", level="eoc")


def nodes(tree):
    if isinstance(tree, list):
        yield tree
        for child in tree[2:]:
            yield from nodes(child)


def drawn(centre, role=Role.PLANNING, layout=desk):
    viewer = Viewer(role, None, "en", level=Level.EOC)
    return to_tree(
        still(layout(viewer), RenderContext(centre.incident, viewer, centre.clock())), {}
    )


def within(tree, name, value):
    return next(node for node in nodes(tree) if node[1].get(name) == value)


def page(centre, name, role=Role.PLANNING):
    return within(drawn(centre, role), "data-page", name)


def words(tree):
    return tree if isinstance(tree, str) else " ".join(filter(None, map(words, tree[2:])))


def actions(tree):
    return [json.loads(node[1]["data-action"]) for node in nodes(tree) if "data-action" in node[1]]


def test_a_stations_page_has_its_own_requests_instructions_and_papers_newest_first(tent):
    city = City(tent)
    tent.do("briefing.set", situation="三樓壓潰")
    tent.clock.advance(minutes=5)
    tent.do("report.issue", approver="王○明")
    city.centre.do("instruction.send", station=city.base.id, text="備妥搜救犬")
    go_round(tent)
    post, base = (page(city.centre, f"stations/{e.id}", Role.EOC) for e in (tent, city.base))

    assert "Situation 三樓壓潰" in words(post)
    assert re.findall(r"No\. (\d)", words(within(post, "data-spot", "papers"))) == ["2", "1"]
    assert re.findall(r"R\d", words(within(post, "data-spot", "requests"))) == ["R2", "R1"]
    assert ("回報瓦斯" in words(post), "備妥搜救犬" in words(post)) == (True, False)
    assert ("帳篷" in words(post), "帳篷" in words(base)) == (True, False)
    assert [each in words(base) for each in ("備妥搜救犬", "乙隊 9", "No requests")] == [True] * 3


def test_a_row_a_pin_and_an_item_of_needs_attention_each_open_the_station(tmp_path, centre):
    wire = Wire(tmp_path, centre, "松江", "scene_station", position=at(0, 0))
    centre.do("instruction.send", text="回報瓦斯")
    home, name = page(centre, ""), f"stations/{wire.tent.id}"
    for place in ("city-table", "card city-map wide", "attention"):
        assert name in [each.get("go") for each in actions(within(home, "className", place))]
    assert "Scene station" in words(page(centre, name))


def test_a_page_says_when_its_station_is_cut_off_withdrawn_or_on_an_older_version(tmp_path, centre):
    wire = Wire(tmp_path, centre, "松江")

    def says():
        shown = words(page(centre, f"stations/{wire.tent.id}"))
        return [each in shown for each in ("older version does", "out of date", "withdrawn")]

    assert says() == [False, False, False]
    bundle = wire.up()
    older = {"standing": bundle.standing.model_copy(update={"detail": None}), "express": None}
    wire.deliver(bundle.model_copy(update=older))
    assert says() == [True, False, False]
    centre.clock.advance(minutes=1)
    go_round(centre)
    assert says() == [True, True, False]
    wire.tent.do("incident.close", despite="anything")
    wire.sync()
    assert says() == [False, False, True]


def test_the_wall_marks_what_has_changed_in_the_last_half_hour(tmp_path, centre):
    wire = Wire(tmp_path, centre, "松江")

    def marks():
        found = nodes(drawn(centre, Role.WALL, wall))
        return [words(node) for node in found if node[1].get("className") == "change"]

    wire.tent.do("toll.set", trapped=7, sheltered=30)
    wire.sync()
    centre.clock.advance(minutes=31)
    assert marks() == []
    wire.tent.do("toll.set", trapped=15, sheltered=20)
    wire.sync()
    assert marks() == ["+8 in 30 min", "−10 in 30 min", "Sheltered −10", "+8"]
    centre.clock.advance(minutes=31)
    assert marks() == []


@pytest.mark.parametrize("role", [Role.PLANNING, Role.COMMANDER, Role.EOC])
def test_the_eoc_is_offered_nothing_of_a_tent(centre, role):
    centre.clock.advance(hours=13)
    whole = drawn(centre, role)
    of_a_tent = r"Form \d|checklist|Action plan|Hot zone|wind|People inside|Triage|the post…"
    # The quick reports name a post's forms where they say what they are counted from.
    offered = words(whole).replace(words(within(whole, "data-page", "quick")), "")
    assert re.findall(of_a_tent, offered) == []
    pages = {node[1]["data-page"] for node in nodes(whole) if "data-page" in node[1]}
    assert {each["go"] for each in actions(whole) if "go" in each} <= pages
    assert {"forms/9", "damage", "quick", "shelters", "supply", "lists", "link", "drill"} <= pages


def test_what_an_eoc_has_stored_in_a_posts_form_can_still_be_fetched(centre):
    def forms():
        files = (each.get("download", "") for each in actions(page(centre, "records")))
        return [each for each in files if each.endswith(".pdf")]

    assert forms() == ["forms/9.pdf"]
    centre.check_in("消防局")
    centre.do("site.add", place="松江路")
    centre.do("checklists.set", remarks="發電機待修")
    assert [each for each in forms() if "forms" in each] == [f"forms/{n}.pdf" for n in (9, 3, 8)]
    assert "發電機待修" in words(page(centre, "records"))


def test_an_empty_eoc_says_what_to_do_first_until_a_station_is_linked(tmp_path, centre):
    first = actions(page(centre, ""))
    assert [each["go"] for each in first[:3]] == ["link", "quick", "damage"]
    assert "Planning or the commander takes these steps" in words(page(centre, "", Role.EOC))
    Wire(tmp_path, centre, "松江")
    assert "Start here" not in words(page(centre, ""))
