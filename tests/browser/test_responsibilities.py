import pytest
from playwright.sync_api import expect

from dashboard.installation import Options, open_access
from forms.organisation import Group
from state.roles import Role
from tests.kit.browsing import HOST, PHONE, live, press, save, shown, submit, wind_on
from tests.kit.tent import taipei

LANGUAGES = pytest.mark.parametrize("lang", ["zh", "en"])


def saying(lang):
    return lambda zh, en: zh if lang == "zh" else en


def checklist(tab):
    return shown(tab).locator(".responsibilities:visible")


def holder(incident, seat):
    return next(row["name"] for row in incident.form(5)["rows"] if row["seat"] == seat)


def code_of(served):
    access = open_access(Options(served.data), "real", lambda: taipei(20, 8, 30))
    return access.invite(Role.LEAD, Group.HUMANITARIAN).code


def join(devices, incident, name, function, lang):
    tab, base = devices.blank(PHONE), f"http://{HOST}:{incident.served.port}"
    tab.context.add_cookies([{"name": "post_lang", "value": lang, "url": base}])
    tab.goto(f"{base}/join/{code_of(incident.served)}")
    tab.fill("[name=name]", name)
    tab.get_by_label(function, exact=True).check()
    tab.click("[type=submit]")
    return live(tab)


@LANGUAGES
def test_whoever_joins_takes_their_seat_and_lands_on_its_checklist(devices, post, lang):
    say = saying(lang)
    first = join(devices, post, "黃○芬", say("醫療救護", "Medical"), lang)
    expect(checklist(first)).to_contain_text(say("負責人：黃○芬", "Held by 黃○芬"))
    expect(checklist(first)).to_contain_text(say("協助：消防局", "Assisted by: Fire Department"))
    first.reload()
    for count, item in enumerate(("triage", "hospital", "medical_needs")):
        expect(checklist(first)).to_contain_text(f"{count}/3")
        first.wait_for_timeout(700)
        checklist(first).locator(f"[data-item={item}] .box").click()
    expect(checklist(first)).to_contain_text(say("都已處理", "All seen to"))
    expect(checklist(first).locator("ol")).to_be_hidden()

    second = join(devices, post, "方○文", say("醫療救護", "Medical"), lang)
    expect(second.locator(".toast")).to_contain_text(say("已儲存", "Saved"))
    assert holder(post, "medical") == "黃○芬"


@LANGUAGES
def test_a_lead_chooses_at_home_and_is_asked_before_replacing_a_holder(devices, incident, lang):
    say = saying(lang)
    incident.do("seat.assign", seat="repair", name="宋○光")
    lead = devices.open(incident, "lead", group="engineering", name="李○宏", lang=lang)
    expect(checklist(lead)).to_have_count(0)
    press(shown(lead).locator(".seat-choice"), say("工程搶修", "Repair"))
    submit(lead)
    expect(lead.locator(".editor")).to_contain_text("宋○光")
    press(lead, say("改由我負責", "I hold it from now on"))
    expect(checklist(lead)).to_contain_text("李○宏")
    press(checklist(lead), say("排除現場障礙", "Clear obstacles from the scene"))
    save(lead, work="清運")
    expect(checklist(lead).locator(".evident")).to_have_attribute("data-item", "obstacles")


def test_a_tick_made_offline_shows_as_waiting_until_it_is_saved(devices, incident):
    lead = devices.open(incident, "lead", group="logistics")
    box = checklist(lead).locator("[data-item=meals] .box")
    lead.context.set_offline(True)
    box.click()
    expect(box).to_have_attribute("data-unsent", "")
    lead.context.set_offline(False)
    expect(box).to_have_attribute("aria-pressed", "true")
    expect(box).not_to_have_attribute("data-unsent", "")


@LANGUAGES
def test_plannings_first_hour_keeps_the_wall_calm_until_a_seat_is_overdue(devices, post, lang):
    say = saying(lang)
    planning = devices.open(post, "planning", lang=lang)
    wall = devices.open(post, "wall", "/wall", lang=lang)
    expect(wall.locator(".seat.unnotified")).to_have_count(13)
    press(checklist(planning), say("標定災害現場", "Place the scene"))
    save(planning, position="25.05, 121.53")
    checklist(planning).locator("[data-item=notify] .does").click()
    save(planning, expected_at="0920")
    press(checklist(planning), say("律定無線電頻道", "Agree the radio channels"))
    save(planning, command="CH1", engineering="CH4")
    expect(checklist(planning)).to_contain_text("3/5")
    lead = devices.open(post, "lead", group="engineering", lang=lang)
    expect(shown(lead)).to_contain_text(say("無線電 CH4 · 指揮 CH1", "Radio CH4 · Command CH1"))

    wind_on(post, taipei(20, 9, 10), planning)
    expect(wall.locator("[data-spot=medical]")).to_contain_text(say("預計 09:20", "Due 09:20"))
    expect(wall.locator(".seat.overdue")).to_have_count(0)
    wind_on(post, taipei(20, 9, 21), planning)
    expect(wall.locator(".seat.overdue")).to_have_count(13)
