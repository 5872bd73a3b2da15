"""The HTTP API, which the screens use for their writes too."""

import json
import re
import secrets
from collections.abc import Callable
from datetime import datetime
from typing import Any

from flask import Blueprint, Response, request
from limits import RateLimitItemPerMinute
from limits.storage import MemoryStorage
from limits.strategies import MovingWindowRateLimiter
from pydantic_core import to_json

from dashboard.guard import TooMany, require, signed_in
from dashboard.keeping.health import Health
from dashboard.openapi import COMMAND_ID, EVENTS_PER_PAGE, MOST_IDS, description
from forms.catalogue import BY_PERIOD, TITLES
from forms.fields import Problem
from forms.fields.kinds import Json
from forms.fields.text import excerpt
from state.arrivals import outcome_of
from state.command import Request
from state.drill.secrecy import events_for_trainees
from state.event import FORMAT
from state.features.cycle import cycle_of, in_period
from state.features.incident import open_incident
from state.post import Post
from state.refusal import NotFound
from state.registers import PROFILE
from state.roles import STAFF, Person, Role
from state.sheets import sheet
from state.storage.access import Access

SELF_CHECK_INS = RateLimitItemPerMinute(20)
DEEPEST = 8


def as_json(value: object, status: int = 200) -> Response:
    return Response(to_json(value), status, mimetype="application/json")


def json_body() -> Json:
    try:
        body = json.loads(request.get_data())
    except (ValueError, RecursionError):
        raise Problem("內容不是有效的 JSON", "the body is not valid JSON") from None
    if not isinstance(body, dict):
        raise Problem("內容必須是 JSON 物件", "the body must be a JSON object")
    level: list[Any] = [body]
    for _ in range(DEEPEST):
        lists = (each.values() if isinstance(each, dict) else each for each in level)
        level = [inner for each in lists for inner in each if isinstance(inner, (dict, list))]
        if not level:
            return body
    raise Problem(f"JSON 最多 {DEEPEST} 層", f"JSON may nest {DEEPEST} levels at most")


def _command_id(value: object, name: str = "id") -> str:
    if not (isinstance(value, str) and re.fullmatch(COMMAND_ID, value)):
        raise Problem(
            f"{name}：必須是 1 到 128 個字元的文字",
            f"{name}: must be text of 1 to 128 characters",
            name,
        )
    return value


def _object(body: Json, name: str) -> Json:
    value = body.get(name, {})
    if not isinstance(value, dict):
        raise Problem(f"{name}：必須是物件", f"{name}: must be an object", name)
    return value


def _saved_at(value: object) -> datetime | None:
    try:
        moment = None if value is None else datetime.fromisoformat(str(value))
        if moment is None or moment.tzinfo:
            return moment
    except ValueError:
        pass
    raise Problem("at：必須是含時區的 ISO 8601", "at: must be ISO 8601 with an offset", "at")


def _request(body: Json) -> Request:
    return Request(
        id=_command_id(body.get("id")),
        type=excerpt(body.get("type", "")),
        data=_object(body, "data"),
        seen=_object(body, "seen"),
        at=_saved_at(body.get("at")),
        by=str(body.get("by") or ""),
        after=_command_id(body["after"], "after") if body.get("after") else "",
        saw=str(body.get("saw") or ""),
        resent=body.get("resent") is True,
    )


def whole_number(name: str) -> int | None:
    text = request.args.get(name)
    if text is not None and not re.fullmatch(r"[0-9]{1,9}", text):
        raise Problem(f"{name}：必須是 0 以上的整數", f"{name}: must be a whole number", name)
    return None if text is None else int(text)


def blueprint(
    post: Post,
    access: Access,
    demo: bool,
    health: Health,
    opened: Callable[[str], None] = lambda incident_id: None,
) -> Blueprint:
    api = Blueprint("api", __name__)
    limiter = MovingWindowRateLimiter(MemoryStorage())

    @api.get("/healthz", endpoint="health")
    def healthz() -> Response:
        found = health.now()
        body = vars(found) | {"problems": [each.en for each in found.problems], "format": FORMAT}
        return as_json(body, 503 if found.status == "down" else 200)

    @api.get("/api/v1/openapi.json")
    def openapi() -> Response:
        return as_json(description())

    @api.get("/api/v1/incidents")
    def incidents() -> Response:
        shown = (each.seen_by(signed_in().role) for each in post.incidents())
        listed = [{"id": each.id, "seq": each.seq, **dict(each.the(PROFILE))} for each in shown]
        return as_json({"incidents": listed, "purged": access.forgotten()})

    @api.post("/api/v1/incidents")
    def create() -> Response:
        data = json_body()
        command_id = _command_id(data.pop("command_id", secrets.token_hex(16)))
        data |= {"drill": True} if demo else {}
        incident_id = post.open(signed_in(), Request(command_id, open_incident.type, data))
        opened(incident_id)
        return as_json({"id": incident_id})

    @api.post("/api/v1/incidents/<incident_id>/commands")
    def submit(incident_id: str) -> Response:
        actor = signed_in()
        if actor.role is Role.ARRIVING and not limiter.hit(
            SELF_CHECK_INS, request.remote_addr or ""
        ):
            raise TooMany("送出太頻繁，請稍候", "too many entries: wait a minute")
        return as_json({"seq": post.submit(incident_id, actor, _request(json_body()))})

    @api.get("/api/v1/incidents/<incident_id>/arrivals/<arrival_id>")
    def arrival(incident_id: str, arrival_id: str) -> Response:
        require(Role.ARRIVING)
        return as_json(outcome_of(post.incident(incident_id), arrival_id))

    @api.post("/api/v1/incidents/<incident_id>/missing")
    def missing(incident_id: str) -> Response:
        ids = json_body().get("ids")
        if not isinstance(ids, list) or len(ids) > MOST_IDS:
            raise Problem(
                f"ids：最多 {MOST_IDS} 個編號的清單",
                f"ids: must be a list of at most {MOST_IDS}",
                "ids",
            )
        asked = [_command_id(each, "ids") for each in ids]
        return as_json({"ids": post.log.lacking(post.loaded(incident_id).id, asked)})

    @api.get("/api/v1/incidents/<incident_id>/events")
    def events(incident_id: str) -> Response:
        actor, after = signed_in(), whole_number("after") or 0
        page = post.log.read(post.loaded(incident_id).id, after, EVENTS_PER_PAGE)
        # The incident is read after the events, so that it knows every name in them and can
        # withhold the private ones.
        whole = post.incident(incident_id)
        if actor.role is not Role.CONTROLLER:
            page = events_for_trainees(whole, page, post.clock())
        incident = whole.seen_by(actor.role, actor.group)
        shown = [incident.shown_event(event) for event in page]
        return as_json({"events": shown, "more": bool(page) and page[-1].seq < incident.seq})

    @api.get("/api/v1/incidents/<incident_id>/forms/<int:number>")
    def form(incident_id: str, number: int) -> Response:
        if number not in TITLES:
            raise NotFound("表單編號是 1 到 9", "forms are numbered 1 to 9", "form")
        role, wanted = signed_in().role, whole_number("period") if number in BY_PERIOD else None
        whole, now = post.incident(incident_id), post.clock()

        def draw() -> bytes:
            # A write can arrive while the cache lookup waits for Redis, so the reader's view of the
            # incident is taken only after that lookup.
            incident, period = in_period(whole.seen_by(role), wanted, now)
            return to_json(sheet(incident, number, period))

        current = cycle_of(whole).period_at(now).number
        key = (whole.id, whole.version, number, wanted, current, role in STAFF)
        body = post.bell.cached(":".join(map(str, key)), draw)
        return Response(body, mimetype="application/json")

    @api.post("/api/v1/me")
    def rename() -> Response:
        person = Person.named(json_body().get("name"), post.clock())
        access.rename(signed_in().device, person.name)
        return as_json(person)

    return api
