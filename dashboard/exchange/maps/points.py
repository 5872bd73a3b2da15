"""Turns the points of a KML, KMZ or GPX file into a grid for the table reader."""

from dashboard.exchange.maps.files import features_of, is_kml_or_gpx
from dashboard.exchange.maps.writing import OURS, is_drill
from dashboard.exchange.refusals import refused
from dashboard.exchange.workbooks import MOST_COLUMNS, too_large
from forms.scene.map_files import Feature, Geometry
from forms.staff.paper import DRILL
from forms.tables.cells import Cell
from forms.tables.headings import Grid
from forms.tables.reading import MOST_ROWS

_MOST_CELLS = 2_000_000


def _position(feature: Feature) -> str:
    """Returns a point's coordinates, or names another geometry so that its row is reported."""
    if feature.geometry is Geometry.POINT:
        return "; ".join(f"{lon}, {lat}" for lon, lat in feature.pairs)
    return "" if feature.geometry is Geometry.NONE else " ".join(feature.geometry.label)


def _record(feature: Feature) -> dict[str, str]:
    own = {"name": feature.name, "description": feature.description, "folder": feature.folder}
    data = {name: value for name, value in feature.data.items() if not name.startswith(OURS)}
    return {name: value for name, value in own.items() if value} | {
        **{name: value for name, value in data.items() if not own.get(name)},
        "geometry": _position(feature),
    }


def points_grid(data: bytes) -> Grid | None:
    """Returns a row for each placemark or waypoint, or None if the file is of another format."""
    if not is_kml_or_gpx(data):
        return None
    features = features_of(data, MOST_ROWS)
    if len(features) > MOST_ROWS:
        raise too_large()
    features = [each for each in features if not each.unreadable]
    if not any(each.geometry in (Geometry.POINT, Geometry.NONE) for each in features):
        raise refused(
            "這個地圖檔裡沒有點。線與範圍請到「地圖」頁匯入",
            "this map file holds no points. Import lines and areas on the Map page",
        )
    if sum(len(each.data) for each in features) > _MOST_CELLS:
        raise too_large()
    records = list(map(_record, features))
    names = list(dict.fromkeys(name for record in records for name in record))
    if len(names) > MOST_COLUMNS or len(names) * len(records) > _MOST_CELLS:
        raise too_large()
    # The table reader learns from a title that a file is a drill's.
    titles: list[list[Cell]] = [[DRILL]] if any(map(is_drill, features)) else []
    rows: list[list[Cell]] = [[each.get(name) for name in names] for each in records]
    return Grid("", [*titles, list(names), *rows], -len(titles))
