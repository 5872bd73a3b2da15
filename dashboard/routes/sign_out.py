"""The route by which a device ends its own token."""

from flask import Blueprint, Response, jsonify, request

from dashboard.guard import PLAIN_TOKEN_COOKIE, SIGNED_OUT, TOKEN_COOKIE, presented_token, set_token
from state.storage.access import Access

# This header makes a browser on https drop the photos and documents that it has cached.
CLEAR_CACHE = {"Clear-Site-Data": '"cache"'}


def blueprint(access: Access) -> Blueprint:
    api = Blueprint("sign_out", __name__)

    # This route is open, so that a device that was revoked meanwhile can still finish signing out.
    @api.post("/api/v1/sign-out")
    def end() -> Response:
        known, response = access.identify(presented_token()), jsonify({})
        if known and request.args.get("device", known.device) != known.device:
            return response  # Somebody else has joined in this browser since.
        if known:
            access.sign_out(known.device)
        # A browser that has joined on both http and https holds a second token.
        if other := access.identify(request.cookies.get(PLAIN_TOKEN_COOKIE, "")):
            access.sign_out(other.device)
        response.headers.update(CLEAR_CACHE)
        response.delete_cookie(TOKEN_COOKIE, secure=request.is_secure)
        set_token(response, PLAIN_TOKEN_COOKIE, SIGNED_OUT)
        return response

    return api
