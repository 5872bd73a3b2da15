"""Each form's signature line, which says who filled and signed it, and its history of changes."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from itertools import islice
from typing import Any

from dash.development.base_component import Component

from forms.briefing import Reported
from forms.catalogue import Signature, numbered
from forms.fields import Link, Record, Text
from forms.fields.text import joined
from forms.fields.times import roc
from forms.organisation import Group, Order
from forms.scene.casualties import Casualty
from layouts.kit import html
from layouts.kit.actions import button, history_of, opens
from layouts.kit.blocks import (
    BLANK,
    author,
    badge,
    card,
    dotted,
    fact,
    facts,
    filled_by,
    filler,
    number,
    or_empty,
)
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.entry import Entry
from state.features.log import amendments
from state.features.signatures import may_sign, sign_form, sign_off
from state.incident import Incident
from state.registers import LINES, REGISTERS, SITES
from state.roles import Actor

RECENT = 6
PAGE = 200


def signature_line(form: int, group: Group | None = None, site: str = "") -> Component:
    return live("div.slot", _signature, form, group, site)


def _signature(context: RenderContext, form: int, group: Group | None, site: str) -> list[Part]:
    state = sign_off(context.incident, form, group, site)
    # The part holds only the author and the minute, which is all that is shown, so that a run of
    # entries by one person within a minute causes no redraw.
    by = state.filled
    filled = (by.actor, by.recorded_at.replace(second=0, microsecond=0)) if by else None
    return [
        part("line", _draw_signature, form, group, site, filled, state.signed, state.changed_since)
    ]


def sign_button(viewer: Viewer, form: int, group: Group | None = None, site: str = "") -> Child:
    if not (viewer.may(sign_form) and viewer.passes(may_sign, form, group)):
        return None
    data = {
        name: given for name, given in {"form": form, "group": group, "site": site}.items() if given
    }
    subject = dotted(viewer.of(numbered(form)), viewer.of(group.label) if group else "")
    return button(viewer.of(sign_form.title), opens(sign_form, data, subject=subject))


def signed_by(viewer: Viewer, signed: Entry[Signature]) -> str:
    title = signed.record.title or viewer.of(signed.stamp.actor.title)
    return dotted(signed.record.name, title, roc(signed.stamp.happened_at))


def _draw_signature(
    viewer: Viewer,
    form: int,
    group: Group | None,
    site: str,
    filled: tuple[Actor, datetime] | None,
    signed: Entry[Signature] | None,
    changed_since: bool,
) -> Component:
    signature: list[Child] = [viewer.say("未簽名", "Not signed")]
    if signed:
        signature = [signed_by(viewer, signed)]
    if changed_since:
        signature.append(badge(viewer.say("簽名後有修改", "Changed since"), "warn"))
    line = facts(
        fact(viewer.say("填表人／時間", "Filled by"), filled_by(viewer, *filled) if filled else ""),
        fact(viewer.say("簽名", "Signed"), signature),
    )
    return html.Div(
        [line, sign_button(viewer, form, group, site)],
        className="signature",
        **attributes(data_spot=None if group or site else f"sign-{form}"),
    )


def recent_changes(viewer: Viewer, form: int) -> Component:
    return card(
        viewer.say("修改紀錄", "History"),
        live("ol.history", _recent, form),
        actions=[button(viewer.say("全部紀錄", "Whole history"), history_of(form))],
    )


def _recent(context: RenderContext, form: int) -> list[Part]:
    # Form 9's history lists only amendments. Its new lines are shown just above, and would crowd
    # out the corrections.
    incident = context.incident
    versions = islice(amendments(incident) if form == 9 else incident.history(form), RECENT)
    parts = (
        part(
            f"{each.stamp.seq}:{each.register.name}:{each.id}",
            draw_change,
            each,
            _link_names(incident, each),
        )
        for each in versions
    )
    return or_empty(parts, "尚無紀錄", "Nothing yet", "li")


def history_page(
    viewer: Viewer,
    title: Text,
    versions: Iterable[Entry[Any]],
    look: dict[str, Any],
    skip: int,
    incident: Incident | None = None,
) -> Component:
    shown = list(islice(versions, skip, skip + PAGE + 1))
    older = button(viewer.say("更早的紀錄", "Older"), {"look": look | {"skip": skip + PAGE}})
    changes = [
        draw_change(viewer, each, _link_names(incident, each) if incident else None)
        for each in shown[:PAGE]
    ]
    return card(
        dotted(viewer.of(title), viewer.say("修改紀錄", "History")),
        html.Ol(changes, className="history"),
        older if len(shown) > PAGE else None,
    )


def _link_names(incident: Incident, entry: Entry[Any]) -> dict[str, Text]:
    """Returns by id the present name of each entry that this version or the last one links to.

    A link that nobody was asked for, such as to the only site, is left out.
    """
    names = {}
    for name, declared in entry.record.declared().items():
        if not isinstance(link := declared.field, Link):
            continue
        register, versions = REGISTERS[link.to], filter(None, (entry, entry.previous))
        for id in (id for each in versions for id in link.ids(getattr(each.record, name))):
            if (other := incident.entry(register, id)) and incident.count(register) >= link.fewest:
                short = other.record.short_name if register is SITES else ""
                names[id] = Text(short, short) if short else register.subject(other.record)
    return names


def _shown(viewer: Viewer, record: Record, name: str, names: Mapping[str, Text]) -> str:
    if isinstance(link := record.declared()[name].field, Link):
        return viewer.of(joined(names[id] for id in link.ids(getattr(record, name)) if id in names))
    return record.show(name, viewer.lang)


def draw_change(
    viewer: Viewer, entry: Entry[Any], names: Mapping[str, Text] | None = None
) -> Component:
    """Draws what one version changed. `names` has the names of the entries that it links to."""
    subject = viewer.of(entry.register.subject(entry.record))
    if entry.register is LINES:
        subject += f" #{entry.id}"
    reason = entry.stamp.reason
    return html.Li(
        [
            html.Div([html.B(subject), html.Span(filler(viewer, entry.stamp), className="muted")]),
            html.Div(list(_differences(viewer, entry, names or {})), className="differences"),
            html.Div(viewer.say("原因：", "Reason: ") + reason) if reason else None,
        ]
    )


def _differences(
    viewer: Viewer, entry: Entry[Any], names: Mapping[str, Text]
) -> Iterator[Component]:
    record: Record = entry.record
    before = entry.previous
    if entry.struck:
        yield badge(viewer.say("已劃除", "Struck out"), "warn")
    elif isinstance(record, Signature):
        yield html.Span(signed_by(viewer, entry))
    elif isinstance(record, Order):
        due = record.show("expected_at", viewer.lang)
        notified = viewer.say(f"已通知，預計 {due}", f"Notified, expected {due}")
        called = notified if due else viewer.say("指示進駐", "Called in")
        yield html.Span(called if record.wanted else viewer.say("縮編", "Stood down"))
    elif (
        isinstance(record, Casualty)
        and before
        and record.merged_into_id != before.record.merged_into_id
    ):
        merged = viewer.say("併入另一筆", "Merged into another listing")
        yield html.Span(merged if record.merged_into_id else viewer.say("取消合併", "Merge undone"))
    else:
        if isinstance(record, Reported) and record.late_in == entry.seq:
            then = (f"{viewer.of(record.label(k))} {number(n)}" for k, n in record.late.items())
            said = viewer.say("補登 {} 的人數：", "Entered late, for {}: ").format(
                roc(entry.stamp.happened_at)
            )
            yield html.Span(said + dotted(*then))
        for name, declared in record.declared().items():
            old = _shown(viewer, before.record, name, names) if before else ""
            new = _shown(viewer, record, name, names)
            untouched = before is None and getattr(record, name) == declared.default
            if old != new and not untouched and not (declared.field.hidden and before is None):
                was: list[Child] = [html.Del(old), _by(viewer, before, name), " → "] if old else []
                label = html.Span(viewer.of(declared.field.label), className="muted")
                yield html.Span([label, " ", *was, new or BLANK])


def _by(viewer: Viewer, before: Entry[Any] | None, name: str) -> Child:
    """Returns a note that names who entered the replaced value, or None for a first version."""
    if before is None:
        return None
    return html.Small(f" ({author(viewer, before.setter_of(name).stamp)})", className="muted")
