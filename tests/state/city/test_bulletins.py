"""What happens at a station reaches the EOC as bulletins, which it logs and acknowledges."""

import shutil
from datetime import timedelta

import pytest

from forms.briefing import Toll
from forms.city.link import UPLINK
from state.city.bulletins.acknowledging import Progress, pending, progress_of
from state.city.bulletins.due import tell_held
from state.city.letters import waiting
from state.refusal import Conflict
from state.registers import BULLETINS
from tests.kit.city import Wire, go_round, read
from tests.kit.tent import EOC, RESCUE, WORKS, Tent, taipei


@pytest.fixture
def centre(tmp_path):
    return Tent(tmp_path / "eoc", name="應變中心", level="eoc")


@pytest.fixture
def wire(tmp_path, centre):
    return Wire(tmp_path, centre, "甲")


@pytest.fixture
def post(wire):
    return wire.tent


def logged(centre, name="甲"):
    prefix = f"{name}："
    return [each.removeprefix(prefix) for each in centre.lines() if each.startswith(prefix)]


def banner(centre):
    return [each.words.zh for each in pending(centre.incident)]


def acknowledge_first(centre):
    centre.do("bulletin.acknowledge", EOC, entry=pending(centre.incident)[0].entry.id)


def tick(wire, **span):
    wire.tent.clock.advance(**span)
    for tent in (wire.tent, wire.centre):
        tell_held(tent.post, tent.incident)
    wire.sync()


def test_an_alarm_that_began_and_ended_in_an_outage_is_logged_at_its_own_times(centre, wire, post):
    alarm = post.do("alarm.raise", RESCUE, kind="stop_work", message="餘震")
    post.clock.advance(minutes=10)
    post.do("alarm.lift", entry=alarm, reason="技師評估可進入")
    tick(wire, minutes=20)

    assert logged(centre) == [
        "全面停工（餘震）。延遲送達，09:00 才收到",
        "解除全面停工（技師評估可進入）。延遲送達，09:00 才收到",
    ]
    times = [each["at"] for each in centre.form(9)["rows"] if each["text"].startswith("甲：")]
    assert times == [taipei(20, 8, 30), taipei(20, 8, 40)]
    stop, _ = read(centre, "bulletins")["rows"]
    assert (stop["late"], stop["ended_at"]) == (True, taipei(20, 8, 40))
    assert banner(centre) == ["全面停工（餘震）"]
    assert centre.attention("alarm") == {}


def test_an_order_that_replaces_another_is_no_all_clear(centre, wire, post):
    post.do("alarm.raise", kind="stop_work")
    evacuation = post.do("alarm.raise", kind="evacuate")
    post.do("alarm.raise", kind="mayday")
    wire.sync()
    assert banner(centre) == ["MAYDAY 求救", "緊急撤離", "全面停工"]
    assert [bool(each.ended_at) for each in centre.incident.records(BULLETINS)] == [1, 0, 0]
    (item,) = centre.attention("alarm").values()
    assert item.text.zh == "甲：MAYDAY 求救、緊急撤離，尚未解除"

    post.do("alarm.lift", entry=evacuation)
    wire.sync()
    assert logged(centre)[3:] == ["解除緊急撤離；仍有效：MAYDAY 求救"]


def test_a_late_entry_of_a_past_stop_is_logged_without_alarm_and_so_is_its_striking(
    centre, wire, post
):
    post.clock.advance(hours=1)
    past = post.do("alarm.raise", kind="stop_work", at="08:40", lifted_at="08:50")
    post.do("alarm.strike", entry=past, reason="是別處的")
    wire.sync()
    assert logged(centre) == [
        "全面停工。延遲送達，09:30 才收到",
        "解除全面停工。延遲送達，09:30 才收到",
        "更正：全面停工是誤登（是別處的）",
    ]
    assert banner(centre) == []


def test_a_post_sees_its_distress_call_queued_then_delivered_then_acknowledged(centre, wire, post):
    def progress():
        return progress_of(post.incident, post.incident.records(BULLETINS)[0])

    crew = post.do("crew.add", unit="特搜隊", name="一組", people=4)
    call = post.do("alarm.raise", RESCUE, kind="mayday")
    post.do("alarm.name_crew", entry=call, crew_id=crew)
    assert progress() is Progress.QUEUED
    wire.sync()
    assert progress() is Progress.DELIVERED
    assert logged(centre) == ["MAYDAY 求救", "已查明：MAYDAY 求救（特搜隊 一組）4 人"]
    assert banner(centre) == ["MAYDAY 求救"]
    with pytest.raises(Conflict, match="only the EOC"):
        post.do("bulletin.acknowledge", entry=post.incident.entries(BULLETINS)[0].id)

    acknowledge_first(centre)
    wire.sync()
    assert (progress(), banner(centre)) == (Progress.ACKNOWLEDGED, [])
    assert "已確認甲的快訊：MAYDAY 求救" in centre.lines()
    assert "應變中心 方○誠 已確認：MAYDAY 求救" in post.lines()


def test_acknowledging_all_leaves_what_came_after_the_tap(centre, wire, post):
    post.do("alarm.raise", kind="stop_work")
    post.do("toll.set", trapped=2)
    wire.sync()
    newest = read(centre, "bulletins")["unacknowledged"][-1]
    post.do("alarm.raise", kind="mayday")
    wire.sync()
    centre.do("bulletin.acknowledge_all", EOC, entry=newest)
    assert banner(centre) == ["MAYDAY 求救"]


def test_a_breach_is_grave_and_a_mistyped_one_is_corrected_with_its_reason(centre, wire, post):
    gauge = post.do("gauge.add", WORKS, name="傾斜", unit="°", warn=1, stop=2)
    post.do("gauge.read", entry=gauge, value=0.5)
    wrong = post.do("gauge.read", entry=gauge, value=5)
    post.do("reading.edit", entry=wrong, value=0.5, reason="少打小數點")
    post.do("gauge.read", entry=gauge, value=1.2)
    wire.sync()
    rows = read(centre, "bulletins")["rows"]
    assert [(each["kind"], each["grave"], bool(each["ended_at"])) for each in rows] == [
        ("gauge", True, True),
        ("correction", False, False),
        ("gauge", False, False),
    ]
    stop, corrected, warning = logged(centre)
    assert stop.startswith("監測點 傾斜 達停工值：08:30 讀值 5°")
    assert corrected.startswith("監測點 傾斜 更正後為正常")
    assert corrected.endswith("（少打小數點）")
    assert "達警戒值" in warning


@pytest.mark.parametrize(
    ("command", "data", "said"),
    [("gauge.strike", {}, "的讀值已劃除"), ("gauge.edit", {"retired": True}, "已停止監測")],
)
def test_a_breach_ends_with_its_gauge(centre, wire, post, command, data, said):
    gauge = post.do("gauge.add", name="傾斜", unit="°", stop=2)
    post.do("gauge.read", entry=gauge, value=5)
    post.do(command, entry=gauge, **data)
    wire.sync()
    assert logged(centre)[1:] == [f"監測點 傾斜 {said}"]
    assert centre.incident.records(BULLETINS)[0].ended_at


def test_a_change_in_the_toll_has_both_numbers_and_a_correction_its_reason(centre, wire, post):
    post.do("toll.set", trapped=7, dead=4)
    wire.sync()
    acknowledge_first(centre)
    post.do("toll.set", trapped=15, reason="里長回報")
    post.do("toll.set", dead=3, injured=2, reason="重複計算")
    wire.sync()
    assert logged(centre) == [
        "死亡 4、受困 7",
        "受困 7 → 15（里長回報）",
        "更正：死亡由 4 人更正為 3 人（重複計算）",
        "受傷 2",
    ]
    assert banner(centre) == ["受困 7 → 15（里長回報）"]


def test_a_stations_rises_share_one_banner_and_one_tap(centre, wire, post):
    post.do("toll.set", trapped=7)
    wire.sync()
    acknowledge_first(centre)
    for figures in ({"trapped": 10}, {"trapped": 15}, {"missing": 2}):
        post.do("toll.set", **figures)
    wire.sync()
    assert banner(centre) == ["失蹤 2、受困 7 → 15"]
    (row,) = pending(centre.incident)
    assert row.fallen_to(Toll(trapped=15, missing=2)) is None
    assert row.fallen_to(Toll(trapped=9, missing=2)).zh == "受困現為 9"
    acknowledge_first(centre)
    assert banner(centre) == []


def test_an_undone_tap_is_a_correction_at_the_eoc(centre, wire, post):
    post.do("casualty.triage", triage="red", tag="R1")
    tap = post.do("casualty.triage", triage="red", tag="R2")
    post.do("command.undo", command_id=tap)
    wire.sync()
    assert logged(centre)[-1] == "更正：受傷由 2 人更正為 1 人（按錯，已復原）"


def test_200_patients_in_20_minutes_make_a_few_lines_that_leave_nobody_out(centre, wire, post):
    for number in range(200):
        post.do("casualty.triage", triage="yellow", tag=f"T{number}")
        post.clock.advance(seconds=6)
        tell_held(post.post, post.incident)
    post.clock.advance(minutes=5)
    tick(wire)
    steps = [(row["was"].injured, row["now"].injured) for row in read(centre, "bulletins")["rows"]]
    assert [was for was, _ in steps] == [None, *(now for _, now in steps[:-1])]
    assert steps[-1][1] == 200
    assert len(logged(centre)) == len(steps) <= 10
    assert banner(centre) == []


def test_a_death_does_not_wait_behind_routine_changes(centre, wire, post):
    for count in range(1, 7):
        post.do("toll.set", injured=count, reason="檢傷站")
    wire.sync()
    assert logged(centre)[-1] == "受傷 2 → 3（檢傷站）"
    post.do("toll.set", dead=1, reason="醫院")
    wire.sync()
    assert banner(centre) == ["死亡 1、受傷 3 → 6（檢傷站；醫院）"]


def test_a_rise_is_not_hidden_by_a_fall_that_is_held(centre, wire, post):
    for count in (12, 11, 10):
        post.do("toll.set", trapped=count)
    wire.sync()
    acknowledge_first(centre)
    for count in (3, 9):
        post.do("toll.set", trapped=count)
    wire.sync()
    assert logged(centre)[-2:] == ["受困 10 → 3", "受困 3 → 9"]
    assert banner(centre) == ["受困 3 → 9"]


def test_a_rise_that_is_held_is_told_within_a_minute_even_if_it_falls_again(centre, wire, post):
    for count in (1, 2, 3, 4, 5, 6, 7):
        post.do("toll.set", trapped=count)
    tick(wire, seconds=59)
    assert logged(centre)[-1] == "受困 4 → 5"
    tick(wire, seconds=1)
    assert logged(centre)[-1] == "受困 5 → 7"
    for count in (15, 7):
        post.do("toll.set", trapped=count)
    tick(wire, minutes=5)
    assert [each.partition("。")[0] for each in logged(centre)[-2:]] == [
        "受困 7 → 15",
        "受困 15 → 7",
    ]


@pytest.mark.parametrize(
    ("command", "data", "word"),
    [
        ("incident.close", {"despite": "anything"}, "已結案"),
        ("times.set", {"withdrawn_at": "now"}, "已撤除"),
    ],
)
def test_a_post_that_leaves_people_behind_is_an_alarm(centre, wire, post, command, data, word):
    post.do("toll.set", trapped=3, missing=1)
    post.do("crew.add", unit="特搜隊", people=4)
    post.do(command, **data)
    wire.sync()
    left = "但仍有受困 3 人、失蹤 1 人、熱區內救援人員 4 人"
    assert banner(centre)[0] == f"{word}，{left}"
    (item,) = centre.attention("left-behind").values()
    assert (item.text.zh, item.urgent) == (f"甲：已撤除，{left}", True)


def test_an_orderly_closing_and_a_reopening_are_only_logged(centre, wire, post):
    post.do("incident.close", despite="anything")
    post.do("incident.reopen", reason="又聽到呼救")
    wire.sync()
    assert logged(centre) == ["已結案", "重新開啟，恢復運作（又聽到呼救）"]
    assert banner(centre) == []


def test_a_crew_that_goes_in_after_the_closing_is_an_alarm(centre, wire, post):
    post.do("incident.close", despite="anything")
    post.do("crew.add", unit="特搜隊", people=2)
    wire.sync()
    assert banner(centre) == ["已撤除，但仍有熱區內救援人員 2 人"]


def test_a_post_that_pairs_late_tells_what_is_in_force_and_not_what_is_over(tent):
    tent.do("alarm.lift", entry=tent.do("alarm.raise", kind="evacuate"))
    tent.do("alarm.raise", kind="stop_work")
    tent.do("gauge.read", entry=tent.do("gauge.add", name="傾斜", unit="°", stop=2), value=3)
    tent.do("toll.set", trapped=7)
    assert tent.incident.count(BULLETINS) == 0

    tent.clock.advance(minutes=30)
    centre = tent.beside(name="應變中心", level="eoc")
    go_round(tent)
    rows = read(centre, "bulletins")["rows"]
    assert [(each["kind"], each["grave"], each["late"]) for each in rows] == [
        ("stop_work", True, True),
        ("gauge", True, True),
        ("toll", True, False),
    ]


def test_a_post_that_is_restored_does_not_change_its_toll_in_silence(tmp_path, centre, wire, post):
    def copy(source, target):
        post.post.log.engine.dispose()
        shutil.copy(source, target)
        post.post = post.another_worker()

    files = tmp_path / "甲" / "post.sqlite", tmp_path / "backup"
    post.do("toll.set", dead=1)
    wire.sync()
    copy(*files)
    post.do("toll.set", dead=4)
    post.do("alarm.raise", RESCUE, kind="stop_work")
    wire.sync()
    while banner(centre):
        acknowledge_first(centre)
    copy(*reversed(files))
    tick(wire, minutes=1)
    assert banner(centre) == ["已從備份還原，請電話確認：死亡 4 → 1、警報已不在紀錄中"]


def test_a_bundle_that_arrives_twice_and_a_clock_that_is_ahead_do_no_harm(centre, wire, post):
    post.post.clock = lambda: centre.clock() + timedelta(hours=1)
    post.do("alarm.raise", kind="evacuate")
    bundle = wire.up()
    for _ in range(2):
        wire.deliver(bundle)
    (row,) = read(centre, "bulletins")["rows"]
    assert row["at"] == taipei(20, 8, 30)


@pytest.mark.parametrize(
    ("typed", "sent"),
    [
        ("歐陽測試重複，家屬 0912-345-678", "○○○重複，家屬 ☎•••"),
        ("南宮測試被壓，司徒隊長回報", "○○○被壓，○○○回報"),
        ("5樓之2、五樓之二、５Ｆ－２、B1-3", "○○○、○○○、○○○、○○○"),
        ("A棟5-2、302室、7樓A戶、12號3樓", "A棟○○○、○○○、○○○、12號○○○"),
        ("flat 5B and 1203 are empty", "○○○ and ○○○ are empty"),
        ("B棟3樓至5樓坍塌，3-5樓，疏散 1203 人", "B棟3樓至5樓坍塌，3-5樓，疏散 1203 人"),
    ],
)
def test_no_name_phone_or_flat_leaves_in_a_typed_reason(centre, wire, post, typed, sent):
    post.do("alarm.raise", kind="mayday", message=typed)
    # These are listed while the bulletin waits to go.
    post.do("casualty.add", name="歐陽測試", status="safe", floor=12, flat="1203")
    post.do("member.add", unit="特搜隊", members="南宮測試")
    post.check_in("工務局", leader="司徒隊長")
    wire.sync()
    assert logged(centre)[0] == f"MAYDAY 求救（{sent}）"


def as_the_release(bundle):
    standing = bundle.standing and bundle.standing.model_copy(update={"alarms": ()})
    return bundle.model_copy(update={"express": None, "standing": standing})


def test_the_eoc_works_out_bulletins_for_an_older_station(centre, wire, post):
    def call():
        wire.deliver(as_the_release(wire.up()))

    post.do("toll.set", trapped=7)
    alarm = post.do("alarm.raise", kind="evacuate")
    call()
    call()
    assert (
        centre.attention("alarm")[f"alarm:{post.id}"].text.zh == "甲：撤離或停工（舊版），尚未解除"
    )
    post.do("alarm.lift", entry=alarm)
    post.do("toll.set", trapped=15)
    post.do("incident.close", despite="anything")
    call()
    assert logged(centre) == [
        "撤離或停工警報（舊版未說明是哪一種）",
        "受困 7",
        "解除撤離或停工警報",
        "受困 7 → 15",
        "已撤除，但仍有受困 15 人",
    ]
    assert len(banner(centre)) == 3
    acknowledge_first(centre)
    assert wire.down(most=None).express.letters == ()


def test_an_older_stations_fast_changes_are_gathered_at_the_eoc(centre, wire, post):
    for count in range(1, 11):
        post.do("toll.set", injured=count)
        wire.deliver(as_the_release(wire.up()))
    assert len(logged(centre)) == 3
    centre.clock.advance(minutes=5)
    go_round(centre)
    assert logged(centre)[3:] == ["受傷 3 → 10"]


def test_a_post_is_told_when_its_eoc_cannot_take_bulletins(wire, post):
    wire.deliver(as_the_release(wire.down()))
    post.do("alarm.raise", kind="mayday")
    (call,) = post.incident.records(BULLETINS)
    assert progress_of(post.incident, call) is Progress.UNREADABLE
    assert waiting(post.incident, UPLINK) == []
