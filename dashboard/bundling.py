"""Serves our scripts and styles as one file each, and compresses responses.

Both help tablets on a crowded Wi-Fi network.
"""

import gzip
import hashlib
import re
import sys
from pathlib import Path
from typing import Any

import gevent
from dash import Dash
from flask import Flask, Response, abort, request

from dashboard import __version__
from dashboard.icons import icon_styles
from dashboard.media_types import overrule_the_system
from dashboard.signs import SIGNS, font_rule, sign_font

_TYPES = {"js": "text/javascript", "css": "text/css"}
_COMPRESSED = (
    *_TYPES.values(),
    "application/javascript",
    "application/json",
    "text/html",
    "font/ttf",
)
_FOR_EVER = 365 * 24 * 3600
_SMALLEST = 2048
# A response of this many bytes or more is compressed in a thread. Compressing Plotly's script on
# the event loop would hold up every screen for a fifth of a second.
_ASIDE_FROM = 200_000
# A browser keeps Dash's scripts for a year, and an earlier version could send them with a type that
# it refuses to run. This digit is added to their fingerprints, so that it asks again.
_CACHE_EDITION = "0"
_FINGERPRINT = re.compile(r'/_dash-component-suites/[^"]*?\.v[\w-]+m\d+(?=\.)')


# Dash works out its caller's name even when it is given one, by resolving every module's path.
# Replacing that function saves the time.
vars(sys.modules[Dash.__module__])["get_caller_name"] = lambda: __name__


class LeanDash(Dash):
    def interpolate_index(self, **pieces: Any) -> str:  # type: ignore[override]
        """Returns the index page without the scripts for Dash's table and polyfills.

        Only a chart needs the polyfills, so regions.js loads them on demand.
        """
        scripts = re.sub(
            r'<script src="[^"]*/dash_table/[^"]*"></script>', "", pieces.pop("scripts")
        )
        scripts = _FINGERPRINT.sub(rf"\g<0>{_CACHE_EDITION}", scripts)
        polyfills = r'<script src=("[^"]*/deps/polyfill@[^"]*")></script>'
        scripts = re.sub(polyfills, r"<template data-polyfills=\1></template>", scripts)
        return str(Dash.interpolate_index(self, scripts=scripts, **pieces))


class Bundles:
    """All our scripts joined into one file, and all our styles and icons into another.

    The files are joined as the server starts, so the project needs no build step.
    """

    def __init__(self, assets: Path) -> None:
        self._files: dict[str, bytes] = {}
        signs = repr((SIGNS, __version__)).encode()
        self.font_url = f"/bundles/{hashlib.sha256(signs).hexdigest()[:12]}.ttf"
        for kind, folder in (("js", "scripts"), ("css", "styles")):
            # On a USB stick, macOS puts a hidden binary file such as ._boot.js beside each file.
            files = (assets / folder).rglob(f"[!.]*.{kind}")
            content = b"\n".join(path.read_bytes() for path in sorted(files))
            content += icon_styles() + font_rule(self.font_url) if kind == "css" else b""
            self._files[f"{hashlib.sha256(content).hexdigest()[:12]}.{kind}"] = content
        self._packed: dict[bytes, bytes] = {}

    def url(self, kind: str) -> str:
        return next(f"/bundles/{name}" for name in self._files if name.endswith(kind))

    def install(self, flask: Flask) -> None:
        overrule_the_system()
        flask.add_url_rule("/bundles/<name>", "bundle", self._serve)
        flask.after_request(self._compress)

    def _serve(self, name: str) -> Response:
        if name in self._files:
            response = Response(self._files[name], mimetype=_TYPES[name.partition(".")[2]])
        elif request.path == self.font_url:
            response = Response(gevent.get_hub().threadpool.apply(sign_font), mimetype="font/ttf")
        else:
            abort(404)
        response.headers["Cache-Control"] = f"public, max-age={_FOR_EVER}, immutable"
        return response

    def _compress(self, response: Response) -> Response:
        whole = not (
            response.direct_passthrough or response.is_streamed or response.content_encoding
        )
        if not (
            whole
            and response.mimetype in _COMPRESSED
            and (response.content_length or 0) >= _SMALLEST
        ):
            return response
        response.vary.add("Accept-Encoding")
        if request.accept_encodings["gzip"]:
            data = response.get_data()
            if "javascript" in response.mimetype or response.mimetype == _TYPES["css"]:
                key = hashlib.sha256(data).digest()
                self._packed[key] = self._packed.get(key) or _gzipped(data, 9)
                response.set_data(self._packed[key])
            else:
                response.set_data(_gzipped(data, 3))
            response.content_encoding = "gzip"
        return response


def _gzipped(data: bytes, level: int) -> bytes:
    if len(data) < _ASIDE_FROM:
        return gzip.compress(data, level)
    return bytes(gevent.get_hub().threadpool.apply(gzip.compress, (data, level)))
