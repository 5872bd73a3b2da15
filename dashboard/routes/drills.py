"""Loading a drill's scenario from a file."""

import io
import secrets

from flask import Blueprint, request

from dashboard.exchange.scenarios import BUILT_IN, scenario_of
from dashboard.guard import signed_in
from dashboard.readers.pool import Readers
from dashboard.readers.scenarios import scenario_job
from state.command import Request
from state.drill.control import load_scenario
from state.post import Post

# A scenario is small, but TOML with very long dotted keys takes gigabytes to parse.
READER_PROCESSES = Readers(megabytes=512, seconds=20)


def blueprint(post: Post) -> Blueprint:
    api = Blueprint("drills", __name__)

    @api.post("/api/v1/incidents/<incident_id>/scenario")
    def load(incident_id: str) -> dict[str, int]:
        post.allow(incident_id, signed_in(), load_scenario)
        if "built_in" in request.args:
            scenario = scenario_of(BUILT_IN.read_bytes())
        else:
            scenario = READER_PROCESSES.run(scenario_job, io.BytesIO(request.get_data()))
        loading = Request(secrets.token_hex(16), load_scenario.type, scenario)
        return {"seq": post.submit(incident_id, signed_in(), loading)}

    return api
