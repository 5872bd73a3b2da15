"""The callback with which planning lists the devices that have joined, and revokes one."""

from typing import Any

from dash import Dash, Input, Output
from dash.development.base_component import Component
from pydantic import BaseModel, Field

from callbacks.wiring import Wiring, parsed
from layouts.kit import ids
from layouts.panels.access import devices_page
from state.roles import Role


class Request(BaseModel):
    revoke: str | None = Field(None, pattern=r"^[0-9a-f]{1,32}$")


def register(app: Dash, wiring: Wiring) -> None:
    @app.callback(
        Output(ids.ACCESS_RESULT, "children"),
        Input(ids.ACCESS_REQUEST, "data"),
        prevent_initial_call=True,
    )
    def list_devices(sent: Any) -> Component | None:
        if not sent:
            return None
        caller = wiring.caller()
        caller.require(Role.PLANNING)
        if device := parsed(Request, sent).revoke:
            wiring.access.revoke(device)
            wiring.cut_off_revoked()
        devices = wiring.access.devices()
        return devices_page(
            caller.viewer,
            devices,
            wiring.online(),
            caller.actor.device,
            None if wiring.demo else wiring.health(),
        )
