"""The SQLite files in which doorplates, roads and landmarks are indexed."""

import re
import sqlite3
from contextlib import closing, suppress
from math import cos, floor, hypot, radians
from pathlib import Path
from typing import Any

from forms.addresses import normalised
from forms.fields.coordinates import Point
from state.storage.read_only import connect_read_only

# An index of another version is ignored, and is built again from its source.
VERSION = 1
SCHEMA = f"""
PRAGMA user_version = {VERSION};
CREATE TABLE houses (
    street, section, lane, alley, number, sub, temporary, district, lat, lon, cell, id,
    PRIMARY KEY (street, section, lane, alley, number, sub, temporary, district)
) WITHOUT ROWID;
-- A house's doorplates are words such as "-1 1 2:1 2:2", each a floor with any flat after a colon.
CREATE TABLE flats (house INTEGER PRIMARY KEY, doorplates);
CREATE TABLE roads (street, section, lane, alley, line);
CREATE TABLE landmarks (key, name, lat, lon, rank);
CREATE TABLE streets (street, section, PRIMARY KEY (street, section)) WITHOUT ROWID;
"""
INDEXES = """
CREATE INDEX houses_by_cell ON houses (cell, lat, lon);
CREATE INDEX roads_by_street ON roads (street);
CREATE INDEX landmarks_by_key ON landmarks (key);
INSERT INTO streets SELECT street, section FROM houses UNION SELECT street, section FROM roads;
"""
ONE_HOUSE = f"(street, section, lane, alley, number, sub, temporary, district) = (?{', ?' * 7})"
CELL = 0.001  # degrees, or about 100 m
_METRES_IN_A_DEGREE = 111_000
_SHORTENED = {"國民小學": "國小", "國民中學": "國中", "高級中學": "高中", "火車站": "車站"}


def cell_of(lat: float, lon: float) -> int:
    """Numbers the squares of a grid from west to east, so that a row of them is one range."""
    return floor(lat / CELL) * 1_000_000 + floor(lon / CELL)


def metres_between(one: Point, other: Point) -> float:
    east = (one.lon - other.lon) * cos(radians(one.lat))
    return hypot(one.lat - other.lat, east) * _METRES_IN_A_DEGREE


def landmark_key(name: str) -> str:
    """Shortens a name as people do: 臺北市中山區大直國民小學 becomes 大直國小."""
    key = re.sub(r"\W", "", normalised(name))
    for formal, short in _SHORTENED.items():
        key = key.replace(formal, short)
    return re.sub("^(?:臺北市(?:[私]?立|政府)?|國立|市立|私立)(?:..區)?(?=...)", "", key)


class Index:
    """One index file. It is opened for each query, so that a new one can replace it at any time."""

    def __init__(self, path: Path) -> None:
        self.path = path

    @property
    def edition(self) -> int:
        """Returns a number that changes when the file does, or 0 if there is no file."""
        with suppress(OSError):
            return self.path.stat().st_mtime_ns
        return 0

    def rows(self, query: str, *arguments: object) -> list[Any]:
        """Finds nothing in a file that is missing, damaged or of another version.

        A look-up is a convenience, and must never be the reason why an entry is refused.
        """
        with suppress(sqlite3.DatabaseError), closing(connect_read_only(self.path)) as file:
            if file.execute("PRAGMA user_version").fetchone() == (VERSION,):
                return file.execute(query, arguments).fetchall()
        return []
