"""The two formats in which a map's tiles come as one file: MBTiles and PMTiles."""

import gzip
import json
import sqlite3
import zlib
from contextlib import closing
from functools import lru_cache
from pathlib import Path
from typing import Any

from pmtiles.tile import (
    Compression,
    Entry,
    TileType,
    deserialize_directory,
    deserialize_header,
    find_tile,
    zxy_to_tileid,
)

from forms.fields import Problem
from state.storage.read_only import connect_read_only

_HEADER_BYTES = 127
_DEEPEST = 4  # the root directory and three levels of leaves, as in the makers' readers
_HIGHEST_ZOOM = 31
_MOST_TILE_BYTES = 32 << 20
_MOST_DIRECTORY_BYTES = 2 << 20
_DIRECTORIES_KEPT = 8


def _damaged() -> Problem:
    return Problem("檔案已損壞，請重新下載", "it is damaged. Download it again")


def _cut_short() -> Problem:
    return Problem("檔案不完整，請重新下載", "it is cut short. Download it again")


class MBTiles:
    def __init__(self, path: Path) -> None:
        self._path = path
        rows = self._rows("SELECT name, value FROM metadata")
        self.metadata = {str(name): str(value) for name, value in rows}

    def _rows(self, query: str, *arguments: int) -> list[Any]:
        try:
            with closing(connect_read_only(self._path)) as connection:
                connection.text_factory = lambda text: text.decode(errors="replace")
                return connection.execute(query, arguments).fetchall()
        except sqlite3.Error as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_CORRUPT:
                raise Problem(
                    "檔案已損壞或不完整，請重新下載",
                    "it is damaged or cut short. Download it again",
                ) from None
            raise Problem(
                f"不是 MBTiles 或 PMTiles 檔案（{error}）",
                f"it is not an MBTiles file or a PMTiles file ({error})",
            ) from None

    def zooms(self) -> range:
        # These are two queries because SQLite uses the index only for a lone min() or max().
        ((lowest,),) = self._rows("SELECT min(zoom_level) FROM tiles")
        ((highest,),) = self._rows("SELECT max(zoom_level) FROM tiles")
        try:
            return _zooms(int(lowest), int(highest))
        except (TypeError, ValueError):
            raise _damaged() from None

    def sample(self) -> bytes | None:
        return self._first("length(tile_data) > 0")

    def tile(self, zoom: int, column: int, row: int) -> bytes | None:
        # MBTiles counts rows from the south, unless the file says otherwise.
        stored = row if self.metadata.get("scheme") == "xyz" else 2**zoom - 1 - row
        return self._first(
            "zoom_level = ? AND tile_column = ? AND tile_row = ?", zoom, column, stored
        )

    def _first(self, condition: str, *arguments: int) -> bytes | None:
        query = f"SELECT CAST(tile_data AS BLOB) FROM tiles WHERE {condition} LIMIT 1"
        found = self._rows(query, *arguments)
        return found[0][0] if found and found[0][0] else None


class PMTiles:
    """A file of version 3, read with the parsers of the `pmtiles` package.

    The package's own `Reader` is not used. It parses every directory again for each tile, fails on
    directories that are not compressed, and trusts the lengths that a file states.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        start = self._bytes(0, _HEADER_BYTES)
        if start[7] != 3:
            raise _other_version()
        try:
            self._header = header = deserialize_header(start)
        except ValueError:
            raise _damaged() from None
        self._check_header()
        self._directory = lru_cache(_DIRECTORIES_KEPT)(self._read_directory)
        stored = self._unpacked(
            header["metadata_offset"], header["metadata_length"], _MOST_TILE_BYTES
        )
        try:
            described = dict(json.loads(stored or b"{}"))
        except (ValueError, TypeError, RecursionError):
            raise _damaged() from None
        self.metadata = {key: value for key, value in described.items() if isinstance(value, str)}
        edges = (
            header["min_lon_e7"],
            header["min_lat_e7"],
            header["max_lon_e7"],
            header["max_lat_e7"],
        )
        self.metadata["bounds"] = ",".join(str(each / 1e7) for each in edges)

    def _check_header(self) -> None:
        header = self._header
        for used in (header["internal_compression"], header["tile_compression"]):
            if used in (Compression.BROTLI, Compression.ZSTD):
                name = used.name.capitalize()
                raise Problem(
                    f"不支援 {name} 壓縮，請改用 gzip 或不壓縮的檔案",
                    f"its {name} compression is not supported. Use a file with gzip or none",
                )
        if header["tile_type"] in (TileType.AVIF, TileType.MLT):
            name = header["tile_type"].name
            raise Problem(
                f"不支援 {name} 圖磚，請改用 PNG、JPEG、WebP 或 MVT",
                f"its {name} tiles are not supported. Use PNG, JPEG, WebP or MVT",
            )
        end = max(
            header["root_offset"] + header["root_length"],
            header["leaf_directory_offset"] + header["leaf_directory_length"],
            header["tile_data_offset"] + header["tile_data_length"],
        )
        if end > self._path.stat().st_size:
            raise _cut_short()

    def _bytes(self, offset: int, length: int) -> bytes:
        if offset < 0 or length > _MOST_TILE_BYTES:
            raise _damaged()
        if offset + length > self._path.stat().st_size:
            raise _cut_short()
        with self._path.open("rb") as file:
            file.seek(offset)
            return file.read(length)

    def _unpacked(self, offset: int, length: int, most: int) -> bytes:
        data = self._bytes(offset, length)
        if data and self._header["internal_compression"] is Compression.GZIP:
            return _inflated(data, most)
        if length > most:
            raise _damaged()
        return data

    def _read_directory(self, offset: int, length: int) -> list[Entry]:
        plain = self._unpacked(offset, length, _MOST_DIRECTORY_BYTES)
        try:
            return deserialize_directory(gzip.compress(plain, 0))  # it takes nothing but gzip
        except EOFError:
            raise _damaged() from None

    def zooms(self) -> range:
        return _zooms(self._header["min_zoom"], self._header["max_zoom"])

    def sample(self) -> bytes | None:
        return self._find(None)

    def tile(self, zoom: int, column: int, row: int) -> bytes | None:
        return self._find(zxy_to_tileid(zoom, column, row))

    def _find(self, tile_id: int | None) -> bytes | None:
        """Returns the tile that has an id, or the file's first tile if no id is given."""
        header = self._header
        entries = self._directory(header["root_offset"], header["root_length"])
        for _ in range(_DEEPEST):
            if tile_id is None:
                entry = next((each for each in entries if each.length), None)
            else:
                entry = find_tile(entries, tile_id)
            if entry is None or not entry.length:
                return None
            if entry.run_length:
                data = self._bytes(header["tile_data_offset"] + entry.offset, entry.length)
                # A vector tile stays packed, as it is in MBTiles, and its decoder unpacks it.
                if header["tile_type"] is TileType.MVT or not data.startswith(b"\x1f\x8b"):
                    return data
                return _inflated(data, _MOST_TILE_BYTES)
            entries = self._directory(header["leaf_directory_offset"] + entry.offset, entry.length)
        raise _damaged()


def _zooms(lowest: int, highest: int) -> range:
    if not 0 <= lowest <= highest <= _HIGHEST_ZOOM:
        raise _damaged()
    return range(lowest, highest + 1)


def _inflated(data: bytes, most: int) -> bytes:
    inflater = zlib.decompressobj(zlib.MAX_WBITS | 16)
    try:
        plain = inflater.decompress(data, most)
    except zlib.error:
        raise _damaged() from None
    if not inflater.eof:
        raise _damaged()
    return plain


def _other_version() -> Problem:
    return Problem(
        "只支援第 3 版的 PMTiles，請用 pmtiles convert 轉換",
        "only version 3 of PMTiles is supported. Convert it with pmtiles convert",
    )


def open_tile_file(path: Path) -> MBTiles | PMTiles:
    """Opens a file in the format that its first bytes show. Raises `Problem` if it cannot."""
    with path.open("rb") as file:
        start = file.read(7)
    if start.startswith((b"PM\x01\x00", b"PM\x02\x00")):
        raise _other_version()
    return PMTiles(path) if start == b"PMTiles" else MBTiles(path)
