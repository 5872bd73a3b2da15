"""The route by which a device ends its own token."""

from flask import Blueprint, Response, jsonify, request

from dashboard.guard import TOKEN_COOKIE, presented_token
from state.storage.access import Access

# This header makes a browser on https drop the photos and documents that it has cached.
CLEAR_CACHE = {"Clear-Site-Data": '"cache"'}


def blueprint(access: Access) -> Blueprint:
    api = Blueprint("sign_out", __name__)

    # This route is open, so that a device that was revoked meanwhile can still finish signing out.
    @api.post("/api/v1/sign-out")
    def end() -> Response:
        if known := access.identify(presented_token()):
            access.sign_out(known.device)
        response = jsonify({})
        response.headers.update(CLEAR_CACHE)
        response.delete_cookie(TOKEN_COOKIE, secure=request.is_secure)
        return response

    return api
