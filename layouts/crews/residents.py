"""The rows of residents who are inside on a visit home, which follow the crews' rows."""

from dash.development.base_component import Component

from forms.fields.times import clock
from layouts.crews.rows import countdown_to, heads
from layouts.kit import html
from layouts.kit.actions import button, goes
from layouts.kit.blocks import dotted
from layouts.kit.live import Part, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.people.tabs import ROLL
from state.people.visitors import RESIDENTS, Party, parties_inside


def resident_rows(context: RenderContext) -> list[Part]:
    return [
        part(f"visit:{at}", _draw_party, each, each.due <= context.now)
        for at, each in enumerate(parties_inside(context.incident))
    ]


def _draw_party(viewer: Viewer, party: Party, overdue: bool) -> Component:
    about = dotted(viewer.of(party.place), f"{clock(party.went_in)}–{clock(party.due)}")
    words = [html.H3(viewer.of(RESIDENTS)), html.Span(about, className="muted")]
    content = [
        heads(viewer, party.people),
        html.Div(words, className="who"),
        countdown_to(party.due),
    ]
    if viewer.sees_casualties:
        see = button(viewer.say("查看", "See"), goes(ROLL, "visiting"))
        content.append(html.Div(see, className="actions"))
    return html.Li(content, className="residents" + " overdue" * overdue)
