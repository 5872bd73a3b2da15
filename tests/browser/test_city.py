"""Dispatch, teams, the link and alerts, from the screens."""

import pytest
from playwright.sync_api import expect

from forms.supply.catalogue import Catalogue, pieces
from tests.kit.browsing import downloaded, fill, go, live, press, save, shown, tap
from tests.kit.reading import pdf_text
from tests.kit.running.served import Served
from tests.kit.standards import cap


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    with Served(tmp_path_factory.mktemp("city")) as served:
        yield served
        assert "Traceback" not in served.output


def choose_file(tab, label, name, data):
    with tab.expect_file_chooser() as chooser:
        press(shown(tab), label)
    chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})


def issue_key(office, name):
    press(go(office, "link"), "＋ 核發金鑰")
    save(office, name=name)
    shown(office).locator("li", has_text=name).get_by_role("button", name="顯示金鑰").click()
    key = office.locator(".code.key").inner_text()
    office.click("#lookup-dialog .close")
    return key


def test_an_excavator_goes_from_shortfall_to_release_across_two_installations(
    devices, incident, city
):
    centre = city.open(name="應變中心", level="eoc")
    centre.do("stock.add", name="挖土機", count=1, provider="示範營造公司", mode="standby")
    planning, office = devices.open(incident, "planning"), devices.open(centre, "planning")
    lead = devices.open(incident, "lead", group="engineering")
    dispatcher = devices.open(centre, "eoc", "/supply", lang="en")

    key = issue_key(office, "松江")
    page = go(planning, "link")
    page.get_by_label("應變中心網址").fill(f"127.0.0.1:{city.port}/incidents")
    page.get_by_label("金鑰").fill(key.lower())
    press(page, "配對")
    expect(page).to_contain_text("● 連線中")

    press(shown(lead), "＋ 提出需求")
    fill(lead, work="清運", resource="怪手", need=1)
    types = lead.locator('.editor [data-field="capability"] .chips button')
    expect(types).to_have_text(pieces(Catalogue().find("挖土機").types))
    save(lead)
    tap(go(planning, "supply"), "核准，送應變中心")

    expect(shown(dispatcher)).to_contain_text(
        "示範營造公司 · 挖土機 · 1 free · Dispatch: on standby"
    )
    for step in ("Commit", "Set off"):
        press(shown(dispatcher), step)
        save(dispatcher)
    expect(shown(lead).locator(".attention")).to_contain_text("挖土機 1 運送中（示範營造公司）")

    press(go(planning, "forms/8"), "已抵達")
    save(planning, people=2)
    expect(shown(planning).locator("[data-total=vehicles]")).to_have_text("1")
    assert incident.form(6)["totals"] == {"怪手": {"need": 1, "have": 1, "request": 0}}
    expect(go(dispatcher, "").locator(".stations")).to_contain_text("2 / 1")

    press(shown(lead), "歸建")
    save(lead)
    expect(shown(planning).locator("[data-total=vehicles]")).to_have_text("0")
    expect(go(dispatcher, "supply").locator(".request h3")).to_contain_text("Released")
    printing = shown(dispatcher).get_by_role("button", name="Print").first
    assert "示範營造公司" in pdf_text(downloaded(dispatcher, printing.click))
    centre.do("incident.close", despite="anything")
    incident.do("link.end")


def test_with_no_link_a_report_and_an_instruction_travel_as_files(devices, incident, city):
    centre = city.open(name="應變中心", level="eoc")
    planning, office = devices.open(incident, "planning"), devices.open(centre, "planning")
    go(planning, "link").get_by_label("金鑰").fill(issue_key(office, "山區"))
    press(shown(planning), "配對")
    incident.do("report.issue", approver="王○明")
    expect(shown(planning)).to_contain_text("1 則待送")

    def carry(source, target):
        data = downloaded(source, lambda: press(go(source, "link"), "匯出傳遞檔"))
        go(target, "link")
        choose_file(target, "匯入傳遞檔…", "link.json", data)

    carry(planning, office)
    go(office, "").locator(".stations .papers button").click()
    press(office.locator("#lookup-dialog"), "簽收")
    press(shown(office), "指示")
    office.get_by_label("須立即處理").check()
    save(office, text="<b>回報</b>瓦斯")
    expect(go(office, "link")).to_contain_text("2 則待送")
    carry(office, planning)
    expect(shown(planning)).to_contain_text("無待傳資料")
    expect(go(planning, "reports")).to_contain_text("本系統 · 林○華")
    expect(planning.locator(".instruction-banner")).to_contain_text("應變中心指示：<b>回報</b>瓦斯")
    expect(go(office, "").locator(".attention")).to_contain_text("1 則指示待送")
    press(planning.locator(".instruction-banner"), "收到並回覆")
    save(planning, reply="已關")
    expect(planning.locator(".instruction-banner")).to_have_count(0)
    centre.do("incident.close", despite="anything")


def test_a_base_sends_a_team_to_a_scene_station_that_is_then_raised(devices, city):
    base, scene = (
        city.open(name="據點", level="staging_base"),
        city.open(name="市場", level="scene_station"),
    )
    at_base, at_scene = devices.open(base, "planning"), devices.open(scene, "planning")
    assert at_scene.locator("nav > [data-tab]").count() == 4
    expect(shown(at_base)).to_contain_text("市場")
    press(shown(at_base), "＋ 隊伍報到")
    save(at_base, name="國際隊", people=24, origin="國際隊伍", capabilities="搜救犬")
    press(shown(at_base), "派遣")
    at_base.locator(".editor").get_by_role("button", name="市場").click()
    save(at_base)
    tap(shown(at_scene).locator(".waiting"), "報到")
    expect(shown(at_base)).to_contain_text("在市場")

    press(shown(at_scene), "升級為前進指揮所")
    press(at_scene.locator(".question-box"), "確定")
    expect(at_scene.locator("nav > [data-tab]")).to_have_count(7)
    expect(go(live(at_scene), "forms/8").locator("[data-total=people]")).to_have_text("24")

    go(at_scene, "alerts")
    choose_file(at_scene, "匯入 CAP…", "a.cap", cap(expires="2099-01-01T00:00:00+08:00"))
    expect(shown(at_scene).locator(".request")).to_contain_text("注意 <b>積水")
