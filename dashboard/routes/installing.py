"""What a browser needs to install the post as an app. None of it needs sign-in."""

from functools import cache
from io import BytesIO
from pathlib import Path

from flask import Blueprint, Response, jsonify

_GROUND, _MARK = "#101720", "#6cb8ff"
_SIZES = (180, 192, 512)  # The first is for iPadOS, and the others for Android.
_OVERSAMPLING = 4


@cache
def _icon(size: int) -> bytes:
    """Returns the tent of assets/icon.svg, with the margin that a home screen may crop."""
    from PIL import Image, ImageDraw

    picture = Image.new("RGB", (size * _OVERSAMPLING,) * 2, _GROUND)
    pen, unit = ImageDraw.Draw(picture), picture.width / 44

    def placed(*points: tuple[int, int]) -> list[tuple[float, float]]:
        return [((x + 6) * unit, (y + 5) * unit) for x, y in points]

    outline = placed((16, 25), (28, 25), (16, 6), (4, 25), (16, 25))
    pen.line(outline, _MARK, round(2.6 * unit), "curve")
    pen.polygon(placed((16, 16), (11, 25), (21, 25)), _MARK)
    saved = BytesIO()
    picture.reduce(_OVERSAMPLING).save(saved, "PNG")
    return saved.getvalue()


def blueprint(assets: Path) -> Blueprint:
    routes = Blueprint("installing", __name__)
    worker = (assets / "worker" / "service-worker.js").read_bytes()

    @routes.get("/manifest.webmanifest")
    def manifest() -> Response:
        icons = [
            {"src": f"/icon-{e}.png", "sizes": f"{e}x{e}", "type": "image/png", "purpose": purpose}
            for e in _SIZES[1:]
            for purpose in ("any", "maskable")
        ]
        response = jsonify(
            id="/",
            name="前進指揮所 Forward command post",
            short_name="前進指揮所",
            lang="zh-Hant-TW",
            start_url="/",
            scope="/",
            display="standalone",
            background_color=_GROUND,
            theme_color=_GROUND,
            icons=icons,
        )
        response.mimetype = "application/manifest+json"
        return response

    @routes.get(f"/icon-<any({', '.join(repr(str(each)) for each in _SIZES)}):size>.png")
    def icon(size: str) -> Response:
        return Response(
            _icon(int(size)), mimetype="image/png", headers={"Cache-Control": "max-age=86400"}
        )

    # A service worker controls only the addresses below its own, so it is served from the root.
    @routes.get("/service-worker.js")
    def service_worker() -> Response:
        return Response(worker, mimetype="text/javascript")

    return routes
