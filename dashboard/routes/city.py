"""Alerts and resource messages as XML, and the boards of requests, teams and stations as JSON."""

import secrets
from functools import partial

from flask import Blueprint, Response

from dashboard.api import as_json
from dashboard.exchange.standards.contents import Contents, problems_json, read_contents
from dashboard.exchange.standards.edxl_writer import write_message
from dashboard.exchange.standards.markup import MOST_MEGABYTES
from dashboard.guard import language, require, signed_in
from dashboard.routes.aside import Aside
from dashboard.routes.bodies import uploaded
from dashboard.routes.papers import sent
from dashboard.routes.printing import Printed, file_name
from forms.city.alerts import Status
from forms.fields import Text
from state.city.alerts import take_alert
from state.city.boards import BOARDS
from state.command import Command, Request
from state.decision import Decision
from state.post import Post
from state.refusal import Conflict, NotFound
from state.registers import MESSAGES, PROFILE
from state.roles import COMMAND_STAFF, READERS, Role
from state.supply.incoming import take

_TITLE = Text("匯入 CAP 或 EDXL", "Take in CAP or EDXL")


def _require_fitting(status: Status | None, drill: bool) -> None:
    """Raises `Conflict` if a message is real and the incident is a drill, or the other way round.

    An exercise must not move real excavators, and a real request must not be lost in a drill.
    """
    if status and (status is Status.ACTUAL) == drill:
        here = Text("演練", "a drill") if drill else Text("正式事件", "a real incident")
        raise Conflict(
            f"distributionStatus：訊息標為 {status}，而這裡是{here.zh}",
            f"distributionStatus: the message is marked {status}, and this is {here.en}",
            "distributionStatus",
        )


def _take_all(decision: Decision, found: Contents) -> int:
    for _, status in found.messages:
        _require_fitting(status, decision.incident.the(PROFILE).drill)
    new = [take_alert(decision, each) for each in found.alerts]
    return sum(new + [take(decision, message) for message, _ in found.messages])


def blueprint(post: Post, aside: Aside) -> Blueprint:
    api = Blueprint("city", __name__, url_prefix="/api/v1/incidents/<incident_id>")

    @api.post("/alerts")
    @api.post("/messages")
    def take_in(incident_id: str) -> Response:
        """Imports the alerts and resource messages in an uploaded file.

        Both routes accept both kinds, because one envelope can hold both.
        """
        added: list[int] = []
        command = Command(
            "message.take",
            "message.taken",
            _TITLE,
            COMMAND_STAFF,
            (),
            lambda decision: added.append(_take_all(decision, found)),
            listed=False,
            eoc_too=True,
        )
        post.allow(incident_id, signed_in(), command)
        data = uploaded(MOST_MEGABYTES)
        found = aside(lambda: read_contents(data))
        seq = post.run(
            incident_id, signed_in(), command, Request(secrets.token_hex(16), command.type, {})
        )
        known = len(found.alerts) + len(found.messages) - added[0]
        problems = problems_json(found, language())
        return as_json({"seq": seq, "added": added[0], "known": known, "problems": problems})

    @api.get("/messages/<entry>.xml")
    def message(incident_id: str, entry: str) -> Response:
        """Returns a resource message as an EDXL file.

        The file leaves the post, so private data is masked whatever the caller's role.
        """
        require(*READERS - {Role.WALL})
        incident = post.incident(incident_id).seen_by(Role.EOC)
        found, profile = incident.entry(MESSAGES, entry), incident.the(PROFILE)
        if found is None:
            raise NotFound("找不到這則訊息", "there is no such message", "entry")
        data = write_message(found.record, incident.id, profile.name, drill=profile.drill)
        return sent(Printed(file_name(f"{found.record.kind} {entry[:8]}", "xml"), data), "xml")

    def board(incident_id: str, name: str) -> Response:
        actor = signed_in()
        incident = post.incident(incident_id).seen_by(actor.role, actor.group)
        return as_json({"seq": incident.seq, **BOARDS[name](incident, post.clock())})

    for name in BOARDS:
        api.add_url_rule(f"/{name}", name, partial(board, name=name))
    return api
