"""The time slider's callback, which draws the wall as it stood at an earlier moment."""

from datetime import UTC, datetime
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State
from pydantic import BaseModel, Field

from callbacks.wiring import Wiring, parsed
from layouts.kit import ids
from layouts.kit.blocks import milliseconds
from layouts.pages.past import past_wall


class Moment(BaseModel):
    at: int = Field(ge=0, le=10**14)  # in milliseconds since the epoch


def register(app: Dash, wiring: Wiring) -> None:
    @app.callback(
        Output(ids.PAST_WALL, "data"),
        Input(ids.PAST_MOMENT, "data"),
        State(ids.PATH, "data"),
        prevent_initial_call=True,
    )
    def wind_back(sent: Any, path: str) -> dict[str, object] | None:
        if not sent:
            return None
        context, asked = wiring.render_context(path), parsed(Moment, sent).at
        opened = context.incident.opened_at
        at = max(min(datetime.fromtimestamp(asked / 1000, UTC), wiring.post.clock()), opened)
        return {"at": milliseconds(at), "iso": at.isoformat(), "patch": past_wall(context, at)}

    app.clientside_callback(ClientsideFunction("post", "past"), Input(ids.PAST_WALL, "data"))
