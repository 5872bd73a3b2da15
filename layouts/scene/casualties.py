"""The casualty register, for the roles that may know who the casualties are."""

from dash.development.base_component import Component

from forms.fields import Text
from forms.fields.names import match_key, plain
from forms.fields.times import day_and_clock
from forms.scene.casualties import SOUGHT, Casualty, Status, Step, Triage, hospital_name, tag_key
from forms.scene.doubts import Doubt, WhoWasThis
from forms.scene.persons import Person
from layouts.kit import html
from layouts.kit.actions import add_button, button, history_of, opens, sends, unsent
from layouts.kit.blocks import badge, card, dotted, notice, or_empty
from layouts.kit.components import Child, Input, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.briefing import figures
from layouts.scene import toll as summaries
from state.entry import Entry
from state.registers import CASUALTIES
from state.scene import casualties, duplicates, toll

# The statuses that usually follow each status. Each gets a button, which takes one tap unless the
# status is in `_ASKS`.
_NEXT = {
    Status.MISSING: (Status.SAFE,),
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


def actions(viewer: Viewer) -> list[Child]:
    return [add_button(viewer, casualties.add_casualty)]


def sheet(viewer: Viewer) -> Component:
    closed = viewer.say(
        "姓名與傷勢只有指揮官、計畫組幕僚、緊急服務組與人道服務組看得到。",
        "Names and injuries are for the commander, planning, emergency services and humanitarian.",
    )
    numbers = [summaries.hospitals(viewer), summaries.timeline(viewer), summaries.sources(viewer)]
    if not viewer.sees_casualties:
        note = None if viewer.on_wall else html.Div(notice(closed), className="wide")
        return html.Div([figures(), *numbers, note], className="cards toll")
    columns = [_register(viewer), html.Div(numbers, className="stack")]
    return html.Div([figures(), html.Div(columns, className="casualties")], className="stack")


def _register(viewer: Viewer) -> Component:
    label = viewer.say("找編號、姓名、醫院或狀態", "Find a tag, name, hospital or status")
    find = Input(
        type="search", placeholder=label, **attributes(aria_label=label, data_sifts=".persons > li")
    )
    step = (viewer.of(casualties.add_step.title), opens(casualties.add_step))
    return card(
        [viewer.say("名冊", "Register"), live("span.count", _count)],
        unsent(casualties.add_casualty, [step]),
        live("ul.persons", _persons),
        actions=[find],
        style="register",
    )


def _count(context: RenderContext) -> list[Part]:
    listed = toll.people(context.incident)
    return [part("count", _draw_count, len(listed), sum(each.status in SOUGHT for each in listed))]


def _draw_count(viewer: Viewer, listed: int, sought: int) -> Component:
    return html.Span(
        viewer.say(
            f"{listed} 人，其中 {sought} 人失蹤或受困",
            f"{listed} listed, {sought} missing or trapped",
        )
    )


def _persons(context: RenderContext) -> list[Part]:
    """Returns a part for each listed person.

    People still to be found or freed come first, then others with a next step, then the rest.
    Within each of those groups, the newest come first.
    """
    incident = context.incident
    doubts, namesakes = toll.doubts(incident), duplicates.namesakes(incident)
    entries = {entry.id: entry for entry in incident.entries(CASUALTIES)}
    newest = sorted(toll.people(incident), key=lambda each: each.listed, reverse=True)
    parts = (
        part(
            person.id,
            _draw_person,
            person,
            tuple(entries[each.id] for each in person.listings),
            doubts.get(person.id),
            namesakes.get(person.id, ""),
        )
        for person in sorted(
            newest, key=lambda each: (each.status not in SOUGHT, each.status not in _NEXT)
        )
    )
    return or_empty(parts, "名冊上還沒有人", "Nobody is listed yet", "li")


def _step_words(viewer: Viewer, step: Step) -> str:
    hospital = viewer.of(hospital_name(step.hospital))
    words = (
        day_and_clock(step.when[0]),
        viewer.of(step.status.label),
        step.show("triage", viewer.lang),
        hospital,
    )
    return " ".join(filter(None, words))


def _draw_person(
    viewer: Viewer,
    person: Person,
    entries: tuple[Entry[Casualty], ...],
    doubt: Doubt | None,
    namesake: str,
) -> Component:
    known = entries[0].record.model_copy(
        update={
            name: person.fact(name) or ""
            for name in ("name", "sex", "place", "nationality", "family", "condition")
        }
        | {"age": person.fact("age")}
    )
    age = "" if known.age is None else viewer.say(f"{known.age} 歲", f"aged {known.age}")
    about = dotted(
        known.show("sex", viewer.lang),
        age,
        known.nationality,
        known.place,
        known.condition,
        known.family,
    )
    tone = "warn" if person.status in SOUGHT else "good" if person.status is Status.SAFE else "busy"
    status = dotted(viewer.of(person.status.label), viewer.of(hospital_name(person.hospital or "")))
    head: list[Child] = [
        html.H3(viewer.of(known.called())),
        badge(status, "" if person.status is Status.DEAD else tone),
        summaries.triage_badge(viewer, person.triage) if person.triage else None,
        _foreign(viewer, person),
    ]
    trail = " → ".join(_step_words(viewer, step) for step in person.steps)
    body: list[Child] = [
        html.Div(head, className="heading"),
        html.Div(about) if about else None,
        html.Small(trail, className="muted"),
    ]
    asides = [
        _question(viewer, entries[0], doubt) if doubt else None,
        _namesake(viewer, entries[0], namesake) if namesake else None,
        *(_duplicate(viewer, each) for each in entries[1:]),
    ]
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
        data, label = target | {"status": status}, viewer.of(_VERBS.get(status, status.label))
        about = dotted(subject, label)
        if status in _ASKS:
            action = opens(casualties.add_step, data, subject=about, only=_ASKS[status])
        else:
            action = sends(casualties.add_step, data, subject=about)
        buttons.append(button(label, action, "next"))
    other = button(
        viewer.say("其他狀態", "Other step"), opens(casualties.add_step, target, subject=subject)
    )
    return [*buttons, other, _edit(viewer, entry)]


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


def _question(viewer: Viewer, entry: Entry[Casualty], doubt: Doubt) -> Component:
    target, subject = {"entry": entry.id}, viewer.of(entry.record.called())
    if isinstance(doubt, WhoWasThis):
        question = viewer.of(Casualty.label("counted_as"))
        answers = [
            button(
                viewer.of(each.label),
                sends(casualties.edit_casualty, target | {"counted_as": each}, subject=subject),
            )
            for each in doubt.options
        ]
        return _aside(question, *answers, style="question")
    at, step = day_and_clock(doubt.report[0]), viewer.of(doubt.step.status.label)
    question = viewer.say(
        f"{at} 剛有人直接改過人數。那次是否已經算了這個人的「{step}」？",
        f'The figures were changed by hand at {at}. Did that already count this "{step}"?',
    )
    options = {
        doubt.report[1]: Text("已經算了", "Yes: count it once"),
        0: Text("沒有，是另一人", "No: somebody else"),
    }
    answers = [
        button(
            viewer.of(label),
            sends(
                casualties.settle,
                target | {"step": doubt.step.seq, "reported_in": seq},
                subject=subject,
            ),
        )
        for seq, label in options.items()
    ]
    return _aside(question, *answers, style="question")


def _namesake(viewer: Viewer, entry: Entry[Casualty], tag: str) -> Component:
    subject = viewer.of(entry.record.called())
    merge = opens(duplicates.merge, {"entry": entry.id}, values={"into": tag}, subject=subject)
    words = viewer.say(f"與 {tag} 同名，可能是同一人", f"{tag} has the same name")
    return _aside(words, button(viewer.say("合併", "Merge"), merge))


def _duplicate(viewer: Viewer, entry: Entry[Casualty]) -> Component:
    name = viewer.of(entry.record.called())
    undo = button(
        viewer.of(duplicates.part.title), opens(duplicates.part, {"entry": entry.id}, subject=name)
    )
    return _aside(viewer.say(f"已併入：{name}", f"Merged in: {name}"), _edit(viewer, entry), undo)
