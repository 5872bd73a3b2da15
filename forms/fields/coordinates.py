"""Coordinates as people paste them: WGS84 or TWD97, in either order, or inside a map link."""

import re
from typing import NamedTuple
from urllib.parse import unquote_plus

from forms.fields.names import narrow
from forms.fields.text import Problem, excerpt
from forms.fields.twd97 import from_grid, from_twd67, to_grid

LONGEST = 2000
# The ranges cover Taiwan and its outlying islands. No two of them overlap, so a value's size tells
# which coordinate it is.
_LATITUDES, _LONGITUDES = (20.5, 26.5), (116.5, 122.5)
_EASTINGS, _NORTHINGS = (130_000, 400_000), (2_400_000, 2_850_000)
# West of this longitude, TWD97 uses another central meridian.
_TWD97_FROM = 119.9

_DECIMAL = r"(-?\d+\.\d+)"
_BETWEEN = r"(?:\s*[,~/_]\s*|\s+)"
# A link often holds both a pin and the centre of its sender's map. The patterns for a pin are tried
# first.
_IN_A_LINK = [
    re.compile(pattern, re.ASCII)
    for pattern in (
        rf".*!3d{_DECIMAL}!4d{_DECIMAL}",
        rf"[?&]mlat={_DECIMAL}.*&mlon={_DECIMAL}",
        rf"[?&]mlon={_DECIMAL}.*&mlat={_DECIMAL}",
        rf"[?&](?:q|query|destination|daddr|coordinate)=(?:loc:)?{_DECIMAL}{_BETWEEN}{_DECIMAL}",
        rf"/(?:place|search)/{_DECIMAL}{_BETWEEN}{_DECIMAL}",
        rf"[?&]ll={_DECIMAL}{_BETWEEN}{_DECIMAL}",
        rf"[?&]lat(?:itude)?={_DECIMAL}.*&(?:lng|lon|longitude)={_DECIMAL}",
        rf"[?&](?:lng|lon|longitude)={_DECIMAL}.*&lat(?:itude)?={_DECIMAL}",
        rf"(?<![\d.])(2\d\.\d+){_BETWEEN}(1[12]\d\.\d+)",
        rf"(?<![\d.])(1[12]\d\.\d+){_BETWEEN}(2\d\.\d+)",
    )
]
_LINK = re.compile(r"https?://|geo:|www\.|goo\.gl/", re.IGNORECASE)
_DIRECTIONS = re.compile(r"/dir/[^?]|/directions\b.*route=")
_AS_SHOWN = re.compile(r"(?<=\d)\s*\(?TWD97 \d{6}, \d{7}\)?$")  # our own screens show both systems
_DATUM = re.compile(r"wgs\s*-?84|twd\s*-?97|tm2|epsg:?\s*(?:4326|3826)|二度分帶", re.IGNORECASE)
_NUMBER = r"\d+(?:\.\d+)?"
_SEXAGESIMAL = re.compile(
    r"(\d+)\s*[°º˚度]\s*"
    rf"({_NUMBER}(?=\s*['′’分])|\d\d?\.\d+(?![\d°]))\s*['′’分]?"  # a GPS may omit the minute mark
    rf"(?:\s*({_NUMBER})(?![\d.]*\s*[°º˚度])\s*(?:[\"″”秒]|''|′′|’’)?)?",
    re.ASCII,
)
_GROUPED = re.compile(r"(?<![\d.])(?:2,\d{3},\d{3}|[1-3]\d\d,\d{3})(?!\d)", re.ASCII)
_TWD67 = re.compile(r"twd\s*-?67", re.IGNORECASE)
_ONE_COORDINATE = re.compile(r"[\d.,\s°º˚度'′’分\"″”秒NE北緯東經]{4,40}")
_ELSEWHERE = re.compile(r"南緯|西經|(?<![a-z])[sw](?![a-z])", re.IGNORECASE)


class Point(NamedTuple):
    lat: float
    lon: float

    @classmethod
    def rounded(cls, lat: float, lon: float) -> "Point":
        """Makes a point rounded to six decimals, which is about 10 cm."""
        return cls(round(lat, 6), round(lon, 6))


def wgs84(point: Point) -> str:
    return f"{point.lat:.6f}, {point.lon:.6f}"


def twd97(point: Point) -> str:
    if point.lon < _TWD97_FROM:
        return ""
    east, north = to_grid(*point)
    return f"{east:.0f}, {north:.0f}"


def read_point(typed: object) -> Point:
    """Reads a position in Taiwan from text or from a list of two numbers, or raises a Problem."""
    if isinstance(typed, list) and all(type(each) in (int, float) for each in typed):
        numbers = [float(each) for each in typed[:3] if abs(each) < 1e9] if len(typed) == 2 else []
    elif isinstance(typed, str) and len(typed) <= LONGEST:
        text = narrow(typed).strip()
        numbers = _linked(text) if _LINK.search(text) else _written(text)
    else:
        numbers = []
    if len(numbers) != 2:
        raise Problem(
            f"看不懂「{excerpt(typed)}」這個座標，請輸入如 25.04727, 121.52082 或 302552, 2771114",
            f'"{excerpt(typed)}" is not a position such as 25.04727, 121.52082 or 302552, 2771114',
        )
    small, large = sorted(numbers)
    if _within(small, _EASTINGS) and _within(large, _NORTHINGS):
        small, large = from_grid(small, large)
    if not (_within(small, _LATITUDES) and _within(large, _LONGITUDES)):
        raise _not_in_taiwan(typed)
    return Point.rounded(small, large)


def read_twd67(text: str) -> Point:
    """Reads a position on TWD67's grid, or raises a Problem that names TWD67."""
    numbers = sorted(_written(_TWD67.sub("", narrow(text[:LONGEST]))))
    if len(numbers) == 2 and _within(numbers[0], _EASTINGS) and _within(numbers[1], _NORTHINGS):
        return read_point(list(from_twd67(*numbers)))
    raise Problem(
        f"「{excerpt(text)}」不是 TWD67 二度分帶座標，無法換算",
        f'"{excerpt(text)}" is not on the TWD67 grid, so it cannot be converted',
    )


def axis_of(text: str) -> str:
    """Returns which coordinate of a place in Taiwan a lone number can be, or "" if none."""
    if not _ONE_COORDINATE.fullmatch(text):
        return ""
    try:
        (number,) = _written(text)
    except (Problem, ValueError):
        return ""
    axes: dict[str, tuple[float, float]] = {"easting": _EASTINGS, "northing": _NORTHINGS}
    if not number.is_integer():
        axes |= {"latitude": _LATITUDES, "longitude": _LONGITUDES}
    return next((name for name, limits in axes.items() if _within(number, limits)), "")


def _within(value: float, limits: tuple[float, float]) -> bool:
    return limits[0] <= value <= limits[1]


def _not_in_taiwan(typed: object) -> Problem:
    return Problem(
        f"「{excerpt(typed)}」不在臺灣，請檢查是否少了或多了一位數",
        f'"{excerpt(typed)}" is not in Taiwan: look for a missing or extra digit',
    )


def _linked(link: str) -> list[float]:
    text = unquote_plus(link)
    if _DIRECTIONS.search(text):
        raise Problem(
            "這是路線連結，有不只一個地點。請改貼目的地本身的連結或座標",
            "this link gives directions between places. Paste the one place itself",
        )
    pinned = re.search(r"(?:/place/|/search/|[?&]q=)([^/&]*°[^/&]*)", text)
    if pinned and "!3d" not in text:
        return _written(pinned[1])
    for pattern in _IN_A_LINK:
        if found := pattern.search(text):
            return [float(each) for each in found.groups()]
    raise Problem(
        "這個連結裡沒有座標（短網址都沒有）。請在地圖上長按該處，複製座標貼上",
        "this link holds no coordinates, as short links never do. "
        "Press and hold the place on that map, and paste its coordinates",
    )


def _written(text: str) -> list[float]:
    if _TWD67.search(text):
        raise Problem(
            "TWD67 與 TWD97 相差約 850 公尺，請先換算",
            "TWD67 is about 850 m from TWD97: convert it first",
        )
    if _ELSEWHERE.search(text):
        raise _not_in_taiwan(text)
    text = _AS_SHOWN.sub("", text)
    text = _GROUPED.sub(lambda match: match[0].replace(",", ""), _DATUM.sub(" ", text))
    text = _SEXAGESIMAL.sub(_degrees, text)
    return [float(each) for each in re.findall(r"-?\d+(?:\.\d+)?", text, re.ASCII)]


def _degrees(match: re.Match[str]) -> str:
    degrees, minutes, seconds = (float(each or 0) for each in match.groups())
    if max(minutes, seconds) >= 60:
        raise Problem(
            f"「{excerpt(match[0])}」的分與秒必須小於 60",
            f'minutes and seconds must be under 60 in "{excerpt(match[0])}"',
        )
    return f" {degrees + minutes / 60 + seconds / 3600:.8f} "
