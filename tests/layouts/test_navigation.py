"""The tabs, More and the search, as trees."""

import json
from itertools import product

import pytest

from dashboard.icons import icon_styles
from forms.fields.search import Wanted
from forms.incident import Level
from forms.organisation import Group
from layouts.kit.icons import is_icon
from layouts.kit.live import to_tree
from layouts.kit.viewer import RenderContext, Viewer
from layouts.pages.desk import desk
from layouts.pages.navigation import PAGES, forms_row, more_sheet, navigation, pages_of
from layouts.panels.found import found_entries
from state.roles import READERS, Role
from tests.kit.running.served import ROOT
from tests.kit.site import Site
from tests.kit.tables import emic_cases

HOLDERS = [(role, None) for role in sorted(READERS - {Role.LEAD})]
HOLDERS += [(Role.LEAD, group) for group in Group]


def nodes(tree):
    if isinstance(tree, list):
        yield tree
        for child in tree[2:]:
            yield from nodes(child)


def having(component, prop):
    return [node[1] for node in nodes(to_tree(component, {})) if prop in node[1]]


def tabs(component, without=None):
    found = having(component, "data-tab")
    return [each["data-tab"] for each in found if each.get("className") != (without or "-")]


@pytest.mark.parametrize(("holder", "level"), list(product(HOLDERS, Level)), ids=str)
def test_a_tablet_has_five_tabs_and_a_desk_seven_and_more_has_each_other_page_once(holder, level):
    viewer = Viewer(*holder, "zh", level=level)
    row, sheet = navigation(viewer), more_sheet(viewer)
    on_a_tablet, on_the_desk = tabs(row, "wide-only"), tabs(row)
    assert len(on_a_tablet) <= 5
    assert len(on_the_desk) <= 7
    everything = sorted(on_a_tablet + tabs(sheet))
    assert everything == sorted(set(on_the_desk + tabs(sheet)))
    assert everything == sorted(on_the_desk + tabs(sheet, "narrow-only"))
    forms = [each["data-form-tab"] for each in having(forms_row(viewer), "data-form-tab")]
    if level is not Level.SCENE_STATION:
        tabbed = {name for name in pages_of(viewer) if not PAGES[name].under}
        # A post has the shelters under People, which the EOC lacks.
        tabbed |= {"shelters"} if viewer.at_the_eoc and not viewer.on_wall else set()
        assert {*everything, *forms} - {"forms"} == tabbed


@pytest.mark.parametrize(
    ("role", "group", "expected"),
    [
        (Role.PLANNING, None, ["", "forms", "map", "casualties", "cycle"]),
        (Role.LEAD, Group.EMERGENCY_SERVICES, ["", "crews", "casualties", "map", "forms"]),
        (Role.LEAD, Group.ENGINEERING, ["", "gauges", "map", "damage", "forms"]),
    ],
)
def test_a_tablets_tabs_are_its_holders_own_work(role, group, expected):
    assert tabs(navigation(Viewer(role, group, "zh")), "wide-only") == expected


def test_every_icon_that_a_page_or_a_script_names_is_in_the_styles():
    used = {
        each["data-icon"] for each in having(desk(Viewer(Role.PLANNING, None, "zh")), "data-icon")
    }
    used |= {page.mark for page in PAGES.values() if is_icon(page.mark)}
    for script in (ROOT / "assets/scripts").rglob("*.js"):
        used |= {each.split('"')[0] for each in script.read_text().split('dataset.icon = "')[1:]}
    assert [name for name in used if f'[data-icon="{name}"]'.encode() not in icon_styles()] == []


def found(tent, words, role=Role.PLANNING, group=None, lang="zh"):
    """Returns the action of each result, by the name of its register."""
    viewer = Viewer(role, group, lang)
    context = RenderContext(tent.incident, viewer, tent.clock())
    _, _, *sections = to_tree(found_entries(context, words, pages_of(viewer)), {})
    return {
        props["data-hits"]: [json.loads(hit[1]["data-action"]) for hit in hits]
        for _, props, _, *hits in sections
    }


@pytest.fixture
def busy(tent):
    unit = tent.check_in("松江分隊", 5, phone="0912-345-678")
    tent.do("crew.add", unit="松江分隊", name="一組", members=[{"name": "周大同"}])
    tent.do("site.add", place="松江路 1 號")
    tent.do("assignment.add", group="engineering", work="松江路支撐", deadline="2000")
    tent.do("casualty.add", status="missing", name="沈小美")
    tent.do("log.add", text="沈小美的家屬到場")
    return unit


@pytest.mark.parametrize("lang", ["zh", "en"])
def test_one_search_finds_every_kind_of_entry_and_leads_to_it(tent, busy, lang):
    results = found(tent, "松江", lang=lang)
    assert set(results) == {"units", "members", "crews", "sites", "assignments", "lines"}
    assert (results["units"][0]["go"], results["units"][0]["spot"]) == ("forms/8", busy)
    assert results["members"][0]["look"] == {"find": "members", "entry": busy}
    assert found(tent, " ") == found(tent, "沒有這個") == {}


@pytest.mark.parametrize("role", [Role.WALL, Role.EOC, Role.CONTROLLER])
@pytest.mark.parametrize("words", ["周大同", "沈小美", "0912-345-678"])
def test_a_search_tells_the_public_nothing_private(tent, busy, role, words):
    assert found(tent, words)
    assert found(tent, words, role) == {}


@pytest.mark.parametrize("holder", HOLDERS, ids=str)
def test_only_the_care_roles_search_casualties(holder):
    care = holder[0] in (Role.PLANNING, Role.COMMANDER)
    care |= holder[1] in (Group.EMERGENCY_SERVICES, Group.HUMANITARIAN)
    kinds = [each["data-hits"] for each in having(desk(Viewer(*holder, "zh")), "data-hits")]
    assert ("people" in kinds) == care


def test_a_search_gives_only_the_newest_five_of_a_kind(tent):
    for number in range(7):
        tent.do("log.add", text=f"瓦斯 {number}")
    newest = max(int(row["number"]) for row in tent.form(9)["rows"])
    spots = [each["spot"] for each in found(tent, "瓦斯")["lines"]]
    assert spots == [f"line-{newest - back}" for back in range(5)]


@pytest.mark.parametrize("role", [Role.PLANNING, Role.EOC])
def test_a_search_of_long_lists_reads_few_of_their_entries(tent, monkeypatch, role):
    Site(tent).take("cases", emic_cases(300), apply=True)
    for number in range(60):
        tent.do("log.add", text=f"第 {number} 次回報")
    read, fit = [], Wanted.fit
    monkeypatch.setattr(Wanted, "fit", lambda self, text: read.append(text) or fit(self, text))
    for words in ("示範路", "1", "示範路 123", "瓦斯", "回報"):
        read.clear()
        assert bool(found(tent, words, role)) == (words != "瓦斯")
        assert len(read) < 40


@pytest.mark.parametrize("words", ["搜救十二", "搜救012", "搜救 12", "#2"])
def test_an_old_line_that_fits_whole_comes_before_newer_ones_that_fit_in_part(tent, words):
    for number in ("第十二", *range(120, 128)):
        tent.do("log.add", text=f"搜救{number}到場")
    assert found(tent, words)["lines"][0]["spot"] == "line-2"


def test_the_public_cannot_search_for_what_a_correction_or_a_rename_has_replaced(tent):
    tent.do("casualty.add", status="missing", name="沈小美")
    tent.do("log.add", text="沈小美的家屬到場")
    tent.do("log.correct", entry=str(tent.form(9)["rows"][-1]["number"]), text="家屬到場")
    tent.do("site.edit", entry=tent.do("site.add", place="沈小美"), place="松江路 1 號")
    assert found(tent, "沈小美").keys() == {"sites", "lines"}
    assert found(tent, "沈小美", Role.EOC) == {}
