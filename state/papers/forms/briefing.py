"""Form 1, 救災資訊, on paper and as a spreadsheet."""

from collections.abc import Callable

from forms.briefing import UNREPORTED, Toll
from forms.catalogue import numbered
from forms.check_in import Sector, Strength
from forms.columns import Column, Columns, Medium
from forms.fields import Text
from forms.fields.times import day_and_clock, days_and_hours
from forms.log import LogLine
from forms.staff.paper import DataTable, Section
from forms.supply.resources import Kind
from state.entry import Entry
from state.features.check_in import mobilised
from state.features.cycle import cycle_of
from state.features.log import happened, is_late, key_events
from state.papers.forms.log import log_sheet
from state.papers.people.counts import people_in_words
from state.papers.spreadsheets import facts_sheet, sheet_of
from state.papers.writer import Writer, lines, table
from state.registers import (
    BRIEFING,
    PROFILE,
    TIMES,
    WEATHER,
)
from state.scene.toll import toll

AIR = ("wind", "wind_force", "sky", "humidity")


def _of_kind(kind: Kind) -> Column[tuple[Text, Strength]]:
    on = Medium.ALL if kind in _ON_SCREEN else Medium.SPREADSHEET
    return Column(
        kind.value, kind.label, value=lambda row: row[1].by_kind[kind], style="number", on=on
    )


_ON_SCREEN = (Kind.FIRE_ENGINE, Kind.AMBULANCE, Kind.VEHICLE, Kind.BOAT)
STRENGTH_COLUMNS = Columns[tuple[Text, Strength]](
    Column("sector", Text("類別", "Sector"), value=lambda row: row[0], style="title"),
    Column("units", Text("單位數", "Units"), value=lambda row: row[1].units, on=Medium.SPREADSHEET),
    Column("people", Text("人力", "People"), value=lambda row: row[1].people, style="number"),
    *map(_of_kind, Kind),
)
_TOLL_COLUMNS = Columns[Toll](Column("not_contacted", Text("未接觸", "Not contacted")), record=Toll)


def toll_lines(w: Writer) -> str:
    figures = toll(w.incident)

    def people(value: int | None) -> str:
        counted = value is not None or w.blank
        return w.say(
            f" {w.number(value)} 人" if counted else f"（{UNREPORTED.zh}）", w.figure(value)
        )

    n = {name: people(value) for name, value in (*figures, ("others", figures.not_contacted))}
    return w.say(
        "一、傷亡統計：合計受傷{injured}、失蹤{missing}、死亡{dead}，合計送醫{hospitalised}。\n"
        "二、受困統計：合計{trapped}，已接觸{contacted}，未接觸{others}。\n"
        "三、人數統計：救出{rescued}、疏散{evacuated}、收容安置{sheltered}。",
        "1. Casualties: injured {injured}, missing {missing}, dead {dead}; "
        "to hospital {hospitalised}.\n"
        "2. Trapped: {trapped}; contacted {contacted}, not contacted {others}.\n"
        "3. Rescued {rescued}, evacuated {evacuated}, sheltered {sheltered}.",
    ).format(**n)


def strength_lines(w: Writer) -> str:
    state, briefing = mobilised(w.incident), w.incident.the(BRIEFING)
    public, private = (state.of(sector) for sector in Sector)
    counts = {
        "people": state.total.people,
        "vehicles": state.total.vehicles,
        "boats": state.total.boats,
        "ever": state.ever.people,
        "public": public.people,
        "engines": public.by_kind[Kind.FIRE_ENGINE],
        "ambulances": public.by_kind[Kind.AMBULANCE],
        "special": public.by_kind[Kind.VEHICLE] + public.boats,
        "private": private.people,
        "theirs": private.vehicles + private.boats,
    }
    total, first, second = (
        w.say(zh, en).format(**{name: w.number(count) for name, count in counts.items()})
        for zh, en in (
            (
                "在場 {people} 人，各式車輛 {vehicles} 輛、船艇 {boats} 艘；合計出動 {ever} 人。",
                "On scene: {people} people; vehicles {vehicles}, boats {boats}. "
                "{ever} people in all.",
            ),
            (
                "一、公部門 {public} 人；消防車 {engines} 輛、救護車 {ambulances} 輛、"
                "特種車輛（船）{special} 輛（艘）。",
                "1. Public: {public} people; fire engines {engines}, ambulances {ambulances}, "
                "other vehicles and boats {special}.",
            ),
            (
                "二、民間 {private} 人；各式車輛（船）{theirs} 輛（艘）。",
                "2. Private: {private} people; vehicles and boats {theirs}.",
            ),
        )
    )
    remarks = [
        w.pair(Text("備註", "Remarks"), each) if each or w.blank else ""
        for each in (briefing.public_remarks, briefing.private_remarks)
    ]
    return lines(total, first, remarks[0], second, remarks[1])


def briefing(w: Writer, wanted: Callable[[Entry[LogLine]], bool] = bool) -> list[Section]:
    the = w.incident.the
    times, text, weather = the(TIMES), the(BRIEFING), the(WEATHER)
    span = w.say("＿＿日＿＿時", "＿＿ d ＿＿ h")
    if not w.blank:
        span = w.of(
            days_and_hours((times.withdrawn_at or w.now) - cycle_of(w.incident).established)
        )
    clock = w.facts(times, "reported_at", "arrived_at", "established_at", "withdrawn_at")
    events = (
        f"{day_and_clock(happened(each))} {each.record.wording(w.lang)}"
        + w.say("（補登）", " (entered late)") * is_late(each)
        for each in filter(wanted, key_events(w.incident))
    )
    remarks = w.pair(Text("四、備註", "4. Remarks"), lines(text.remarks, people_in_words(w)))
    setting = lines(
        w.facts(the(PROFILE), "place"),
        w.facts(text, "structure"),
        w.facts(weather, *AIR, apart="　"),
        weather.weather_remarks,
    )
    rows = [
        [
            w.box("時間", "Times", lines(clock, w.pair(Text("總計", "In all"), span))),
            w.box(
                "重要紀事欄", "Key events", lines(toll_lines(w), remarks + "\n", *events), down=4
            ),
        ],
        [w.box("災情地點及氣象資料", "Place and weather", setting)],
        [
            w.box(
                "災情概況及搶救進度",
                "Situation and progress",
                lines(text.situation, text.progress),
                lines=6,
            )
        ],
        [w.box("動員救災能量", "Mobilised strength", strength_lines(w))],
        [
            w.box("可能遇到問題及其他", "Expected problems", text.problems, lines=4),
            w.box("預為因應措施", "Precautions", text.precautions),
        ],
    ]
    return [Section(w.of(numbered(1)), (w.signature(1), table((11, 9), rows)), landscape=True)]


def toll_sheet(w: Writer) -> DataTable:
    return sheet_of(w, Text("人數統計", "Toll"), _TOLL_COLUMNS, [toll(w.incident)])


def strength_sheet(w: Writer) -> DataTable:
    state = mobilised(w.incident)
    rows = [(sector.label, state.of(sector)) for sector in Sector]
    rows += [
        (Text("在場合計", "On scene"), state.total),
        (Text("合計出動", "Mobilised"), state.ever),
    ]
    return sheet_of(w, Text("動員能量", "Strength"), STRENGTH_COLUMNS, rows)


def spreadsheet(w: Writer) -> list[DataTable]:
    the = w.incident.the
    return [
        toll_sheet(w),
        strength_sheet(w),
        log_sheet(w, Text("重要紀事", "Key events"), key_events(w.incident)),
        facts_sheet(w, the(PROFILE), the(TIMES), the(WEATHER), the(BRIEFING)),
    ]
