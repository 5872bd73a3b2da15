"""The API's routes for the roll, and for the series in which a device numbers its patients."""

from flask import Blueprint, Response
from pydantic_core import to_json

from dashboard.api import json_body
from dashboard.guard import signed_in
from forms.fields import read_values
from forms.people.transport import SeriesClaim
from state.people.boards import roll
from state.people.triage import series_used, triage
from state.post import Post
from state.storage.tag_series import claim


def blueprint(post: Post) -> Blueprint:
    api = Blueprint("people", __name__, url_prefix="/api/v1/incidents/<incident_id>")

    @api.get("/roll")
    def read_roll(incident_id: str) -> Response:
        actor = signed_in()
        incident = post.incident(incident_id).seen_by(actor.role, actor.group)
        return Response(to_json(roll(incident)), mimetype="application/json")

    @api.post("/tag-series")
    def claim_series(incident_id: str) -> dict[str, int]:
        actor = signed_in()
        incident = post.incident(incident_id)
        post.allow(incident.id, actor, triage)
        asked = SeriesClaim(
            **read_values(SeriesClaim.declared(), json_body(), post.clock(), whole=True)
        )
        used = series_used(incident)
        return {"series": claim(post.log.engine, incident.id, asked.holder, asked.series, used)}

    return api
