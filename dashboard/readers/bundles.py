"""Opens a link's bundle so that the server parses nothing large until its signature has passed."""

import io
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from dashboard.exchange.bundles import Direction, read_sealed, unseal
from dashboard.readers.child import Progress
from dashboard.readers.pool import Readers
from forms.city.link import Bundle

T = TypeVar("T")

READER_PROCESSES = Readers(megabytes=2048, seconds=120)
# Stations call every few seconds with small bundles, which are not worth sending to a reader.
_SMALL_BYTES = 512 << 10


def _fingerprint(data: bytes, progress: Progress) -> str:
    return read_sealed(data).fingerprint[:200]


def _unsealed(data: bytes, progress: Progress, key: str, direction: Direction) -> Bundle:
    return unseal(read_sealed(data), key, direction)


def _run(job: Callable[[bytes, Progress], T], data: bytes) -> T:
    if len(data) <= _SMALL_BYTES:
        return job(data, lambda share: None)
    return READER_PROCESSES.run(job, io.BytesIO(data))


def fingerprint_in(data: bytes) -> str:
    """Returns the fingerprint of the key that a bundle claims to be signed with."""
    return _run(_fingerprint, data)


def open_bundle(data: bytes, key: str, direction: Direction) -> Bundle:
    return _run(partial(_unsealed, key=key, direction=direction), data)
