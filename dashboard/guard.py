"""The check that runs before every route. A route needs sign-in unless it is in OPEN_ENDPOINTS."""

from collections.abc import Callable, Sequence
from typing import cast
from urllib.parse import urlsplit

from flask import Response, g, request
from werkzeug import Response as BaseResponse

from callbacks.wiring import Caller
from dashboard.network.addresses import Network
from dashboard.network.tls import OwnCertificates
from forms.fields import Lang, Problem
from state.access import Address
from state.refusal import Forbidden, require_role
from state.roles import Actor, Role
from state.storage.access import Access

TOKEN_COOKIE = "post_token"
# Once https has set a cookie, a browser lets plain http neither read nor replace it. Plain http
# therefore sets the token under this name too.
PLAIN_TOKEN_COOKIE = "post_plain_token"
# Signing out leaves this in that cookie. http and https have separate storage, and from this the
# other of the two learns that it must clear its own.
SIGNED_OUT = "signed-out"
LANGUAGE_COOKIE = "post_lang"
# This is the longest cookie life that browsers allow, so a device is never signed out by time.
COOKIE_SECONDS = 400 * 24 * 3600

OPEN_ENDPOINTS = frozenset(
    {
        "api.health",
        "pages.join",
        "pages.arrive",
        "api.link.call",
        "bundle",
        "_dash_assets.static",
        "installing.manifest",
        "installing.icon",
        "installing.service_worker",
        "trust.steps",
        "trust.certificate",
        "api.sign_out.end",
    }
)
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


class SignedOut(Problem):
    def __init__(self, revoked: bool = False) -> None:
        super().__init__(
            "尚未加入，或這台裝置已被撤銷", "not signed in, or this device was revoked"
        )
        # A device that is merely unknown may have reached a spare laptop that is not restored yet.
        self.revoked = revoked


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


def on_the_laptop() -> bool:
    """Returns whether the request comes from the computer that serves, and not through a proxy."""
    local = urlsplit(request.host_url).hostname in _LOOPBACK and request.remote_addr in _LOOPBACK
    return local and not proxied()


def presented_token() -> str:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return token.strip()
    return request.cookies.get(TOKEN_COOKIE) or request.cookies.get(PLAIN_TOKEN_COOKIE, "")


def set_token(response: BaseResponse, name: str, token: str) -> None:
    secure = request.is_secure and name == TOKEN_COOKIE
    response.set_cookie(name, token, COOKIE_SECONDS, httponly=True, samesite="Lax", secure=secure)


def _cross_site() -> bool:
    # Over plain http a browser sends no Sec-Fetch-Site, but every POST from a page has an Origin.
    origin = request.headers.get("Origin")
    if origin is not None and origin.partition("://")[2] != request.host:
        return True
    fetched_from = request.headers.get("Sec-Fetch-Site", "none")
    return request.method != "GET" and fetched_from not in ("same-origin", "none")


def proxied() -> bool:
    return "X-Forwarded-For" in request.headers


def _on_https() -> str:
    """Returns the request's origin on https, which the post speaks on the same port as http."""
    unwritten = urlsplit(request.host_url).port is None and not (request.is_secure or proxied())
    return f"https://{request.host}{':80' * unwritten}"


class Gate:
    def __init__(self, access: Access, lan_url: str | None, network: Network | None = None) -> None:
        self._network = network
        self._access = access
        self._lan_url = lan_url

    def check(self) -> None:
        if _cross_site():
            raise Forbidden("拒絕來自其他網站的請求", "cross-site requests are refused")
        if request.endpoint not in OPEN_ENDPOINTS:
            actor = self.device() or self._arriving_team()
            if actor is None:
                token = presented_token()
                raise SignedOut(token == SIGNED_OUT or self._access.is_revoked(token))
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
        addresses = self._addresses()
        base, plain = self._urls(addresses)
        reachable = not local or bool(addresses or self._lan_url)
        return Caller(signed_in(), language(), base, reachable, plain, addresses)

    def secure_url(self) -> str:
        """Returns the https address of the host that was asked for, or "" if there is none."""
        certificates = self._network and self._network.certificates
        covered = certificates and certificates.cover(urlsplit(request.host_url).hostname or "")
        return _on_https() if covered or request.is_secure else ""

    def _addresses(self) -> tuple[Address, ...]:
        """Returns the laptop's addresses if the request names loopback, which no tablet can use."""
        local = urlsplit(request.host_url).hostname in _LOOPBACK
        return tuple(self._network.addresses()) if self._network and local else ()

    def urls(self) -> tuple[str, str]:
        """Returns the `base_url` and `plain_url` of a `Caller`."""
        return self._urls(self._addresses())

    def _urls(self, addresses: tuple[Address, ...]) -> tuple[str, str]:
        asked, network = urlsplit(request.host_url), self._network
        host, port, base = asked.hostname or "", asked.port, request.host_url.rstrip("/")
        if network and addresses:
            host, port = addresses[0].host, network.port
            base = network.url(host)
        elif host in _LOOPBACK and self._lan_url:
            base = self._lan_url
        # Behind a proxy, the address and the certificate are the proxy's.
        if proxied() or not (network and network.certificates and network.certificates.cover(host)):
            return base, ""
        base = network.url(host, port)
        own = isinstance(network.certificates, OwnCertificates)
        return base, base.replace("https:", "http:", 1) if own else ""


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
        # A page on plain http tries https, to learn whether its device trusts the post.
        host = request.host
        sockets = f"; connect-src 'self' ws://{host} wss://{host} {_on_https()}"
        response.headers["Content-Security-Policy"] = policy + sockets
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "same-origin"
        response.headers.setdefault("Cache-Control", "no-store")
        return response

    return add
