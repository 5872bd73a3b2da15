"""The controller's cards for writing a scenario: where it comes from, and what is still to come."""

from dash.development.base_component import Component

from forms.drill import Outline, Scoring, ScriptedInject
from forms.fields import Text
from forms.fields.kinds import Json
from forms.tables.inject_columns import INJECT_TABLE
from layouts.drill.injects import editor_of, fields_of, notes_line, particulars
from layouts.kit import html
from layouts.kit.actions import button, edit_button, opens, sends
from layouts.kit.blocks import badge, card, line_with, notice, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.staff.papers import download
from state.drill import authoring, control
from state.drill.limits import overlong_limits
from state.drill.scores import unasked_reports
from state.drill.timeline import clock_of, release_time, script
from state.registers import ONLY, PACES, SCENARIO

_READY_MADE = {
    "built_in": Text("內建：餘震與豪雨", "Built in: aftershock and rain"),
    "template=collapse": Text("範本：建物倒塌", "Template: building collapse"),
    "template=emis": Text("範本：EMIS 定期演練", "Template: official EMIS drill"),
}
_FILES = Text(
    "狀況發布表（XLSX、ODS、CSV）或 TOML 腳本檔，至少要有「時間」與「狀況」兩欄。"
    "確認預覽後才會取代現有腳本。",
    "Choose a table of timed events (XLSX, ODS or CSV) or a TOML file. A table needs the columns "
    "Time and Title. Nothing is replaced until you accept the preview.",
)


def outline_of(context: RenderContext) -> Outline:
    """Returns a scenario without its injects. The controller gets its name unmasked, to edit."""
    incident, controls = context.incident, context.viewer.may(authoring.set_outline)
    scenario = incident.unveiled(SCENARIO)[ONLY] if controls else incident.the(SCENARIO)
    return Outline(name=scenario.name, minutes=scenario.minutes, scoring=scenario.scoring)


def settings_button(viewer: Viewer, outline: Outline, over: bool) -> Component:
    fields = ["name", "scoring"] if over else []
    action = opens(authoring.set_outline, values=outline.typed(), only=fields)
    return button(viewer.of(authoring.set_outline.title), action)


def _row(words: str, *buttons: Child) -> Component:
    return line_with(html.Span(words, className="muted"), *buttons)


def ways_to_start(viewer: Viewer, replacing: bool) -> Component:
    say = viewer.say
    warning = say(
        "這會取代現有的腳本與全部狀況。", "This replaces the scenario and all its injects."
    )
    blank = opens(
        control.load_scenario,
        values={"minutes": "60", "scoring": Scoring.INJECTS},
        only=Outline.declared(),
    ) | {"title": say("新腳本", "New scenario"), "warning": warning * replacing}
    ready = (
        button(viewer.of(name), {"scenario": query, "confirm": warning * replacing})
        for query, name in _READY_MADE.items()
    )
    importing = {
        "import": INJECT_TABLE.name,
        "title": viewer.of(INJECT_TABLE.title),
        "note": viewer.of(_FILES),
    }
    rows = [
        _row(
            say("在畫面上一則一則寫", "Write the injects on the screen"),
            button(say("＋ 空白腳本", "＋ Blank scenario"), blank, "" if replacing else "primary"),
        ),
        _row(say("從現成的腳本改起", "Change a ready-made one, in Chinese"), *ready),
        _row(
            say("用試算表裡的狀況發布表", "Use a table of timed events from a spreadsheet"),
            button(say("匯入檔案…", "Import a file…"), importing),
            download(say("下載空白表格", "Download an empty table"), "scenario.xlsx", blank=1),
        ),
    ]
    return html.Ul(rows, className="records")


def sources_card(context: RenderContext) -> list[Part]:
    incident = context.incident
    begun = bool(incident.count(PACES))
    return [part("card", _draw_sources, begun)] if incident.count(SCENARIO) else []


def _draw_sources(viewer: Viewer, begun: bool) -> Component:
    say = viewer.say
    keeping = _row(
        say("下載這份腳本，下次可以再匯入", "Download this scenario, to import it another time"),
        download("XLSX", "scenario.xlsx"),
        download("ODS", "scenario.ods"),
    )
    return card(
        say("保存腳本", "Keep the scenario")
        if begun
        else say("保存或更換腳本", "Keep or replace it"),
        html.Ul([keeping], className="records"),
        None if begun else ways_to_start(viewer, replacing=True),
        spot="sources",
    )


def coming_card(context: RenderContext) -> list[Part]:
    incident = context.incident
    if not incident.count(SCENARIO):
        return []
    clock, scoring = clock_of(incident, context.now), incident.the(SCENARIO).scoring
    begun, over = bool(clock.began), bool(clock.ended)
    if over and all(release_time(each, clock) for each in script(incident).values()):
        return []
    warning = None if over else unasked_reports(incident)
    return [part("card", _draw_coming_card, scoring, begun, over, warning)]


def _draw_coming_card(
    viewer: Viewer, scoring: Scoring, begun: bool, over: bool, warning: Text | None
) -> Component:
    say, add = viewer.say, authoring.add_inject
    buttons = [button(f"＋ {viewer.of(add.title)}", opens(add, only=fields_of(scoring)), "primary")]
    if begun:
        title = say("臨時狀況", "Inject now")
        at_once = opens(add, {"at_once": True}, only=fields_of(scoring, "minute", "held"))
        verb = viewer.of(authoring.release_inject.title)
        buttons.append(button(f"＋ {title}", at_once | {"title": title, "verb": verb}))
    advice = say("計分方式可在「腳本設定」更改。", " You can change that under Scenario settings.")
    return card(
        say("未發布，不計分", "Never released, not scored")
        if over
        else say("尚未發布", "Still to come"),
        notice(viewer.of(warning) + advice, "warn") if warning else None,
        live("ul.records", _coming),
        actions=[] if over else buttons,
        spot="coming",
    )


def _coming(context: RenderContext) -> list[Part]:
    incident = context.incident
    clock, scoring = clock_of(incident, context.now), incident.the(SCENARIO).scoring
    parts, overlong = [], overlong_limits(incident, context.now)
    for id, inject in script(incident).items():
        if not release_time(inject, clock):
            due = inject.minute is None or bool(clock.reached(inject.minute))
            stage = (bool(clock.began), bool(clock.ended))
            parts.append(part(id, _draw_coming, id, inject, scoring, due, id in overlong, *stage))
    if clock.began:
        return or_empty(parts, "沒有了", "No more", "li")
    return or_empty(
        parts, "還沒有狀況，請按「新增狀況」", 'No injects yet. Press "Add an inject"', "li"
    )


def _draw_coming(
    viewer: Viewer,
    id: str,
    inject: ScriptedInject,
    scoring: Scoring,
    due: bool,  # It has no minute, or its minute has passed, so only a hand can release it.
    overlong: bool,  # The drill will be over before its time limit is.
    begun: bool,
    over: bool,
) -> Component:
    say, minute = viewer.say, inject.minute
    when = (
        say("備用", "On call") if minute is None else say(f"第 {minute} 分鐘", f"Minute {minute}")
    )
    held = badge(say("保留中", "Held"), "warn") if inject.held and minute is not None else None
    words: list[Child] = [
        html.Div([badge(when, "busy"), html.B(f" {inject.title} "), held]),
        html.P(inject.details, className="wording") if inject.details else None,
        html.Div(particulars(viewer, inject), className="muted"),
        notice(say("△ 時限超過演練的長度", "△ This limit runs past the end of the drill"), "warn")
        if overlong
        else None,
        notes_line(viewer, inject),
    ]
    buttons = [] if over else _steering(viewer, id, inject, scoring, due, begun)
    return line_with(words, *buttons, spot=str(inject.number))


def _steering(
    viewer: Viewer, id: str, inject: ScriptedInject, scoring: Scoring, due: bool, begun: bool
) -> list[Child]:
    say, title, target = viewer.say, inject.title, {"entry": id}
    remove = sends(authoring.remove_inject, target, subject=title)
    remove["confirm"] = say(f"刪除「{title}」？", f'Remove "{title}"?')
    editor = editor_of(id, inject, fields_of(scoring), [(say("刪除", "Remove"), remove)])
    hold = authoring.resume_inject if inject.held else authoring.hold_inject
    # A release is meant for this moment, so it is not queued while the link is down.
    release: Json = sends(authoring.release_inject, target) | {
        "quiet": True,
        "confirm": say(f"現在發布「{title}」？", f'Release "{title}" now?'),
    }
    return [
        button(viewer.of(authoring.release_inject.title), release) if begun else None,
        None if due else button(viewer.of(hold.title), sends(hold, target, subject=title)),
        edit_button(viewer, editor),
    ]
