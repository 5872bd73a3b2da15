"""Form 9, 工作日誌."""

from collections.abc import Iterable, Iterator
from datetime import date

from dash.development.base_component import Component

from forms.catalogue import numbered
from forms.fields.times import clock_on, day_and_clock, roc
from forms.log import LogLine
from forms.organisation import Group
from forms.scene.photos import Attached
from layouts.kit import html, ids
from layouts.kit.actions import button, opens, sends
from layouts.kit.blocks import author, badge, card, cards, dotted, notice, or_empty
from layouts.kit.components import Child, Input, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.cycle import period_options, span_of
from layouts.scene.photos import Album, album, albums, camera, thumbnails
from state.entry import Entry
from state.features import log
from state.features.cycle import cycle_of
from state.registers import LINES, PROFILE

LIVE_LINES = 100
PAGE = 100


def sheet(viewer: Viewer) -> Component:
    latest = html.Div([live("ol.log", _lines, LIVE_LINES), live("div", _older)], id="log-latest")
    if viewer.on_wall:
        return card(viewer.say("最新日誌", "Latest lines"), live("ol.log", _lines, 30))
    results = html.Div(id=ids.LOG_RESULTS, **attributes(aria_live="polite"))
    return cards(
        line_box(viewer),
        card(viewer.say("日誌", "Lines"), _filters(viewer), results, latest, style="wide"),
    )


def line_box(viewer: Viewer) -> Child:
    """Returns the box for typing a log line, or None if the viewer may not write one.

    The script assets/scripts/entry/line-box.js sends the line.
    """
    if not viewer.may(log.add_line):
        return None
    label = viewer.say("寫一則日誌", "Write a log line")
    controls = [
        Input(
            name="text", placeholder=label + "…", autoComplete="off", **attributes(aria_label=label)
        ),
        html.Button(viewer.say("記錄", "Log"), type="submit", className="primary"),
        html.Button(viewer.say("補登…", "Back-date…"), type="button", name="more"),
    ]
    drafts = html.Div(className="choices drafts")
    return html.Form([*controls, html.Output(), drafts], className="card line-box wide")


def _filters(viewer: Viewer) -> Component:
    def select(name: str, label: str, *options: Component) -> Component:
        everything = html.Option(label, value="")
        return html.Select([everything, *options], name=name, **attributes(aria_label=label))

    search = viewer.say("搜尋內容、填報人或 #序號", "Search words, author or #number")
    return html.Form(
        [
            Input(name="words", type="search", placeholder=search, **attributes(aria_label=search)),
            select(
                "period", viewer.say("所有期間", "All periods"), period_options(past_only=False)
            ),
            select(
                "group",
                viewer.say("所有組別", "All groups"),
                *(html.Option(viewer.of(group.label), value=group.value) for group in Group),
            ),
            select(
                "source",
                viewer.say("所有類型", "All kinds"),
                html.Option(viewer.say("重要紀事", "Key events"), value="key"),
                html.Option(viewer.say("人工填報", "Typed"), value="typed"),
                html.Option(viewer.say("自動記錄", "Automatic"), value="automatic"),
            ),
        ],
        className="filters",
        role="search",
    )


def results(scene: RenderContext, found: Iterable[Entry[LogLine]], page: int) -> Component:
    viewer, lines = scene.viewer, list(found)
    pages = max(-(-len(lines) // PAGE), 1)
    page = min(max(page, 1), pages)
    shown = lines[(page - 1) * PAGE : page * PAGE]
    summary = viewer.say(
        f"找到 {len(lines):,} 則，第 {page}/{pages} 頁",
        f"{len(lines):,} found, page {page}/{pages}",
    )
    turns = [
        button(viewer.say("較新", "Newer"), {"page": page - 1}) if page > 1 else None,
        button(viewer.say("較舊", "Older"), {"page": page + 1}) if page < pages else None,
    ]
    return html.Div(
        [
            notice(summary),
            html.Ol(
                [_draw_line(viewer, line, album(scene, Attached.LINE, line.id)) for line in shown],
                className="log",
            ),
            html.Div(turns, className="actions"),
        ]
    )


def whole_period(scene: RenderContext, number: int) -> Component:
    """Returns every log line of a period, oldest first, for the browser to print."""
    viewer, incident = scene.viewer, scene.incident
    lines = sorted(log.search(incident, log.Search(period=number)), key=log.place_of)
    profile, span = incident.the(PROFILE), span_of(viewer, cycle_of(incident).period(number))
    drill = viewer.say("演練", "Drill") if profile.drill else ""
    count = viewer.say(
        f"共 {len(lines):,} 則，截至 {roc(scene.now)}",
        f"{len(lines):,} lines, as at {roc(scene.now)}",
    )
    return html.Div(
        [
            html.H2(dotted(drill, profile.name, viewer.of(numbered(9)))),
            html.Div(
                [notice(dotted(span, count)), button(viewer.say("列印", "Print"), {"print": True})],
                className="actions",
            ),
            html.Ol(
                [_draw_line(viewer, line, album(scene, Attached.LINE, line.id)) for line in lines],
                className="log",
            ),
        ],
        className="stack past",
    )


def _older(context: RenderContext) -> list[Part]:
    return [part("older", _draw_older)] if context.incident.count(LINES) > LIVE_LINES else []


def _draw_older(viewer: Viewer) -> Component:
    return html.Div(button(viewer.say("較舊", "Older"), {"page": 2}), className="actions")


def _lines(context: RenderContext, count: int) -> list[Part]:
    photos = albums(context, Attached.LINE)
    return [
        part(line.id, _draw_line, line, photos.get(line.id, ()))
        for line in log.latest(context.incident, count)
    ]


def _corrections(viewer: Viewer, line: Entry[LogLine]) -> Iterator[Component]:
    for version in line.versions():
        before = version.previous
        if before is None:
            return
        reworded = before.record.text != version.record.text
        if version.struck or reworded or before.record.at != version.record.at:
            verb = (
                viewer.say("劃除", "struck") if version.struck else viewer.say("更正", "corrected")
            )
            who = (
                f"{author(viewer, version.stamp)} {day_and_clock(version.stamp.recorded_at)} {verb}"
            )
            old = (
                before.record.wording(viewer.lang)
                if reworded
                else day_and_clock(log.happened(before))
            )
            struck = None if version.struck else html.Del(old)
            yield html.Div([struck, " ", dotted(who, version.stamp.reason)], className="correction")


def late_badge(viewer: Viewer, line: Entry[LogLine]) -> Child:
    return badge(viewer.say("補登", "Entered late"), "late") if log.is_late(line) else None


def _draw_line(viewer: Viewer, line: Entry[LogLine], photos: Album) -> Component:
    record, first, at = line.record, line.first.stamp, log.happened(line)
    wording = record.wording(viewer.lang)
    recorded = viewer.say("登錄於 ", "recorded ") + day_and_clock(first.recorded_at)
    late = late_badge(viewer, line)
    by = dotted(
        author(viewer, first),
        viewer.say("自動記錄", "automatic") if record.automatic else "",
        recorded if late else "",
    )
    key = badge(viewer.say("★ 重要", "★ Key"), "busy") if record.key and not line.struck else None
    body = [
        html.Div([html.Del(wording) if line.struck else wording, key, late], className="wording"),
        *_corrections(viewer, line),
        thumbnails(viewer, photos),
        html.Small(by, className="muted"),
    ]
    return html.Li(
        [
            html.Span(f"#{line.id}", className="serial"),
            html.Time(day_and_clock(at)),
            html.Div(body, className="body"),
            html.Div(_buttons(viewer, line), className="actions"),
        ],
        className="automatic" if record.automatic else None,
        **attributes(data_spot=f"line-{line.id}"),
    )


def _buttons(viewer: Viewer, line: Entry[LogLine]) -> list[Child]:
    by = line.first.stamp.actor
    allowed = viewer.may(log.correct_line) and viewer.passes(log.answers_for, by.role, by.group)
    photo = None if line.struck else camera(viewer, Attached.LINE, line.id, f"#{line.id}")
    if line.struck or not allowed:
        return [photo]
    target, subject, key = {"entry": line.id}, f"#{line.id}", line.record.key
    strike = (viewer.say("整則劃除", "Strike out"), opens(log.strike_line, target, subject=subject))
    correct = opens(
        log.correct_line, target, values=line.record.typed(), subject=subject, also=[strike]
    )
    flag = button(
        "★" if key else "☆",
        sends(log.flag_line, {**target, "key": not key}, subject=subject),
        aria_label=viewer.say("重要紀事", "Key event"),
        aria_pressed=str(key).lower(),
    )
    return [photo, flag, button(viewer.say("更正", "Correct"), correct)]


def latest_lines(count: int) -> Component:
    return live("ol.events", _latest, count)


def _latest(context: RenderContext, count: int) -> list[Part]:
    lines = log.latest(context.incident, count)
    parts = (part(line.id, _draw_brief, line, context.today) for line in lines)
    return or_empty(parts, "尚無日誌", "No lines yet", "li")


def _draw_brief(viewer: Viewer, line: Entry[LogLine], today: date) -> Component:
    wording = ("★ " if line.record.key else "") + line.record.wording(viewer.lang)
    text = html.Del(wording) if line.struck else html.Span([wording, late_badge(viewer, line)])
    return html.Li([html.Time(clock_on(today, log.happened(line))), text])
