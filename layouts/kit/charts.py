"""The layout and container that all the bar charts share."""

from html import escape

from dash import dcc
from dash.development.base_component import Component

from forms.fields.kinds import Json
from layouts.kit import html


def bar_layout(labels: list[str], font_size: int) -> Json:
    """Returns a Plotly layout for horizontal bars at y = 0, 1, 2…, which run from the top down."""
    return {
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "font": {"size": font_size, "family": "inherit"},
        "margin": dict.fromkeys("lrtb", 4),
        "xaxis": {"visible": False},
        "yaxis": {
            "tickvals": list(range(len(labels))),
            # Plotly reads a label as HTML.
            "ticktext": [escape(label, quote=False) + "  " for label in labels],
            "autorange": "reversed",
            "automargin": True,
            "showgrid": False,
            "zeroline": False,
        },
    }


def chart_box(figure: Json, height_rem: float) -> Component:
    style = {"height": f"{height_rem:.1f}rem"}
    return html.Div(
        dcc.Graph(figure=figure, config={"staticPlot": True}, responsive=True, style=style),
        className="chart",
    )
