"""Everything that an incident holds is an entry in a register. Most registers are declared here.

A register's name and its record's field names are the stored format.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from forms.assessment import Assessment, Expert, Plan
from forms.assignments import Assignment
from forms.briefing import Briefing, Correction, Reported
from forms.catalogue import Pin, Signature, Spotlight
from forms.check_in import Arrival, Unit
from forms.city.alerts import Alert, Feed
from forms.city.bulletins import Bulletin
from forms.city.correspondence import Instruction, Received
from forms.city.details import BlockCount, Detail
from forms.city.leftovers import Disposal
from forms.city.link import Key, Peer, Queued, Taken
from forms.city.stations import Standing
from forms.city.support import SupportItem
from forms.city.teams import Tracked
from forms.city.totals import Placement, RecordedAftermath, Settlement, StationSubtotal
from forms.city.transit import Confirmation
from forms.clock import ClockState
from forms.crews.members import Member
from forms.crews.safety import Safety
from forms.cycle import Length, MeetingTimes
from forms.damage.cases import Case
from forms.damage.lists import Place, Reporter, Stock
from forms.damage.patrols import Rain, Visit
from forms.drill import Answer, Pace, Scenario, Score, ScriptedInject
from forms.fields import Record, Text
from forms.hazards import HazardList, HazardRemarks, Risk
from forms.incident import Profile, Times, Weather
from forms.log import LogLine
from forms.needs import Need
from forms.organisation import Group, Holder, Order, group_of
from forms.people.building import Block, Search
from forms.people.totals import KnownTotal, SiteToll
from forms.people.transport import Admission, Ambulance, Hospital, Trip
from forms.quick.registers import Activation, DangerArea, Evacuation, Flood, Shelter, Volunteers
from forms.quick.reports import QuickReport
from forms.quick.returns import AreaReturn, DamageReturn, ForceReturn
from forms.radio_plan import RadioPlan
from forms.released import declared_by_another_program
from forms.responsibilities import Tick
from forms.scene.alarms import Alarm, Call
from forms.scene.casualties import Casualty
from forms.scene.crews import Crew
from forms.scene.map import Mark, Route, SitePlan, Zone
from forms.scene.photos import Photo
from forms.sites import Site
from forms.staff.checklists import Checklists
from forms.staff.closing import Closure
from forms.staff.handover import CommandBasis, Duty, Handover
from forms.staff.meetings import GroupReport, Slide
from forms.staff.paper import Frozen
from forms.staff.reports import Delivery, Report, Schedule
from forms.supply.catalogue import Item
from forms.supply.messages import Filed
from forms.supply.requests import Commitment, Requisition
from forms.tables.imports import Import
from state.registry import Registry

R = TypeVar("R", bound=Record)

# The id of the entry in a register that has just one.
ONLY = "-"

REGISTERS: "Registry[Register[Any]]" = Registry(
    lambda subject: ((each.name, each) for each in subject.all_registers)
)


@dataclass(frozen=True)
class Reference:
    """Two fields by which a record refers to an entry of another register."""

    name: str  # the field that shows that entry's name
    id: str  # the field that holds its id
    to: str  # the other register's name
    by_name: bool = True  # whether a typed name suggests the entry; if not, commands give the id
    # With this set, a record whose id no command has given yet still follows a rename.
    follows_name: bool = False


@dataclass(frozen=True, eq=False)
class Register(Generic[R]):
    """A named list of entries of one record type, with the rules that apply to all of them."""

    name: str
    record: type[R]
    title: Text
    forms: tuple[int, ...] = ()  # the forms whose history shows its changes
    named_by: str = ""  # the field that tells its entries apart for a reader
    owner: Callable[[R], Group | None] = lambda record: None  # the group whose lead may write it
    shared: bool = False  # entries belong to no group, so only the commands' roles limit writing
    personal: bool = False  # about casualties: its private fields are for the care roles alone
    reference: Reference | None = None
    # If a new entry agrees with another in all of these fields, its sender is asked whether it is a
    # repeat.
    known_by: tuple[str, ...] = ()
    # The question is not asked if both entries fill in one of these fields and the values differ.
    unless_apart_in: tuple[str, ...] = ()
    happened_in: str = ""  # the field that says when a new entry happened
    ends_in: str = ""  # the field that says when it ended
    logged: tuple[str, ...] = ()  # a change to one of these fields writes a line in the log
    renamed_in: str = ""  # the field whose change is logged as a new name

    def __post_init__(self) -> None:
        if declared_by_another_program():
            REGISTERS[self.name] = self

    def subject(self, record: R) -> Text:
        if not self.named_by:
            return record.called() or self.title
        return Text(record.show(self.named_by, "zh"), record.show(self.named_by, "en"))


def _unit_in(name: str, *, by_name: bool = True) -> Reference:
    return Reference(name, "unit_id", "units", by_name)


_PEOPLE_IN_DANGER = ("dead", "missing", "injured", "trapped")

PROFILE = Register("profile", Profile, Text("災害基本資料", "Incident"), (1, 2), renamed_in="name")
TIMES = Register("times", Times, Text("時間", "Times"), (1, 2))
WEATHER = Register("weather", Weather, Text("氣象資料", "Weather"), (1, 2))
TOLL = Register("toll", Reported, Text("傷亡與人數統計", "Toll"), (1, 2))
CORRECTIONS = Register("corrections", Correction, Text("人數更正", "Correction"), shared=True)
BRIEFING = Register("briefing", Briefing, Text("災情概況及搶救進度", "Situation"), (1, 2))
ASSESSMENT = Register("assessment", Assessment, Text("災害與對象物概況", "Scene"), (2,))
PLAN = Register("plan", Plan, Text("行動方案", "Action plan"), (2,))
EXPERTS = Register("experts", Expert, Text("技術專家", "Expert"), (2,), "name", known_by=("name",))
HAZARDS = Register("hazards", HazardList, Text("危害因子分析", "Hazards"), (2, 4))
SITES = Register(
    "sites",
    Site,
    Text("災點", "Site"),
    (3,),
    "place",
    known_by=("place",),
    logged=("people", "triage_category", "search_level"),
    renamed_in="place",
)
RISKS = Register("risks", Risk, Text("危險評估", "Hazard assessment"), (4,), "hazard")
HAZARD_REMARKS = Register("hazard_remarks", HazardRemarks, Text("備註", "Remarks"), (4,))
HOLDERS = Register(
    "holders",
    Holder,
    Text("編組人員", "Holder"),
    (5,),
    "seat",
    lambda row: group_of(row.seat),
    reference=_unit_in("agency"),
)
ORDERS = Register("orders", Order, Text("進駐指示", "Order"), (5,), "seat")
RADIO_PLAN = Register("radio_plan", RadioPlan, Text("無線電頻道表", "Radio plan"), (5, 7))
TICKS = Register(
    "responsibility_ticks",
    Tick,
    Text("職責", "Responsibility"),
    owner=lambda row: group_of(row.seat),
)
NEEDS = Register(
    "needs",
    Need,
    Text("資源需求", "Need"),
    (6,),
    "resource",
    lambda row: row.group,
    reference=_unit_in("provider"),
    renamed_in="resource",
)
ASSIGNMENTS = Register(
    "assignments",
    Assignment,
    Text("任務", "Assignment"),
    (7,),
    "work",
    lambda row: row.group,
    reference=_unit_in("unit"),
    known_by=("work", "group", "unit"),
    renamed_in="work",
)
UNITS = Register(
    "units",
    Unit,
    Text("報到單位", "Unit"),
    (8,),
    "name",
    lambda row: group_of(row.function),
    known_by=("name",),
    ends_in="left_at",
    renamed_in="name",
)
ARRIVALS = Register("arrivals", Arrival, Text("自助報到", "Self check-in"), (), "name")
LINES = Register("lines", LogLine, Text("日誌", "Log line"), (9,), "", lambda row: row.group)
SIGNATURES = Register(
    "signatures", Signature, Text("簽名", "Signature"), (), "", lambda row: row.group
)
MEETINGS = Register("meetings", MeetingTimes, Text("會議", "Meeting"))
LENGTHS = Register("lengths", Length, Text("循環長度", "Cycle length"))
SPOTLIGHT = Register("spotlight", Spotlight, Text("大螢幕", "Wall"))
WALL_PIN = Register("wall_pin", Pin, Text("大螢幕主畫面", "The wall's largest panel"))
ZONES = Register(
    "zones",
    Zone,
    Text("警戒區", "Zone"),
    (2,),
    shared=True,
    known_by=("name", "kind"),
    renamed_in="name",
)
ROUTES = Register(
    "routes",
    Route,
    Text("線段", "Line"),
    (2,),
    shared=True,
    known_by=("name", "kind"),
    renamed_in="name",
)
MARKS = Register(
    "marks",
    Mark,
    Text("標示", "Mark"),
    (2,),
    shared=True,
    known_by=("name", "kind", "subject_id"),
    renamed_in="name",
)
SITE_PLANS = Register("site_plans", SitePlan, Text("平面圖", "Site plan"), (2,), shared=True)
CREWS = Register(
    "crews",
    Crew,
    Text("作業小組", "Crew"),
    shared=True,
    reference=_unit_in("unit"),
    known_by=("name", "unit"),
    ends_in="out_at",
    renamed_in="name",
)
MEMBERS = Register(
    "members", Member, Text("隊員", "Member"), (), "name", shared=True, reference=_unit_in("unit")
)
SAFETY = Register(
    "safety",
    Safety,
    Text("安全管制設定", "Safety settings"),
    shared=True,
    logged=tuple(Safety.declared()),
)
ALARMS = Register(
    "alarms", Alarm, Text("警報", "Alarm"), (), "kind", shared=True, ends_in="lifted_at"
)
CALLS = Register("calls", Call, Text("點名", "Roll call"), shared=True)
CASUALTIES = Register(
    "casualties", Casualty, Text("名冊資料", "Casualty"), personal=True, shared=True
)
KNOWN_TOTALS = Register(
    "known_totals",
    KnownTotal,
    Text("應有人數", "Known total"),
    shared=True,
    logged=("people", "safe"),
)
SITE_TOLLS = Register("site_tolls", SiteToll, Text("災點人數", "A site's toll"), shared=True)
BLOCKS = Register("blocks", Block, Text("棟", "Block"), shared=True)
SEARCHES = Register("searches", Search, Text("逐戶搜索", "Search of a flat"), shared=True)
HOSPITALS = Register(
    "hospitals",
    Hospital,
    Text("醫院", "Hospital"),
    (),
    "name",
    shared=True,
    logged=("red", "yellow", "green"),
    renamed_in="name",
)
AMBULANCES = Register(
    "ambulances",
    Ambulance,
    Text("救護車", "Ambulance"),
    (),
    "name",
    shared=True,
    known_by=("name",),
    renamed_in="name",
)
TRIPS = Register("trips", Trip, Text("後送", "Trip"), shared=True, ends_in="back_at")
ADMISSIONS = Register(
    "admissions", Admission, Text("醫院收治名單", "Admission"), personal=True, shared=True
)
PHOTOS = Register("photos", Photo, Text("照片", "Photo"), shared=True)
SLIDE = Register("slide", Slide, Text("簡報", "Briefing"))
GROUP_REPORTS = Register(
    "group_reports",
    GroupReport,
    Text("編組報告", "Group's report"),
    (),
    "group",
    lambda row: row.group,
)
HANDOVERS = Register(
    "handovers", Handover, Text("交接", "Handover"), owner=lambda row: group_of(row.seat)
)
DUTIES = Register(
    "duties",
    Duty,
    Text("輪值", "Duty"),
    (),
    "name",
    lambda row: Group.LOGISTICS,
    known_by=("name", "seat", "starts_at"),
)
COMMAND_BASIS = Register("command_basis", CommandBasis, Text("指揮權依據", "Basis of command"))
REPORTS = Register("reports", Report, Text("通報", "Report"))
DELIVERIES = Register("deliveries", Delivery, Text("送達紀錄", "Delivery"), (), "receiver")
SCHEDULE = Register("report_schedule", Schedule, Text("通報頻率", "Reporting interval"))
PAPERS = Register("papers", Frozen, Text("文件", "Paper"), shared=True)
CHECKLISTS = Register("checklists", Checklists, Text("檢核表", "Checklists"), shared=True)
CLOCK = Register("clock", ClockState, Text("筆電時鐘", "Laptop's clock"), shared=True)
CLOSURE = Register("closure", Closure, Text("結案", "Closure"))
CASES = Register(
    "cases",
    Case,
    Text("災情案件", "Case"),
    owner=lambda row: group_of(row.function),
    logged=(*_PEOPLE_IN_DANGER, "in_toll"),
    renamed_in="number",
)
PLACES = Register(
    "places",
    Place,
    Text("地點", "Place"),
    (),
    "name",
    shared=True,
    known_by=("name", "kind", "address"),
    renamed_in="name",
)
STOCK = Register(
    "stock",
    Stock,
    Text("清冊資源", "Listed resource"),
    (),
    "name",
    shared=True,
    known_by=("name", "provider", "address", "capability", "details"),
)
REPORTERS = Register(
    "reporters",
    Reporter,
    Text("查報人員", "Reporter"),
    (),
    "name",
    shared=True,
    known_by=("name", "line", "district", "village"),
)
RAIN = Register("rain", Rain, Text("雨量", "Rainfall"), (), "millimetres", shared=True)
VISITS = Register("visits", Visit, Text("巡查", "Patrol"), (), "finding", shared=True)
IMPORTS = Register("imports", Import, Text("匯入", "Import"), (), "file", shared=True)
DANGER_AREAS = Register(
    "danger_areas",
    DangerArea,
    Text("危險區", "Danger area"),
    (),
    "place",
    shared=True,
    known_by=("place", "district", "lifted"),
    logged=("lifted",),
    renamed_in="place",
)
EVACUATIONS = Register(
    "evacuations",
    Evacuation,
    Text("撤離", "Evacuation"),
    (),
    "place",
    shared=True,
    reference=Reference("shelter", "shelter_id", "shelters"),
    known_by=("place", "district", "actual"),
    unless_apart_in=("village", "at"),
    happened_in="at",
    logged=("actual",),
)
SHELTERS = Register(
    "shelters",
    Shelter,
    Text("收容所", "Shelter"),
    (),
    "name",
    shared=True,
    known_by=("name", "district"),
    logged=("men", "women", "unsplit", "closed_at"),
    renamed_in="name",
)
VOLUNTEERS = Register(
    "volunteers",
    Volunteers,
    Text("志工服務", "Volunteers"),
    (),
    "service",
    shared=True,
    reference=Reference("place", "shelter_id", "shelters"),
    known_by=("service", "district", "place", "at"),
)
FLOODS = Register(
    "floods",
    Flood,
    Text("淹水", "Flood"),
    (),
    "place",
    shared=True,
    known_by=("place", "district", "began_at"),
    logged=("trapped", "casualties"),
    renamed_in="place",
)
_RETURN = Text("區級回報", "District return")
DAMAGE_RETURNS = Register(
    "damage_returns", DamageReturn, _RETURN, (), "district", logged=("dead", "missing", "injured")
)
AREA_RETURNS = Register("area_returns", AreaReturn, _RETURN, (), "district")
FORCE_RETURNS = Register(
    "force_returns", ForceReturn, _RETURN, (), "district", logged=("trapped", "rescued")
)
QUICK_REPORTS = Register("quick_reports", QuickReport, Text("速報", "Quick report"))
ACTIVATIONS = Register("activations", Activation, Text("開設層級", "Activation"), (), "level")
SCENARIO = Register("scenario", Scenario, Text("演練腳本", "Scenario"))
INJECTS = Register("injects", ScriptedInject, Text("狀況", "Inject"), (), "title")
PACES = Register("paces", Pace, Text("演練速度", "Pace"))
ANSWERS = Register("answers", Answer, Text("處置回報", "Answer"), shared=True)
SCORES = Register("scores", Score, Text("評分", "Score"))
CATALOGUE = Register("catalogue", Item, Text("目錄項目", "Catalogue item"), shared=True)
REQUESTS = Register("requests", Requisition, Text("資源請求", "Request"), shared=True)
COMMITMENTS = Register(
    "commitments",
    Commitment,
    Text("調派", "Commitment"),
    shared=True,
    reference=Reference("provider", "unit_id", "units", by_name=False, follows_name=True),
)
MESSAGES = Register("messages", Filed, Text("資源訊息", "Resource message"), shared=True)
TEAMS = Register(
    "teams",
    Tracked,
    Text("派遣隊伍", "Team sent"),
    (),
    "name",
    shared=True,
    reference=_unit_in("name", by_name=False),
)
KEYS = Register("link_keys", Key, Text("金鑰", "Key"), (), "name")
PEERS = Register("peers", Peer, Text("連線", "Link"))
OUTBOX = Register("outbox", Queued, Text("待送訊息", "Letter"), shared=True)
INBOX = Register("inbox", Taken, Text("收到的訊息", "Letter received"))
STATIONS = Register("stations", Standing, Text("據點概況", "Station"))
STATION_DETAILS = Register("station_details", Detail, Text("現場細節", "Station's detail"))
STATION_BLOCKS = Register("station_blocks", BlockCount, Text("各棟人數", "Block's counts"))
LEDGERS = Register("ledgers", StationSubtotal, Text("據點分項數字", "Station's subtotal"))
SETTLEMENTS = Register("settlements", Settlement, Text("重複確認", "Overlap ruling"), shared=True)
PLACEMENTS = Register(
    "placements", Placement, Text("據點所在區", "Station's district"), shared=True
)
AFTERMATHS = Register(
    "aftermaths", RecordedAftermath, Text("撤除後的人數", "Aftermath"), shared=True
)
RECEIVED = Register("received", Received, Text("收到的文件", "Paper received"))
INSTRUCTIONS = Register("instructions", Instruction, Text("應變中心指示", "EOC instruction"))
BULLETINS = Register("bulletins", Bulletin, Text("快訊", "Bulletin"), shared=True)
SUPPORT = Register("support_items", SupportItem, Text("支援事項", "Support item"), shared=True)
CONFIRMATIONS = Register(
    "confirmations", Confirmation, Text("已讀回條", "Read receipt"), shared=True
)
DISPOSALS = Register("disposals", Disposal, Text("撤除後的處理", "Disposal"))
ALERTS = Register("alerts", Alert, Text("示警", "Alert"))
FEED = Register("alert_feed", Feed, Text("示警來源", "Alert feed"))
