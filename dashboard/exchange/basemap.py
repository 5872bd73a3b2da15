"""The map's background, read from an MBTiles or PMTiles file of raster or vector tiles."""

import gzip
import hashlib
import html
import json
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from google.protobuf.message import DecodeError

from dashboard.exchange import vector_tiles
from dashboard.exchange.tile_files import open_tile_file
from forms.fields import Problem, Text
from forms.fields.kinds import Json

# NLSC's 臺灣通用電子地圖. The post fetches it only under `serve --online-tiles`.
NLSC_ORIGIN = "https://wmts.nlsc.gov.tw"
NLSC = {
    "url": NLSC_ORIGIN + "/wmts/EMAP/default/EPSG:3857/{z}/{y}/{x}",
    "attribution": "© 內政部國土測繪中心 NLSC",
    "maxZoom": 19,
}
_SIGNATURES = {b"\x89PNG": "image/png", b"\xff\xd8\xff": "image/jpeg", b"RIFF": "image/webp"}
_DECODED_TILES_KEPT = 64


class UnreadableBasemap(ValueError):
    """Raised when a basemap cannot be read.

    The message is for the command line and names the file. `cause` is for a screen and does not.
    """

    def __init__(self, message: str = "", cause: Text | None = None) -> None:
        super().__init__(message)
        self.cause = cause or Text(message, message)


def media_type(tile: bytes) -> str | None:
    """Returns a tile's image type, judged by its first bytes, or None if it is not an image.

    The `format` in an MBTiles file's metadata is often missing, or true of only some tiles.
    """
    return next((kind for start, kind in _SIGNATURES.items() if tile.startswith(start)), None)


class Basemap:
    def __init__(self, path: Path) -> None:
        self.path = path
        with self._reading():
            if not path.is_file():
                raise Problem("找不到這個檔案", "there is no such file")
            self._file = open_tile_file(path)
            sample = self._file.sample()
            if sample is None:
                raise Problem("檔案裡沒有圖磚", "it holds no tiles")
            self.zooms = self._file.zooms()
        self.vector = media_type(sample) is None
        self._metadata = self._file.metadata
        self.decoded = lru_cache(_DECODED_TILES_KEPT)(self._decoded)
        if self.vector:
            failure = Text(
                "圖磚不是 PNG、JPEG、WebP，也不是向量圖磚",
                "its tiles are neither PNG, JPEG, WebP nor vector tiles",
            )
            self._decode(sample, failure)

    def _unreadable(self, cause: Text) -> UnreadableBasemap:
        return UnreadableBasemap(f"--basemap {self.path}: {cause.en}", cause)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except Problem as problem:
            raise self._unreadable(problem.message) from None
        except OSError as error:
            cause = Text(f"無法讀取（{error.strerror}）", f"it cannot be read ({error.strerror})")
            raise self._unreadable(cause) from None

    def tile(self, zoom: int, column: int, row: int) -> bytes | None:
        """Returns a tile's bytes, or None if the file has no such tile.

        `row` counts from the north, as in a map's URLs.
        """
        if zoom not in self.zooms or not (0 <= column < 2**zoom and 0 <= row < 2**zoom):
            return None
        with self._reading():
            return self._file.tile(zoom, column, row)

    def _decode(self, data: bytes, failure: Text) -> Json:
        try:
            return vector_tiles.decode(data)
        except (DecodeError, zlib.error, ValueError, TypeError, LookupError, ArithmeticError):
            raise self._unreadable(failure) from None

    def _decoded(self, zoom: int, column: int, row: int) -> bytes | None:
        """Returns a vector tile as gzipped JSON, or None if the file has no such tile."""
        data = self.tile(zoom, column, row)
        if data is None:
            return None
        name = f"{zoom}/{column}/{row}"
        tile = self._decode(data, Text(f"圖磚 {name} 已損壞", f"tile {name} is damaged"))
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
