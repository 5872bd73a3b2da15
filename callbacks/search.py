"""The callback that finds entries for the search dialog."""

from typing import Any

from dash import Dash, Input, Output, State
from dash.development.base_component import Component
from pydantic import BaseModel, Field

from callbacks.wiring import Wiring, parsed
from layouts.kit import ids
from layouts.pages.navigation import pages_of
from layouts.panels.found import LONGEST_SEARCH, found_entries


class Query(BaseModel):
    words: str = Field("", max_length=LONGEST_SEARCH)


def register(app: Dash, wiring: Wiring) -> None:
    @app.callback(
        Output(ids.SEARCH_RESULT, "children"),
        Input(ids.SEARCH_QUERY, "data"),
        State(ids.PATH, "data"),
        prevent_initial_call=True,
    )
    def search(sent: Any, path: str) -> Component | None:
        if not sent:
            return None
        query, context = parsed(Query, sent), wiring.render_context(path)
        return found_entries(context, query.words, pages_of(context.viewer))
