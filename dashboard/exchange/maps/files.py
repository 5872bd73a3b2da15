"""Reads a map file into features. The format is detected from its content, never its name."""

import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from itertools import islice

from dashboard.exchange.maps.geojson import geojson_features
from dashboard.exchange.maps.gpx import gpx_features
from dashboard.exchange.maps.kml import LINKED, kml_features
from dashboard.exchange.refusals import refused
from dashboard.exchange.standards import markup
from dashboard.exchange.standards.markup import name_of, parse
from dashboard.exchange.tables import decoded
from forms.fields import Problem
from forms.fields.text import excerpt
from forms.scene.map_files import Feature

MOST_MEGABYTES = 32  # A KMZ may also hold icons and photos, which are never unpacked.
_MOST_MEMBERS = 5000
_ZIP, _ZIP_MEMBER = b"PK\x03\x04", b"PK\x01\x02"
_ROOT = re.compile(rb"<(?:\w{1,20}:)?(?:kml|gpx)[\s>]")
_BROKEN_ZIP = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, RuntimeError, ValueError),
)


def _not_a_map(zh: str = "", en: str = "") -> Problem:
    return refused(
        f"{zh}不是 KML、KMZ、GPX 或 GeoJSON", f"{en or 'this is'} not KML, KMZ, GPX or GeoJSON"
    )


def _opened(data: bytes) -> zipfile.ZipFile:
    # Opening a ZIP builds an object for each member, so they are counted first.
    if data.count(_ZIP_MEMBER) > _MOST_MEMBERS:
        raise refused(
            f"壓縮檔裡最多 {_MOST_MEMBERS:,} 個檔案", f"a ZIP may hold {_MOST_MEMBERS:,} files"
        )
    return zipfile.ZipFile(io.BytesIO(data))


def _documents(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    return [
        each
        for each in archive.infolist()
        if each.filename.lower().endswith(".kml") and not each.filename.startswith("__MACOSX/")
    ]


def _unpacked(data: bytes) -> dict[str, bytes]:
    """Returns the KML documents of a KMZ by name, without trusting the sizes that it declares."""
    documents, room = {}, markup.MOST_MEGABYTES << 20
    try:
        archive = _opened(data)
        for member in _documents(archive):
            # With any other method, zipfile unpacks a whole block however little is asked for.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with archive.open(member) as stream:
                documents[member.filename] = stream.read(room + 1)
            room -= len(documents[member.filename])
            if room < 0:
                raise refused(
                    f"KMZ 裡的 KML 解壓縮後最大 {markup.MOST_MEGABYTES} MB",
                    f"the KML in a KMZ may unpack to at most {markup.MOST_MEGABYTES} MB",
                )
    except _BROKEN_ZIP:
        raise refused(
            "壓縮檔已損壞、有密碼，或不是 KMZ 的壓縮方式",
            "the ZIP is damaged, has a password, or is not packed as a KMZ is",
        ) from None
    if not documents:
        raise _not_a_map(
            "是沒有 KML 的壓縮檔或試算表，", "this ZIP or workbook holds no KML, so is"
        )
    return documents


def _xml_features(data: bytes) -> Iterator[Feature]:
    root = parse(data)
    match name_of(root):
        case "kml" | "Document" | "Folder":
            return kml_features(root)
        case "gpx":
            return gpx_features(root)
        case other:
            tag = excerpt(other)
            raise _not_a_map(f"是 <{tag}> 文件，", f"this is a <{tag}> document,")


def _start(data: bytes) -> bytes:
    """Returns a file's first characters, readable as ASCII even if the file is in UTF-16."""
    return data[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")


def _features(data: bytes) -> Iterator[Feature]:
    start = _start(data)
    if data.startswith(_ZIP):
        documents = _unpacked(data)
        for document in documents.values():
            for each in _xml_features(document):
                # No link is followed. One to a document of the same KMZ is read in its own turn.
                if each.unreadable != LINKED or each.data["href"] not in documents:
                    yield each
    elif start.lower().startswith((b"<!doctype html", b"<html")):
        raise _not_a_map("是網頁，", "this is a web page,")
    elif start.startswith(b"<"):
        yield from _xml_features(data)
    elif not start.startswith((b"{", b"[")):
        raise _not_a_map()
    elif len(data) > markup.MOST_MEGABYTES << 20:
        raise markup.oversize()
    else:
        yield from geojson_features(decoded(data).lstrip("\ufeff"))


def features_of(data: bytes, most: int) -> list[Feature]:
    """Returns up to `most` + 1 of a file's features, so that a caller can refuse too many."""
    features = list(islice(_features(data), most + 1))
    if not features:
        raise refused("裡面沒有任何點、線或範圍", "it holds no points, lines or areas")
    if all(each.unreadable == LINKED for each in features):
        raise refused(*LINKED)
    return features


def is_kml_or_gpx(data: bytes) -> bool:
    """Says whether a file is KML, KMZ or GPX, without reading all of it."""
    if not data.startswith(_ZIP):
        start = _start(data)
        return start.startswith(b"<") and bool(_ROOT.search(start))
    try:
        return bool(_documents(_opened(data)))
    except (Problem, *_BROKEN_ZIP):
        return False
