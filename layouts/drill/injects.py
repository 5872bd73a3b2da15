"""The list of a drill's released injects, and the pieces that every row of an inject shares."""

from dash.development.base_component import Component

from forms.drill import Inject, Scoring, ScriptedInject
from forms.fields.kinds import Json
from forms.fields.times import clock
from layouts.kit import html
from layouts.kit.actions import button, edit_button, opens, sends
from layouts.kit.blocks import author, badge, card, dotted, line_with, notice, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.drill import authoring, control
from state.drill.timeline import Released, clock_of, released, response_name, script
from state.registers import PACES, SCENARIO


def fields_of(scoring: Scoring, *without: str) -> list[str]:
    """Returns the fields of an inject's editor. Only the official scoring has several sheets."""
    unused = (*without, *["sheet"] * (scoring is not Scoring.EMIS))
    return [name for name in Inject.declared() if name not in unused]


def particulars(viewer: Viewer, inject: Inject) -> str:
    """Says whom an inject is for and how long they have. The controller also reads the response."""
    within = viewer.say(f"時限 {inject.within} 分鐘", f"within {inject.within} min")
    expected = viewer.say("預期：", "Expected: ") + viewer.of(response_name(inject))
    controls = viewer.may(authoring.edit_inject)
    return dotted(inject.show("to", viewer.lang), within, expected * controls)


def notes_line(viewer: Viewer, inject: Inject) -> Child:
    label = viewer.say("備註：", "Notes: ")
    return html.P(label + inject.notes, className="wording muted") if inject.notes else None


def editor_of(id: str, inject: Inject, fields: list[str], also: list[tuple[str, Json]]) -> Json:
    values = {name: value for name, value in inject.typed().items() if name in fields}
    return opens(
        authoring.edit_inject,
        {"entry": id},
        values=values,
        subject=inject.title,
        only=fields,
        also=also,
    )


def released_card(context: RenderContext) -> list[Part]:
    return [part("card", _draw_card)] if context.incident.count(PACES) else []


def _draw_card(viewer: Viewer) -> Component:
    title = viewer.say("已發布的狀況", "Injects so far")
    return card(title, live("ul.records", _released), spot="released")


def _released(context: RenderContext) -> list[Part]:
    incident, now = context.incident, context.now
    # The controller edits the words as they were typed, without masked names or phone numbers.
    own = script(incident) if context.viewer.may(authoring.edit_inject) else {}
    scoring, over = incident.the(SCENARIO).scoring, bool(clock_of(incident, now).ended)
    parts = (
        part(str(each.number), _draw_released, each, own.get(each.id), scoring, over)
        for each in reversed(released(incident, now, withdrawn=True))
    )
    return or_empty(parts, "還沒有狀況", "None yet", "li")


def _state(viewer: Viewer, out: Released, ended: bool) -> Component:
    say = viewer.say
    if out.inject.withdrawn:
        return badge(say("已撤回，不計分", "Withdrawn, not scored"))
    if out.on_time:
        return badge(say("已回應", "Answered"), "good")
    if out.took is not None:
        return badge(say("逾時回應", "Answered late"))
    if out.over:
        return badge(say("未處置", "Not done") if out.written else say("未回應", "No response"))
    if ended:
        return badge(say("演練已結束，時限內仍計分", "Drill over, but counts until its limit"))
    if out.overdue:
        return badge(say("逾時", "Overdue"), "alert")
    return badge(say("待處置", "Still to do") if out.written else say("待回應", "Waiting"), "warn")


def only_written(viewer: Viewer, out: Released) -> str:
    """Says that an inject got words but no action. It does not tell trainees which action."""
    if out.inject.withdrawn or not out.only_written:
        return ""
    if out.waiting:
        return viewer.say(
            "只有文字回報，還要在系統上實際操作",
            "Only a written answer so far. It also has to be done on the screen",
        )
    return viewer.say(
        "只有文字回報，未做預期處置", "Only a written answer, without the expected action"
    )


def answer_button(viewer: Viewer, out: Released, style: str = "") -> Child:
    if not viewer.may(control.answer_inject):
        return None
    action = opens(control.answer_inject, {"inject_id": out.id}, subject=out.inject.title)
    action["note"] = out.inject.details
    return button(viewer.of(control.answer_inject.title), action, style)


def _controls(
    viewer: Viewer, id: str, inject: ScriptedInject, scoring: Scoring, over: bool
) -> list[Child]:
    question = viewer.say(
        f"撤回「{inject.title}」？這則狀況將不計分，且無法恢復。",
        f'Withdraw "{inject.title}"? It will not be scored, and this cannot be undone.',
    )
    withdraw = sends(authoring.remove_inject, {"entry": id}, subject=inject.title)
    editor = editor_of(id, inject, fields_of(scoring, "minute", "held"), [])
    return [
        None if over else edit_button(viewer, editor),
        button(viewer.say("撤回", "Withdraw"), withdraw | {"confirm": question}),
    ]


def _draw_released(
    viewer: Viewer, out: Released, own: ScriptedInject | None, scoring: Scoring, over: bool
) -> Component:
    inject = own or out.inject
    words: list[Child] = [
        html.Div([html.B(f"{inject.title} "), _state(viewer, out, over)]),
        html.P(inject.details, className="wording") if inject.details else None,
        html.Div(dotted(clock(out.at), particulars(viewer, inject)), className="muted"),
        notes_line(viewer, own) if own else None,
        *(
            html.P(f"{author(viewer, each.stamp)}: {each.record.text}", className="wording")
            for each in out.answers
        ),
        notice(f"△ {remark}", "warn") if (remark := only_written(viewer, out)) else None,
    ]
    buttons: list[Child] = []
    if own and not inject.withdrawn:
        buttons = _controls(viewer, out.id, own, scoring, over)
    elif not inject.withdrawn:
        buttons = [answer_button(viewer, out)]
    return line_with(words, *buttons, spot=str(out.number))
