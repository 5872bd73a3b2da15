"""Reads uploads that exceed the usual size limit, and validates Dash's callback requests."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import SpooledTemporaryFile
from typing import IO, NamedTuple

from dash import Dash
from flask import request
from werkzeug.exceptions import RequestEntityTooLarge

from dashboard.api import json_body
from dashboard.guard import TooLarge
from forms.fields import Problem, Text

_FILE = Text("檔案", "File")
_PIECE = 1 << 20


@contextmanager
def at_most(megabytes: int, field: str = "file", what: Text = _FILE) -> Iterator[None]:
    request.max_content_length = megabytes << 20
    try:
        yield
    except RequestEntityTooLarge:
        size = f"{megabytes} MB" if megabytes % 1024 else f"{megabytes >> 10} GB"
        raise TooLarge(f"{what.zh}：最大 {size}", f"{what.en}: at most {size}", field) from None


def uploaded(most_megabytes: int, field: str = "file", what: Text = _FILE) -> bytes:
    with at_most(most_megabytes, field, what):
        return request.get_data()


class Upload(NamedTuple):
    file: IO[bytes]
    size: int
    digest: str  # SHA-256


def receive(file: IO[bytes], most_megabytes: int, field: str, what: Text) -> Upload:
    """Copies the request's body to a file, a piece at a time."""
    digest = hashlib.sha256()
    with at_most(most_megabytes, field, what):
        while piece := request.stream.read(_PIECE):
            digest.update(piece)
            try:
                file.write(piece)
                file.flush()
            except OSError:
                raise Problem(
                    f"{what.zh}：指揮所的磁碟已滿或無法寫入，請清出空間再試",
                    f"{what.en}: the post's disk is full or cannot be written to",
                    field,
                ) from None
    return Upload(file, file.tell(), digest.hexdigest())


@contextmanager
def spooled(most_megabytes: int, field: str = "file", what: Text = _FILE) -> Iterator[Upload]:
    """Yields the request's body in a temporary file, so that waiting uploads take no memory."""
    with SpooledTemporaryFile(_PIECE) as file:
        yield receive(file, most_megabytes, field, what)


def check_callback(dash: Dash) -> None:
    """Raises `Problem` if a Dash callback request does not match a registered callback.

    Dash itself would answer such a request with a 500.
    """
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
