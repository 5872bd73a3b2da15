"""The baseline: a plain Dash app in which `dcc.Interval` fetches panels each second.

It reads the same database and draws with the same layouts. It is given every advantage: it
returns only the four panels that the benchmark changes, and it serves one browser.
"""

import logging
import sys
from pathlib import Path

from dash import Dash, Input, Output, dcc, html

from dashboard.installation import Options, open_post, utc_now
from layouts.kit.live import still
from layouts.kit.viewer import RenderContext, Viewer
from layouts.pages.wall import LOG_LINES
from layouts.panels import briefing, check_in, log, needs
from state.roles import Role


def main(data, incident_id, port):
    post = open_post(Options(Path(data), demo=True), utc_now)
    app = Dash(__name__, update_title=None, shared_storage=None)
    app.layout = html.Div([dcc.Interval(id="second", interval=1000), html.Div(id="panels")])

    @app.callback(Output("panels", "children"), Input("second", "n_intervals"))
    def poll(_):
        panels = [
            briefing.figures(),
            check_in.totals("inline"),
            needs.shortfalls(),
            log.latest_lines(LOG_LINES),
        ]
        context = RenderContext(
            post.incident(incident_id), Viewer(Role.WALL, None, "zh"), utc_now()
        )
        return still(html.Div(panels), context)

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    app.server.run("127.0.0.1", int(port))


if __name__ == "__main__":
    main(*sys.argv[1:])
