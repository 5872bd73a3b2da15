"""The API's routes for the scene: its boards, pictures, map tiles and coordinates."""

import gzip
import logging
from collections.abc import Callable
from functools import partial

from flask import Blueprint, Response, request
from pydantic_core import to_json

from dashboard.exchange.basemap import Basemap, UnreadableBasemap, media_type
from dashboard.exchange.pictures import MOST_MEGABYTES, picture_job
from dashboard.guard import signed_in
from dashboard.readers.pool import Readers
from dashboard.routes.aside import Aside
from dashboard.routes.bodies import spooled
from forms.catalogue import Board
from forms.fields import Problem, Text, read_values
from forms.fields.coordinates import read_point, twd97, wgs84
from state.decision import Late
from state.post import Post
from state.refusal import Conflict, Forbidden, NotFound
from state.registers import SITE_PLANS
from state.roles import STAFF
from state.scene.boards import board, inside_then

MOST_PICTURES = 2000
_PICTURE = Text("圖片", "Picture")
READER_PROCESSES = Readers(megabytes=1536, seconds=60, field="picture", what=_PICTURE)
_TILE_CACHE = "private, max-age=604800"

logger = logging.getLogger(__name__)


def blueprint(
    post: Post, basemap: Basemap | None, stored: Callable[[], Basemap | None] = lambda: None
) -> Blueprint:
    api = Blueprint("scene", __name__, url_prefix="/api/v1")
    for_tiles = Aside()

    def read_board(incident_id: str, name: Board) -> Response:
        actor = signed_in()
        incident = post.incident(incident_id).seen_by(actor.role, actor.group)
        if name is Board.CREWS and "at" in request.args:
            asked = read_values(
                Late.declared(), {"at": request.args["at"]}, post.clock(), whole=True
            )
            body = to_json(inside_then(incident, asked["at"] or post.clock()))
        else:
            body = to_json(board(incident, name, post.clock()))
        return Response(body, mimetype="application/json")

    for each in Board:
        api.add_url_rule(f"/incidents/<incident_id>/{each}", each, partial(read_board, name=each))

    @api.post("/incidents/<incident_id>/pictures")
    def upload(incident_id: str) -> dict[str, object]:
        if signed_in().role not in STAFF:
            raise Forbidden("你的角色不能上傳圖片", "your role may not upload pictures")
        if post.pictures.count(post.incident(incident_id).id) >= MOST_PICTURES:
            raise Conflict(
                f"圖片：每個事件最多 {MOST_PICTURES:,} 張",
                f"Picture: an incident holds at most {MOST_PICTURES:,}",
                "picture",
            )
        with spooled(MOST_MEGABYTES, "picture", _PICTURE) as sent:
            job = partial(picture_job, plan=request.args.get("as") == "plan")
            picture = READER_PROCESSES.run(job, sent.file)
        picture_id = post.pictures.add(incident_id, picture)
        return {"picture_id": picture_id, "width": picture.width, "height": picture.height}

    @api.get("/incidents/<incident_id>/pictures/<picture_id>")
    def download(incident_id: str, picture_id: str) -> Response:
        plans = post.incident(incident_id).records(SITE_PLANS)
        if signed_in().role not in STAFF and all(plan.picture_id != picture_id for plan in plans):
            raise Forbidden("你的角色不能看照片", "your role may not see photos")
        found = post.pictures.content(incident_id, picture_id, request.args.get("size") == "small")
        if found is None:
            raise NotFound("找不到這張圖片", "there is no such picture", "picture_id")
        response = Response(found[1], mimetype=found[0])
        # The browser may cache the picture but must revalidate it each time, so that revoking a
        # device ends its access.
        response.headers["Cache-Control"] = "private, no-cache"
        response.set_etag(picture_id)
        response.make_conditional(request)
        return response

    @api.get("/basemap/<int:zoom>/<int:column>/<int:row>")
    def tile(zoom: int, column: int, row: int) -> Response:
        shown = basemap or stored()
        if shown is None:
            raise NotFound(
                "沒有設定底圖", "the post has no basemap: prepare one, or give --basemap"
            )
        read = shown.decoded if shown.vector else shown.tile
        try:
            data = for_tiles(partial(read, zoom, column, row))
        except UnreadableBasemap as error:
            logger.warning("%s", error)
            data = None
        headers = {"Cache-Control": _TILE_CACHE}
        if data is None:
            return Response(status=204, headers=headers)
        if not shown.vector:
            return Response(data, mimetype=media_type(data) or "image/png", headers=headers)
        if request.accept_encodings["gzip"]:
            headers["Content-Encoding"] = "gzip"
        else:
            data = gzip.decompress(data)
        return Response(data, mimetype="application/json", headers=headers)

    @api.get("/coordinates")
    def coordinates() -> dict[str, object]:
        try:
            point = read_point(request.args.get("text", ""))
        except Problem as problem:
            raise problem.inside("text", Text("座標", "Position")) from None
        return {**point._asdict(), "wgs84": wgs84(point), "twd97": twd97(point)}

    return api
