"""The page and the API's routes on which planning prepares the laptop."""

import shutil
from datetime import UTC, datetime

from flask import Blueprint, request

from dashboard.guard import language, require
from dashboard.pages import Door
from dashboard.routes.bodies import at_most
from dashboard.standing.store import StandingData
from forms.fields import Problem
from forms.fields.kinds import Json
from forms.fields.text import excerpt
from forms.standing import Dataset
from layouts.kit.viewer import Viewer
from layouts.pages.standing import Holding, standing_page
from state.refusal import Conflict, NotFound
from state.roles import Role

MOST_MEGABYTES = 4096


def _holdings(standing: StandingData) -> list[Holding]:
    given = standing.given_basemap is not None
    return [
        Holding(dataset, shelf.prepared, shelf.attempt, given and dataset is Dataset.BASEMAP)
        for dataset, shelf in standing.shelves.items()
    ]


def _dated() -> datetime | None:
    """Returns when the uploaded file was written, if its sender says."""
    if "dated" not in request.args:
        return None
    try:
        return datetime.fromisoformat(request.args["dated"]).astimezone(UTC)
    except (ValueError, OverflowError):
        raise Problem(
            "dated：必須是 ISO 8601 時間", "dated: must be an ISO 8601 time", "dated"
        ) from None


def page_blueprint(standing: StandingData, door: Door) -> Blueprint:
    pages = Blueprint("standing", __name__)

    @pages.get("/prepare")
    def prepare() -> str:
        require(Role.PLANNING)
        viewer = Viewer(Role.PLANNING, None, language())
        return door.page(standing_page(viewer, _holdings(standing), door.clock()))

    return pages


def blueprint(standing: StandingData) -> Blueprint:
    api = Blueprint("standing", __name__, url_prefix="/api/v1/standing")

    @api.get("")
    def status() -> Json:
        require(Role.PLANNING)
        return {
            each.dataset.value: {
                name: part and part.model_dump(mode="json")
                for name, part in (("prepared", each.prepared), ("attempt", each.attempt))
            }
            for each in _holdings(standing)
        }

    @api.post("/<name>")
    def upload(name: str) -> Json:
        require(Role.PLANNING)
        if name not in standing.shelves:
            names = ", ".join(Dataset)
            raise NotFound(f"種類是 {names} 之一", f"the name is one of {names}", "name")
        dataset, dated = Dataset(name), _dated()
        if dataset is Dataset.BASEMAP and standing.given_basemap:
            raise Conflict(
                "底圖已由 --basemap 指定", "the basemap was given with --basemap", "file"
            )
        standing.require_idle(dataset)
        scratch = standing.shelves[dataset].scratch()
        try:
            with at_most(MOST_MEGABYTES), scratch.open("wb") as file:
                shutil.copyfileobj(request.stream, file)
            if not scratch.stat().st_size:
                raise Problem("檔案是空的", "the file is empty", "file")
            standing.require_idle(dataset)
        except BaseException:
            scratch.unlink(missing_ok=True)
            raise
        standing.prepare(dataset, scratch, excerpt(request.args.get("file", name)), dated)
        return {"started": name}

    return api
