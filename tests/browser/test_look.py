"""The measurable part of the look."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from forms.staff.meetings import Topic
from tests.kit.browsing import HOST, PHONE, TABLET, WALL, go, press, shown
from tests.kit.examples import MARKUP, READERS, marked_up
from tests.kit.ground import photo

BOARDS = ["map", "crews", "casualties"]
PAGES = ["", *BOARDS, *(f"forms/{form}" for form in range(1, 10)), "cycle", "devices"]
PAGES += ["handover", "reports", "records", "damage", "quick", "lists", "drill"]
PAGES += ["supply", "link", "alerts"]

BY_LEVEL = {"eoc": ["", "inbox", "link"], "staging_base": ["teams"]}

SMALLEST_TEXT = """() => {
  const texts = document.createTreeWalker(document.querySelector(".wall"), NodeFilter.SHOW_TEXT);
  const sizes = [];
  while (texts.nextNode()) {
    const holder = texts.currentNode.parentElement;
    if (holder.checkVisibility()) sizes.push(parseFloat(getComputedStyle(holder).fontSize));
  }
  return Math.min(...sizes);
}"""
OVERFLOW = """() => {
  const { scrollWidth, clientWidth, scrollHeight, clientHeight } = document.documentElement;
  return { sideways: scrollWidth > clientWidth, down: scrollHeight > clientHeight };
}"""
SHOW_TOGETHER = """(names) => document.querySelectorAll("[data-page]")
  .forEach((page) => page.toggleAttribute("data-current", names.includes(page.dataset.page)))"""
TABLES_CUT_OFF = """() => [...document.querySelectorAll(".slide table")]
  .filter((table) => table.offsetWidth > table.closest(".panel").clientWidth).length"""
SMALL_TARGETS = """() => [...document.querySelectorAll("button, select, textarea, summary, input")]
  .map((node) => node.closest(".options label") ?? node)
  .filter((node) => node.checkVisibility() && Math.min(node.offsetWidth, node.offsetHeight) < 44)
  .map((node) => node.outerHTML.slice(0, 120))"""


@pytest.mark.parametrize(("lang", "scale"), [("zh", 1), ("en", 1), ("zh", 2)])
def test_the_wall_fills_the_screen_without_scrolling_in_text_of_20_px(devices, demo, lang, scale):
    size = {side: pixels * scale for side, pixels in WALL.items()}
    wall = devices.open(demo, "wall", "/wall", lang=lang, size=size)
    for form in (*range(1, 10), None):
        demo.do("wall.show", form=form)
        expect(wall.locator("main h2").first).to_contain_text(
            str(form or {"zh": "目標", "en": "Objectives"}[lang])
        )
        assert wall.evaluate(OVERFLOW) == {"sideways": False, "down": False}
        assert wall.evaluate(SMALLEST_TEXT) >= 20 * scale, form
        if form in (5, None):
            expect(wall.locator("[data-spot=shelter]")).to_be_in_viewport(ratio=1)
    for board, sign in zip(
        BOARDS, ("main > .map-panel .pin", "main .rested", "main .xtick"), strict=True
    ):
        demo.do("wall.show", board=board)
        expect(wall.locator(sign).first).to_be_visible()
        assert wall.evaluate(OVERFLOW) == {"sideways": False, "down": False}
        assert wall.evaluate(SMALLEST_TEXT) >= 20 * scale, board
    assert (
        wall.locator("main .legend .layers").first.evaluate("n => getComputedStyle(n).display")
        != "none"
    )
    meeting = {"period": 3, "kind": "decision"}
    demo.do("meeting.start", **meeting)
    for topic in Topic:
        demo.do("briefing.show", topic=topic)
        expect(wall.locator(".strip .on")).to_have_text(topic.label.to(lang))
        assert wall.evaluate(OVERFLOW) == {"sideways": False, "down": False}
        assert wall.evaluate(SMALLEST_TEXT) >= 20 * scale, topic
        assert wall.evaluate(TABLES_CUT_OFF) == 0, topic
    demo.do("meeting.undo", **meeting)
    wall.set_viewport_size(PHONE)
    expect(wall.locator("[data-spot=shelter]")).to_be_visible()
    assert not wall.evaluate(OVERFLOW)["sideways"]


@pytest.mark.parametrize(
    ("level", "lang"), [("eoc", "en"), ("staging_base", "zh"), ("scene_station", "en")]
)
def test_the_other_levels_walls_and_phones_fit_too(devices, demo, level, lang):
    incident = demo.served.only_incident(level)
    wall = devices.open(incident, "wall", "/wall", lang=lang)
    assert wall.evaluate(OVERFLOW) == {"sideways": False, "down": False}
    assert wall.evaluate(SMALLEST_TEXT) >= 20
    phone = devices.open(incident, "planning", size=PHONE, lang=lang)
    for page in BY_LEVEL.get(level, [""]):
        go(phone, page)
        assert (phone.evaluate(OVERFLOW)["sideways"], phone.evaluate(SMALL_TARGETS)) == (
            False,
            [],
        ), page


@pytest.mark.parametrize(
    ("size", "lang"),
    [(TABLET, "en"), ({"width": 768, "height": 1024}, "zh"), (PHONE, "zh"), (PHONE, "en")],
    ids=str,
)
def test_every_page_fits_and_has_targets_for_gloves(devices, demo, size, lang):
    tablet = devices.open(demo, "planning", size=size, lang=lang)
    expect(tablet.locator(".next-meeting span span").first).to_be_visible()
    assert tablet.locator(".bar .incident .muted").evaluate("n => n.scrollWidth <= n.clientWidth")
    for page in PAGES:
        expect(go(tablet, page).locator(".card").first).to_be_visible()
        assert (tablet.evaluate(OVERFLOW)["sideways"], tablet.evaluate(SMALL_TARGETS)) == (
            False,
            [],
        ), page
    go(tablet, "forms/7").locator("header .primary").click()
    tablet.click(".editor summary")
    tablet.click(".editor .add-row")
    assert tablet.evaluate(SMALL_TARGETS) == []
    expect(tablet.locator(".editor [type=submit]")).to_be_in_viewport(ratio=1)
    tablet.goto(f"http://{HOST}:{demo.served.port}/incidents")
    tablet.locator(".editor input").first.focus()
    expect(tablet.locator(".editor [type=submit]")).to_be_in_viewport(ratio=1)


def serious(tab):
    """What axe finds in both themes. A theme changes only colours."""
    found = []
    for rules in ({}, {"runOnly": ["color-contrast"]}):
        before = tab.get_attribute("html", "data-theme")
        tab.evaluate("post.switchTheme()")
        theme = tab.get_attribute("html", "data-theme")
        assert {before, theme} == {"day", "night"}
        options = {"resultTypes": ["violations"], **rules}
        found += [
            (theme, each["id"], each["nodes"][0]["html"])
            for each in Axe().run(tab, None, options).response["violations"]
            if each["impact"] in ("serious", "critical")
        ]
    return found


@pytest.mark.parametrize(("level", "pages"), {"forward_post": PAGES, **BY_LEVEL}.items())
def test_axe_finds_nothing_serious_on_any_page(devices, demo, level, pages):
    desk = devices.open(demo.served.only_incident(level), "planning")
    for page in pages:
        go(desk, page)
    # Axe reads the whole document each time, so it is shown all the pages at once.
    desk.evaluate(SHOW_TOGETHER, pages)
    expect(shown(desk)).to_have_count(len(pages))
    assert serious(desk) == []


def test_a_stations_page_fits_a_phone_and_axe_finds_nothing_serious_on_it(devices, demo):
    centre = demo.served.only_incident("eoc")
    phone = devices.open(centre, "planning", f"/stations/{demo.id}", size=PHONE, lang="en")
    expect(shown(phone).locator("[data-spot=buildings]")).to_be_visible()
    assert (phone.evaluate(OVERFLOW)["sideways"], phone.evaluate(SMALL_TARGETS)) == (False, [])
    assert serious(phone) == []


def test_axe_finds_nothing_serious_on_the_wall_or_in_an_editor(devices, demo):
    assert serious(devices.open(demo, "wall", "/wall")) == []
    tablet = devices.open(demo, "check_in", "/forms/8")
    press(shown(tablet), "＋ 單位報到")
    assert serious(tablet) == []


def test_markup_typed_into_every_field_stays_text_on_every_page_map_and_chart(devices, incident):
    incident.upload(photo())
    tokens = {
        role: incident.served.token(role, "engineering" if role == "lead" else None)
        for role in READERS
    }
    for id, role, type, data in marked_up():
        if role in tokens and not type.startswith(("alarm.", "incident.close")):
            incident.send(type, data, id, tokens[role])
    incident.do("need.set", group="logistics", work="甲", resource=MARKUP, need=2)
    tablet = devices.open(incident, "planning", size=WALL)
    for page in PAGES:
        if page != "drill":
            go(tablet, page)
            assert tablet.locator("#injected").count() == 0, page
    go(tablet, "forms/6").locator(".chart").scroll_into_view_if_needed()
    expect(shown(tablet).locator(".ytick", has_text=MARKUP[:12]).first).to_be_visible()
    expect(go(tablet, "map").locator(".leaflet-tooltip", has_text=MARKUP).first).to_be_attached()
    go(tablet, "damage").locator(".case-map").scroll_into_view_if_needed()
    shown(tablet).locator(".dot").first.dispatch_event("click")
    expect(shown(tablet).locator(".leaflet-popup")).to_contain_text(MARKUP)
    assert tablet.locator("#injected").count() == 0
