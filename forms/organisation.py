"""Form 5, 功能編組組織表: four command positions, five groups, 14 functions (附表 2)."""

from datetime import datetime
from typing import Annotated, NamedTuple

from forms.fields import Choice, Labelled, Line, Moment, Record, Text


class Group(Labelled):
    PLANNING = "planning", "計畫組", "Planning"
    EMERGENCY_SERVICES = "emergency_services", "緊急服務組", "Emergency services"
    ENGINEERING = "engineering", "工程處置組", "Engineering"
    HUMANITARIAN = "humanitarian", "人道服務組", "Humanitarian"
    LOGISTICS = "logistics", "後勤組", "Logistics"


class Seat(Labelled):
    """A box on the chart: a command position or a function."""

    COMMANDER = "commander", "指揮官", "Commander"
    DEPUTY = "deputy", "副指揮官", "Deputy"
    LIAISON = "liaison", "協調官", "Liaison"
    PRESS_OFFICER = "press_officer", "新聞官", "Press officer"
    STAFF = "staff", "指揮幕僚", "Staff"
    MEDIA = "media", "新聞處理", "Media"
    FIRE_RESCUE = "fire_rescue", "消防搶救", "Fire rescue"
    SECURITY = "security", "維安警戒", "Security"
    MILITARY = "military", "國軍支援", "Military"
    REPAIR = "repair", "工程搶修", "Repair"
    SANITATION = "sanitation", "環境衛生", "Sanitation"
    TRANSPORT = "transport", "交通運輸", "Transport"
    UTILITIES = "utilities", "水電民生", "Utilities"
    FAMILY_SERVICES = "family_services", "災民家屬服務", "Families"
    MEDICAL = "medical", "醫療救護", "Medical"
    VOLUNTEERS = "volunteers", "志工物資", "Volunteers"
    SHELTER = "shelter", "疏散安置", "Shelter"
    SUPPORT = "support", "後勤支援", "Support"


class Charter(NamedTuple):
    group: Group | None  # None for the command positions
    agency: Text
    first_wave: bool = True  # starred in 附表 2; the others come on the commander's order


_FIRE = Text("消防局", "Fire Department")
_MEDIA = Text("秘書處媒體事務組", "Secretariat media office")
_WELFARE = Text("社會局", "Social Welfare")

CHARTERS = {
    Seat.COMMANDER: Charter(None, _FIRE),
    Seat.DEPUTY: Charter(None, Text("災害業務主管機關", "Competent agency")),
    Seat.LIAISON: Charter(None, _FIRE),
    Seat.PRESS_OFFICER: Charter(None, _MEDIA),
    Seat.STAFF: Charter(Group.PLANNING, _FIRE),
    Seat.MEDIA: Charter(Group.PLANNING, _MEDIA),
    Seat.FIRE_RESCUE: Charter(Group.EMERGENCY_SERVICES, _FIRE),
    Seat.SECURITY: Charter(Group.EMERGENCY_SERVICES, Text("警察局", "Police")),
    Seat.MILITARY: Charter(Group.EMERGENCY_SERVICES, Text("兵役局", "Conscription Dept"), False),
    Seat.REPAIR: Charter(Group.ENGINEERING, Text("工務局", "Public Works")),
    Seat.SANITATION: Charter(Group.ENGINEERING, Text("環保局", "Environment Dept")),
    Seat.TRANSPORT: Charter(Group.ENGINEERING, Text("交通局", "Transportation"), False),
    Seat.UTILITIES: Charter(Group.ENGINEERING, Text("產業局", "Economic Development"), False),
    Seat.FAMILY_SERVICES: Charter(Group.HUMANITARIAN, _WELFARE),
    Seat.MEDICAL: Charter(Group.HUMANITARIAN, Text("衛生局", "Health")),
    Seat.VOLUNTEERS: Charter(Group.HUMANITARIAN, _WELFARE, False),
    Seat.SHELTER: Charter(Group.HUMANITARIAN, Text("民政局", "Civil Affairs"), False),
    Seat.SUPPORT: Charter(Group.LOGISTICS, Text("區公所", "District office")),
}


def seats_of(group: Group | None) -> list[Seat]:
    return [seat for seat, charter in CHARTERS.items() if charter.group == group]


def group_of(seat: Seat | None) -> Group | None:
    return CHARTERS[seat].group if seat else None


class Presence(Labelled):
    PRESENT = "present", "已進駐", "Present"
    MISSING = "missing", "未到", "Not here"
    CALLED = "called", "已通知", "Called in"
    ON_CALL = "on_call", "待指示", "On call"
    STOOD_DOWN = "stood_down", "已縮編", "Stood down"


class SeatName(Record):
    seat: Annotated[Seat, Choice("功能編組", "Function", of=Seat, required=True, hidden=True)]


class Holder(SeatName):
    agency: Annotated[str, Line("單位", "Agency", picks="units")] = ""
    name: Annotated[str, Line("姓名", "Name", limit=40, staff=True)] = ""
    phone: Annotated[str, Line("聯絡電話", "Phone", private=True, phone=True)] = ""
    radio: Annotated[str, Line("無線電代號／頻道", "Call sign or channel", limit=40)] = ""
    unit_id: str = ""

    @property
    def filled(self) -> bool:
        return bool(self.agency or self.name)


class Order(SeatName):
    """A notice or order to come, or the order to stand down (伍四(一); 附表 2 備註; 陸)."""

    wanted: bool
    expected_at: Annotated[datetime | None, Moment("預計到達", "Expected by", ahead=True)] = None


def presence(holder: Holder, order: Order | None) -> Presence:
    if order and not order.wanted:
        return Presence.STOOD_DOWN
    if holder.filled:
        return Presence.PRESENT
    if CHARTERS[holder.seat].first_wave:
        return Presence.MISSING
    return Presence.CALLED if order else Presence.ON_CALL
