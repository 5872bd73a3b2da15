"""The page on which a tablet comes to trust the post, and a spare laptop is given its authority."""

from flask import Blueprint, Response, redirect, request
from flask.typing import ResponseReturnValue

from dashboard.guard import Gate, on_the_laptop, proxied, require
from dashboard.network.addresses import Network, lan_addresses
from dashboard.network.authority import CERTIFICATE_FILE, Authority
from dashboard.network.tls import OwnCertificates
from dashboard.pages import Door
from forms.fields import Problem
from layouts.pages import trust
from state.refusal import Forbidden, NotFound
from state.roles import Role


def blueprint(gate: Gate, door: Door, network: Network | None, demo: bool) -> Blueprint:
    pages = Blueprint("trust", __name__)

    def own() -> OwnCertificates:
        certificates = network and network.certificates
        if not isinstance(certificates, OwnCertificates):
            raise NotFound(
                "指揮所沒有使用自己的憑證", "The post is not using an authority of its own."
            )
        return certificates

    def may_manage() -> bool:
        # The demo shares the real post's authority, and its planners are not the real ones.
        actor = gate.device()
        return bool(actor and actor.role is Role.PLANNING and on_the_laptop() and not demo)

    def require_the_operator() -> None:
        require(Role.PLANNING)
        if not may_manage():
            raise Forbidden(
                "只能在指揮所的筆電上操作", "This can be done only on the post's laptop."
            )

    def page(problem: Problem | None = None, adopted: bool = False) -> ResponseReturnValue:
        viewer, (base, plain) = door.viewer, gate.urls()
        if network and isinstance(network.certificates, OwnCertificates) and not proxied():
            authority = network.certificates.authority
            spare = trust.spare_card(viewer, problem.message if problem else None, adopted)
            content = trust.trust_page(
                viewer,
                authority.name,
                authority.fingerprint,
                base,
                plain,
                on_android="Android" in request.user_agent.string,
                spare=spare if may_manage() else None,
            )
        else:
            content = trust.nothing_to_trust(
                viewer, base, bool(network and not network.certificates and may_manage())
            )
        return door.page(content, {"secure": door.secure_url()}), 400 if problem else 200

    # The language switch reloads the address of a form that has just been refused.
    @pages.get("/trust")
    @pages.get("/trust/<any(import, export):form>")
    def steps(form: str = "") -> ResponseReturnValue:
        return page()

    @pages.get(f"/{CERTIFICATE_FILE}")
    def certificate() -> Response:
        # Safari offers to install a certificate only if it has this type and is not an attachment.
        # Android would pass that type to an installer that refuses it, so it gets a download.
        if "download" not in request.args:
            return Response(own().authority.der, mimetype="application/x-x509-ca-cert")
        return _attachment(own().authority.der, CERTIFICATE_FILE)

    @pages.post("/trust/start")
    def start() -> ResponseReturnValue:
        require_the_operator()
        if network and not network.certificates:
            try:
                network.certificates = OwnCertificates(network.data, lan_addresses, door.clock)
            except (OSError, ValueError) as error:
                raise Problem(f"無法啟用：{error}", f"It could not be turned on: {error}") from None
        return redirect("/trust", 303)

    @pages.post("/trust/export")
    def export() -> ResponseReturnValue:
        require_the_operator()
        typed, least = request.form.get("password", ""), trust.SHORTEST_PASSWORD
        if len(typed) < least:
            return page(
                Problem(f"密碼：至少 {least} 個字", f"Password: at least {least} characters")
            )
        return _attachment(own().authority.export(typed), "command-post-authority.p12")

    @pages.post("/trust/import")
    def adopt() -> ResponseReturnValue:
        require_the_operator()
        typed, file = request.form.get("password", ""), request.files.get("file")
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
