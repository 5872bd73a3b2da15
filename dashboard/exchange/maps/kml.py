"""Finds the features of a KML document."""

import html
import math
import re
from collections.abc import Iterator
from dataclasses import replace

from dashboard.exchange.standards.markup import LONGEST_TEXT, Element, every, first, line, name_of
from forms.fields import Text
from forms.scene.map_files import Feature, Geometry, Pair

LINKED = Text(
    "只是網路連結，資料不在檔案裡。請在 Google 我的地圖重新匯出，不要勾選「網路連結 KML」",
    "it is only a network link, and the data is not in the file. In Google My Maps, export again "
    'without ticking "Keep data up to date with network link KML"',
)
_PICTURE = Text("是圖片，請改用「平面圖…」上傳", 'it is a picture: add it with "Site plan…"')
_OTHER_FEATURES = {"NetworkLink": LINKED} | dict.fromkeys(
    ("GroundOverlay", "PhotoOverlay", "ScreenOverlay"), _PICTURE
)
_BREAK = re.compile(r"<(?:br|/p|/div|/tr|/li)\b[^<>]*>", re.IGNORECASE)
_TAG = re.compile(r"</?[a-z!][^<>]*>", re.IGNORECASE)


def number(text: object) -> float:
    try:
        return float(str(text))
    except ValueError:
        return math.nan


def plain_text(element: Element | None) -> str:
    """Returns the text of a description, which is usually HTML inside CDATA, without its tags."""
    markup = "" if element is None else " ".join(element.itertext())[: 10 * LONGEST_TEXT]
    text = html.unescape(_TAG.sub(" ", _BREAK.sub("\n", markup)))
    return "\n".join(filter(None, (" ".join(each.split()) for each in text.splitlines())))


def _pair(values: list[str]) -> Pair:
    """Reads a longitude, a latitude and perhaps an altitude, which is dropped."""
    return (number(values[0]), number(values[1])) if len(values) in (2, 3) else (math.nan, math.nan)


def _pairs(geometry: Element | None) -> tuple[Pair, ...]:
    text = " ".join(each.text or "" for each in every(geometry, "coordinates"))
    # The standard allows no space beside a comma, but files that were edited by hand have them.
    tuples = ",".join(each.strip() for each in text.split(",")).split()
    return tuple(_pair(each.rstrip(",").split(",")) for each in tuples)


def _geometries(parent: Element, about: Feature) -> Iterator[Feature]:
    for each in parent:
        match name_of(each):
            case "Point":
                yield replace(about, geometry=Geometry.POINT, pairs=_pairs(each))
            case "LineString" | "LinearRing":
                yield replace(about, geometry=Geometry.LINE, pairs=_pairs(each))
            case "Track":
                pairs = tuple(_pair(e.text.split()) for e in every(each, "coord") if e.text)
                yield replace(about, geometry=Geometry.LINE, pairs=pairs)
            case "Polygon":
                outline = _pairs(first(each, "outerBoundaryIs", "LinearRing"))
                holes = len(list(every(each, "innerBoundaryIs", "LinearRing")))
                yield replace(about, geometry=Geometry.AREA, pairs=outline, holes=holes)
            case "MultiGeometry" | "MultiTrack":
                yield from _geometries(each, about)


def _placemark(placemark: Element, folder: str) -> Iterator[Feature]:
    extended = first(placemark, "ExtendedData")
    data = {each.get("name", ""): line(each, "value") for each in every(extended, "Data")}
    for each in every(extended, "SchemaData", "SimpleData"):
        data[each.get("name", "")] = (each.text or "").strip()
    data.pop("gx_media_links", None)  # My Maps lists the addresses of a pin's photos here.
    for tag, heading in (("address", "address"), ("phoneNumber", "phone")):
        if (value := line(placemark, tag)) and value not in data.values():
            data.setdefault(heading, value)
    # My Maps repeats every column in the description, where a private one would become public.
    repeats = {f"{name}: {value}".strip() for name, value in data.items()}
    lines = plain_text(first(placemark, "description")).splitlines()
    description = "\n".join(each for each in lines if each not in repeats)
    name = placemark.findtext("{*}name", "").strip()
    about = Feature(name, folder=folder, description=description, data=data)
    found = False
    for feature in _geometries(placemark, about):
        found = True
        yield feature
    if not found:
        yield about


def kml_features(parent: Element, folder: str = "") -> Iterator[Feature]:
    """Yields each part of every placemark, and a feature with a reason for each link or picture."""
    for each in parent:
        tag = name_of(each)
        if tag == "Placemark":
            yield from _placemark(each, folder)
        elif tag in ("Document", "Folder"):
            yield from kml_features(each, (tag == "Folder" and line(each, "name")) or folder)
        elif tag in _OTHER_FEATURES:
            link = {"href": line(each, "Link", "href") or line(each, "Url", "href")}
            why = _OTHER_FEATURES[tag]
            yield Feature(line(each, "name"), folder=folder, data=link, unreadable=why)
