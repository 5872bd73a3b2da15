"""Faults that users of similar systems have reported."""

import re
from datetime import UTC, datetime, timedelta
from io import BytesIO

from playwright.sync_api import expect
from pypdf import PdfReader

from forms.fields.times import TAIPEI, clock, day_and_clock
from tests.kit.browsing import field, fill, go, live, log, press, save, shown, submit
from tests.kit.running.served import eventually


def all_saved(tab):
    expect(tab.locator("#outbox-button")).to_have_text("✓ 都已儲存", timeout=60_000)


def test_five_quick_edits_over_a_slow_link_are_all_stored(devices, incident, relay):
    tablet = devices.open(incident, "planning", port=relay.port)
    relay.delay = 2
    edits = [
        ("dead", 1),
        ("missing", 2),
        ("injured", 3),
        ("dead", 4),
        ("rescued", 5),
        ("trapped", 6),
    ]
    for name, value in edits:
        shown(tablet).locator(f".figure.{name}").click()
        save(tablet, **{name: value})
    all_saved(tablet)
    totals = incident.form(1)["totals"]
    assert {name: totals[name] for name, _ in edits} == dict(edits)


def test_nine_taps_on_save_while_the_reply_hangs_make_one_entry(devices, incident, relay):
    desk = devices.open(incident, "check_in", port=relay.port)
    press(shown(desk), "＋ 單位報到")
    fill(desk, name="消防局", people=12)
    box = desk.locator(".editor [type=submit]").bounding_box()
    relay.mute_replies = True
    desk.mouse.click(box["x"] + 20, box["y"] + 20, click_count=9)
    expect(desk.locator("#outbox-button")).to_have_text("◔ 1 筆待送")
    eventually(lambda: incident.form(8)["rows"])
    relay.mute_replies = False
    all_saved(desk)  # by sending it again, which the server recognises
    assert [event["type"] for event in incident.events()] == ["incident.opened", "unit.checked_in"]


def test_nine_taps_on_a_one_tap_button_press_it_once(devices, incident):
    incident.do("assignment.add", group="engineering", work="支撐")
    lead = devices.open(incident, "lead", group="engineering")
    box = shown(lead).get_by_role("button", name="開始", exact=True).bounding_box()
    lead.mouse.click(box["x"] + 20, box["y"] + 20, click_count=9, delay=20)
    expect(shown(lead).locator(".task")).to_contain_text("執行中")
    all_saved(lead)
    assert [event["type"] for event in incident.events()[2:]] == ["assignment.edited"]


def test_a_silent_cut_shows_a_banner_within_ten_seconds_and_then_catches_up(
    devices, incident, relay
):
    wall = devices.open(incident, "wall", "/wall", port=relay.port)
    # The page's own clock is wound on, so this holds however slow the machine is.
    wall.clock.install()
    wall.reload()
    live(wall)
    relay.silent = True
    incident.do("toll.set", dead=7)
    wall.clock.run_for(10_000)
    assert "連線中斷" in wall.locator("#stale").inner_text()
    expect(wall.locator("[data-figure=dead]")).to_have_count(0)
    relay.silent = False
    expect(wall.locator("[data-figure=dead]")).to_have_text("7")
    expect(wall.locator("#stale")).to_be_hidden()


def test_ten_tabs_are_all_live_and_their_queued_lines_arrive_once_in_order(devices, incident):
    tabs = [devices.open(incident, "lead", group="logistics")]
    context = tabs[0].context
    for _ in range(9):
        tabs.append(context.new_page())
        tabs[-1].goto(tabs[0].url)
        live(tabs[-1])
    context.route("**/commands", lambda route: route.abort())
    for index, tab in enumerate(tabs):
        log(tab, f"分頁 {index}")
    expect(tabs[0].locator("#outbox-button")).to_have_text("◔ 10 筆待送")
    context.unroute("**/commands")
    for tab in tabs:
        expect(go(tab, "forms/9").locator("#log-latest .wording")).to_have_count(11)
    assert incident.typed_lines() == [f"分頁 {index}" for index in range(10)]


def test_a_back_dated_line_shows_when_it_happened_and_when_it_was_recorded(devices, served):
    incident = served.open(onset_at=(datetime.now(UTC) - timedelta(days=1)).isoformat())
    tablet = devices.open(incident, "planning", "/forms/9")
    then = datetime.now(UTC) - timedelta(hours=20)
    shown(tablet).locator(".line-box input").fill("救出一人")
    press(shown(tablet), "補登…")
    save(tablet, at=clock(then).replace(":", ""))
    line = shown(tablet).locator(".log li", has_text="救出一人")
    expect(line.locator("time")).to_have_text(day_and_clock(then))
    expect(line).to_contain_text("登錄於")


def test_half_a_form_is_still_there_after_leaving_and_after_a_reload(devices, incident):
    desk = devices.open(incident, "check_in")
    shown(desk).locator(".line-box input").fill("打到一半")
    press(shown(desk), "＋ 單位報到")
    fill(desk, name="打到一半的單位", people="１２")
    for count in ("1", "2"):
        press(desk.locator("#editor"), "＋ 救護車")
        expect(desk.locator(".row [data-field=count] input")).to_have_value(count)
    press(desk.locator("#editor"), "關閉")
    go(desk, "forms/6")
    press(go(desk, "forms/8"), "＋ 單位報到")
    expect(field(desk, "name")).to_have_value("打到一半的單位")
    desk.reload()
    expect(field(desk, "people")).to_have_value("１２")
    save(desk)
    expect(shown(desk).locator("[data-total=vehicles]")).to_have_text("2")
    expect(go(desk, "").locator(".line-box input")).to_have_value("打到一半")
    press(shown(desk), "＋ 單位報到")
    expect(field(desk, "name")).to_have_value("")


def test_composing_zhuyin_is_undisturbed_by_updates_and_picking_does_not_send(devices, incident):
    tablet = devices.open(incident, "planning")
    ime = tablet.context.new_cdp_session(tablet)
    box = shown(tablet).locator(".line-box input")
    box.fill("已完成")
    box.evaluate("node => node.setSelectionRange(1, 1)")
    ime.send("Input.imeSetComposition", {"text": "ㄙㄡ", "selectionStart": 2, "selectionEnd": 2})
    for dead in range(1, 4):
        incident.do("toll.set", dead=dead)
    expect(shown(tablet).locator("[data-figure=dead]")).to_have_text("3")
    expect(box).to_be_focused()
    assert box.evaluate("node => [node.value, node.selectionStart]") == ["已ㄙㄡ完成", 3]

    ime.send("Input.insertText", {"text": "搜"})
    expect(box).to_have_value("已搜完成")  # the composition was still open, so it was replaced
    # Safari's Enter that picks a candidate: after the composition has ended, with keyCode 229.
    enter = {"type": "keyDown", "key": "Enter", "text": "\r", "windowsVirtualKeyCode": 229}
    ime.send("Input.dispatchKeyEvent", enter)
    expect(box).to_have_value("已搜完成")
    box.press("Enter")
    assert eventually(incident.typed_lines) == ["已搜完成"]


def test_an_open_editor_is_undisturbed_while_its_own_row_changes(devices, incident):
    unit = incident.do("unit.check_in", name="消防局", people=5)
    desk = devices.open(incident, "check_in")
    press(shown(desk), "修改")
    field(desk, "leader").focus()
    ime = desk.context.new_cdp_session(desk)
    ime.send("Input.imeSetComposition", {"text": "ㄨㄤˊ", "selectionStart": 3, "selectionEnd": 3})
    incident.do("unit.edit", entry=unit, people=9)
    expect(shown(desk).locator("[data-total=people]")).to_have_text("9")
    ime.send("Input.insertText", {"text": "王"})
    save(desk)
    row = eventually(lambda: [row for row in incident.form(8)["rows"] if row["leader"]])[0]
    assert (row["leader"], row["people"]) == ("王", 9)


def test_a_second_spelling_of_a_unit_is_offered_as_the_same_unit(devices, incident):
    incident.do("unit.check_in", name="臺北市 消防局", people=10)
    desk = devices.open(incident, "check_in")
    press(shown(desk), "＋ 單位報到")
    fill(desk, name="台北市消防局", people=5)
    expect(desk.locator("#editor [data-field=name] .chips")).to_have_text("臺北市 消防局")
    submit(desk)
    press(desk, "同一單位增援：加上這些人車")
    expect(shown(desk).locator("[data-total=people]")).to_have_text("15")
    expect(shown(desk).locator("[data-total=units]")).to_have_text("1")


PAGE_THROUGH = """() => {
  const frame = document.querySelector(SELECTOR + " [data-pager]");
  const seen = [], faults = [];
  post.pager.turn(() => false);
  for (let turns = frame.pages.length; turns > 0; turns--) {
    const window = frame.getBoundingClientRect();
    const content = frame.firstElementChild.getBoundingClientRect();
    const [page, next] = frame.pages.slice(frame.page);
    const [top, bottom] = [content.top + page.top, next ? content.top + next.top : content.bottom];
    if (bottom > window.bottom + 1.5) faults.push("a page is taller than its panel");
    let above = -Infinity;
    for (const row of frame.querySelectorAll("li, tbody tr:not(.empty)")) {
      const box = row.getBoundingClientRect();
      if (box.bottom <= top + 1.5 || box.top >= bottom - 1.5) continue;
      if (box.top < top - 1.5 || box.bottom > bottom + 1.5) faults.push("cut: " + row.innerText);
      if (box.top < above - 1.5) faults.push("overlap: " + row.innerText);
      if (row.scrollWidth > window.width + 1) faults.push("too wide: " + row.innerText);
      above = box.bottom;
      seen.push(row.firstElementChild.innerText);
    }
    post.pager.turn();
  }
  return { seen, faults };
}"""


def test_the_wall_pages_through_200_long_names_with_nothing_cut(devices, incident):
    names = [f"第{index:03}" + "特種災害搜索救助支援隊伍" * 3 for index in range(200)]
    assert {len(name) for name in names} == {40}
    for name in names:
        incident.do("unit.check_in", name=name, people=1)
    wall = devices.open(incident, "wall", "/wall")
    expect(wall.locator(".units-panel .folio")).to_have_text(re.compile(r"^2/\d+$"))  # by itself
    for panel in (".units-panel", ".spotlight-panel"):
        expect(wall.locator(panel)).to_be_visible()
        found = wall.evaluate(PAGE_THROUGH.replace("SELECTOR", repr(panel)))
        assert (sorted(found["seen"]), found["faults"]) == (names, [])
        incident.do("wall.show", form=8)


def test_the_printed_log_of_a_period_that_began_yesterday_has_every_line(devices, served):
    midnight = datetime.now(TAIPEI).replace(hour=0, minute=0) - timedelta(days=1)
    onset = (midnight - timedelta(hours=4)).isoformat()
    incident = served.open(onset_at=onset, established_at=onset)
    for index in range(150):  # every five minutes; the 12 hours end after the 144th
        at = midnight + timedelta(minutes=5 * index - 239)
        incident.do("log.add", text=f"回報 L{index:03}", at=at.isoformat())
    desk = devices.open(incident, "planning", "/forms/9")
    shown(desk).locator("[data-periods-of]").select_option("1")
    expect(desk.locator("#lookup-dialog")).to_contain_text("共 145 則")  # with the opening's own
    pages = PdfReader(BytesIO(desk.pdf(prefer_css_page_size=True))).pages
    printed = re.findall(r"L\d{3}", "".join(page.extract_text() for page in pages))
    assert printed == [f"L{index:03}" for index in range(144)]


def test_corrections_count_and_leave_the_old_value_its_author_and_the_reason(devices, incident):
    earlier = incident.served.token("commander", name="王○明")
    incident.do("log.add", token=earlier, text="尋獲 5 名罹難者")
    incident.do("toll.set", token=earlier, dead=5)
    tablet = devices.open(incident, "planning", "/forms/9")
    press(shown(tablet).locator(".log li", has_text="#2"), "更正")
    save(tablet, text="尋獲 4 名罹難者", reason="重複計算")
    line = shown(tablet).locator(".log li", has_text="尋獲 4 名")
    expect(line.locator("del")).to_have_text("尋獲 5 名罹難者")
    expect(line).to_contain_text(re.compile("林○華.*更正 · 重複計算王○明"))

    go(tablet, "forms/1").locator(".figure.dead").click()
    save(tablet, dead=4, reason="醫院核對")
    expect(shown(tablet).locator("[data-figure=dead]")).to_have_text("4")
    change = shown(tablet).locator(".history li").first
    expect(change).to_contain_text("死亡 5 (王○明) → 4原因：醫院核對")


def test_two_tablets_logging_at_once_get_numbers_that_are_never_reused(devices, incident):
    tablets = [devices.open(incident, role, "/forms/9") for role in ("planning", "commander")]
    for index, tablet in enumerate(tablets):
        shown(tablet).locator(".line-box input").fill(f"同時 {index}")
    at = tablets[0].evaluate("Date.now()") + 500
    for tablet in tablets:
        tablet.evaluate(
            "at => setTimeout(() => document.querySelector('[data-current] .line-box')"
            ".requestSubmit(), at - Date.now())",
            at,
        )
    first = tablets[0]
    press(shown(first).locator(".log li", has_text="#3"), "更正")
    press(first, "整則劃除")
    save(first, reason="誤植")
    log(first, "之後")
    expect(shown(tablets[1]).locator(".serial")).to_have_text(["#4", "#3", "#2", "#1"])
    expect(shown(tablets[1]).locator(".log li", has_text="#3").locator("del")).to_contain_text(
        "同時"
    )
