"""What each of the 14 functions must do, and which agencies assist it (附表 2).

Related lines of 附表 2 are joined, so that each checklist stays short.
"""

from typing import Annotated, NamedTuple

from forms.fields import Flag, Line, Text
from forms.organisation import Seat, SeatName


class Responsibility(NamedTuple):
    key: str  # Ticks are stored under it, so it can never change.
    text: Text
    page: str  # the page on which it is done
    command: str = ""  # the type of command whose editor does it, for those who may send it


def _must(key: str, zh: str, en: str, page: str, command: str = "") -> Responsibility:
    return Responsibility(key, Text(zh, en), page, command)


# These come from 伍四, which says how a post is started.
FIRST_HOUR = (
    _must("place", "標定災害現場", "Place the scene", "map", "incident.set"),
    _must(
        "notify",
        "通知第一時間應進駐的編組",
        "Notify the functions due at once",
        "forms/5",
        "seat.notify",
    ),
    _must("radio", "律定無線電頻道", "Agree the radio channels", "forms/5", "radio_plan.set"),
    _must("briefing", "填妥表單 1 並簽名", "Fill in and sign form 1", "forms/1"),
    _must("report", "向市應變中心發出初報", "Issue the first report to the EOC", "reports"),
)

_TASK, _NEED, _LOG = "assignment.add", "need.set", "log.add"

RESPONSIBILITIES: dict[Seat, tuple[Responsibility, ...]] = {
    Seat.STAFF: (
        *FIRST_HOUR,
        _must(
            "check_in",
            "登錄報到單位，接待外縣市與國際隊伍",
            "Check units in, and receive outside teams",
            "forms/8",
        ),
        _must("safety", "評估現場安全", "Assess the scene's safety", "forms/4"),
        _must(
            "action_plan",
            "與消防搶救擬定策略與行動方案",
            "Draw up the action plan with fire rescue",
            "forms/2",
        ),
        _must(
            "meeting",
            "召開會議，彙整各組回報並作紀錄",
            "Hold meetings, with groups' reports and minutes",
            "cycle",
        ),
        _must(
            "tasks",
            "傳達指揮官指示，分配各組任務",
            "Pass on orders and assign the groups' tasks",
            "forms/7",
        ),
        _must("resources", "調度與管制救災資源", "Dispatch and control resources", "supply"),
        _must("experts", "聯絡技術專家", "Contact technical experts", "forms/2", "expert.add"),
        _must(
            "systems",
            "指定專人負責資通訊",
            "Put one person in charge of IT and radio",
            "forms/7",
            _TASK,
        ),
        _must(
            "visitors",
            "準備長官視察的接待與說明",
            "Prepare to receive and brief officials",
            "reports",
        ),
    ),
    Seat.MEDIA: (
        _must(
            "press_area",
            "設媒體接待區，聯繫現場媒體",
            "Set up a press area and contact the media",
            "map",
        ),
        _must(
            "statements",
            "協助指揮官定時對外說明與受訪",
            "Prepare the commander's regular statements",
            "reports",
        ),
        _must(
            "major_news",
            "重大訊息交市應變中心統一發布",
            "Pass major news to the EOC to release",
            "reports",
        ),
    ),
    Seat.FIRE_RESCUE: (
        _must(
            "toll", "查報災情與受困、傷亡人數", "Survey and report the trapped and hurt", "forms/1"
        ),
        _must(
            "rescue", "交付人命救助與緊急救護任務", "Assign rescue and first aid", "forms/7", _TASK
        ),
        _must("crews", "管制進入熱區的救災人員", "Track the crews in the hot zone", "crews"),
        _must(
            "rescue_needs", "提出救災資源需求", "State what resources are needed", "forms/6", _NEED
        ),
        _must(
            "outside_teams",
            "分配並管制外縣市與國際搜救隊",
            "Task and track outside and foreign teams",
            "forms/7",
            _TASK,
        ),
    ),
    Seat.SECURITY: (
        _must("cordon", "封鎖警戒區並引導進出", "Cordon off the scene and guide access", "map"),
        _must(
            "traffic",
            "設崗哨，管制道路、交通與人群",
            "Post sentries, and control roads and crowds",
            "forms/7",
            _TASK,
        ),
        _must("order", "協助疏散，維護治安", "Help to evacuate, and keep order", "forms/7", _TASK),
        _must("identities", "查詢受災民眾身分", "Look up who the affected are", "roll"),
        _must(
            "deceased",
            "協助檢察官相驗，處理罹難者遺體",
            "Assist the inquest, and see to the dead",
            "casualties",
        ),
    ),
    Seat.MILITARY: (
        _must("troops", "協調國軍兵力", "Arrange troops", "forms/7", _TASK),
        _must("military_equipment", "協調國軍裝備", "Arrange military equipment", "supply"),
    ),
    Seat.REPAIR: (
        _must("obstacles", "排除現場障礙", "Clear obstacles from the scene", "forms/7", _TASK),
        _must(
            "machinery",
            "調度工程機具、人員與技師",
            "Bring in machinery, workers and engineers",
            "forms/6",
            _NEED,
        ),
        _must(
            "assessors",
            "調派緊急評估人員進駐",
            "Bring emergency assessors to the post",
            "forms/6",
            _NEED,
        ),
    ),
    Seat.SANITATION: (
        _must(
            "contamination",
            "辨識毒化物、輻射與病原，初期處置並除污",
            "Identify, contain and clean up chemical, radiological and biological hazards",
            "forms/4",
        ),
        _must(
            "ministries", "聯繫中央主管機關", "Contact the national authorities", "forms/9", _LOG
        ),
        _must(
            "waste",
            "清潔現場，處理廢棄物",
            "Keep the scene clean and remove waste",
            "forms/7",
            _TASK,
        ),
        _must(
            "toilets",
            "調用並管理流動廁所",
            "Provide and service portable toilets",
            "forms/6",
            _NEED,
        ),
    ),
    Seat.TRANSPORT: (
        _must(
            "haulage",
            "安排災區交通與人員、機具運輸",
            "Arrange transport for people and machinery",
            "forms/7",
            _TASK,
        ),
        _must("detours", "規劃替代道路", "Plan detours", "map"),
    ),
    Seat.UTILITIES: (
        _must(
            "mains",
            "調度自來水、電力、電信與瓦斯搶修",
            "Arrange repairs to water, power, telecoms and gas",
            "forms/7",
            _TASK,
        ),
        _must("fuel", "調度油料", "Arrange fuel", "forms/6", _NEED),
    ),
    Seat.FAMILY_SERVICES: (
        _must(
            "affected",
            "服務災民，掌握每個人的下落",
            "Look after the affected, and account for each",
            "roll",
        ),
        _must("families", "聯繫並照顧家屬", "Contact and look after the families", "casualties"),
        _must(
            "foreign_families",
            "外籍旅客傷亡：安排家屬來臺、接待與慰助",
            "Bring over, receive and support foreign casualties' families",
            "casualties",
        ),
    ),
    Seat.MEDICAL: (
        _must("triage", "檢傷分類", "Triage the patients", "transport"),
        _must("hospital", "救護並後送就醫", "Treat them and send them to hospital", "transport"),
        _must(
            "medical_needs",
            "評估現場醫療資源",
            "Assess the medical resources on scene",
            "forms/6",
            _NEED,
        ),
    ),
    Seat.VOLUNTEERS: (
        _must(
            "volunteers",
            "分配並管理志工",
            "Assign and manage volunteers",
            "quick",
            "volunteers.add",
        ),
        _must("goods", "調度並管理物資", "Manage and hand out relief goods", "lists", "stock.add"),
    ),
    Seat.SHELTER: (
        _must("evacuate", "疏散災民", "Evacuate the residents", "quick", "evacuation.add"),
        _must(
            "shelters",
            "開設收容所，安置災民",
            "Open shelters and house them",
            "shelters",
            "shelter.add",
        ),
    ),
    Seat.SUPPORT: (
        _must(
            "meals",
            "採購並儲放飲水、膳食與必要物品",
            "Buy and store water, meals and supplies",
            "forms/6",
            _NEED,
        ),
        _must(
            "facilities",
            "提供工作場所與設備，並管理其安全",
            "Provide workplaces and equipment, and secure them",
            "forms/7",
            _TASK,
        ),
        _must("rest", "規劃休息場所", "Set out a place to rest", "map"),
        _must("roster", "排定各編組輪值名單", "Keep every group's duty roster", "handover"),
        _must(
            "logistics_plan",
            "擬定後勤與補給計畫",
            "Draw up the logistics and resupply plan",
            "forms/7",
            _TASK,
        ),
    ),
}

_FIRE = Text("消防局", "Fire Department")
_COMPETENT = Text("災害業務主管機關", "Competent agency")
_TOURISM = Text("觀傳局", "Information and Tourism")

# The agencies that assist each function's lead agency. 附表 2 names none for the others.
ASSISTING: dict[Seat, tuple[Text, ...]] = {
    Seat.STAFF: (_COMPETENT,),
    Seat.MEDIA: (_FIRE, _TOURISM, _COMPETENT),
    Seat.SECURITY: (Text("殯葬處", "Mortuary Services"),),
    Seat.REPAIR: (Text("建管處", "Building Administration"), _COMPETENT),
    Seat.SANITATION: (Text("衛生局", "Health"),),
    Seat.UTILITIES: (Text("北水處", "Taipei Water"),),
    Seat.FAMILY_SERVICES: (_TOURISM,),
    Seat.MEDICAL: (_FIRE,),
    Seat.SUPPORT: (Text("民政局", "Civil Affairs"), _COMPETENT),
}


class Tick(SeatName):
    """Somebody's word that a responsibility has been seen to, or does not arise."""

    item: Annotated[str, Line("職責", "Responsibility", required=True, hidden=True, limit=40)]
    done: Annotated[bool, Flag("已處理", "Seen to", hidden=True)] = True

    @property
    def responsibility(self) -> Responsibility | None:
        listed = RESPONSIBILITIES.get(self.seat, ())
        return next((each for each in listed if each.key == self.item), None)

    def called(self) -> Text | None:
        return self.responsibility.text if self.responsibility else None
