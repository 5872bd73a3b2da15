"""The EOC's card about the people who were in danger when a station withdrew."""

from dash.development.base_component import Component

from forms.city.stations import Standing
from forms.city.totals import Aftermath
from forms.fields.text import joined
from layouts.kit import html
from layouts.kit.actions import button, opens
from layouts.kit.blocks import card
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.city.aftermath import aftermath_of, record_aftermath, standings


def aftermath_cards(station_id: str = "") -> Component:
    """Returns the card of one withdrawn station or, without an id, of each that has people left."""
    return live("div.slot.wide", _cards, station_id)


def _cards(context: RenderContext, station_id: str) -> list[Part]:
    return [
        part(each.station_id, _draw_card, each, aftermath_of(context.incident, each.station_id))
        for each in standings(context.incident)
        if each.withdrawn
        if (each.station_id == station_id if station_id else each.in_danger or each.alarm)
    ]


def _draw_card(viewer: Viewer, station: Standing, recorded: Aftermath | None) -> Component:
    say, name = viewer.say, station.name
    left = [each for each in (station.in_danger, station.alarm and station.alarm_label) if each]
    title = say("撤除後的人數", "Figures since it withdrew")
    if left:
        words = joined(left)
        title = say(f"{name}已撤除，尚未了結：{words.zh}", f"{name} has withdrawn with {words.en}")
    content: list[Child] = [
        html.P(
            say(
                "請確認由誰接手。有結果或已由別處回報時，在這裡登記，全市合計才會跟著改。",
                "Find out who has taken over. Record the outcome here, or that another post now "
                "reports these people, so that the city's total follows.",
            ),
            className="muted",
        )
        if left
        else None,
        html.P(say("應變中心登記：", "Recorded by the EOC: ") + recorded.account)
        if recorded
        else None,
    ]
    values = Aftermath.model_validate(vars(station.toll)).typed()
    values["rescuers_safe"] = bool(recorded and recorded.rescuers_safe)
    action = opens(record_aftermath, {"entry": station.station_id}, values=values, subject=name)
    action["note"] = say(
        "填現在的人數。已由別的指揮所接手並回報的人，不要再算。",
        "Give the figures as they are now. Leave out anybody whom another post reports.",
    )
    record = button(viewer.of(record_aftermath.title), action, "primary" * bool(left))
    return card(
        title,
        *content,
        actions=[record if viewer.may(record_aftermath) else None],
        style="waiting" * bool(left),
        spot="aftermath",
    )
