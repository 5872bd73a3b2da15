"""The Taroko train, 2021-04-02. The totals are the press's, and the people are made up."""

from itertools import cycle, islice

from playwright.sync_api import expect

from tests.kit.browsing import go_under, press, save, shown, tap
from tests.kit.people import (
    all_saved,
    expect_accounts,
    expect_figures,
    masked_names,
    paste_list,
    search,
    send,
    taps_since_last_asked,
    triage,
)

AMBULANCES = ("秀林91", "新城91", "北埔91", "美崙91")
# Each hospital can take this many red, yellow and green patients.
HOSPITALS = {"慈濟醫院": (3, 8, 10), "門諾醫院": (2, 4, 10), "國軍花蓮總醫院": (0, 4, 30)}
FORTY = ["green", "yellow", "red", "green", "yellow", "green"] * 6 + ["green"] * 4


def forty_patients(tablet, wall):
    page = go_under(tablet, "transport")
    press(page, "＋ 新增救護車")
    save(tablet, name="、".join((*AMBULANCES, "巴士")))
    for name, (red, yellow, green) in HOSPITALS.items():
        press(page, "＋ 新增醫院")
        save(tablet, name=name, red=red, yellow=yellow, green=green)
    triage(tablet, *FORTY)
    expect(wall.locator(".attention-panel")).to_contain_text("等候後送：紅 6、黃 12、綠 22")

    # Each red travels alone and the yellows in pairs, so every ambulance goes three times.
    trips = (
        [(1, "慈濟醫院")] * 4
        + [(1, "門諾醫院")] * 2
        + [(2, "慈濟醫院")] * 4
        + [(2, "門諾醫院")] * 2
    )
    for (patients, hospital), ambulance in zip(trips, cycle(AMBULANCES)):
        send(tablet, patients, ambulance, hospital)
    press(page.locator(".queue .green"), "全選")
    send(tablet, 0, "巴士", "國軍花蓮總醫院")
    press(tablet.locator(".question-box"), "確定")
    all_saved(tablet)


def test_forty_patients_are_triaged_and_sent_and_496_aboard_are_accounted_for(
    begin, record_property
):
    tablet, wall, incident = begin(name="太魯閣號事故", category="鐵路事故", place="清水隧道")
    go_under(tablet, "roll")
    press(shown(tablet), "應有人數…")
    save(tablet, people=496, source="臺鐵")
    expect_accounts(tablet, known=496, accounted=0, unaccounted=496)

    taps_since_last_asked(tablet)
    forty_patients(tablet, wall)
    taps = taps_since_last_asked(tablet)
    record_property("taps", taps)
    assert taps <= 130
    expect_figures(wall, injured=40, hospitalised=40)
    assert incident.get("casualties")["waiting"] == {"red": 0, "yellow": 0, "green": 0}
    board = incident.get("transport")
    assert [each["trips"] for each in board["ambulances"]] == [3, 3, 3, 3, 1]
    assert [each["over"] for each in board["hospitals"]] == [{"red": 1}, {}, {}]
    expect(wall.locator(".attention-panel")).to_contain_text("慈濟醫院 超過可收人數：紅 1")

    # 門諾 was sent the last two reds and the last four yellows. Its list lacks one of the yellows,
    # and has somebody who came by car.
    names = list(islice(masked_names(), 496))
    admitted = zip(("T1-27", "T1-33", "T1-26", "T1-29", "T1-32", ""), names, strict=False)
    paste_list(tablet, [("傷票編號", "姓名", "醫院"), *((*each, "門諾醫院") for each in admitted)])
    card = shown(tablet).locator(".admissions")
    tap(card, "全部套用")
    expect(card).to_contain_text("T1-35 · 門諾醫院 不在院方名單上")
    expect(card).not_to_contain_text("全部套用")
    tap(card, "另列一人")
    expect_figures(wall, injured=41, hospitalised=41)

    go_under(tablet, "roll")
    seats = ((name, 1 + at // 62, 1 + at % 62) for at, name in enumerate(names))
    paste_list(tablet, [("姓名", "車廂", "座位"), *seats])
    expect(shown(tablet).locator(".matches")).to_contain_text("共 6 組")
    for left in range(5, -1, -1):
        tablet.wait_for_timeout(900)  # A tap on a row that has just moved is refused.
        tap(shown(tablet).locator(".matches"), "同一人")
        expect(shown(tablet).locator(".matches .badge", has_text="送醫")).to_have_count(
            min(left, 5)
        )
    expect(search(tablet, names[0])).to_contain_text("門諾醫院（院方已確認）")
    totals = incident.get("roll")["totals"]
    assert (totals["listed"], totals["unconfirmed"]) == (496 + 35, 490)

    press(shown(tablet), "應有人數…")
    save(tablet, safe=400)
    go_under(tablet, "casualties")
    for dead in ({"dead": 51}, {"dead": 50, "reason": "檢察官相驗更正"}):
        shown(tablet).locator(".figure.dead").click()
        save(tablet, **dead)
    expect_figures(wall, dead=50)
    expect(wall.locator(".figure.missing")).to_have_text("下落待確認5應有 496")
    assert "應有人數：已清點平安 400" in [each["text"] for each in incident.form(9)["rows"]]
    go_under(tablet, "roll")
    expect_accounts(tablet, known=496, accounted=400 + 41 + 50, unaccounted=5)
    assert [each for each in names[:6] if each in wall.content()] == []
