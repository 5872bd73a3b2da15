"""Form 8, 報到登記表, and the strength that forms 1, 2 and 6 take from it."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated

from pydantic import field_validator

from forms.columns import Column, Columns, Medium, field_column
from forms.crews.members import MemberList
from forms.fields import Choice, Count, Labelled, Line, Moment, Problem, Record, Rows, Text, Ticks
from forms.fields.districts import DISTRICTS
from forms.fields.names import name_key
from forms.fields.text import headcount, several
from forms.fields.times import day_and_clock, earlier, roc
from forms.organisation import Seat
from forms.quick.services import Service, service_of
from forms.supply.resources import PEOPLE, Kind, kind_of, resource_key

_BY_NAME = Text("依名稱", "By name")
BLANK_IS_NOW = Text("留空即為現在", "Blank means now")

# The city's own agencies, by full name or as staff shorten them (消防局, 大安區公所).
_CITY_AGENCY = re.compile(
    r"臺北市|北水處|臺北自來水|taipei|[^市縣]{1,3}區公所"
    r"|(消防|警察|兵役|工務|環保|交通|產業|社會|衛生|民政|觀傳|都發)局|(秘書|建管|殯葬)處"
    rf"|({'|'.join(each.zh[:2] for each in DISTRICTS)})(分隊|中隊|分局)"
)
_FIRM = re.compile(
    r"公司|企業|營造|[工商車材]程?行|協會|公會|基金會|紅十字|師事務所|(ltd|inc|co|company)$"
    r"|((?<!銀)行|起重|吊車|機械|重機|工程|建設|實業|租賃|[客貨通]運|工作室|工程社)$"
)
_OF_A_BRIGADE = re.compile(r"搜救隊|特搜|救助隊|救護分隊")
_ANOTHER_TRADE = re.compile(r"工務|工程|[臺台]電|電力|瓦斯|自來水|醫院|聯醫|衛生|環保|紅十字|慈濟")
_ABROAD = re.compile(r"日本|韓國|新加坡|美國|土耳其|國際|japan|korea|singapore", re.IGNORECASE)
_SERVICES = {
    Seat.FIRE_RESCUE: Service.FIRE,
    Seat.SECURITY: Service.POLICE,
    Seat.MILITARY: Service.MILITARY,
}


class Sector(Labelled):
    PUBLIC = "public", "公部門", "Public"
    PRIVATE = "private", "民間組織", "Private"


def sector_of(name: str) -> Sector:
    """Guesses a provider's sector from its name, for use when nobody has stated the sector."""
    return Sector.PRIVATE if _FIRM.search(name_key(name)) else Sector.PUBLIC


class Origin(Labelled):
    CITY = "city", "本府單位", "City agency"
    OUTSIDE = "outside", "外單位", "Outside unit"
    COUNTY = "county", "外縣市隊伍", "Another city or county"
    FOREIGN = "foreign", "國際隊伍", "Foreign team"


class Capability(Labelled):
    """What a team can do. Teams are dispatched by capability (肆四(七))."""

    SEARCH = "search", "搜救", "Search and rescue"
    DOGS = "dogs", "搜救犬", "Search dogs"
    MEDICAL = "medical", "救護", "Medical"
    FIRE = "fire", "消防", "Firefighting"
    MACHINERY = "machinery", "重機具", "Heavy machinery"
    HAZMAT = "hazmat", "化災", "Hazardous materials"
    WATER = "water", "水域", "Water rescue"
    COMMUNICATIONS = "communications", "通訊", "Communications"
    LOGISTICS = "logistics", "後勤", "Logistics"


class Resource(Record):
    name: Annotated[str, Line("種類", "Resource", required=True, picks="brought")]
    count: Annotated[int, Count("數量", "Count", required=True)]
    kind: Annotated[
        Kind | None, Choice("計入", "Counts as", of=Kind, blank=_BY_NAME, follows="name")
    ] = None


class Team(Record):
    """What an arriving team can say about itself."""

    name: Annotated[str, Line("單位名稱", "Unit", required=True, picks="units")]
    sector: Annotated[Sector, Choice("類別", "Sector", of=Sector)] = Sector.PUBLIC
    people: Annotated[int | None, Count("人員總數", "People", most=100_000)] = None
    leader: Annotated[str, Line("帶隊官", "Leader", limit=40)] = ""
    resources: Annotated[
        tuple[Resource, ...], Rows("救災資源種類/數量", "Resources", of=Resource, key=resource_key)
    ] = ()
    phone: Annotated[str, Line("聯絡手機", "Mobile", private=True, phone=True)] = ""
    call_sign: Annotated[str, Line("對講機代號", "Call sign", limit=40)] = ""

    @field_validator("resources", "resources_away", check_fields=False)
    @classmethod
    def _with_kinds(cls, resources: tuple[Resource, ...]) -> tuple[Resource, ...]:
        # The kind is stored, so a better guess in a later version never changes a past total.
        return tuple(
            each if each.kind else each.model_copy(update={"kind": kind_of(each.name)})
            for each in resources
        )

    def check(self) -> None:
        for index, resource in enumerate(self.resources):
            if resource_key(resource.name) == PEOPLE.zh:
                raise Problem(
                    f"救災資源第 {index + 1} 列：人數請填在「人員總數」，才會計入",
                    f"Resources, row {index + 1}: people are counted only under People",
                    f"resources.{index}.name",
                )


class Unit(Team):
    standby: Annotated[str, Line("待命地點", "Standby place", picks="places")] = ""
    function: Annotated[
        Seat | None,
        Choice(
            "所屬功能編組",
            "Function",
            of=Seat,
            hint=Text("該編組無人時，帶隊官即列入表單 5", "Its leader fills a vacancy on form 5"),
        ),
    ] = None
    origin: Annotated[Origin | None, Choice("來源", "Origin", of=Origin, blank=_BY_NAME)] = None
    home: Annotated[str, Line("來自縣市或國家", "City, county or country", limit=60)] = ""
    capabilities: Annotated[
        tuple[Capability, ...], Ticks("能力", "Capabilities", of=Capability)
    ] = ()
    arrived_at: Annotated[datetime | None, Moment("報到時間", "Arrived", hint=BLANK_IS_NOW)] = None
    left_at: Annotated[
        datetime | None,
        Moment("離開時間", "Left", hint=Text("留空表示在場", "Blank means on scene")),
    ] = None
    returned_at: Annotated[datetime | None, Moment("返回時間", "Returned")] = None
    service: Annotated[
        Service | None, Choice("速報表身分別", "Service on A3a", of=Service, blank=_BY_NAME)
    ] = None
    # `people` and `resources` count what is on scene or, once the unit has left, what left last.
    # The two fields below count the parts of the unit that had left before that.
    people_away: Annotated[
        int | None, Count("先行離開的人數", "People who have left", most=100_000)
    ] = None
    resources_away: Annotated[
        tuple[Resource, ...],
        Rows("先行離開的車輛裝備", "Resources that have left", of=Resource, key=resource_key),
    ] = ()

    @property
    def on_scene(self) -> bool:
        return self.left_at is None

    @property
    def partly_away(self) -> bool:
        return bool(self.people_away or self.resources_away)

    @property
    def mobilised(self) -> "Unit":
        """Returns the unit with everything that it has ever brought, including what has left."""
        if not self.partly_away:
            return self
        return self.model_copy(
            update={
                "people": (self.people or 0) + self.people_away
                if self.people_away
                else self.people,
                "resources": combined([*self.resources, *self.resources_away]),
                "people_away": None,
                "resources_away": (),
            }
        )

    def now_having(self, people: int | None, resources: Iterable[Resource]) -> "Unit":
        """Returns the unit with only these people and resources on scene.

        Whatever else it had brought is counted as away. If `people` is None, the number stays.
        """
        here, ever = tuple(resources), self.mobilised
        people = self.people if people is None else people
        away = {
            "people_away": max((ever.people or 0) - (people or 0), 0) or None,
            "resources_away": without(ever.resources, here),
        }
        return self.model_copy(update={"people": people, "resources": here} | away)

    @property
    def counts_as(self) -> Service:
        """Returns the service that the unit counts under on quick report A3a.

        If neither `service` nor the unit's name tells, its function on form 5 decides.
        """
        named = self.service or service_of(self.name)
        official = self.sector is Sector.PUBLIC and self.origin is not Origin.FOREIGN
        if (
            self.service
            or named is not Service.OTHER
            or not official
            or _ANOTHER_TRADE.search(self.name)
            or _ABROAD.search(self.name + self.home)
        ):
            return named
        if self.function in _SERVICES:
            return _SERVICES[self.function]
        return Service.FIRE if not self.function and _OF_A_BRIGADE.search(self.name) else named

    @property
    def outside(self) -> bool:
        if self.origin:
            return self.origin is not Origin.CITY
        if self.home and self.sector is Sector.PUBLIC:
            return not re.match("臺北|taipei", name_key(self.home))
        return self.sector is Sector.PRIVATE or not _CITY_AGENCY.match(name_key(self.name))

    @property
    def came_at(self) -> datetime | None:
        return self.returned_at or self.arrived_at

    def check(self) -> None:
        super().check()
        if self.came_at and self.left_at and earlier(self.left_at, self.came_at):
            left, came = roc(self.left_at), roc(self.came_at)
            raise Problem(
                f"離開時間：{left} 早於報到或返回的 {came}",
                f"Left: {left} is before arriving, {came}",
                "left_at",
            )


class Arrival(MemberList, Team):
    """A team's own check-in. It is left out of every total until the desk confirms it."""

    confirmed: bool = False


def combined(resources: Iterable[Resource]) -> tuple[Resource, ...]:
    """Adds up the rows of each resource into one row, which keeps the first spelling."""
    rows: dict[str, Resource] = {}
    for resource in resources:
        key = resource_key(resource.name)
        known = rows.get(key)
        rows[key] = (
            known.model_copy(update={"count": known.count + resource.count}) if known else resource
        )
    return tuple(rows.values())


def without(resources: Iterable[Resource], taken: Iterable[Resource]) -> tuple[Resource, ...]:
    """Returns `resources` minus `taken`. A row that is used up is dropped."""
    gone = {resource_key(each.name): each.count for each in combined(taken)}
    rest = (
        each.model_copy(update={"count": each.count - gone.get(resource_key(each.name), 0)})
        for each in combined(resources)
    )
    return tuple(each for each in rest if each.count > 0)


@dataclass(frozen=True)
class Strength:
    units: int
    people: int
    by_kind: Counter[Kind | None]

    @property
    def vehicles(self) -> int:
        return sum(self.by_kind[kind] for kind in (Kind.FIRE_ENGINE, Kind.AMBULANCE, Kind.VEHICLE))

    @property
    def boats(self) -> int:
        return self.by_kind[Kind.BOAT]

    def in_words(self) -> Text:
        zh, en = [f"{self.people:,} 人"], [headcount(self.people)]
        if self.vehicles:
            zh, en = [*zh, f"{self.vehicles:,} 車"], [*en, several(self.vehicles, "vehicle")]
        if self.boats:
            zh, en = [*zh, f"{self.boats:,} 艇"], [*en, several(self.boats, "boat")]
        return Text("、".join(zh), ", ".join(en))


def strength(units: Iterable[Team]) -> Strength:
    teams = list(units)
    by_kind: Counter[Kind | None] = Counter()
    for team in teams:
        for resource in team.resources:
            by_kind[resource.kind] += resource.count
    return Strength(len(teams), sum(team.people or 0 for team in teams), by_kind)


def size_of(team: Team) -> Text:
    return strength([team]).in_words()


def comings(unit: Unit) -> list[Text]:
    moments = (
        (Text("", ""), unit.arrived_at),
        (Text("返回 ", "Back "), unit.returned_at),
        (Text("離開 ", "Left "), unit.left_at),
    )
    return [Text(*(word + day_and_clock(at) for word in words)) for words, at in moments if at]


UNIT_COLUMNS = Columns[Unit](
    field_column(Unit, "name", 5, style="title"),
    Column(
        "times",
        Text("報到/離開時間", "Arrived, left"),
        2.8,
        comings,
        style="time",
        shows=("arrived_at", "returned_at", "left_at"),
        printed_heading=Text("報到/離開時間\n（8 碼）", "In, out (MMDDhhmm)"),
    ),
    field_column(Unit, "leader", 1.9),
    field_column(Unit, "people", 1.5),
    field_column(Unit, "resources", 6, shows=("people_away", "resources_away")),
    field_column(Unit, "standby", 2.8),
    field_column(Unit, "phone", 2.8),
    field_column(Unit, "call_sign", 2),
    Column(
        "vehicles",
        Text("車輛數", "Vehicles"),
        value=lambda unit: strength([unit]).vehicles,
        on=Medium.SPREADSHEET,
    ),
    Column(
        "boats",
        Text("船艇數", "Boats"),
        value=lambda unit: strength([unit]).boats,
        on=Medium.SPREADSHEET,
    ),
    record=Unit,
    # The sector is the heading of each table. The regulation's form has no place for the others.
    only_exported=("sector", "function", "origin", "home", "capabilities", "service"),
)
