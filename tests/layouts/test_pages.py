"""Pages as trees, without a browser."""

import json
import re
from dataclasses import replace

import plotly.graph_objects as go
import pytest

from dashboard.demo import current_demo
from dashboard.installation import Options, open_post
from forms.organisation import Group
from forms.supply.catalogue import STANDARD
from layouts.city import teams
from layouts.kit.live import still, to_tree
from layouts.kit.viewer import RenderContext, Viewer
from layouts.pages.desk import desk
from layouts.pages.homes import home
from layouts.pages.settings import settings
from layouts.pages.sheets import SHEETS
from layouts.panels.needs import shortfall_figure
from layouts.supply.requests import under_way
from state.command import COMMANDS
from state.refusal import NotFound
from state.registers import INSTRUCTIONS
from state.roles import READERS, Role
from tests.kit.city import City, go_round
from tests.kit.examples import JUST_BEFORE
from tests.kit.ground import at
from tests.kit.running.served import ROOT
from tests.kit.tent import ARRIVING, WORKS, Tent, taipei

# What the quick reports are filled in with, in either language.
OFFICIAL = ("臺北市政府消防局", "臺北市災害應變中心", "臺北市")
NOW = taipei(20, 14)
PLANNING = Viewer(Role.PLANNING, None, "zh")


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    post = open_post(Options(tmp_path_factory.mktemp("demo"), demo=True), lambda: NOW)
    return post.incident(current_demo(post))


def nodes(tree):
    if isinstance(tree, list):
        yield tree
        for child in tree[2:]:
            yield from nodes(child)


def drawn(page, incident, viewer, now=NOW):
    return list(nodes(to_tree(still(page, RenderContext(incident, viewer, now)), {})))


def text_of(found):
    return " ".join(child for node in found for child in node[2:] if isinstance(child, str))


def commands_offered(found):
    actions = [json.loads(node[1]["data-action"]) for node in found if "data-action" in node[1]]
    actions += [side for action in actions for _, side in action.get("also", [])]
    actions += [action["editor"] for action in actions if "editor" in action]
    kinds = ("open", "send", "upload", "mapFile")
    return {action[kind] for action in actions for kind in kinds if kind in action}


# The regulation's own words for what each form holds.
REGULATION = {
    1: "報案 到達 設立 撤除 總計 受傷 失蹤 死亡 送醫 受困 已接觸 未接觸 救出 疏散 收容安置 地點 風向 天候 相對溼度 "
    "災情概況 搶救進度 動員救災能量 公部門 民間 消防車 救護車 特種 可能遇到問題及其他 預為因應措施 重要紀事 備註",
    2: "報案 到達 控制 完成 地點 風向 風速 天候 相對溼度 類別 位置 範圍 情形 名稱 用途 姓名 性別 電話 相關協調單位 "
    "化學品 生物病菌 放射性物質 瓦斯洩漏 電擊 墜落 倒塌 爆炸 二次災害 待救人員 待救位置 受傷 死亡 失蹤 行動目標 作業進度 "
    "現場部署圖 作業對策 技術專家 職稱 需求資源 序號 提供單位 數量 到達時間 地點/任務 支援單位 車種、器具 人數 聯絡人 備註",
    3: "報案 到達 控制 完成 風向 風速 天候 相對溼度 類別 位置 範圍 情形 名稱 對象物 地上 地下 關係人 用途 相關協調單位 "
    "預估受災戶數 預估受災人數 災害影響情形 填表人 簽名",
    4: "潛在危險 可能危害情形 建議處置 備註",
    5: "指揮官 副指揮官 協調官 新聞官 計畫組 指揮幕僚 新聞處理 緊急服務組 消防搶救 維安警戒 國軍支援 工程處置組 工程搶修 "
    "環境衛生 交通運輸 水電民生 人道服務組 災民家屬服務 醫療救護 志工物資 疏散安置 後勤組 後勤支援",
    6: "組別 工作項目 資源名稱 需求 既有 請求 帶隊官 特殊需求 報到地點 時間 合計數量",
    7: "功能 單位 姓名 聯絡電話 資源分配 帶隊官 人數 手機號碼 無線電頻道 報到地點 特殊裝備及補給品 重要提示 通訊 完成時限 簽名",
    8: "公部門 民間組織 單位名稱 報到/離開時間 帶隊官 人員總數 救災資源種類/數量 待命地點 聯絡手機 對講機代號",
}  # fmt: skip


@pytest.mark.parametrize("form", REGULATION)
def test_a_form_shows_every_field_that_the_regulation_gives_it(demo, form):
    shown = text_of(drawn(SHEETS[form].body(PLANNING), demo, PLANNING))
    assert [word for word in REGULATION[form].split() if word not in shown] == []


def test_planning_has_a_button_for_every_command_that_it_may_send(demo, site, tent, tmp_path):
    site.furnish("alarm.lift")
    offered = commands_offered(drawn(desk(PLANNING), demo, PLANNING))
    offered |= commands_offered(drawn(desk(PLANNING), tent.incident, PLANNING, tent.clock()))
    elsewhere = {"incident.open", "arrival.submit"}  # the first screen, and a team's phone
    elsewhere |= {"alarm.receive", "alarm.answer"}  # the takeover
    elsewhere |= {"casualty.settle"}  # programs; the screen sends casualty.answer
    elsewhere |= {"member.edit", "member.strike"}  # a unit's list, in the lookup dialog
    elsewhere |= {"need.set"}  # programs; the screen sends need.request
    elsewhere |= {"command.undo"}  # the toast
    elsewhere |= {"clock.accept"}  # the clock's banner
    elsewhere |= {"delivery.confirm"}  # the EOC's
    elsewhere |= {type for type, each in COMMANDS.items() if each.roles == {Role.CONTROLLER}}
    for step in (
        *JUST_BEFORE["inject.answer"],
        *JUST_BEFORE["case.part"],
        JUST_BEFORE["alarm.strike"][1],
    ):
        site.send(*step[2:], step[1])
    site.send("alarm.raise", {"kind": "mayday"})
    site.send("site.add", {"place": "河對岸"})
    site.send("gauge.read", {"entry": "gauge", "value": 2})
    site.send("briefing.show", {"topic": "logistics"})
    offered |= commands_offered(drawn(desk(PLANNING), tent.incident, PLANNING, tent.clock()))
    site.send("incident.close", {"despite": "anything"})
    offered |= commands_offered(drawn(desk(PLANNING), tent.incident, PLANNING, tent.clock()))
    city = City(Tent(tmp_path / "city"))
    for station in (city.post, city.base, city.centre):
        viewer = replace(PLANNING, level=station.incident.level)
        offered |= commands_offered(drawn(desk(viewer), station.incident, viewer, tent.clock()))
    # The roll and the triage screen draw their buttons on the device, where browser tests tap them.
    scripts = "".join(each.read_text() for each in (ROOT / "assets/scripts/people").iterdir())
    offered |= {type for type in COMMANDS if f'"{type}"' in scripts}
    assert offered == set(COMMANDS) - elsewhere


@pytest.mark.parametrize("role", sorted(READERS))
def test_no_role_is_shown_a_button_that_it_has_no_editor_for(demo, role):
    viewer = Viewer(role, Group.ENGINEERING if role is Role.LEAD else None, "zh")
    offered = commands_offered(drawn(desk(viewer), demo, viewer))
    assert offered <= set(settings(viewer, NOW)["commands"])
    assert bool(offered - {"delivery.confirm"}) == (role not in (Role.WALL, Role.EOC))


def test_the_english_desk_has_no_chinese_of_its_own(tent):
    viewer = Viewer(Role.PLANNING, None, "en")
    tent.do("incident.set", name="Drill")
    tent.check_in("Team", 3, {"Boat": 1}, function="repair")
    tent.do("arrival.submit", ARRIVING, name="Guests")
    tent.need("engineering", "Clearing", "Crane", 3, 1)
    tent.do("assignment.add", group="engineering", work="Shoring", deadline="0900")
    tent.do("hazards.set", hazards=["fall"])
    tent.do("site.add", place="Block A")
    tent.do("meeting.start", period=1, kind="decision")
    tent.do("zone.rings", centre=at(0, 0), hot=10, warm=20, cold=40)
    tent.do("mark.add", kind="media", position=at(0, 0))
    tent.do("crew.add", unit="Rescue", people=2, minutes=1)
    tent.do("toll.set", trapped=3)
    tent.do("casualty.add", status="hospital", hospital="MacKay", triage="red", foreign=True)
    tent.do("order.give", group="logistics", work="Lights", deadline="2000")
    tent.do("handover.offer", seat="commander", name="Tu")
    tent.do("duty.add", seat="staff", name="Pan", starts_at="2000", ends_at="2300")
    tent.do(
        "delivery.add", entry=tent.do("report.issue", approver="Wang"), means="fax", receiver="Fang"
    )
    tent.do("alarm.raise", kind="evacuate")
    shown = text_of(drawn(desk(viewer), tent.incident, viewer)) + str(settings(viewer, NOW))
    for typed in (
        "測試事件",
        "林○華",
        "陳○婷",
        "中文",
        *OFFICIAL,
        *(each.aliases for each in STANDARD),
    ):
        shown = shown.replace(typed, "")
    assert re.findall(r"[一-鿿]+", shown) == []


def requests_at(station):
    viewer = Viewer(Role.PLANNING, None, "en", level=station.incident.level)
    return drawn(under_way(None), station.incident, viewer, station.clock())


def action_of(found, label):
    return next(json.loads(node[1]["data-action"]) for node in found if node[2:] == [label])


def test_the_eocs_card_says_which_base_was_asked_and_when_and_what_it_answered(tent):
    city = City(tent)
    city.base.check_in("丙隊", 4, {"挖土機": 2})
    go_round(tent)
    ask = action_of(requests_at(city.centre), "Ask the base")
    assert "Base asked" not in text_of(requests_at(city.centre))
    with pytest.raises(NotFound, match="no such request"):
        city.centre.do(ask["open"], **ask["data"] | {"request": "unknown"}, **ask["values"])

    city.centre.do(ask["open"], **ask["data"], **ask["values"])
    found = requests_at(city.centre)
    assert text_of(found).count("Base asked") == 1
    assert re.search("據點 · [^·]+ · 12/20 08:30 ◔ Queued", text_of(found))
    assert action_of(found, "Commit")["note"].startswith("Already asked: 據點.")
    assert action_of(found, "Ask again") == ask

    go_round(tent)
    order = city.base.incident.entries(INSTRUCTIONS)[-1]
    city.base.do("instruction.acknowledge", entry=order.id, reply="十分鐘後出發")
    go_round(tent)
    assert "↳ 十分鐘後出發" in text_of(requests_at(city.centre))

    viewer = Viewer(Role.PLANNING, None, "en", level=city.base.incident.level)
    waiting = drawn(teams.waiting(), city.base.incident, viewer, tent.clock())
    assert text_of(waiting).count("The EOC asks for Excavator × 1 at 測試事件") == 1
    send = action_of(waiting[::-1], "Send")
    assert send["values"] == {"to": "測試事件", "task": "清運"}
    city.base.do(send["open"], **send["data"], **send["values"])
    go_round(tent)
    at_the_eoc = text_of(requests_at(city.centre))
    assert ("Sent: 丙隊 2" in at_the_eoc, "Base asked" in at_the_eoc) == (True, False)
    check_in = action_of(requests_at(city.post), "Check in")
    tent.do(check_in["send"], **check_in["data"])
    assert tent.form(6)["totals"]["挖土機"]["have"] == 2


def test_the_eocs_card_gives_the_posts_own_number_for_a_request(tent):
    city = City(tent)  # the post's fourth request is the second that it sends
    assert re.search(r"R2 Dump truck × 3 .*測試事件 · their R4", text_of(requests_at(city.centre)))
    assert "their R" not in text_of(requests_at(tent))


def test_a_source_on_scene_is_named_after_the_units_that_brought_it(tent):
    for name, resource in (("甲隊", "怪手"), ("乙隊", "吊車"), ("丙隊", "挖土機")):
        tent.check_in(name, 4, {resource: 1})
    tent.do("request.raise", entry=tent.need("engineering", "清運", "挖土機", 1, 0))
    line = "甲隊 / 丙隊 · 2 free · Dispatch: on scene, not yet assigned"
    assert line in text_of(requests_at(tent))


def test_an_order_heads_its_leads_first_page_until_it_is_acknowledged(tent):
    viewer = Viewer(Role.LEAD, Group.ENGINEERING, "zh")

    def labels():
        found = drawn(home(viewer), tent.incident, viewer, tent.clock())
        return text_of(found).split()

    tent.do("order.give", group="logistics", work="架設照明", deadline="2000")
    order = tent.do("order.give", group="engineering", work="架設支撐", deadline="2000")
    top = labels()[: labels().index("記錄")]
    assert [each in top for each in ("架設支撐", "收到指示", "架設照明")] == [True, True, False]
    tent.do("order.acknowledge", WORKS, entry=order)
    assert "指揮官指示" not in labels()


def test_the_shortfall_chart_is_a_valid_plotly_figure_whose_labels_stay_text():
    figure = go.Figure(shortfall_figure(PLANNING, [("<b>吊車", 4, 1)]))
    assert [(bar.x, bar.text) for bar in figure.data] == [((0.75,), ("3",)), ((0.25,), ("1",))]
    assert figure.layout.yaxis.ticktext[0].startswith("&lt;b&gt;吊車")


def test_a_new_post_counts_absences_one_way_and_shows_form_2_as_blank(tent):
    tent.do("group.report", WORKS, group="engineering", text="支撐完成一半")
    tent.do("seat.assign", seat="repair", name="張○強")
    tent.do("meeting.start", period=1, kind="decision")
    tent.do("briefing.show", topic="engineering")
    viewer = replace(PLANNING, lang="en")
    words = text_of(drawn(desk(viewer), tent.incident, viewer, tent.clock()))
    assert set(re.findall(r"(\d+) not notified", words)) == {"12"}
    assert "Organisation: 12 not notified" in words
    assert re.search(r"Form 2\D+ Blank Not signed", words)
    assert "支撐完成一半 12/20 08:30 · 李○宏" in words
