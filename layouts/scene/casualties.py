"""The casualty register, for the roles that may know who the casualties are."""

from collections.abc import Iterator
from operator import attrgetter

from dash.development.base_component import Component

from forms.fields import Text
from forms.fields.names import match_key, plain
from forms.fields.times import day_and_clock
from forms.people.asking import ASK
from forms.scene.casualties import SOUGHT, Casualty, Status, Step, Triage, hospital_name, tag_key
from forms.scene.persons import Person
from layouts.kit import html
from layouts.kit.actions import button, history_of, opens, sends, unsent
from layouts.kit.blocks import badge, card, dotted, notice, or_empty
from layouts.kit.components import Child, Input, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.briefing import figures
from layouts.people.accounts import sites_card
from layouts.people.questions import questions
from layouts.people.roll import FOR_CARE_ROLES
from layouts.scene import toll as summaries
from state.entry import Entry
from state.features.sites import site_rule
from state.incident import Incident
from state.people import deceased
from state.people.whereabouts import aftercare, hospital_of, linked_names
from state.registers import CASUALTIES
from state.roles import Clearance
from state.scene import casualties, duplicates, toll

# The statuses that usually follow each status. Each gets a button, which takes one tap unless the
# status is in `_ASKS`.
_NEXT = {
    Status.MISSING: (Status.SAFE,),
    Status.INSIDE: (Status.CONTACTED, Status.RESCUED),
    Status.TRAPPED: (Status.CONTACTED, Status.RESCUED),
    Status.CONTACTED: (Status.RESCUED,),
    Status.RESCUED: (Status.INJURED, Status.HOSPITAL),
    Status.INJURED: (Status.HOSPITAL,),
}
# The statuses whose button opens an editor, with the fields that it asks for. Being found safe ends
# a search and death is final, so neither is recorded with a single tap.
_ASKS = {
    Status.SAFE: ("at",),
    Status.DEAD: ("at",),
    Status.INJURED: ("triage", "at"),
    Status.HOSPITAL: ("hospital", "triage", "at"),
}
_VERBS = {Status.CONTACTED: Text("已接觸", "Contacted"), Status.INJURED: Text("檢傷", "Triage")}


# The editors of this page offer these. The others are marks on the roll, or have their own button.
OFFERED = [
    each
    for each in Status
    if each not in (Status.INSIDE, Status.TREATED, Status.AWAY, Status.UNCONFIRMED)
]
_USUAL_STATUSES = {"options": {"status": OFFERED}}
MOST_SHOWN = 100


def actions(viewer: Viewer) -> list[Child]:
    if not viewer.may(casualties.add_casualty):
        return []
    add = opens(casualties.add_casualty) | _USUAL_STATUSES
    return [button(f"＋ {viewer.of(casualties.add_casualty.title)}", add, "primary")]


def sheet(viewer: Viewer) -> Component:
    numbers = [summaries.hospitals(viewer), summaries.timeline(viewer), summaries.sources(viewer)]
    if not viewer.sees_casualties:
        closed = html.Div(notice(viewer.of(FOR_CARE_ROLES)), className="wide")
        note = None if viewer.on_wall else closed
        return html.Div([figures(), sites_card(), *numbers, note], className="cards toll")
    columns = html.Div(
        [_register(viewer), html.Div(numbers, className="stack")], className="casualties"
    )
    return html.Div([figures(), sites_card(), columns], className="stack")


def _register(viewer: Viewer) -> Component:
    label = viewer.say("找編號、姓名、醫院或狀態", "Find a tag, name, hospital or status")
    find = Input(
        type="search", placeholder=label, **attributes(aria_label=label, data_sifts=".persons > li")
    )
    step = (
        viewer.of(casualties.add_step.title),
        opens(casualties.add_step) | _USUAL_STATUSES,
    )
    return card(
        [viewer.say("傷亡名冊", "Register"), live("span.count", _count)],
        questions(),
        unsent(casualties.add_casualty, [step]),
        live("", _others),
        live("ul.persons", _persons),
        actions=[find],
        style="register",
    )


def _urgency(person: Person) -> list[int]:
    """Puts first the people still to be found or freed, and then others who have a next step."""
    urgency = 0 if person.status in SOUGHT else 1 if person.status in _NEXT else 2
    return [urgency] if person.is_a_casualty else []


def _count(context: RenderContext) -> list[Part]:
    counts = toll.census(context.incident).counts(_urgency)
    return [part("count", _draw_count, counts.total(), counts[0])]


def _draw_count(viewer: Viewer, listed: int, sought: int) -> Component:
    return html.Span(
        viewer.say(
            f"{listed} 人，其中 {sought} 人失蹤或受困",
            f"{listed} listed, {sought} missing or trapped",
        )
    )


def _others(context: RenderContext) -> list[Part]:
    everybody = toll.census(context.incident)
    others = len(everybody.items) - min(everybody.counts(_urgency).total(), MOST_SHOWN)
    return [part("others", _draw_others, others)] if others else []


def _draw_others(viewer: Viewer, count: int) -> Component:
    words = viewer.say(f"名冊另有 {count:,} 人不在這張清單", f"{count:,} more are on the roll")
    return _aside(words, button(viewer.say("搜尋所有人", "Search everybody"), {"findPerson": True}))


def person_part(incident: Incident, person: Person) -> Part:
    """Returns a person's row. `incident` must be the view of a reader who may see them."""
    return next(_person_parts(incident, [person]))


def _person_parts(incident: Incident, people: list[Person]) -> Iterator[Part]:
    names, rule = linked_names(incident), site_rule(incident)
    for person in people:
        entries = tuple(filter(None, (incident.entry(CASUALTIES, e.id) for e in person.listings)))
        site = names.get(person.site(rule), "") if len(rule.ids) > 1 else ""
        yield part(person.id, _draw_person, person, entries, site, hospital_of(person, names))


def _persons(context: RenderContext) -> list[Part]:
    """Returns the most urgent people, and among those alike the newest first."""
    incident, shown = context.incident, list[Person]()
    groups = toll.counted(incident).groups(_urgency)
    for urgency in range(3) if incident.clearance is Clearance.CARE else ():
        if room := MOST_SHOWN - len(shown):
            shown += sorted(groups[urgency].values(), key=attrgetter("rank"))[: -room - 1 : -1]
    return or_empty(
        _person_parts(incident, shown),
        "還沒有登記傷亡或失蹤的人",
        "No casualty is listed yet",
        "li",
    )


def _step_words(viewer: Viewer, step: Step) -> str:
    hospital = viewer.of(hospital_name(step.hospital))
    words = (
        day_and_clock(step.when[0]),
        viewer.of(step.status_label),
        step.show("triage", viewer.lang),
        hospital,
        f"（{step.said_by}）" if step.said_by else "",
    )
    return " ".join(filter(None, words))


def _draw_person(
    viewer: Viewer,
    person: Person,
    entries: tuple[Entry[Casualty], ...],
    site: str,
    hospital: Text,
) -> Component:
    known = entries[0].record.model_copy(
        update={
            name: person.fact(name) or ""
            for name in ("name", "sex", "place", "nationality", "family", "condition")
        }
        | {"age": person.fact("age"), "tag": person.tag}
    )
    age = "" if known.age is None else viewer.say(f"{known.age} 歲", f"aged {known.age}")
    about = dotted(
        known.show("sex", viewer.lang),
        age,
        known.nationality,
        site,
        known.place or viewer.of(person.home.label),
        known.condition,
        known.family,
    )
    tone = "warn" if person.status in SOUGHT else "good" if person.status is Status.SAFE else "busy"
    status = dotted(viewer.of(person.status_label), viewer.of(hospital))
    head: list[Child] = [
        html.H3(viewer.of(known.called())),
        badge(status, "" if person.status is Status.DEAD else tone),
        summaries.triage_badge(viewer, person.triage) if person.triage else None,
        _foreign(viewer, person),
    ]
    trail = " → ".join(_step_words(viewer, step) for step in person.steps)
    if person.status is Status.DEAD:
        trail = dotted(trail, *map(viewer.of, aftercare(person)))
    body: list[Child] = [
        html.Div(head, className="heading"),
        html.Div(about) if about else None,
        html.Small(trail, className="muted"),
    ]
    asides = [_duplicate(viewer, each) for each in entries[1:]]
    words = [
        status,
        known.place,
        known.nationality,
        *(viewer.of(each.record.called()) for each in entries),
    ]
    names = [tag_key(each) for one in entries for each in (one.record.tag, one.record.name) if each]
    return html.Li(
        [
            html.Div(body),
            html.Div(_buttons(viewer, person, entries[0]), className="actions"),
            *asides,
        ],
        **attributes(
            data_spot=person.id,
            data_words=plain(" ".join(words)),
            data_keys=" ".join(match_key(each) for each in words if each),
            data_names=" ".join(names),
        ),
    )


def _foreign(viewer: Viewer, person: Person) -> Child:
    if casualties.awaits_family_services(person):
        return badge(viewer.say("外籍，待家屬服務", "Foreign: for family services"), "warn")
    return badge(viewer.say("外籍", "Foreign")) if person.fact("foreign") else None


def _buttons(viewer: Viewer, person: Person, entry: Entry[Casualty]) -> list[Child]:
    target, subject = {"entry": entry.id}, viewer.of(entry.record.called())
    buttons: list[Child] = []
    black = person.triage is Triage.BLACK and person.status is not Status.DEAD
    for status in (Status.DEAD,) if black else _NEXT.get(person.status, ()):
        data, label = target | ASK | {"status": status}, viewer.of(_VERBS.get(status, status.label))
        about = dotted(subject, label)
        if status in _ASKS:
            action = opens(casualties.add_step, data, subject=about, only=_ASKS[status])
        else:
            action = sends(casualties.add_step, data, subject=about)
        buttons.append(button(label, action, "next"))
    if person.status is Status.DEAD and not person.fact("released_at"):
        command = deceased.release if person.fact("identified_at") else deceased.identify
        known = {name: person.fact(name) or "" for name in ("name", "mortuary")}
        action = opens(command, target, values=known, subject=subject)
        buttons.append(button(viewer.of(command.title), action, "next"))
    step = opens(casualties.add_step, target | ASK, subject=subject) | _USUAL_STATUSES
    return [*buttons, button(viewer.say("其他狀態", "Other step"), step), _edit(viewer, entry)]


def _edit(viewer: Viewer, entry: Entry[Casualty]) -> Component:
    target, subject = {"entry": entry.id}, viewer.of(entry.record.called())
    also = [
        (viewer.say("修改紀錄", "History"), history_of(None, entry)),
        (
            viewer.say("劃除", "Strike out"),
            opens(casualties.strike_casualty, target, subject=subject),
        ),
    ]
    if not entry.record.merged_into_id:
        also.append((viewer.say("合併", "Merge"), opens(duplicates.merge, target, subject=subject)))
    action = opens(
        casualties.edit_casualty, target, values=entry.record.typed(), subject=subject, also=also
    )
    return button(viewer.say("修改", "Edit"), action)


def _aside(words: str, *buttons: Child, style: str = "") -> Component:
    return html.Div(
        [html.Span(words), html.Div(list(buttons), className="choices")],
        className=f"aside {style}".strip(),
    )


def _duplicate(viewer: Viewer, entry: Entry[Casualty]) -> Component:
    name = viewer.of(entry.record.called())
    undo = button(
        viewer.of(duplicates.part.title), opens(duplicates.part, {"entry": entry.id}, subject=name)
    )
    return _aside(viewer.say(f"已併入：{name}", f"Merged in: {name}"), _edit(viewer, entry), undo)
