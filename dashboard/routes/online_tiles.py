"""The API's route for the online map, whose tiles the post fetches and keeps."""

from flask import Blueprint, Response

from dashboard.exchange.basemap import media_type
from dashboard.outward.online_tiles import HIGHEST_ZOOM, OnlineTiles
from state.refusal import NotFound


def blueprint(tiles: OnlineTiles | None) -> Blueprint:
    api = Blueprint("online_tiles", __name__, url_prefix="/api/v1")

    @api.get("/online-tiles/<int:zoom>/<int:column>/<int:row>")
    def tile(zoom: int, column: int, row: int) -> Response:
        if tiles is None:
            raise NotFound("沒有開啟線上地圖", "the post was started without --online-tiles")
        on_the_map = zoom <= HIGHEST_ZOOM and max(column, row) < 2**zoom
        data = tiles.tile((zoom, column, row)) if on_the_map else None
        if data is None:
            return Response(status=204)  # browsers do not cache this, so they can ask again
        headers = {"Cache-Control": "private, max-age=86400"}
        return Response(data, mimetype=media_type(data), headers=headers)

    return api
