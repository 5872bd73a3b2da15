"""The entry control record: every stay inside, and each member's time inside."""

from datetime import datetime, timedelta

from forms.columns import Column, Columns
from forms.crews.members import Member
from forms.crews.safety import Safety
from forms.fields import Text
from forms.fields.times import clock, day_and_clock
from forms.scene.crews import Crew
from forms.staff.paper import Paper, Section, Table
from state.crews.stays import Stay, member_names, stays, workload
from state.entry import Entry
from state.papers.printable import Document, single
from state.papers.writer import Writer, lines, table
from state.registers import CREWS, MEMBERS, SAFETY
from state.roles import Clearance

_MINUTES = Text("分鐘", "Minutes")


def _stays(w: Writer) -> Table:
    names = member_names(w.incident)

    def crew(stay: Stay) -> str:
        rescue = w.of(Crew.label("rescue_crew")) * stay.crew.rescue_crew
        return lines(stay.crew.name, stay.crew.unit, rescue)

    def members(stay: Stay) -> str:
        def times(began: datetime, ended: datetime | None) -> str:
            return f" ({clock(began)}–{clock(ended) if ended else ''})"

        named = (
            names.get(id, "?") + times(*span) * (span != stay.span) for id, span in stay.members()
        )
        return w.say("、", ", ").join(named) if w.incident.clearance is not Clearance.PUBLIC else ""

    def places(stay: Stay) -> str:
        tasks = dict.fromkeys(each.task for _, each in stay.states)
        sites = dict.fromkeys(w.site(each.site_id) for _, each in stay.states)
        return lines(*(" → ".join(filter(None, each)) for each in (sites, tasks)))

    def minutes(stay: Stay) -> int:
        return ((stay.span.ended or w.now) - stay.span.began) // timedelta(minutes=1)

    def out(stay: Stay) -> str:
        return day_and_clock(stay.span.ended) if stay.span.ended else w.say("尚未撤出", "Inside")

    columns = Columns[Stay](
        Column("in", Crew.label("entered_at"), 2.2, lambda e: day_and_clock(e.span.began)),
        Column("out", Text("撤出時間", "Came out"), 2.2, out),
        Column("minutes", _MINUTES, 1.3, minutes, style="number"),
        Column("crew", CREWS.title, 3.2, crew),
        Column("people", Crew.label("people"), 1.3, lambda e: e.crew.people, style="number"),
        Column("members", Crew.label("members"), 4, members),
        Column("task", Crew.label("task"), 3.4, places),
        Column(
            "air",
            Text("氣壓", "Air, bar"),
            1.7,
            lambda e: " → ".join(str(r.bar) for r in e.crew.air),
        ),
    )
    return w.table_of(columns, stays(w.incident), heading=w.say("每次進出", "Each stay inside"))


def _members(w: Writer) -> list[Table]:
    listed = sorted(w.incident.entries(MEMBERS), key=lambda each: each.record.unit)
    if not listed or w.incident.clearance is Clearance.PUBLIC:
        return []
    loads = {each.id: workload(w.incident, each.id, w.now) for each in listed}
    columns = Columns[Entry[Member]](
        Column("unit", Member.label("unit"), 5, lambda each: each.record.unit),
        Column("name", Member.label("name"), 4, lambda each: each.record.name),
        Column("stays", Text("進入次數", "Stays"), 2, lambda e: loads[e.id].stays, style="number"),
        Column(
            "total",
            Text("累計分鐘", "Minutes in all"),
            2.4,
            lambda e: loads[e.id].total,
            style="number",
        ),
        Column(
            "lately",
            Text("近 12 小時", "In the last 12 h"),
            2.4,
            lambda e: loads[e.id].lately,
            style="number",
        ),
    )
    return [w.table_of(columns, listed, heading=w.say("隊員作業時間", "Members' time inside"))]


def entry_control(w: Writer) -> Paper:
    title = w.of(Document.ENTRY_CONTROL.label)
    settings = w.facts(w.incident.the(SAFETY), *Safety.declared(), apart=w.say("；", "; "))
    rules = table((1,), [[settings]], heading=w.of(SAFETY.title))
    return w.paper(title, Section(title, (_stays(w), *_members(w), rules)))


PAPERS = (single(Document.ENTRY_CONTROL, entry_control, lambda w: stays(w.incident)),)
