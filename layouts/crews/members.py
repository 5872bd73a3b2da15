"""A unit's members, the names on a crew's row, and who was inside at an earlier moment."""

from datetime import timedelta

from dash.development.base_component import Component

from forms.check_in import Unit
from forms.crews.members import Member
from forms.fields import Problem, Text
from forms.fields.kinds import Json
from forms.fields.times import clock, day_and_clock, read_time, span_in_words
from forms.scene.crews import Crew
from layouts.kit import html
from layouts.kit.actions import button, edit_entry, opens, sends
from layouts.kit.blocks import badge, card, dotted, line_with, notice
from layouts.kit.components import Child, Input, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.crews import members
from state.crews.stays import inside_at, member_names, workload
from state.entry import Entry
from state.features.sites import site_names
from state.incident import Incident, derived
from state.people.visitors import RESIDENTS, parties_inside_between
from state.registers import CREWS, MEMBERS, SAFETY, UNITS
from state.scene import crews

INSIDE_THEN = "inside-then"


def names_row(viewer: Viewer, entry: Entry[Crew]) -> Child:
    """Returns a crew's names. While it is inside, a tap on a name moves that member alone."""
    crew = entry.record
    if not crew.members:
        return None
    names: list[Child] = []
    for each in crew.members:
        data = {"entry": entry.id, "member_ids": [each.member_id]}
        if not (crew.inside and viewer.may(crews.come_out)):
            names.append(badge(each.name))
            continue
        # Both buttons are drawn, so that an offline device can show the one that applies.
        words = viewer.say(f"✓ {each.name} 已撤出", f"✓ {each.name} is out")
        moves = [
            button(each.name, sends(crews.come_out, data, subject=each.name)),
            button(words, sends(crews.enter, data, subject=each.name), "out"),
        ]
        state = attributes(data_member=each.member_id, data_saved="out" if each.out_at else "in")
        names.append(html.Span(moves, **state))
    unnamed = crew.people - len(crew.members)
    notes = dotted(
        viewer.say(f"另 {unnamed} 人未記名", f"{unnamed} more not named") if unnamed else "",
        viewer.say("點姓名：先撤出", "Tap a name: out early")
        if crew.inside and viewer.acts
        else "",
    )
    return html.Div([*names, html.Small(notes, className="muted")], className="names")


@derived
def counts_by_unit(incident: Incident) -> dict[str, int]:
    units = [each.unit_id for each in incident.records(MEMBERS)]
    return {each: units.count(each) for each in set(units)}


def adding_to(unit: Entry[Unit]) -> Json:
    name = unit.record.name
    return opens(members.add_members, {"unit": name, "unit_id": unit.id}, subject=name)


def list_button(viewer: Viewer, unit: Entry[Unit], count: int) -> Child:
    if not (count and viewer.may(members.add_members)):
        return None
    look = {"look": {"find": MEMBERS.name, "entry": unit.id}}
    return button(viewer.say(f"隊員 {count}", f"Members: {count}"), look)


def _whereabouts(incident: Incident) -> dict[str, Text]:
    """Says by their ids which members are inside, and with which crew."""
    return {
        each.member_id: Text(f"在熱區：{who.zh}", f"inside with {who.en}")
        for crew in incident.records(CREWS)
        for who in [crew.called()]
        for each in crew.members_inside
    }


def member_list(context: RenderContext, unit_id: str) -> Component:
    viewer, incident = context.viewer, context.incident
    unit, inside = incident.entry(UNITS, unit_id), _whereabouts(incident)

    def line(entry: Entry[Member]) -> Component:
        load = workload(incident, entry.id, context.now)
        total, rested = (
            viewer.of(span_in_words(timedelta(minutes=each or 0)))
            for each in (load.total, load.rested)
        )
        about = dotted(
            viewer.say(
                f"進入 {load.stays} 次，共 {total}", f"{total} inside, in {load.stays} stays"
            )
            * bool(load.stays),
            viewer.say(f"已休息 {rested}", f"rested {rested}") * (load.rested is not None),
        )
        note = inside.get(entry.id) or load.warning(incident.the(SAFETY))
        words: list[Child] = [
            html.B(entry.record.name),
            " ",
            html.Span(about, className="muted"),
            " ",
        ]
        words.append(badge(viewer.of(note), "warn") if note else None)
        return line_with(
            words, edit_entry(viewer, entry, members.edit_member, members.strike_member)
        )

    lines = [line(each) for each in incident.entries(MEMBERS) if each.record.unit_id == unit_id]
    add = None
    if unit and viewer.may(members.add_members):
        add = button(f"＋ {viewer.of(members.add_members.title)}", adding_to(unit))
    title = dotted(unit.record.name if unit else "", viewer.say("隊員名單", "Members"))
    return card(title, html.Ul(lines, className="records"), actions=[add])


def member_picks() -> Component:
    """Returns the list from which an editor offers a unit's members (entry/members.js)."""
    return live("div.picks-used", _picks)


def _picks(context: RenderContext) -> list[Part]:
    incident = context.incident
    if not (listed := incident.entries(MEMBERS)):
        return []
    inside, safety, now = _whereabouts(incident), incident.the(SAFETY), context.now
    notes = (inside.get(e.id) or workload(incident, e.id, now).warning(safety) for e in listed)
    return [part("members", _draw_picks, list(zip(listed, notes, strict=True)))]


def _draw_picks(viewer: Viewer, listed: list[tuple[Entry[Member], Text | None]]) -> Component:
    lines = (
        "\t".join((each.id, each.record.unit, each.record.name, viewer.of(note) if note else ""))
        for each, note in listed
    )
    return html.Div("\n".join(lines), hidden=True, **attributes(data_picks="members"))


def moment_finder(viewer: Viewer) -> Component:
    label = viewer.say("時間，如 1430", "A time, such as 1430")
    moment = Input(
        type="text", name="words", maxLength=40, placeholder=label, **attributes(aria_label=label)
    )
    ask = html.Button(viewer.say("查當時熱區人員", "Who was inside"), type="submit")
    return html.Form([moment, ask], className="finder", **attributes(data_find=INSIDE_THEN))


def inside_then(context: RenderContext, typed: str) -> Component:
    viewer, incident = context.viewer, context.incident
    try:
        moment = read_time(typed, context.now) if typed.strip() else context.now
    except Problem as problem:
        return notice(viewer.of(problem.message), "warn")
    # A typed time has no seconds, so anybody who was inside during that minute is listed.
    found = {
        e.stay: e
        for at in (moment + timedelta(seconds=59), moment)
        for e in inside_at(incident, at)
    }
    names, sites, lines = member_names(incident), site_names(incident), []
    for stay, crew, ids in found.values():
        began, ended = stay.span
        span = f"{day_and_clock(began)}–{clock(ended) if ended else ''}"
        place = sites.get(crew.site_id, "") * (len(sites) > 1)
        head = f"{crew.unit} {crew.name} ×{crew.inside or crew.people}"
        about = html.Div(dotted(place, crew.task, span), className="muted")
        named = viewer.say("、", ", ").join(filter(None, (names[id] for id in ids)))
        lines.append(line_with([html.B(head), about, named]))
    people, at = sum(e.crew.inside or e.crew.people for e in found.values()), day_and_clock(moment)
    title = viewer.say(f"{at} 熱區內 {people} 人", f"Inside at {at}: {people}")
    parties = parties_inside_between(incident, moment, moment + timedelta(seconds=59))
    for party in parties:
        about = html.Div(
            dotted(viewer.of(party.place), day_and_clock(party.went_in)), className="muted"
        )
        lines.append(line_with([html.B(f"{viewer.of(RESIDENTS)} ×{party.people}"), about]))
    if residents := sum(each.people for each in parties):
        title += viewer.say(f"，另有住戶 {residents} 人", f", and residents: {residents}")
    return card(title, html.Ul(lines, className="records"))
