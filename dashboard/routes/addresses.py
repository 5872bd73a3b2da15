"""The API's routes for looking up addresses, and for the house numbers on a map."""

from collections import defaultdict

from flask import Blueprint, Response, request
from pydantic_core import to_json

from dashboard.guard import language
from forms.addresses import Match
from forms.fields import Problem, Text
from forms.fields.coordinates import LONGEST, Point, read_point
from forms.fields.kinds import Json
from forms.fields.tiles import corner_of
from state.addresses.gazetteer import the_one
from state.addresses.index import metres_between
from state.addresses.locating import places_of
from state.post import Post

# House numbers are sent in the tiles of this zoom, which are about 280 m wide.
ZOOM = 17


def _described(match: Match) -> Json:
    return {
        "address": match.address,
        **match.point._asdict(),
        "precision": match.precision.value,
        "exactness": match.precision.label.to(language()),
        "district": match.district,
        "rest": match.rest,
    }


def blueprint(post: Post) -> Blueprint:
    api = Blueprint("addresses", __name__, url_prefix="/api/v1/addresses")

    @api.get("")
    def search() -> Json:
        text, incident_id = request.args.get("text", ""), request.args.get("incident")
        if len(text) > LONGEST:
            raise Problem(
                f"地址：最多 {LONGEST:,} 字", f"text: at most {LONGEST:,} characters", "text"
            )
        places = places_of(post.incident(incident_id)) if incident_id else {}
        matches = post.gazetteer.search(text, places)
        one = the_one(matches)
        return {
            "matches": [_described(each) | {"settled": each is one} for each in matches],
            "ready": bool(post.gazetteer.doorplates.edition),
        }

    @api.get("/nearest")
    def nearest() -> Json:
        try:
            point = read_point(request.args.get("at", ""))
        except Problem as problem:
            raise problem.inside("at", Text("座標", "Position")) from None
        match = post.gazetteer.nearest(point)
        away = {"metres": round(metres_between(match.point, point))} if match else {}
        return {"matches": [_described(match) | away] if match else []}

    @api.get("/tiles/<int:column>/<int:row>")
    def numbers(column: int, row: int) -> Response:
        doorplates = post.gazetteer.doorplates
        if not doorplates.edition or max(column, row) >= 2**ZOOM:
            return Response(status=204)
        houses = doorplates.within(
            corner_of(column, row + 1, ZOOM), corner_of(column + 1, row, ZOOM)
        )
        by_road: dict[str, list[Point]] = defaultdict(list)
        for house in houses:
            by_road[house.spot.road].append(house.point)
        tile = {
            "houses": [(*e.point, e.spot.doorplate[:-1].replace("之", "-")) for e in houses],
            # A map with no basemap names each road in the middle of its houses.
            "roads": [
                (*(sum(axis) / len(points) for axis in zip(*points, strict=True)), name)
                for name, points in sorted(by_road.items(), key=lambda each: -len(each[1]))
                if len(points) > 2
            ],
        }
        return Response(
            to_json(tile),
            mimetype="application/json",
            headers={"Cache-Control": "private, max-age=3600"},
        )

    return api
