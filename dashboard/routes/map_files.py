"""The routes that bring a map file onto the scene, and export the scene as one."""

import io
import secrets
from functools import partial
from typing import Annotated

from flask import Blueprint, Response, request, send_file
from pydantic import BaseModel, Field, ValidationError

from dashboard.exchange.maps import writing
from dashboard.exchange.maps.files import MOST_MEGABYTES
from dashboard.exchange.maps.fitting import printable
from dashboard.exchange.maps.preview import command_data, items_of, preview_json
from dashboard.guard import language, signed_in
from dashboard.readers.maps import map_job
from dashboard.readers.pool import Readers
from dashboard.routes.bodies import spooled
from dashboard.routes.printing import file_name
from forms.fields import Problem, Text
from forms.fields.kinds import Json
from forms.fields.text import excerpt
from forms.scene.map_files import FILE_NAME
from state.command import Request
from state.post import Post
from state.refusal import NotFound
from state.scene.map_files import import_shapes

READER_PROCESSES = Readers(megabytes=1024, seconds=60)
FORMATS = {
    "kml": (writing.kml, "application/vnd.google-earth.kml+xml"),
    "geojson": (writing.geojson, "application/geo+json"),
}


class Asked(BaseModel):
    """An import's options, which come as JSON in the query parameter `with`."""

    apply: bool = False
    file: str = ""
    kinds: dict[Annotated[str, Field(pattern=r"^([1-9][0-9]*|point|line|area)$")], str] = {}


def _asked() -> Asked:
    try:
        return Asked.model_validate_json(request.args.get("with", "{}"))
    except ValidationError as error:
        name = excerpt(".".join(map(str, error.errors()[0]["loc"][:2])))
        raise Problem(f"with：{name} 無效", f"with: {name} is not valid", "with") from None


def blueprint(post: Post) -> Blueprint:
    api = Blueprint("map_files", __name__, url_prefix="/api/v1/incidents/<incident_id>")

    @api.post("/map/imports")
    def take(incident_id: str) -> Json:
        """Previews a file or imports it. A retry is safe, because no shape is ever added twice."""
        actor = signed_in()
        post.allow(incident_id, actor, import_shapes)
        asked = _asked()
        with spooled(MOST_MEGABYTES) as upload:
            candidates = READER_PROCESSES.run(partial(map_job, post.clock()), upload.file)
        items = items_of(post.incident(incident_id), candidates, asked.kinds)
        answer = preview_json(items, language())
        if asked.apply and any((shapes := command_data(items)).values()):
            shapes["file"] = printable(asked.file)[: FILE_NAME.limit]
            command = Request(secrets.token_hex(16), import_shapes.type, shapes)
            answer["seq"] = post.submit(incident_id, actor, command)
        return answer

    @api.get("/map.<suffix>")
    def export(incident_id: str, suffix: str) -> Response:
        if suffix not in FORMATS:
            raise NotFound("格式是 kml 或 geojson", "the format is kml or geojson", "suffix")
        actor, lang, (write, media_type) = signed_in(), language(), FORMATS[suffix]
        incident = post.incident(incident_id).seen_by(actor.role, actor.group)
        title = f"{writing.title_of(incident, lang)} {Text('地圖', 'map').to(lang)}"
        data = io.BytesIO(write(incident, lang, post.clock()))
        response = send_file(data, media_type, download_name=file_name(title, suffix))
        response.headers["Cache-Control"] = "no-store"
        return response

    return api
