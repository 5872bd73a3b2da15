"""With two sites, screens say where the work is. `two_sites` lists what is at each."""

from playwright.sync_api import expect

from tests.kit.browsing import PHONE, field, go, press, save, shown
from tests.kit.residents import two_sites, walk_up


def test_crews_tasks_and_hazards_name_their_site_only_while_there_are_two(incident, devices):
    _, west = two_sites(incident)
    tab, wall = devices.open(incident, "planning"), devices.open(incident, "wall", "/wall")
    expect(wall.locator(".crews-panel li", has_text="甲組")).to_contain_text("東棟大樓 · 破門")
    expect(wall.locator(".hazards")).to_contain_text("瓦斯洩漏 · 西側旅館")
    expect(go(tab, "forms/7").locator(".task", has_text="吊掛樓板")).to_contain_text("西側旅館")
    expect(go(tab, "forms/4").locator(".at-sites")).to_have_text(["西側旅館", "全部災點"])
    incident.do("site.strike", entry=west, reason="重複")
    expect(shown(tab).locator(".at-sites")).to_have_count(0)
    expect(wall.locator(".crews-panel")).not_to_contain_text("東棟大樓")
    expect(go(tab, "forms/3").locator(".site-figures")).to_have_count(0)


def test_form_3_shows_and_takes_a_sites_figures_and_folds_insarags_fields(incident, devices):
    east, west = two_sites(incident)
    tab = devices.open(incident, "planning", "/forms/3", size=PHONE)
    first, second = (shown(tab).locator(f'.card[data-spot="{id}"]') for id in (east, west))
    expect(second).to_contain_text("C-12b")
    expect(first).not_to_contain_text("INSARAG")
    press(second, "人數")
    save(tab, trapped=6)
    expect(second.locator(".site-figures dd")).to_have_text(["1", "—", "6", "—", "—", "5"])
    press(first, "修改")
    expect(field(tab, "place")).to_be_visible()
    expect(field(tab, "insarag_code")).to_be_hidden()


def test_history_names_a_changed_site_as_it_is_called_now(incident, devices):
    east, west = two_sites(incident)
    task = incident.do("assignment.add", group="engineering", work="清運", site_id=east)
    incident.do("assignment.edit", entry=task, site_id=west)
    incident.do("site.edit", entry=west, object_name="西側飯店")
    tab = devices.open(incident, "planning", "/forms/7")
    change = shown(tab).locator(".history .differences").first
    expect(change).to_contain_text("災點 東棟大樓")
    expect(change).to_contain_text("→ 西側飯店")


def test_the_briefing_shows_the_building_once_there_is_one(incident, devices):
    incident.do("meeting.start", period=1, kind="decision")
    incident.do("briefing.show", topic="progress")
    wall = devices.open(incident, "wall", "/wall")
    expect(wall.locator(".slide .panel")).to_have_count(3)
    walk_up(incident)
    expect(wall.locator(".slide .elevation-totals")).to_contain_text("已搜索 2／10 戶")
    expect(wall.locator(".slide")).not_to_contain_text("王○明")
