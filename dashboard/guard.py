"""The check that runs before every route. A route needs sign-in unless it is in OPEN_ENDPOINTS."""

from collections.abc import Callable, Sequence
from typing import cast
from urllib.parse import urlsplit

from flask import Response, g, request

from callbacks.wiring import Caller
from forms.fields import Lang, Problem
from state.refusal import Forbidden, require_role
from state.roles import Actor, Role
from state.storage.access import Access

TOKEN_COOKIE = "post_token"
LANGUAGE_COOKIE = "post_lang"

OPEN_ENDPOINTS = frozenset(
    {"api.health", "pages.join", "pages.arrive", "api.link.call", "bundle", "_dash_assets.static"}
)
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


class SignedOut(Problem):
    def __init__(self) -> None:
        super().__init__(
            "尚未加入，或這台裝置已被撤銷", "not signed in, or this device was revoked"
        )


class TooMany(Problem):
    """Raised when a caller exceeds a rate limit."""


class TooLarge(Problem):
    """Raised when a request's body exceeds a size limit."""


def language() -> Lang:
    """Returns the current request's language, which is Chinese unless English was chosen.

    Browsers choose with a cookie, and programs with the Accept-Language header.
    """
    chosen = request.cookies.get(LANGUAGE_COOKIE) or request.headers.get("Accept-Language")
    return "en" if chosen == "en" else "zh"


def signed_in() -> Actor:
    return cast(Actor, g.actor)


def require(*roles: Role) -> None:
    require_role(signed_in(), *roles)


def presented_token() -> str:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else request.cookies.get(TOKEN_COOKIE, "")


def _cross_site() -> bool:
    # Over plain http a browser sends no Sec-Fetch-Site, but every POST from a page has an Origin.
    origin = request.headers.get("Origin")
    if origin is not None and origin.partition("://")[2] != request.host:
        return True
    fetched_from = request.headers.get("Sec-Fetch-Site", "none")
    return request.method != "GET" and fetched_from not in ("same-origin", "none")


class Gate:
    def __init__(self, access: Access, lan_url: str | None) -> None:
        self._access = access
        self._lan_url = lan_url

    def check(self) -> None:
        if _cross_site():
            raise Forbidden("拒絕來自其他網站的請求", "cross-site requests are refused")
        if request.endpoint not in OPEN_ENDPOINTS:
            actor = self.device() or self._arriving_team()
            if actor is None:
                raise SignedOut
            g.actor = actor

    def device(self) -> Actor | None:
        token = presented_token()
        return self._access.identify(token) if token else None

    def _arriving_team(self) -> Actor | None:
        """Returns an anonymous actor if the request carries a valid self check-in code, or None.

        The code acts as a token only in its own incident, to submit a check-in and to ask after it.
        """
        if request.endpoint not in ("api.submit", "api.arrival"):
            return None
        invitation = self._access.invitation(presented_token())
        incident_id = (request.view_args or {})["incident_id"]
        if invitation and (invitation.role, invitation.incident) == (Role.ARRIVING, incident_id):
            return Actor(name="", role=Role.ARRIVING, device="")
        return None

    def caller(self) -> Caller:
        local = urlsplit(request.host_url).hostname in _LOOPBACK
        base = self._lan_url if local and self._lan_url else request.host_url.rstrip("/")
        return Caller(signed_in(), language(), base, reachable=not local or bool(self._lan_url))


def security_headers(
    script_hashes: Sequence[str], image_origins: Sequence[str] = ()
) -> Callable[[Response], Response]:
    policy = "; ".join(
        [
            "default-src 'self'",
            f"script-src 'self' {' '.join(script_hashes)}",
            "style-src 'self' 'unsafe-inline'",  # Dash and Plotly write styles inline
            " ".join(["img-src 'self' data:", *image_origins]),
            "object-src 'none'",
            "base-uri 'none'",
            "form-action 'self'",
            "frame-ancestors 'none'",
        ]
    )

    def add(response: Response) -> Response:
        # Older Safari does not count a WebSocket as 'self'.
        sockets = f"; connect-src 'self' ws://{request.host} wss://{request.host}"
        response.headers["Content-Security-Policy"] = policy + sockets
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "same-origin"
        response.headers.setdefault("Cache-Control", "no-store")
        return response

    return add
