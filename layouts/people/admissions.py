"""The card on which the hospitals' own lists are reconciled with the patients who were sent."""

from dash.development.base_component import Component

from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.people.transport import Admission
from forms.scene.casualties import hospital_name
from forms.scene.persons import Person
from layouts.imports import import_button, imported_lists
from layouts.kit import html
from layouts.kit.actions import add_button, button, icon_button, opens, sends
from layouts.kit.blocks import badge, card, dotted, line_with, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.entry import Entry
from state.people import admissions
from state.people.whereabouts import hospital_of, linked_names
from state.registers import ADMISSIONS
from state.roles import Clearance
from state.scene.toll import census

MOST_SHOWN = 12
_ABSENT = Text("不在院方名單上", "Not on its list")
_DEAD = Text("院方名單寫死亡", "Its list says dead")


def admissions_card(viewer: Viewer) -> Component:
    title = viewer.of(ADMISSIONS.title)
    return card(
        viewer.say("核對醫院名單", "Hospitals' own lists"),
        live("ul.records.admissions", _admissions),
        imported_lists("admissions"),
        actions=[
            add_button(viewer, admissions.add_admission, ""),
            import_button(viewer, "admissions", title),
        ],
        spot="admissions",
    )


def _admissions(context: RenderContext) -> list[Part]:
    incident = context.incident
    if incident.clearance is not Clearance.CARE:
        return []
    waiting, everybody = admissions.unreconciled(incident), census(incident).items
    agreeing, names = sum(each.agrees for each in waiting), linked_names(incident)
    parts = [part("agree", _draw_agreeing, agreeing)] if agreeing else []
    for each in (each for each in waiting if each.agrees and len(parts) <= MOST_SHOWN):
        entry, person = incident.entry(ADMISSIONS, each.id), everybody[each.candidate_ids[0]]
        if entry and admissions.differs(incident, entry.record, person):
            parts.append(part(each.id, _draw_difference, entry.record, person, names))
    doubtful = [each for each in waiting if not each.agrees]
    for each in doubtful[:MOST_SHOWN]:
        entry = incident.entry(ADMISSIONS, each.id)
        assert entry
        candidates = [everybody[id] for id in each.candidate_ids]
        parts.append(part(each.id, _draw_row, entry, candidates, names))
    absent = [everybody[id] for id in admissions.not_on_their_list(incident)]
    parts += (part(each.id, _draw_doubt, each, names, _ABSENT) for each in absent[:MOST_SHOWN])
    dead = (everybody[id] for id in admissions.reported_dead(incident))
    parts += (part(f"{each.id}:dead", _draw_doubt, each, names, _DEAD) for each in dead)
    if more := max(len(doubtful) - MOST_SHOWN, 0) + max(len(absent) - MOST_SHOWN, 0):
        parts.append(part("more", _draw_more, more))
    if incident.collection(ADMISSIONS).items:
        return or_empty(parts, "✓ 醫院名單都已核對", "✓ The hospitals' lists are reconciled", "li")
    return or_empty(
        parts,
        "匯入醫院回傳的收治名單，與後送紀錄核對",
        "Import a hospital's list to check it",
        "li",
    )


def _draw_agreeing(viewer: Viewer, count: int) -> Component:
    words = viewer.say(
        f"{count} 筆傷票編號相符。套用後會補上姓名，並以院方的醫院為準。",
        f"Tags that agree: {count}. Applying them fills in names, and takes the hospital's word.",
    )
    apply = button(viewer.say("全部套用", "Apply all"), sends(admissions.admit_all, {}), "primary")
    return line_with(words, apply)


def _described(viewer: Viewer, person: Person, names: dict[str, str]) -> str:
    where = viewer.of(hospital_of(person, names)) or viewer.of(person.status_label)
    return dotted(viewer.of(person.called), viewer.of(person.home.label), where)


def _draw_difference(
    viewer: Viewer, row: Admission, person: Person, names: dict[str, str]
) -> Component:
    theirs = dotted(viewer.of(hospital_name(row.hospital)), row.condition)
    differs = badge(viewer.say("院方名單不同", "Its list differs"), "warn")
    return line_with([differs, f" {_described(viewer, person, names)} → {theirs}"])


def _draw_row(
    viewer: Viewer, entry: Entry[Admission], candidates: list[Person], names: dict[str, str]
) -> Component:
    row, target = entry.record, {"entry": entry.id}
    subject = viewer.of(row.called())
    about = dotted(
        viewer.of(hospital_name(row.hospital)),
        *(row.show(each, viewer.lang) for each in ("sex", "age", "triage", "condition")),
        day_and_clock(row.at) if row.at else "",
    )
    answers: list[Child] = [
        button(
            viewer.say("是 ", "Is ") + _described(viewer, each, names),
            sends(admissions.admit, target | {"person": each.id}, subject=subject),
            "next",
        )
        for each in candidates
    ]
    answers.append(
        button(viewer.say("是傷票…", "Is tag…"), opens(admissions.admit, target, subject=subject))
    )
    for command in (admissions.admit_new, admissions.strike_admission):
        answers.append(button(viewer.of(command.title), sends(command, target, subject=subject)))
    words = html.Div([html.B(subject), " ", html.Span(about, className="muted")])
    return html.Li(html.Div([words, html.Div(answers, className="choices")], className="stack"))


def _draw_doubt(viewer: Viewer, person: Person, names: dict[str, str], doubt: Text) -> Component:
    more = icon_button("ellipsis", viewer.say("其他操作", "More actions"), {"person": person.id})
    return line_with(
        [_described(viewer, person, names), " ", badge(viewer.of(doubt), "warn")], more
    )


def _draw_more(viewer: Viewer, count: int) -> Component:
    return html.Li(viewer.say(f"…另有 {count} 筆", f"…and {count} more"), className="muted")
