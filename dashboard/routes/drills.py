"""Loading a drill's scenario from a file."""

import secrets

from flask import Blueprint, request

from dashboard.exchange.scenarios import BUILT_IN, scenario_of
from dashboard.guard import signed_in
from state.command import Request
from state.drill.control import load_scenario
from state.post import Post


def blueprint(post: Post) -> Blueprint:
    api = Blueprint("drills", __name__)

    @api.post("/api/v1/incidents/<incident_id>/scenario")
    def load(incident_id: str) -> dict[str, int]:
        data = BUILT_IN.read_bytes() if "built_in" in request.args else request.get_data()
        loading = Request(secrets.token_hex(16), load_scenario.type, scenario_of(data))
        return {"seq": post.submit(incident_id, signed_in(), loading)}

    return api
