"""Documents, the time slider, the checklists, and closing the post."""

from collections.abc import Iterable
from datetime import datetime

from dash.development.base_component import Component

from forms.catalogue import TITLES, numbered
from forms.city.link import Peer
from forms.cycle import Period
from forms.fields import Labelled, Text
from forms.fields.kinds import Json
from forms.fields.times import roc
from forms.incident import Level
from forms.staff.checklists import OPTIONAL, Checklists, Equipment, criteria
from layouts.kit import html
from layouts.kit.actions import button, goes, opens
from layouts.kit.blocks import Box, badge, card, cards, line_with, notice
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.cycle import span_of
from layouts.staff.papers import download, form_name, pdf_button
from state.city.letters import uplink
from state.features.cycle import cycle_of
from state.features.incident import set_profile
from state.papers.catalogue import last_planned
from state.papers.printable import Document
from state.registers import CHECKLISTS, CLOSURE, PROFILE
from state.roles import Role
from state.sheets import filled_forms
from state.staff import closing
from state.staff.checklists import set_checklists

TITLE = Text("文件與紀錄", "Documents")
PLANS_LISTED = 30
_CLOSE_THE_EOC = Text("結案", "Close the EOC")
_name_box = Box(Text("應變中心", "This EOC"), PROFILE, set_profile, ("name", "category", "place"))


def page(viewer: Viewer) -> list[Child]:
    say = viewer.say
    content = cards(
        *(
            [live("", _kept_at_the_eoc), _name_box("wide")]
            if viewer.at_the_eoc
            else _of_a_post(viewer)
        ),
        live("div.slot.wide", _checklists),
        live("div.slot.wide", _closing) if viewer.may(closing.close) else None,
    )
    back = button(say("◷ 時間回顧", "◷ Look back in time"), {"wind": 0}, "primary")
    return [html.Header([html.H2(viewer.of(TITLE)), html.Div(back, className="actions")]), content]


def _of_a_post(viewer: Viewer) -> list[Component]:
    say = viewer.say
    forms = [line_with(viewer.of(numbered(form)), *form_files(viewer, form)) for form in TITLES]
    blank = pdf_button(Document.BLANK, label=say("整套空白表單", "All nine, blank"))
    listed = html.Ul(forms, className="records")
    return [card(say("表單", "Forms"), listed, actions=[blank], style="wide"), _draw_plans(viewer)]


def _kept_at_the_eoc(context: RenderContext) -> list[Part]:
    """Returns the log, and any of a post's forms that a program or an import has filled in here."""
    filled = filled_forms(context.incident)
    return [part("files", _draw_kept, filled), *[part("plans", _draw_plans)] * bool(filled)]


def _draw_kept(viewer: Viewer, filled: list[int]) -> Component:
    lines = [
        line_with(viewer.of(form_name(viewer, form)), *form_files(viewer, form)[:-1])
        for form in (9, *filled)
    ]
    return card(viewer.say("下載", "Downloads"), html.Ul(lines, className="records"), style="wide")


def _draw_plans(viewer: Viewer) -> Component:
    return card(viewer.of(Document.PLAN.label), live("ul.records", _plans), style="wide")


def form_files(viewer: Viewer, form: int) -> list[Child]:
    files = [
        download(each.upper(), f"forms/{form}.{each}") for each in ("pdf", "odt", "ods", "xlsx")
    ]
    return [*files, download(viewer.say("空白", "Blank"), f"forms/{form}.pdf", blank=1)]


def _plans(context: RenderContext) -> list[Part]:
    cycle, current = cycle_of(context.incident), last_planned(context.incident, context.now)
    numbers = range(current, max(current - PLANS_LISTED, 0), -1)
    return [part(str(number), _draw_plan, cycle.period(number)) for number in numbers]


def _draw_plan(viewer: Viewer, period: Period) -> Component:
    log = download(viewer.say("該期日誌", "Its log"), "forms/9.pdf", period=period.number)
    editable = download("ODT", f"documents/{Document.PLAN}.odt", entry=period.number)
    return line_with(
        span_of(viewer, period), pdf_button(Document.PLAN, period.number), editable, log
    )


def _checklists(context: RenderContext) -> list[Part]:
    if context.incident.level is Level.EOC and not context.incident.count(CHECKLISTS):
        return []
    return [
        part(
            "lists",
            _draw_checklists,
            context.incident.the(CHECKLISTS),
            context.incident.the(PROFILE).level,
        )
    ]


def _draw_checklists(viewer: Viewer, ticked: Checklists, level: Level) -> Component:
    def checklist(name: str, options: Iterable[Labelled]) -> list[Child]:
        listed, done = list(options), getattr(ticked, name)
        needed = [each for each in listed if each not in OPTIONAL]
        count = sum(each in done for each in needed)
        edit = None
        if viewer.may(set_checklists):
            values = {each: ticked.typed()[each] for each in (name, "remarks")}
            action = opens(set_checklists, values=values, only=values) | {
                "offering": [*listed, *done]
            }
            edit = button(viewer.say("勾選", "Tick"), action)
        tone = "good" if count == len(needed) else "warn"
        title = html.H3(
            [viewer.of(ticked.label(name)) + " ", badge(f"{count}/{len(needed)}", tone)]
        )
        items = [
            html.Li(
                f"{'☑' if each in done else '☐'} {viewer.of(each.label)}",
                className="done" if each in done else None,
            )
            for each in listed
        ]
        return [html.Header([title, edit]), html.Ul(items, className="ticks")]

    return card(
        viewer.say("開設檢核表", "Set-up checklists"),
        *checklist("site", criteria(level)),
        *checklist("equipment", Equipment),
        html.P(ticked.remarks, className="wording") if ticked.remarks else None,
        actions=[pdf_button(Document.CHECKLISTS)],
    )


def _closing(context: RenderContext) -> list[Part]:
    incident = context.incident
    return [
        part(
            "closing",
            _draw_closing,
            incident.the(CLOSURE).closed_at,
            list(closing.checks(incident)),
            incident.the(PROFILE).name,
            uplink(incident),
        )
    ]


def _close(viewer: Viewer, checks: list[closing.Check]) -> Json:
    """Returns the action that closes the post. It warns before anything is sent."""
    title = viewer.of(_CLOSE_THE_EOC if viewer.at_the_eoc else closing.close.title)
    if not (left := viewer.of(closing.still_open(checks))):
        return opens(closing.close) | {"title": title, "verb": title}
    return opens(closing.close, {"despite": closing.acknowledgement(checks)}) | {
        "title": title,
        "verb": viewer.of(closing.ANYWAY),
        "warning": viewer.say(f"還有未結事項：{left}", f"Still open: {left}"),
    }


def _who_takes_over(viewer: Viewer, eoc: Peer | None) -> Child:
    """Says what becomes of the requests, teams and instructions that the closing leaves open."""
    if eoc and not eoc.older:
        return notice(
            viewer.say(
                "已核准的請求、未抵達的資源與隊伍、指示及支援事項，撤除後由應變中心逐項處理。",
                "After the withdrawal the EOC settles each approved request, each resource or "
                "team that is still to come, each instruction and each support item.",
            )
        )
    why = Text("應變中心是舊版", "The EOC runs an older version")
    zh, en = why if eoc else Text("沒有與應變中心配對", "There is no link to the EOC")
    words = viewer.say(
        f"{zh}，未結的請求、隊伍與指示不會自動交給任何人。請以電話交代。",
        f"{en}, so nobody is handed the open requests, teams and instructions. Do so by phone.",
    )
    return notice(words, "warn")


def _draw_closing(
    viewer: Viewer,
    closed_at: datetime | None,
    checks: list[closing.Check],
    name: str,
    eoc: Peer | None,
) -> Component:
    say = viewer.say
    archive = download(
        say("下載封存檔", "Download the archive"), "archive.zip", "primary" if closed_at else ""
    )
    holds = notice(
        say(
            "封存檔含全部文件、照片與紀錄，也含個人資料。",
            "The archive holds every document, photo and event, personal data included.",
        )
    )
    passes = not viewer.at_the_eoc and any(each.items for each in checks)
    passed_on = _who_takes_over(viewer, eoc) if passes else None
    if closed_at:
        warning = say(
            f"永久刪除這個事件及其個人資料與照片，無法復原。請先下載封存檔。輸入「{name}」以確認：",
            "This deletes the incident, its personal data and its photos for good. "
            f'Download the archive first. Type "{name}" to confirm:',
        )
        purge = (
            button(say("永久清除…", "Purge…"), {"purge": warning})
            if viewer.role is Role.PLANNING
            else None
        )
        buttons = [archive, button(viewer.of(closing.reopen.title), opens(closing.reopen)), purge]
        return card(
            say(f"已於 {roc(closed_at)} 結案", f"Closed {roc(closed_at)}"),
            html.Ul(
                _lines(viewer, [e for e in checks if e.items or e.page == "link"]),
                className="records",
            ),
            passed_on,
            holds,
            html.Div(buttons, className="actions"),
            spot="closing",
        )
    place = "the EOC" if viewer.at_the_eoc else "the post"
    close = button(say("結案…", f"Close {place}…"), _close(viewer, checks))
    # The checks are a post's, so the EOC is shown only those that it fails.
    shown = [each for each in checks if each.left or not viewer.at_the_eoc]
    return card(
        say("撤除與結案", f"Closing {place}"),
        html.Ul(_lines(viewer, shown), className="records"),
        passed_on,
        holds,
        actions=[archive, close],
        spot="closing",
    )


def _lines(viewer: Viewer, checks: list[closing.Check]) -> list[Component]:
    say = viewer.say
    return [
        line_with(
            [
                f"{viewer.of(each.text)}　",
                badge(f"△ {each.left}", "warn")
                if each.left
                else badge(say("✓ 無", "✓ None"), "good"),
                *(html.Div(viewer.of(item), className="muted") for item in each.items),
            ],
            button(say("查看", "See"), goes(each.page)) if each.left else None,
        )
        for each in checks
    ]


PAGES = {"records": Page("files", TITLE, Text("文件", "Files"), page)}
