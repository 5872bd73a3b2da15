"""The page on which a tablet comes to trust the post, and a spare laptop is given its authority."""

from flask import Blueprint, Response, request
from flask.typing import ResponseReturnValue

from dashboard.guard import Gate, on_the_laptop, require
from dashboard.network.authority import CERTIFICATE_FILE, Authority
from dashboard.network.tls import Certificates, OwnCertificates
from dashboard.pages import Door
from forms.fields import Problem
from layouts.pages import trust
from state.refusal import Forbidden, NotFound
from state.roles import Role


def blueprint(gate: Gate, door: Door, certificates: Certificates | None, demo: bool) -> Blueprint:
    pages = Blueprint("trust", __name__)

    def own() -> OwnCertificates:
        if not isinstance(certificates, OwnCertificates):
            raise NotFound(
                "指揮所沒有使用自己的憑證", "The post is not using an authority of its own."
            )
        return certificates

    def may_copy() -> bool:
        # The demo shares the real post's authority, and its planners are not the real ones.
        actor = gate.device()
        return bool(actor and actor.role is Role.PLANNING and on_the_laptop() and not demo)

    def password() -> str:
        require(Role.PLANNING)
        if not may_copy():
            raise Forbidden(
                "只能在指揮所的筆電上操作", "This can be done only on the post's laptop."
            )
        return request.form.get("password", "")

    def page(problem: Problem | None = None, adopted: bool = False) -> ResponseReturnValue:
        viewer, (base, plain) = door.viewer, gate.urls()
        if isinstance(certificates, OwnCertificates):
            authority = certificates.authority
            spare = trust.spare_card(viewer, problem.message if problem else None, adopted)
            content = trust.trust_page(
                viewer,
                authority.name,
                authority.fingerprint,
                base,
                plain,
                on_android="Android" in request.user_agent.string,
                spare=spare if may_copy() else None,
            )
        else:
            content = trust.nothing_to_trust(viewer, base)
        return door.page(content, {"secure": door.secure_url()}), 400 if problem else 200

    @pages.get("/trust")
    def steps() -> ResponseReturnValue:
        return page()

    @pages.get(f"/{CERTIFICATE_FILE}")
    def certificate() -> Response:
        # Safari offers to install a certificate only if it has this type and is not an attachment.
        # Android would pass that type to an installer that refuses it, so it gets a download.
        if "download" not in request.args:
            return Response(own().authority.der, mimetype="application/x-x509-ca-cert")
        return _attachment(own().authority.der, CERTIFICATE_FILE)

    @pages.post("/trust/export")
    def export() -> ResponseReturnValue:
        typed, least = password(), trust.SHORTEST_PASSWORD
        if len(typed) < least:
            return page(
                Problem(f"密碼：至少 {least} 個字", f"Password: at least {least} characters")
            )
        return _attachment(own().authority.export(typed), "command-post-authority.p12")

    @pages.post("/trust/import")
    def adopt() -> ResponseReturnValue:
        typed, file = password(), request.files.get("file")
        try:
            authority = Authority.of_export(file.read() if file else b"", typed)
        except Problem as problem:
            return page(problem)
        own().adopt(authority)
        return page(adopted=True)

    return pages


def _attachment(content: bytes, name: str) -> Response:
    headers = {"Content-Disposition": f"attachment; filename={name}"}
    return Response(content, mimetype="application/octet-stream", headers=headers)
