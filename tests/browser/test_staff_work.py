"""Meetings, handover, reports, documents and history, from the screen."""

from playwright.sync_api import expect

from tests.kit.browsing import (
    HOST,
    PHONE,
    downloaded,
    fill,
    go,
    live,
    press,
    save,
    shown,
    submit,
    tap,
    wind_on,
)
from tests.kit.reading import pdf_text
from tests.kit.running.served import eventually
from tests.kit.tent import taipei

SLIDES = ["災況與範圍", "搶救進度", "傷亡送醫", "動員能量", "可能問題", "計畫組"]
SLIDES += ["緊急服務組", "工程處置組", "人道服務組", "後勤組", "目標與指示"]


def read(tab, scope, label):
    press(scope, label)
    return tab.locator("#lookup-dialog")


def close_reading(tab):
    tab.keyboard.press("Escape")
    expect(tab.locator("#lookup-dialog")).to_be_hidden()


class Tent:
    """The screens of a post, and what people do on them in each cycle."""

    def __init__(self, devices, incident):
        self.incident = incident
        self.wall = devices.open(incident, "wall", "/wall")
        self.planning = devices.open(incident, "planning")
        self.commander = devices.open(incident, "commander", "/cycle", name="王○明")
        self.lead = devices.open(incident, "lead", group="engineering", name="李○宏")

    def at(self, *moment):
        tabs = (self.wall, self.planning, self.commander, self.lead)
        wind_on(self.incident, taipei(*moment), *tabs)

    def start(self, meeting):
        tap(go(self.planning, "cycle").locator(f'[data-spot="{meeting}"]'), "開始會議")

    def adjourn(self, tab):
        tap(shown(tab), "散會")
        expect(shown(tab).locator(".session")).to_have_count(0)

    def decide(self, period, changed, work, deadline):
        press(go(self.lead, ""), "寫報告")
        save(self.lead, text=f"第 {period} 期支撐進度")
        self.start(f"{period}:decision")
        page = go(self.commander, "cycle")
        seen = {"傷亡送醫": changed, "工程處置組": f"第 {period} 期支撐進度"}
        for title in SLIDES:
            expect(self.wall.locator(".briefing > header h2")).to_have_text(title)
            expect(page.locator(".turning h3")).to_contain_text(title)
            expect(self.wall.locator(".slide")).to_contain_text(seen.get(title, ""))
            if title != SLIDES[-1]:
                press(page, "下一頁 ›")
        press(page.locator(".slide .card").first, "修改")
        save(self.commander, objectives=f"第 {period} 期目標")
        press(page, "＋ 下達指示")
        save(self.commander, work=work, deadline=deadline, group="工程處置組")
        expect(self.wall.locator(".orders")).to_contain_text(f"{work}工程處置組 · 李○宏")
        expect(self.wall.locator(".orders")).to_contain_text("尚未確認")
        tap(shown(self.lead), "收到指示")
        expect(self.wall.locator(".orders")).not_to_contain_text("尚未確認")
        self.adjourn(self.commander)
        expect(self.wall.locator(".briefing")).to_have_count(0)

    def work_through(self, period, work):
        self.start(f"{period}:groups")
        session = go(self.lead, "cycle").locator(".session")
        expect(session).to_contain_text(work)
        tap(session, "完成")
        expect(shown(self.planning).locator(".session")).to_contain_text("已完成")
        self.adjourn(self.planning)

    def prepare(self, period):
        self.start(f"{period}:preparation")
        rows = shown(self.planning).locator(".session tbody tr")
        expect(rows.first.locator("[data-since]")).to_contain_text(" 分")
        for index in range(6):
            expect(self.wall.locator(".confirming .badge.warn")).to_have_count(6 - index)
            press(rows.nth(index), "確認無誤")
        expect(self.wall.locator(".confirming .badge.warn")).to_have_count(0)
        self.adjourn(self.planning)

    def report(self, title, **cover):
        page = go(self.planning, "reports")
        press(page, "發布通報")
        save(self.planning, **cover)
        row = page.locator(".records li").first
        expect(row).to_contain_text(f"{title} 尚未送達")
        press(row, "登記送達")
        save(self.planning, means="傳真", receiver="方○誠")
        expect(row).to_contain_text("傳真 · 方○誠")
        return downloaded(self.planning, lambda: press(row, "PDF"))


def test_two_whole_cycles_with_a_transfer_of_command_and_three_reports(devices, post):
    post.do("seat.assign", seat="commander", agency="消防局", name="王○明")
    post.do("seat.assign", seat="repair", agency="工務局", name="李○宏")
    post.do("toll.set", trapped=9, rescued=0)
    tent = Tent(devices, post)
    wall, planning = tent.wall, tent.planning

    tent.at(20, 9, 30)
    expect(wall.locator("main")).to_contain_text("市應變中心通報逾時（09:30）")
    tent.decide(1, "受困 9 人", "架設支撐", "1400")
    first = tent.report("第 1 報（初報）", support="請派吊車")
    expect(wall.locator("main")).not_to_contain_text("通報逾時")
    tent.at(20, 10, 30)
    tent.work_through(1, "架設支撐")
    post.do("toll.set", trapped=0, rescued=9)
    tent.at(20, 19, 30)
    tent.prepare(1)

    tent.at(20, 19, 50)
    page = go(tent.commander, "handover")
    press(page.locator("[data-spot=command]"), "修改")
    save(tent.commander, competent_agency="都發局", rescue_over="人命救助已完成")
    expect(page).to_contain_text("依要點應由都發局與現任不同")
    press(page, "轉移指揮權")
    save(tent.commander, name="楊○成", agency="都發局", remarks="B 棟仍在傾斜")
    incoming = devices.open(post, "commander", "/handover", name="楊○成")
    log = read(incoming, shown(incoming), "閱讀並接任")
    expect(log).to_contain_text("B 棟仍在傾斜")
    expect(wall.locator(".incident")).to_contain_text("王○明")
    press(log, "確認接任")
    save(incoming)
    expect(incoming.locator(".question-box")).to_have_count(0)
    expect(wall.locator(".incident")).to_contain_text("楊○成")
    tent.commander = incoming

    tent.at(20, 20, 0)
    tent.decide(2, "受困減少 9 人，現為 0 人", "拆除 A 棟", "12/21 0600")
    second = tent.report("第 2 報（續報）")
    tent.at(20, 21, 0)
    tent.work_through(2, "拆除 A 棟")
    tent.at(21, 7, 30)
    tent.prepare(2)
    final = tent.report("第 3 報（結報）", final="這是結報")

    for paper, expected in {
        first: ("核定人王○明", "合計9人", "架設支撐", "第1期目標", "請派吊車"),
        second: ("核定人楊○成", "受困減少9人，現為0人", "拆除A棟", "第2期目標"),
        final: ("第3報（結報）", "115/12/2107:30", "第2期計畫整備會議"),
    }.items():
        assert [each for each in expected if each not in pdf_text(paper)] == []
    oldest = shown(planning).locator(".records li").last
    assert pdf_text(downloaded(planning, lambda: press(oldest, "PDF"))) == pdf_text(first)
    minutes = go(planning, "cycle").locator(".records li")
    expect(minutes).to_have_count(6)
    expect(read(planning, minutes.nth(2), "閱讀")).to_contain_text("主席都發局 楊○成")


def test_a_handover_is_read_and_signed_on_the_outgoing_phone_which_takes_the_new_name_offline(
    devices, incident, relay
):
    incident.do("assignment.add", group="engineering", work="架設支撐")
    incident.do("handover.offer", seat="commander", name="楊○成")
    phone = devices.open(
        incident, "commander", "/handover", name="王○明", size=PHONE, port=relay.port
    )
    log = read(phone, shown(phone), "閱讀並接任")
    expect(log.locator("td[data-heading]", has_text="架設支撐").last).to_be_visible()
    assert log.locator(".paper").evaluate("paper => paper.scrollWidth <= paper.clientWidth")
    press(log, "確認接任")
    expect(phone.locator(".editor label")).to_have_text("接任者簽名 *")
    relay.silent = True
    fill(phone, name="楊副局長")
    submit(phone)
    expect(phone.locator(".editor .problem")).to_contain_text("須與登記的接任者「楊○成」相同")
    save(phone, name="楊 ○ 成")
    expect(phone.locator(".question-box input")).to_have_value("楊○成")
    press(phone.locator(".question-box"), "確定")
    expect(phone.locator("#my-name")).to_have_text("楊○成")
    box = go(phone, "forms/9").locator(".line-box input")
    box.fill("接任後第一筆")
    box.press("Enter")
    relay.silent = False
    phone.reload()
    eventually(lambda: "接任後第一筆" in incident.typed_lines())
    assert [each["actor"]["name"] for each in incident.events()[-2:]] == ["楊 ○ 成", "楊○成"]
    eventually(lambda: incident.served.access.devices()[0].actor.name == "楊○成")
    expect(phone.locator("#my-name")).to_have_text("楊○成")


def test_a_lead_sees_an_order_on_any_page_and_hands_over_with_the_link_down(
    devices, incident, relay
):
    incident.do("seat.assign", seat="repair", name="李○宏")
    incident.do("order.give", work="架設支撐", group="engineering", deadline="now")
    lead = devices.open(incident, "lead", "/forms/9", group="engineering", port=relay.port)
    press(lead, "△ 1 則指揮官指示待確認 ›")
    press(shown(lead).locator(".orders"), "修改")
    expect(lead.locator('.editor .fields > [data-field="unit"]')).to_be_visible()
    assert lead.locator('.editor [data-field="work"], .editor [data-field="deadline"]').count() == 0
    press(lead.locator("#editor"), "關閉")

    relay.silent = True
    press(shown(lead).locator('[data-spot="repair"]'), "交接")
    save(lead, name="周○文")
    press(go(lead, "handover").locator(".unsent"), "確認接任")
    save(lead, name="周○文")
    press(lead.locator(".question-box"), "確定")
    relay.silent = False
    expect(shown(lead).locator(".records")).to_contain_text("李○宏 → 周○文", timeout=30_000)
    expect(shown(lead).locator(".records .badge.good")).to_have_count(1)


def test_a_commander_takes_the_empty_seat_and_calls_an_extra_meeting(devices, incident):
    tablet = devices.open(incident, "commander", name="王○明", lang="en")
    press(shown(tablet), "Take command")
    save(tablet)
    expect(tablet.locator(".bar")).to_contain_text("Commander 王○明")
    expect(tablet.get_by_role("button", name="Take command")).to_have_count(0)
    press(shown(tablet), "Start")
    expect(shown(tablet).locator(".session .turning")).to_be_visible()
    tap(shown(tablet), "＋ Extra meeting")
    press(tablet.locator(".question-box"), "OK")
    expect(shown(tablet).locator(".session h2").first).to_contain_text("period 1 (extra 1)")
    tap(shown(tablet), "Adjourn")
    held = shown(tablet).locator('[data-spot="1:decision:1"]')
    expect(held).to_contain_text("Held")
    expect(read(tablet, held, "Minutes")).to_contain_text("Minutes: Decision meeting")


def test_a_reports_short_text_is_copied_on_plain_http_and_the_eoc_signs_for_it(devices, incident):
    incident.do("toll.set", dead=2)
    incident.do("report.issue", approver="王○明")
    eoc = devices.open(incident, "eoc", "/reports", name="方○誠", lang="en")
    press(shown(eoc), "Confirm receipt")
    tablet = devices.open(incident, "planning", "/reports")
    expect(shown(tablet)).to_contain_text("本系統 · 方○誠")
    assert tablet.evaluate("navigator.clipboard") is None
    press(read(tablet, shown(tablet), "閱讀／LINE 文字"), "複製文字（貼到 LINE）")
    close_reading(tablet)
    box = go(tablet, "").locator(".line-box input")
    box.press("Control+V")
    assert "測試事件 第 1 報（初報）" in box.input_value()
    assert "人數：死亡 2 人" in box.input_value()


def test_the_slider_shows_and_prints_the_past_and_an_alarm_still_takes_over(devices, post):
    post.do("toll.set", dead=1)
    wind_on(post, taipei(20, 8, 45))
    post.do("toll.set", dead=7)
    tablet = devices.open(post, "planning", "/records")
    press(shown(tablet), "◷ 時間回顧")
    past = tablet.locator("#past")
    expect(past.locator("[data-figure=dead]")).to_contain_text("7")
    press(past, "往前 10 分鐘")
    expect(past.locator("[data-figure=dead]")).to_contain_text("1")
    expect(past.locator(".wall .bar")).to_contain_text("115/12/20 08:35回顧，非即時")
    paper = pdf_text(downloaded(tablet, lambda: past.locator("select").select_option("1")))
    assert ("死亡1人" in paper, "非即時" in paper) == (True, True)
    post.do("alarm.raise", kind="evacuate")
    expect(tablet.locator("dialog[open]").last).to_contain_text("緊急撤離")


def test_a_missing_character_is_pointed_out_on_the_screen(devices, incident):
    incident.do("log.add", text="\U0002a6a5○玲來電")
    tablet = devices.open(incident, "planning", "/forms/9", lang="en")
    downloaded(tablet, lambda: press(shown(tablet), "PDF"))
    expect(tablet.locator(".question-box")).to_contain_text("U+2A6A5")


def test_logistics_keeps_the_roster_and_the_checklists_and_planning_forces_a_takeover(
    devices, incident
):
    lead = devices.open(incident, "lead", "/records", group="logistics", lang="en")
    shown(lead).get_by_role("button", name="Tick").last.click()
    save(lead, equipment="Generator")
    expect(shown(lead)).to_contain_text("Equipment 1/24")
    press(go(lead, "handover"), "＋ Add duty")
    save(lead, seat="Commander", name="Tu", starts_at="116/1/1 0800", ends_at="116/1/1 2000")
    planning = devices.open(incident, "planning", "/handover", lang="en")
    expect(shown(planning)).to_contain_text("01/01 08:00 – 01/01 20:00")
    press(shown(planning), "Force a takeover")
    save(planning, seat="Commander", name="Tu", cause="Out of contact")
    expect(shown(lead)).to_contain_text("Transfer of command Forced takeover")
    expect(lead.locator(".bar .incident")).to_contain_text("Tu")


def test_a_post_is_closed_archived_purged_and_opened_elsewhere(devices, post, served, tmp_path):
    post.do("unit.check_in", name="特搜隊", people=4)
    tablet = devices.open(post, "planning", "/records")
    wall = devices.open(post, "wall", "/wall")
    press(shown(tablet), "結案…")
    fill(tablet, reason="任務完成")
    expect(tablet.locator(".editor")).to_contain_text("還有未結事項：仍在場的單位 1")
    press(tablet.locator(".editor"), "知道了，仍要結案")
    archive = tmp_path / "archive.zip"
    expect(shown(tablet)).to_contain_text("已於 115/12/20 08:30 結案")
    expect(go(tablet, "forms/8").get_by_text("＋ 單位報到")).to_be_hidden()
    expect(go(tablet, "").locator(".figure.dead")).to_be_disabled()
    go(tablet, "records")
    archive.write_bytes(downloaded(tablet, lambda: press(shown(tablet), "下載封存檔")))
    press(shown(tablet), "永久清除…")
    tablet.locator(".question-box input").fill("測試事件")
    press(tablet.locator(".question-box"), "確定")
    for tab in (tablet, wall):
        tab.wait_for_url("**/incidents")
    assert post.served.get("/incidents")["incidents"] == []

    spare = devices.open(served.open(), "planning")
    spare.goto(f"http://{HOST}:{served.port}/incidents")
    with spare.expect_file_chooser() as chooser:
        press(spare, "開啟封存檔…")
    chooser.value.set_files(archive)
    spare.wait_for_url(f"**/incidents/{post.id}")
    press(go(live(spare), "records"), "重新開啟")
    save(spare)
    expect(shown(spare)).to_contain_text("仍在場的單位　△ 1")
