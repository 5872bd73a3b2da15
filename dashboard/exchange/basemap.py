"""The map's background, read from an MBTiles file of raster or vector tiles."""

import gzip
import hashlib
import html
import json
import re
import sqlite3
import zlib
from contextlib import closing
from functools import lru_cache
from pathlib import Path
from typing import Any

from google.protobuf.message import DecodeError

from dashboard.exchange import vector_tiles
from forms.fields.kinds import Json

# NLSC's 臺灣通用電子地圖. Browsers fetch it themselves, and only under `serve --online-tiles`.
NLSC_ORIGIN = "https://wmts.nlsc.gov.tw"
NLSC = {
    "url": NLSC_ORIGIN + "/wmts/EMAP/default/EPSG:3857/{z}/{y}/{x}",
    "attribution": "© 內政部國土測繪中心 NLSC",
    "maxZoom": 19,
}
_SIGNATURES = {b"\x89PNG": "image/png", b"\xff\xd8\xff": "image/jpeg", b"RIFF": "image/webp"}
_DECODED_TILES_KEPT = 64


class UnreadableBasemap(ValueError):
    pass


def media_type(tile: bytes) -> str | None:
    """Returns a tile's image type, judged by its first bytes, or None if it is not an image.

    The `format` in an MBTiles file's metadata is often missing, or true of only some tiles.
    """
    return next((kind for start, kind in _SIGNATURES.items() if tile.startswith(start)), None)


class Basemap:
    def __init__(self, path: Path) -> None:
        self.path = path
        if not path.is_file():
            raise self._unreadable("there is no such file")
        try:
            metadata = {str(k): str(v) for k, v in self._rows("SELECT name, value FROM metadata")}
            # These are two queries because SQLite uses the index only for a lone min() or max().
            ((lowest,),) = self._rows("SELECT min(zoom_level) FROM tiles")
            ((highest,),) = self._rows("SELECT max(zoom_level) FROM tiles")
            samples = self._rows("SELECT tile_data FROM tiles WHERE length(tile_data) > 0 LIMIT 1")
        except sqlite3.Error as error:
            raise self._unreadable(f"it is not an MBTiles file ({error})") from None
        if not samples:
            raise self._unreadable("it holds no tiles")
        self.zooms = range(int(lowest), int(highest) + 1)
        self.vector = media_type(samples[0][0]) is None
        self._rows_run_south = metadata.get("scheme") == "xyz"
        self._metadata = metadata
        self.decoded = lru_cache(_DECODED_TILES_KEPT)(self._decoded)
        if self.vector:
            self._decode(samples[0][0], "its tiles are neither PNG, JPEG, WebP nor vector tiles")

    def _unreadable(self, cause: str) -> UnreadableBasemap:
        return UnreadableBasemap(f"--basemap {self.path}: {cause}")

    def _rows(self, query: str, *arguments: int) -> list[Any]:
        address = f"{self.path.resolve().as_uri()}?mode=ro&immutable=1"
        with closing(sqlite3.connect(address, uri=True)) as connection:
            connection.text_factory = lambda text: text.decode(errors="replace")
            return connection.execute(query, arguments).fetchall()

    def tile(self, zoom: int, column: int, row: int) -> bytes | None:
        """Returns a tile's stored bytes, or None if the file has no such tile.

        `row` counts from the north, as in a map's URLs, whereas MBTiles counts from the south.
        """
        if zoom not in self.zooms or max(column, row) >= 2**zoom:
            return None
        found = self._rows(
            "SELECT tile_data FROM tiles WHERE zoom_level = ? AND tile_column = ? AND tile_row = ?",
            zoom,
            column,
            row if self._rows_run_south else 2**zoom - 1 - row,
        )
        return found[0][0] if found and found[0][0] else None

    def _decode(self, data: bytes, failure: str) -> Json:
        try:
            return vector_tiles.decode(data)
        except (DecodeError, zlib.error, ValueError, TypeError, LookupError, ArithmeticError):
            raise self._unreadable(failure) from None

    def _decoded(self, zoom: int, column: int, row: int) -> bytes | None:
        """Returns a vector tile as gzipped JSON, or None if the file has no such tile."""
        data = self.tile(zoom, column, row)
        if data is None:
            return None
        tile = self._decode(data, f"tile {zoom}/{column}/{row} is damaged")
        return gzip.compress(
            json.dumps(tile, ensure_ascii=False, separators=(",", ":")).encode(), 5
        )

    def description(self) -> Json:
        """Returns the settings that a page needs in order to show this basemap.

        The tile URL changes whenever the file does, so browsers can cache the tiles.
        """
        stat = self.path.stat()
        edition = hashlib.sha256(f"{self.path}{stat.st_size}{stat.st_mtime}".encode()).hexdigest()
        credit = html.unescape(re.sub(r"<[^>]*>", "", self._metadata.get("attribution", "")))
        return {
            "url": "/api/v1/basemap/{z}/{x}/{y}?edition=" + edition[:8],
            "vector": self.vector,
            "minZoom": self.zooms[0],
            "maxZoom": self.zooms[-1],
            "attribution": " ".join(credit.split()) or self._metadata.get("name", ""),
            "middle": self._middle(),
        }

    def _middle(self) -> list[float] | None:
        try:
            west, south, east, north = map(float, self._metadata.get("bounds", "").split(","))
        except ValueError:
            return None
        # Only a local file's middle is a useful place to open the map. The middle of a file that
        # covers all of Taiwan is a mountain.
        local = 0 < east - west < 1 and 0 < north - south < 1
        return [(south + north) / 2, (west + east) / 2] if local else None
