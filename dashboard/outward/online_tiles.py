"""Fetches the online map's tiles for the screens, and keeps them for when the link is down."""

import io
import logging
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any, cast

import gevent
from gevent.lock import BoundedSemaphore
from PIL import Image

from dashboard.exchange.basemap import NLSC
from dashboard.keeping.tile_cache import Position, TileCache
from dashboard.outward.calls import Unreachable, call
from dashboard.routes.aside import Aside

SOURCE = str(NLSC["url"])
HIGHEST_ZOOM = cast(int, NLSC["maxZoom"])
# The settings that a page needs in order to show the online map.
DESCRIPTION = NLSC | {"url": "/api/v1/online-tiles/{z}/{x}/{y}"}
AT_A_TIME = 4
MOST_WAITING = 200
# A browser has six connections to the post, and its entries need one of them. A tile's request is
# therefore answered within this time, and a slower fetch goes on for the browser's next try.
ANSWER_WITHIN_SECONDS = 1.0
_PATIENCE_SECONDS = 5
_LONGEST_SECONDS = 15
_LINK_REST_SECONDS = 10
_TILE_REST_SECONDS = 30
_FRESH_SECONDS = 30 * 24 * 3600
_MOST_MEGABYTES = 1
_MOST_PIXELS_ACROSS = 1024

logger = logging.getLogger(__name__)


def _is_a_tile(data: bytes) -> bool:
    """Says whether an answer is a whole picture. Error and Wi-Fi sign-in pages can come as 200."""
    try:
        with Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "WEBP")) as image:
            if max(image.size) > _MOST_PIXELS_ACROSS:
                return False
            image.load()
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return False
    return True


class OnlineTiles:
    def __init__(self, folder: Path | None, clock: Callable[[], datetime]) -> None:
        self._cache = TileCache(folder)
        self._clock = clock
        self._aside = Aside()
        self._slots = BoundedSemaphore(AT_A_TIME)
        self._fetching: dict[Position, Any] = {}
        self._failed_at: dict[Position, float] = {}
        self._down_at: float | None = None  # when the link last failed, unless it has worked since

    def _now(self) -> float:
        return self._clock().timestamp()

    def tile(self, position: Position) -> bytes | None:
        """Returns a tile, or None if it is not kept and cannot be fetched at once.

        An old tile is returned too, and is replaced in the background.
        """
        now = self._now()
        kept = self._aside(lambda: self._cache.get(position, now))
        if kept and abs(now - kept.fetched_at) < _FRESH_SECONDS:
            return kept.body
        if position not in self._fetching and self._may_fetch(position, now):
            self._fetching[position] = gevent.spawn(self._fetch, position)
        if kept:
            return kept.body
        fetching = self._fetching.get(position)
        if fetching is None or self._down_at is not None:
            return None
        fetching.join(ANSWER_WITHIN_SECONDS)
        return cast(bytes | None, fetching.value)

    def _may_fetch(self, position: Position, now: float) -> bool:
        self._failed_at = {
            each: at for each, at in self._failed_at.items() if abs(now - at) < _TILE_REST_SECONDS
        }
        if position in self._failed_at:
            return False
        if self._down_at is None:
            return len(self._fetching) < MOST_WAITING
        # While the link is down, one tile at a time finds out whether it has come back.
        return not self._fetching and abs(now - self._down_at) >= _LINK_REST_SECONDS

    def _fetch(self, position: Position) -> bytes | None:
        down_before = self._down_at
        try:
            with self._slots:
                if self._down_at not in (None, down_before):
                    return None  # the link failed while this tile waited for its turn
                data = self._download(position)
            now = self._now()
            if data and self._aside(lambda: _is_a_tile(data)):
                self._aside(lambda: self._cache.put(position, data, now))
                return data
            self._failed_at[position] = now
            return None
        finally:
            del self._fetching[position]

    def _download(self, position: Position) -> bytes | None:
        zoom, column, row = position
        try:
            status, data = call(
                SOURCE.format(z=zoom, x=column, y=row),
                _MOST_MEGABYTES,
                patience=_PATIENCE_SECONDS,
                longest=_LONGEST_SECONDS,
            )
        except Unreachable as error:
            if self._down_at is None:
                logger.warning("The online map cannot be reached (%s). Kept tiles are shown", error)
            self._down_at = self._now()
            return None
        self._down_at = None
        return data if status == 200 else None
