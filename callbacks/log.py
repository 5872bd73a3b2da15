"""The callback that searches the whole log, of which a screen holds only the latest lines."""

from typing import Any, Literal

from dash import Dash, Input, Output, State
from dash.development.base_component import Component
from pydantic import BaseModel, Field

from callbacks.wiring import Wiring, parsed
from forms.organisation import Group
from layouts.kit import ids
from layouts.panels.log import results
from state.features.log import Search, search


class Query(BaseModel):
    words: str = Field("", max_length=200)
    period: int | None = None
    group: Group | None = None
    source: Literal["key", "typed", "automatic"] | None = None
    page: int = 1

    def wanted(self) -> Search:
        automatic = {"typed": False, "automatic": True}.get(self.source or "")
        return Search(self.words, self.period, self.group, automatic, self.source == "key")


def register(app: Dash, wiring: Wiring) -> None:
    @app.callback(
        Output(ids.LOG_RESULTS, "children"),
        Input(ids.LOG_QUERY, "data"),
        State(ids.PATH, "data"),
        prevent_initial_call=True,
    )
    def search_log(sent: Any, path: str) -> Component | None:
        if not sent:
            return None
        query, context = parsed(Query, sent), wiring.render_context(path)
        return results(context, search(context.incident, query.wanted()), query.page)
