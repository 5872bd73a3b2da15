"""The banners of alarms in force and of those just lifted.

assets/scripts/panels/alarm.js reads an alarm's banner to take over the screen.
"""

import json
from datetime import date

from dash.development.base_component import Component

from forms.catalogue import Board
from forms.fields import Text
from forms.fields.times import clock_on
from forms.scene.alarms import Alarm, AlarmKind
from layouts.city.bulletins import eoc_answer
from layouts.crews import distress
from layouts.kit import html
from layouts.kit.actions import button, goes
from layouts.kit.blocks import dotted
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.entry import Entry
from state.people.shelters import visitors_under
from state.scene.standing_alarms import (
    just_lifted,
    lifted,
    order_at,
    ordered_at,
    roll_calls,
    title_of,
)

_DO = {
    AlarmKind.EVACUATE: Text(
        "全員立即撤出熱區，並回報人數", "Everybody out of the hot zone now. Report your count."
    ),
    AlarmKind.STOP_WORK: Text(
        "所有作業立即停止，等候指示", "Stop all work now, and wait for orders."
    ),
    AlarmKind.MAYDAY: Text(
        "淨空無線電。其他小組回報點名", "Keep the radio clear. Other crews, answer the roll call."
    ),
}
_STOP_THERE = Text(
    "該災點的作業立即停止，等候指示", "Stop work at that site now, and wait for orders."
)


def banner() -> Component:
    return live("div.banner-slot", _banner)


def _banner(context: RenderContext) -> list[Part]:
    incident, parts = context.incident, []
    for id, roll in roll_calls(incident).items():
        alarm = roll.alarm.record
        if alarm.kind is AlarmKind.MAYDAY:
            found = distress.in_distress(incident, alarm)
            parts.append(part(id, _draw_mayday, roll.alarm, found, context.today))
        else:
            residents = sum(visitors_under(incident, [alarm]).values())
            title, over = title_of(incident, alarm), not residents and roll.is_over(context.now)
            inside = roll.inside, residents
            parts.append(part(id, _draw_order, roll.alarm, title, inside, over, context.today))
    for each in just_lifted(incident, context.now) if lifted(incident) else ():
        alarm = each.record
        resumes = alarm.covers("") and not order_at(incident, alarm.site_id)
        parts.append(part(each.id, _draw_lifted, each, title_of(incident, alarm), resumes))
    return parts


def _told(viewer: Viewer, entry: Entry[Alarm], title: str, today: date, over: bool = False) -> str:
    """Returns the JSON from which the browser builds the takeover."""
    alarm, giver = entry.record, entry.first.stamp.actor
    at, name = clock_on(today, ordered_at(entry)), viewer.of(giver.known_as)
    given = viewer.say(f"{at} {name} 下令", f"Ordered at {at} by {name}")
    if alarm.kind is AlarmKind.MAYDAY:
        given = viewer.say(f"{at} {name} 發出", f"Raised at {at} by {name}")
    stops_one_site = alarm.kind is AlarmKind.STOP_WORK and alarm.site_id
    told = {
        "id": entry.id,
        "kind": alarm.kind,
        "order": title,
        "message": alarm.message,
        "instruction": viewer.of(_STOP_THERE if stops_one_site else _DO[alarm.kind]),
        "given": given,
        "device": "" if viewer.on_wall else giver.device,
        "hushed": alarm.walls_hushed or over,
    }
    return json.dumps(told)


def _roll_call_button(viewer: Viewer) -> Child:
    return None if viewer.on_wall else button(viewer.say("點名", "Roll call"), goes(Board.CREWS))


def _draw_order(
    viewer: Viewer,
    entry: Entry[Alarm],
    title: Text,
    inside: tuple[int, int],
    over: bool,
    today: date,
) -> Component:
    order, at = viewer.of(title), clock_on(today, ordered_at(entry))
    rescuers, residents = inside
    remaining = dotted(
        viewer.say(f"熱區內還有 {rescuers} 人", f"{rescuers} still inside") * bool(rescuers),
        viewer.say(f"返家住戶 {residents} 人尚未撤出", f"residents inside: {residents}")
        * bool(residents),
    ) or viewer.say("全員已撤出", "Everybody is out")
    words = html.Span(dotted(f"⚠ {order} {at}", remaining, entry.record.message))
    return html.Div(
        [words, eoc_answer(entry.id), _roll_call_button(viewer)],
        className="banner alarm-banner" + " caution" * over,
        **attributes(data_alarm=_told(viewer, entry, order, today, over)),
    )


def _draw_mayday(
    viewer: Viewer, entry: Entry[Alarm], found: distress.InDistress | None, today: date
) -> Component:
    title = html.B(f"⚠ {distress.MAYDAY}")
    return html.Div(
        [
            title,
            distress.summary(viewer, found, ordered_at(entry)),
            eoc_answer(entry.id),
            _roll_call_button(viewer),
        ],
        className="banner mayday-banner",
        **attributes(data_alarm=_told(viewer, entry, distress.MAYDAY, today)),
    )


def _draw_lifted(viewer: Viewer, entry: Entry[Alarm], title: Text, resumes: bool) -> Component:
    alarm = entry.record
    assert alarm.lifted_at
    at, by = clock_on(alarm.lifted_at, alarm.lifted_at), alarm.lifted_by
    words = dotted(
        viewer.say(f"✓ {at} 解除{title.zh}", f'✓ {at} "{title.en}" lifted'),
        viewer.say("恢復作業", "Work resumes") * resumes,
        viewer.say(f"{by} 決定", f"decided by {by}"),
        alarm.lifted_because,
    )
    announced = attributes(data_chime=f"lifted:{entry.id}")
    return html.Div(html.Span(words, role="alert"), className="banner lifted-banner", **announced)
