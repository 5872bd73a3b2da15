"""Reads a row's position from one column or two, in WGS84, TWD97 or TWD67."""

import re
from collections.abc import Mapping, Sequence

from forms.fields.coordinates import Point, read_point, read_twd67
from forms.fields.names import narrow
from forms.tables.cells import Cell, is_nothing, text_of, written_out
from forms.tables.result import Reading

_TWD67 = re.compile(r"(?<!\d)(?:67|3828|3821)(?!\d)")  # the datum's year, and its EPSG codes
_TWD67_IN_FULL = re.compile(r"twd[\s_-]*67", re.IGNORECASE)
_CURRENT = re.compile(r"97|84|3826|4326")


def names_twd67(heading: str) -> bool:
    return bool(_TWD67.search(narrow(heading)))


def written_position(given: Mapping[str, Cell]) -> str:
    """Returns a row's coordinates as one text, or "" if it has none."""
    lat, lon, both = (text_of(given.get(name)) for name in ("lat", "lon", "position"))
    pair = ", ".join("" if is_nothing(each) else _degrees(each) for each in (lat, lon))
    return next((each for each in (pair, both) if each.strip(", 0.") and not is_nothing(each)), "")


def _degrees(text: str) -> str:
    """Turns a decimal comma, as in 25,04727, into a point. The comma in 302,552 is left alone."""
    return re.sub(r"^(\d{2}|1[12]\d),(\d+)$", r"\1.\2", written_out(narrow(text)))


class PositionReader:
    """Reads positions in the datum that the headings, the title or a cell of the row names.

    The numbers cannot tell TWD67 from TWD97, although the two are some 850 m apart.
    """

    def __init__(self, reading: Reading) -> None:
        named = dict(zip(reading.heads.fields, reading.heads.texts, strict=True))
        self._pair = self._is_twd67(f"{named.get('lat')} {named.get('lon')}", reading.title)
        self._single = self._is_twd67(named.get("position", ""), reading.title)

    @staticmethod
    def _is_twd67(heading: str, title: str) -> bool:
        titled = _TWD67_IN_FULL.search(narrow(title)) and not _CURRENT.search(heading)
        return names_twd67(heading) or bool(titled)

    def __call__(self, written: str, given: Mapping[str, Cell], cells: Sequence[Cell]) -> Point:
        headed = self._single if written == text_of(given.get("position")) else self._pair
        in_row = any(_TWD67_IN_FULL.match(each) for each in cells if isinstance(each, str))
        return read_twd67(written) if headed or in_row else read_point(written)
