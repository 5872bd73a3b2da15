"""The form for reporting damage, and the control table."""

from collections.abc import Sequence

from dash.development.base_component import Component

from forms.damage.cases import CASUALTIES, Case, Handling, Progress, ReportingLine, Sighting
from forms.damage.types import ASKS, Category, Damage
from forms.fields import Text
from forms.fields.times import roc
from forms.organisation import Group, group_of
from forms.scene.photos import Attached
from layouts.imports import exports, import_button
from layouts.kit import html
from layouts.kit.actions import button, goes, history_of, opens, sends
from layouts.kit.blocks import badge, card, dotted, looked_up_badge, or_empty
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.long_lists import draw_more, finder
from layouts.scene.photos import Album, album, camera, thumbnails
from layouts.staff.papers import pdf_button
from state.damage import cases, merges
from state.damage.duplicates import originals
from state.damage.index import indexed
from state.damage.tally import LEADING, in_order, leading, tally
from state.entry import Entry
from state.papers.printable import Document
from state.registers import CASES

TABLE = Text("災情管制表", "Case control table")
SHOWN = LEADING
_ALWAYS = [name for name in Sighting.declared() if name != "households"]
_TONES = {Progress.NEW: "warn", Progress.UNDER_WAY: "busy", Progress.DONE: "good"}


def reporting(viewer: Viewer) -> Child:
    """Returns the card for reporting damage, or None if the viewer may not report any.

    Each category unfolds into its sub-types, and each sub-type opens an editor with only the fields
    that apply to it.
    """
    if not viewer.may(cases.report_case):
        return None

    photo = viewer.say(
        "儲存後，按該案的相機附加照片。", "Once it is saved, its camera button adds a photo."
    )
    more = {"note": photo, "after": goes("damage", "cases")}

    def sub_type(kind: Damage) -> Component:
        asks = ASKS[kind]
        only = [*asks.fields, *["signs"] * bool(asks.signs), *_ALWAYS, "extra"]
        action = opens(cases.report_case, {"type": kind}, only=only, subject=viewer.of(kind.label))
        return button(
            viewer.of(kind.label), action | more | {"offering": [*asks.signs, *ReportingLine]}
        )

    groups = {each: [kind for kind in Damage if ASKS[kind].category is each] for each in Category}
    choices = [
        html.Details(
            [
                html.Summary(viewer.of(each.label)),
                html.Div(list(map(sub_type, kinds)), className="actions"),
            ]
        )
        for each, kinds in groups.items()
        if kinds
    ]
    return card(
        viewer.of(cases.report_case.title), html.Div(choices, className="categories"), style="wide"
    )


def control_table(viewer: Viewer) -> Component:
    label = viewer.of(Case.label("status"))
    options = [html.Option(viewer.of(each.label), value=each) for each in Progress]
    options.append(html.Option(viewer.say("疑似重複", "Likely duplicates"), value="doubtful"))
    status = html.Select(
        [html.Option(label, value=""), *options], name="status", **attributes(aria_label=label)
    )
    buttons = [
        pdf_button(Document.CASES),
        *exports("cases"),
        import_button(viewer, "cases", viewer.of(TABLE)),
    ]
    content = (
        live("div.actions", _counts),
        finder(viewer, CASES, status),
        live("ul.records", _first),
    )
    return card(viewer.of(TABLE), *content, actions=buttons, style="wide", spot="cases")


def _counts(context: RenderContext) -> list[Part]:
    counts = tally(context.incident)
    parts = [
        part(each, _draw_count, each.label, counts.by_status[each], _TONES.get(each, ""))
        for each in Progress
        if counts.by_status[each]
    ]
    return parts + [
        part(name, _draw_count, Case.label(name), count, "")
        for name, count in counts.people.items()
        if count
    ]


def _draw_count(viewer: Viewer, label: Text, count: int, tone: str) -> Component:
    return badge(f"{viewer.of(label)} {count:,}", tone)


def with_status(scene: RenderContext, status: str) -> list[str]:
    incident = scene.incident
    if status == "doubtful":
        doubtful = originals(incident)
        return [each for each in in_order(incident) if each in doubtful]
    records = incident.unveiled(CASES)
    return [each for each in in_order(incident) if status in ("", records[each].status)]


def case_parts(scene: RenderContext, ids: Sequence[str]) -> list[Part]:
    incident = scene.incident
    doubtful, merged_ids = originals(incident), merges.merges_of(incident, ids)

    def shown(entry_id: str | None) -> Entry[Case] | None:
        return incident.entry(CASES, entry_id) if entry_id else None

    return [
        part(
            entry.id,
            _draw_case,
            entry,
            shown(doubtful.get(entry.id)),
            shown(merged_ids[entry.id].first),
            merged := list(filter(None, map(shown, merged_ids[entry.id].duplicates))),
            tuple(
                photo for each in (entry, *merged) for photo in album(scene, Attached.CASE, each.id)
            ),
        )
        for entry in filter(None, map(shown, ids))
    ]


def _first(context: RenderContext) -> list[Part]:
    """Returns the parts for the first few cases. A section lead's own open cases come first."""
    group = context.viewer.group
    # Viewers with no open cases of their own all share one list.
    owner = group if group and leading(context.incident, group) else None
    return context.shared((_first, owner), lambda: _first_for(context, owner))


def _first_for(context: RenderContext, group: Group | None) -> list[Part]:
    incident = context.incident
    own, count = leading(incident, group) if group else (), len(indexed(incident).items)
    shown = list(dict.fromkeys([*own, *leading(incident)]))[:SHOWN]
    more = [part("more", draw_more, CASES.name, count)] if count > SHOWN else []
    return or_empty(
        [*case_parts(context, shown), *more], "還沒有災情", "No damage has been reported", "li"
    )


def _draw_case(
    viewer: Viewer,
    entry: Entry[Case],
    like: Entry[Case] | None,
    first: Entry[Case] | None,
    merged: Sequence[Entry[Case]],
    photos: Album,
) -> Component:
    case, say = entry.record, viewer.say
    verified = (
        dotted(case.show("line", viewer.lang), viewer.of(case.verified_by.label))
        if case.verified_by
        else ""
    )
    marks = [
        badge(viewer.of(case.status.label), _TONES.get(case.status, "")),
        badge(f"✓ {say('已查證', 'Verified')} {verified}", "good") if verified else None,
        badge(say("災點", "A site"), "busy") if case.site_id else None,
        *(
            badge(
                f"{viewer.of(case.label(name))} {count:,}",
                "alert" if case.lives_at_risk and name in ("trapped", "missing") else "",
            )
            for name in CASUALTIES
            if (count := getattr(case, name))
        ),
        badge(viewer.of(case.label("in_toll"))) if case.in_toll else None,
        looked_up_badge(viewer, case),
    ]
    when = roc(case.occurred_at) if case.occurred_at else ""
    about = dotted(
        case.number,
        when,
        case.where,
        *(case.show(name, viewer.lang) for name in ("line", "function", "handling")),
    )
    words = [
        html.Div([html.B(viewer.of(case.called())), *marks], className="actions"),
        html.Div(case.wording(viewer.lang), className="wording"),
        html.Div(about, className="muted"),
        _doubt(viewer, entry, like) if like else None,
        _merge(viewer, entry, say("已併入 ", "Merged into ") + first.record.number)
        if first
        else None,
        *(
            _merge(
                viewer,
                each,
                say("已併入本案：", "Merged in: ")
                + dotted(each.record.number, viewer.of(each.record.called())),
            )
            for each in merged
        ),
        thumbnails(viewer, photos),
    ]
    return html.Li(
        [html.Div(words), html.Div(_buttons(viewer, entry), className="actions")],
        className=None if case.counts else "gone",
    )


def _merge(viewer: Viewer, duplicate: Entry[Case], words: str) -> Component:
    undo = opens(cases.part_case, {"entry": duplicate.id}, subject=duplicate.record.number)
    part_it = (
        button(viewer.of(cases.part_case.title), undo) if viewer.may(cases.part_case) else None
    )
    return html.Div([html.Span(words), part_it], className="actions")


def _doubt(viewer: Viewer, entry: Entry[Case], first: Entry[Case]) -> Component:
    target, name = {"entry": entry.id}, viewer.of(first.record.called())
    content: list[Child] = [
        badge(viewer.say("疑似重複", "Likely duplicate"), "warn"),
        f"{first.record.number} {name}",
    ]
    if viewer.may(cases.merge_case):
        content += [
            button(
                viewer.of(cases.merge_case.title),
                sends(cases.merge_case, target | {"of": first.id}, subject=name),
            ),
            button(viewer.of(cases.keep_case.title), sends(cases.keep_case, target, subject=name)),
        ]
    return html.Div(content, className="actions")


def _buttons(viewer: Viewer, entry: Entry[Case]) -> list[Child]:
    case, target = entry.record, {"entry": entry.id}
    subject, typed = viewer.of(case.called()), case.typed()
    buttons = [camera(viewer, Attached.CASE, entry.id, subject)]
    if viewer.may(cases.verify_case) and case.counts and not case.verified_by:
        others = {"offering": [each for each in ReportingLine if each is not case.line]}
        buttons.append(
            button(
                viewer.say("查證", "Verify"),
                opens(cases.verify_case, target, subject=subject) | others,
            )
        )
    if viewer.may(cases.edit_case) and viewer.owns(group_of(case.function)):
        also = [
            (
                viewer.say("修改內容", "Edit the report"),
                opens(cases.edit_case, target, values=typed, subject=subject),
            ),
            *(
                (viewer.of(each.title), opens(each, target, subject=subject))
                for each in (cases.merge_case, cases.promote_case)
                if viewer.may(each) and case.counts
            ),
            (viewer.say("修改紀錄", "History"), history_of(None, entry)),
        ]
        handling = {name: typed[name] for name in Handling.declared()}
        action = opens(
            cases.edit_case,
            target,
            values=handling,
            only=[*handling, "at"],
            subject=subject,
            also=also,
        )
        buttons.append(button(viewer.say("處理", "Handle"), action))
    return buttons
