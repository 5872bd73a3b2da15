"""Reporting damage from the screen."""

from playwright.sync_api import expect

from tests.kit.browsing import PHONE, press, save, shown


def test_a_phone_reports_damage_with_only_its_facts_and_a_second_line_verifies_it(
    devices, incident
):
    phones = [
        devices.open(incident, "lead", "/damage", group="emergency_services", size=PHONE, lang=lang)
        for lang in ("zh", "en")
    ]
    for phone, names in zip(
        phones, (("路樹災情", "路樹傾倒", "消防"), ("Trees", "Fallen tree", "Police")), strict=True
    ):
        shown(phone).locator("summary", has_text=names[0]).click()
        press(shown(phone), names[1])
        expect(phone.locator(".editor [data-field=fallen]")).to_be_visible()
        expect(phone.locator(".editor [data-field=depth]")).to_have_count(0)
        expect(phone.locator(".editor [data-field=signs] input")).to_have_count(7)
        save(phone, place="中山區演練路 9 號", fallen=2, line=names[2])
    planning = devices.open(incident, "planning", "/damage")
    expect(shown(planning)).to_contain_text("全倒 2 株")
    press(shown(planning), "併入原案")
    expect(shown(phones[1])).to_contain_text("Verified Fire · Police")


def test_a_map_follows_cases_by_fetching_only_the_points_that_changed(devices, incident):
    first = incident.do("case.report", type="fallen_tree", position="25.05,121.55")
    tablet = devices.open(incident, "planning", "/damage")
    page, answers = shown(tablet), []
    page.locator(".map-window").scroll_into_view_if_needed()
    expect(page.locator(".dot.open")).to_have_text(["⚑"])
    tablet.on("response", lambda reply: "/layers" in reply.url and answers.append(reply))
    incident.do("case.report", type="flooded_road", position="25.05,121.55", trapped=1)
    expect(page.locator(".dot.open")).to_have_text(["⚑2!"])
    incident.do("case.edit", entry=first, status="false")
    expect(page.locator(".dot.open")).to_have_text(["⚑!"])
    changes = [each.json() for each in answers]
    assert [each for each in changes if each["whole"]] == []
    assert sum(len(each["added"].get("open", [])) for each in changes) == 1
