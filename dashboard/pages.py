"""The routes that people open: the live pages, joining, and a team's own check-in."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import cast

from dash import Dash
from dash.development.base_component import Component
from flask import Blueprint, abort, redirect, request
from flask.typing import ResponseReturnValue
from limits import RateLimitItemPerMinute
from limits.storage import MemoryStorage
from limits.strategies import MovingWindowRateLimiter

from dashboard.bundling import Bundles
from dashboard.guard import (
    PLAIN_TOKEN_COOKIE,
    TOKEN_COOKIE,
    TooMany,
    language,
    presented_token,
    set_token,
    signed_in,
)
from dashboard.installation import Clock
from forms.catalogue import TITLES, MainPanel
from forms.fields import Problem, Text
from forms.fields.kinds import Json
from forms.incident import Level
from layouts.kit.viewer import Viewer
from layouts.pages import door
from layouts.pages.audience import Audience, audience_at
from layouts.pages.landing import home_of
from layouts.pages.navigation import PAGES
from layouts.pages.settings import settings
from state.access import Invitation
from state.features.taking_a_seat import seats_for
from state.post import Post
from state.refusal import NotFound
from state.registers import TIMES
from state.roles import Person, Role
from state.storage.access import CODE_LIFE, Access

# The limit on wrong codes from one address: 10 in 5 minutes. At this rate, guessing a 40-bit code
# takes far longer than the 12 hours for which it is valid.
WRONG_CODES = RateLimitItemPerMinute(10, 5)
# Carries the seat that was chosen on joining to assets/scripts/page/seat.js, which takes it.
SEAT_COOKIE = "post_seat"

_WRONG_CODE = Text("加入碼不正確或已過期", "That code is wrong or has expired")

_NAMED_PAGES = ", ".join(["wall", *(name for name in PAGES if name.isidentifier())])


@dataclass(frozen=True)
class Door:
    """Draws the pages that need no sign-in."""

    bundles: Bundles
    clock: Clock
    # Returns the https address of the host that was asked for, or "" if there is none.
    secure_url: Callable[[], str] = str

    @property
    def viewer(self) -> Viewer:
        return Viewer(Role.ARRIVING, None, language())

    def page(self, content: Component, told: Json | None = None) -> str:
        urls = [self.bundles.url(kind) for kind in ("css", "js")]
        told = settings(self.viewer, self.clock()) | (told or {})
        return door.document(self.viewer, content, told, urls)

    def refused(self, message: Text) -> str:
        return self.page(door.refused(self.viewer, message))


def blueprint(
    post: Post,
    access: Access,
    dash: Dash,
    entrance: Door,
    demo: bool,
    expect: Callable[[Audience], None],
) -> Blueprint:
    pages = Blueprint("pages", __name__)
    limiter = MovingWindowRateLimiter(MemoryStorage())

    def invitation_for(code: str, *, arriving: bool) -> Invitation | None:
        address = request.remote_addr or ""
        if not limiter.test(WRONG_CODES, address):
            raise TooMany(
                "輸入錯誤太多次，請 5 分鐘後再試", "Too many wrong codes. Wait 5 minutes."
            )
        invitation = access.invitation(code)
        if invitation and (invitation.role is Role.ARRIVING) == arriving:
            return invitation
        limiter.hit(WRONG_CODES, address)
        return None

    def admit(name: str, invitation: Invitation, seat: str = "") -> ResponseReturnValue:
        response = redirect("/", 303)
        known = access.identify(presented_token())
        if not (invitation.operator and known and known.role is Role.PLANNING):
            token = access.admit(name, invitation.role, invitation.group)
            set_token(response, TOKEN_COOKIE, token)
            if not request.is_secure:
                set_token(response, PLAIN_TOKEN_COOKIE, token)
            elif PLAIN_TOKEN_COOKIE in request.cookies:
                response.delete_cookie(PLAIN_TOKEN_COOKIE)
        if seat in seats_for(invitation.role, invitation.group):
            response.set_cookie(
                SEAT_COOKIE, seat, max_age=CODE_LIFE, samesite="Lax", secure=request.is_secure
            )
        elif SEAT_COOKIE in request.cookies:  # left by whoever joined on this device before
            response.delete_cookie(SEAT_COOKIE)
        return response

    @pages.route("/join", methods=["GET", "POST"])
    @pages.route("/join/<code>", methods=["GET", "POST"])
    def join(code: str = "") -> ResponseReturnValue:
        code, name = request.form.get("code", code), request.form.get("name", "")
        seat = request.form.get("seat", "")
        invitation = invitation_for(code, arriving=False) if code else None
        problem = _WRONG_CODE if not invitation and (code or request.method == "POST") else None
        if invitation and invitation.operator:
            return admit("", invitation)
        if invitation and request.method == "POST":
            try:
                return admit(Person.named(name, post.clock()).name, invitation, seat)
            except Problem as refusal:
                problem = refusal.message
        page = entrance.page(
            door.join(entrance.viewer, invitation, code, name, problem, seat),
            {"secure": entrance.secure_url()},
        )
        return page, 400 if problem else 200

    @pages.get("/arrive/<code>")
    def arrive(code: str) -> str:
        invitation = invitation_for(code, arriving=True)
        if invitation is None:
            raise NotFound(
                "這個 QR 碼已失效，請到報到處", "This code has been replaced. See the desk."
            )
        told = {"incident": invitation.incident, "bearer": invitation.code}
        return entrance.page(door.arrive(entrance.viewer), told)

    @pages.get("/incidents")
    @pages.get("/incidents/<incident_id>")
    @pages.get(f"/incidents/<incident_id>/<any({_NAMED_PAGES}):page>")
    @pages.get(f"/incidents/<incident_id>/wall/<any({', '.join(MainPanel)}):page>")
    @pages.get("/incidents/<incident_id>/forms/<int:form>")
    @pages.get("/incidents/<incident_id>/stations/<page>")
    def live_page(incident_id: str | None = None, page: str = "", form: int = 1) -> str:
        if audience := audience_at(request.path, signed_in(), language(), post.level_of):
            expect(audience)
        if form not in TITLES:
            raise NotFound("表單編號是 1 到 9", "forms are numbered 1 to 9")
        return cast(str, dash.index())

    def start() -> ResponseReturnValue:
        standing = [each for each in post.incidents() if not each.the(TIMES).withdrawn_at]
        actor = signed_in()
        if actor.role is Role.EOC:
            standing = [each for each in standing if each.level is Level.EOC] or standing
        elif demo:  # the demo's EOC and base are reached through the menu
            standing = [each for each in standing if each.level is Level.FORWARD_POST]
        if len(standing) != 1:
            return live_page()
        return redirect(home_of(Viewer(actor.role, actor.group, language()), standing[0].id))

    def nowhere(path: str) -> str:
        abort(404)

    # Dash answers every path with its index page. These take over its two catch-all routes.
    dash.server.view_functions.update({"/": start, "/<path:path>": nowhere})
    return pages
