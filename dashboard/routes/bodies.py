"""Reading a request's body past the usual limit, and checking one that Dash will read."""

from dash import Dash
from flask import request
from werkzeug.exceptions import RequestEntityTooLarge

from dashboard.api import json_body
from dashboard.guard import TooLarge
from forms.fields import Problem


def uploaded(most_megabytes: int) -> bytes:
    request.max_content_length = most_megabytes << 20
    try:
        return request.get_data()
    except RequestEntityTooLarge:
        raise TooLarge(
            f"檔案：最大 {most_megabytes} MB", f"File: at most {most_megabytes} MB", "file"
        ) from None


def check_callback(dash: Dash) -> None:
    """Dash answers a request that it cannot make sense of with a 500."""
    if request.endpoint != "/_dash-update-component":
        return
    body = json_body()
    callback = dash.callback_map.get(str(body.get("output")), {})
    for name in ("inputs", "state"):
        given = body.get(name, [])
        shaped = isinstance(given, list) and all(isinstance(each, dict) for each in given)
        named = (
            [{key: each.get(key) for key in ("id", "property")} for each in given]
            if shaped
            else None
        )
        if "callback" not in callback or named != callback[name]:
            raise Problem("不是有效的畫面請求", "this is not a request that a page makes", name)
