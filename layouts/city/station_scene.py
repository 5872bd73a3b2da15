"""The cards of a station's page that show its scene: the situation, the counts and the strength."""

from collections.abc import Sequence
from datetime import datetime

from dash.development.base_component import Component

from forms.assessment import Plan
from forms.briefing import Briefing, Toll
from forms.city.details import (
    BlockCount,
    Breach,
    Detail,
    RollCount,
    SearchCount,
    SiteCount,
    TriageCount,
    UnitCount,
)
from forms.city.stations import Amount, Standing
from forms.columns import Column, Columns, field_column
from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.gauges.gauges import GaugeLevel
from forms.people.flats import Flat, floor_name
from forms.scene.casualties import Status, Triage
from forms.supply.resources import resource_name
from layouts.kit import html
from layouts.kit.blocks import badge, card, dotted, fact, facts, line_with, notice, number
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.tables import row, table
from layouts.kit.viewer import RenderContext, Viewer
from layouts.scene.toll import triage_badge
from state.city.details import stored_detail
from state.city.standing import station_of
from state.city.strength import Headcount
from state.people.accounts import SITE_FIGURES

_UNACCOUNTED = Text("尚未確認", "Not accounted for")
_INSIDE = Text("熱區內人員", "Rescuers inside")
_TEXTS = {
    **{name: Briefing.label(name) for name in ("situation", "structure", "progress")},
    "objectives": Plan.label("objectives"),
    "problems": Briefing.label("problems"),
}
_IN_THE_SITUATION = (*_TEXTS, "place", "category", "onset_at", "hazards")


def _site_figure(name: str) -> Column[SiteCount]:
    return field_column(Toll, name, value=lambda each: getattr(each.toll, name))


_SITES = Columns[SiteCount](
    Column(
        "name",
        Text("災點", "Site"),
        value=lambda each: each.name or Text("未分災點", "No site given"),
        style="title",
    ),
    *map(_site_figure, SITE_FIGURES),
    Column("unaccounted", _UNACCOUNTED, style="number"),
    Column("inside", _INSIDE, style="number"),
)
_FLOORS = Columns[SearchCount](
    Column("place", Text("樓層", "Floor"), style="title"),
    Column("listed", Text("名冊", "Listed"), style="number"),
    Column("unaccounted", Text("尚未確認", "To find"), style="number"),
    Column("sought", Text("研判在內", "Likely inside"), style="number"),
    Column(
        "cleared",
        Text("已搜索戶", "Flats cleared"),
        value=lambda each: f"{each.cleared}/{each.flats}",
        style="number",
    ),
    Column("searching", Text("搜索中", "Under way"), style="number"),
)


def _detail(context: RenderContext, id: str) -> Detail | None:
    return context.shared((stored_detail, id), lambda: stored_detail(context.incident, id))


def _omitted(detail: Detail, name: str) -> int:
    return dict(detail.omitted).get(name, 0)


def _more(viewer: Viewer, count: int) -> Child:
    words = viewer.say(f"另有 {count:,} 筆沒有傳來", f"{count:,} more were not sent")
    return notice(words) if count else None


def situation(context: RenderContext, id: str) -> list[Part]:
    each, detail = station_of(context.incident, id).standing, _detail(context, id)
    overdue = bool(each.report_due and each.report_due < context.now)
    told = detail and Detail(**{name: getattr(detail, name) for name in _IN_THE_SITUATION})
    due = each.meeting, each.meeting_at, each.report_due
    return [part("card", _draw_situation, told, *due, overdue)]


def _draw_situation(
    viewer: Viewer,
    detail: Detail | None,
    meeting: tuple[str, str] | None,
    meeting_at: datetime | None,
    report_due: datetime | None,
    overdue: bool,
) -> Component:
    say, times = viewer.say, []
    if meeting and meeting_at:
        times.append(fact(say(*meeting), day_and_clock(meeting_at)))
    if report_due:
        late = badge(say("逾時", "Overdue"), "warn") if overdue else None
        times.append(fact(say("下次通報", "Next report"), [day_and_clock(report_due), late]))
    title = say("現況與目標", "Situation and objectives")
    if detail is None:
        why = say(
            "這一處沒有傳來現況、災點、建物、名冊、檢傷與監測：舊版程式不傳這些。請看它的通報。",
            "It has not sent its situation, sites, buildings, roll, triage or gauges, because an "
            "older version does not send them. Read its reports.",
        )
        return card(title, notice(why, "warn"), facts(*times), spot="situation")
    onset = day_and_clock(detail.onset_at) if detail.onset_at else ""
    where = dotted(detail.category, detail.place, onset and say(f"{onset} 發生", f"since {onset}"))
    hazards = [badge(f"⚠ {say(*each)}", "warn") for each in detail.hazards]
    texts = [
        fact(viewer.of(label), text, "wide")
        for name, label in _TEXTS.items()
        if (text := getattr(detail, name))
    ]
    return card(
        title,
        html.P(where) if where else None,
        html.Div(hazards, className="titled") if hazards else None,
        None if texts else notice(say("還沒有填寫現況", "It has not described its situation yet")),
        facts(*texts, *times),
        spot="situation",
    )


def counts(context: RenderContext, id: str) -> list[Part]:
    """Returns a card for each kind of count that the station keeps."""
    if (detail := _detail(context, id)) is None:
        return []
    parts = []
    if detail.breaches:
        parts.append(part("gauges", _draw_gauges, detail.breaches, _omitted(detail, "breaches")))
    if detail.roll or detail.triage:
        parts.append(part("people", _draw_people, detail.roll, detail.triage))
    if detail.sites:
        parts.append(part("sites", _draw_sites, detail.sites, _omitted(detail, "sites")))
    if detail.blocks:
        parts.append(part("buildings", _draw_buildings, id, _omitted(detail, "blocks")))
    return parts


def _draw_gauges(viewer: Viewer, breaches: Sequence[Breach], omitted: int) -> Component:
    def line(each: Breach) -> Component:
        level = viewer.of((GaugeLevel.STOP if each.stop else GaugeLevel.WARN).label)
        act = each.stop and not each.work_stopped
        title: list[Child] = [
            html.B(each.name),
            badge(f"! {level}", "alert") if act else badge(f"△ {level}", "warn"),
            badge(viewer.say("已停工", "Work is stopped")) if each.work_stopped else None,
        ]
        fell = viewer.say("之後已回落，現場尚未確認", "lower since, and not reviewed")
        about = dotted(viewer.say(*each.reading), day_and_clock(each.at), fell * each.fell_back)
        return line_with([html.Div(title, className="titled"), html.Div(about)])

    return card(
        viewer.say("超過門檻的監測", "Gauges in breach"),
        html.Ul(list(map(line, breaches)), className="records"),
        _more(viewer, omitted),
        style="wide",
        spot="gauges",
    )


def _draw_people(
    viewer: Viewer, roll: RollCount | None, triage: Sequence[TriageCount]
) -> Component:
    say, shown = viewer.say, []
    if roll:
        totals = (
            (Text("應有人數", "Known total"), roll.known),
            (Text("已列名冊", "Listed"), roll.listed),
            (Text("已確認下落", "Accounted for"), roll.accounted),
            (_UNACCOUNTED, roll.unaccounted),
            (Status.UNCONFIRMED.label, roll.unconfirmed),
        )
        shown.append(
            facts(*(fact(viewer.of(label), number(n)) for label, n in totals if n is not None))
        )
    colours = [
        html.Div(
            [
                triage_badge(viewer, Triage(each.colour)),
                html.B(number(each.triaged)),
                html.Span(say(f"（待後送 {each.waiting}）", f"({each.waiting} waiting)"))
                if each.waiting
                else None,
            ]
        )
        for each in triage
        if each.colour in list(Triage)
    ]
    shown += [html.Div(colours, className="tally inline")] if colours else []
    return card(say("名冊與檢傷", "Roll and triage"), *shown, style="wide totals", spot="people")


def _draw_sites(viewer: Viewer, sites: Sequence[SiteCount], omitted: int) -> Component:
    rows = html.Tbody([row(viewer, _SITES, each) for each in sites])
    return card(
        viewer.say("各災點人數", "Each site's toll"),
        table(viewer, _SITES, rows),
        _more(viewer, omitted),
        style="wide",
        spot="sites",
    )


def _draw_buildings(viewer: Viewer, id: str, omitted: int) -> Component:
    which = viewer.say(
        "只列還有人未確認或搜索中的樓層", "Floors are listed while somebody is sought there"
    )
    return card(
        [viewer.say("建物搜索", "Buildings"), html.Span(which, className="count")],
        live("div.blocks", _blocks, id),
        _more(viewer, omitted),
        style="wide",
        spot="buildings",
    )


def _blocks(context: RenderContext, id: str) -> list[Part]:
    detail = _detail(context, id)
    blocks = detail.blocks if detail else ()
    return [part(str(at), _draw_block, each) for at, each in enumerate(blocks)]


def _draw_block(viewer: Viewer, block: BlockCount) -> Component:
    name = dotted(block.site, viewer.of(Flat(block.name).block_label))
    rows = [row(viewer, _FLOORS, block.whole, "total", place=viewer.say("全棟", "All"))]
    rows += [row(viewer, _FLOORS, each, place=floor_name(at)) for at, each in block.floors]
    cut = viewer.say("樓層太多，明細沒有傳來", "Its floors were too many to send")
    return html.Div(
        [
            html.H3(name or viewer.say("建物", "Building")),
            table(viewer, _FLOORS, html.Tbody(rows)),
            notice(cut) if block.whole.unaccounted and not block.floors else None,
        ],
        className="numbers",
    )


def strength(context: RenderContext, id: str) -> list[Part]:
    detail = _detail(context, id) or Detail()
    units = detail.units, _omitted(detail, "units")
    station = station_of(context.incident, id)
    return [part("card", _draw_strength, station.standing, station.headcount, *units)]


def _draw_strength(
    viewer: Viewer, each: Standing, heads: Headcount, units: Sequence[UnitCount], omitted: int
) -> Component:
    say = viewer.say

    def listed(label: str, pairs: Sequence[tuple[str, int]]) -> Child:
        words = say("、", ", ").join(f"{name} {count:,}" for name, count in pairs)
        return fact(label, words, "wide") if pairs else None

    def resources(amounts: Sequence[Amount]) -> list[tuple[str, int]]:
        return [(viewer.of(resource_name(one.name)), one.count) for one in amounts]

    shown = facts(
        fact(say("人員", "People"), number(heads.people)),
        fact(say("單位", "Units"), number(each.units)),
        fact(say("車輛", "Vehicles"), number(heads.vehicles)),
        fact(say("船艇", "Boats"), number(each.boats)) if each.boats else None,
        fact(viewer.of(_INSIDE), number(each.inside)) if each.inside else None,
        fact(say("派出在途", "On the way"), number(heads.travelling)) if heads.travelling else None,
        fact(say("去向待確認", "Not checked out"), number(heads.left_behind))
        if heads.left_behind
        else None,
        listed(say("缺口", "Short of"), resources(each.shortfalls)),
        listed(say("待命資源", "Resources standing by"), resources(each.standby)),
        listed(say("各單位人數", "People by unit"), [(one.name, one.people) for one in units]),
    )
    return card(say("救災能量", "Strength"), shown, _more(viewer, omitted), spot="strength")
