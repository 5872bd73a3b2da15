"""Packs a run of folded events into bytes for a snapshot, and unpacks it.

Unpacking makes only a shell of each version. The version's record and stamp are read when something
first asks for them, which for most versions is never.
"""

import hashlib
import json
import time
import zlib
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any, NamedTuple

from pydantic import TypeAdapter
from pydantic_core import from_json

from state.entry import Entry, Stamp
from state.event import FORMAT
from state.incident import Incident
from state.registers import LINES, REGISTERS
from state.roles import shared_actor

_STAMP = TypeAdapter(Stamp)
_BETWEEN_BREATHS = 200


@cache
def shape() -> str:
    """Returns a hash that changes whenever a record gains a field or a default changes."""
    fields = [
        (FORMAT, name, field, info.default)
        for name, register in sorted(REGISTERS.items())
        for field, info in register.record.model_fields.items()
    ]
    return hashlib.sha256(repr(fields).encode()).hexdigest()


class Packed(NamedTuple):
    listing: bytes  # JSON: the times and the rows of the versions, which every start-up reads
    contents: bytes  # two lines of JSON for each version: its stamp and its record


def pack(incident: Incident, after: int, last: int) -> Packed:
    times, versions = incident.between(after, last)
    rows, lines, pieces, packer = [], list[bytes](), [], zlib.compressobj(1)
    for number, each in enumerate(versions):
        rows.append(
            (each.register.name, each.id, each.seq, each.event_type, each.struck, each.key_line)
        )
        lines += [_STAMP.dump_json(each.stamp), each.record.model_dump_json().encode()]
        if number % _BETWEEN_BREATHS == 0:
            pieces.append(packer.compress(b"\n".join(lines)))
            lines = [b""]  # The next piece begins with a line break.
            time.sleep(0)  # lets other work run, since an import's event can hold 100,000 versions
    pieces += [packer.compress(b"\n".join(lines)), packer.flush()]
    index = json.dumps([times, *zip(*rows, strict=True)], separators=(",", ":"))
    return Packed(zlib.compress(index.encode(), 1), b"".join(pieces))


@lru_cache(maxsize=32)
def _opened(contents: bytes) -> list[bytes]:
    return zlib.decompress(contents).split(b"\n")


def forget_contents() -> None:
    _opened.cache_clear()


class _Contents:
    def __init__(self, packed: bytes) -> None:
        self._packed = packed

    @property
    def _lines(self) -> list[bytes]:
        return _opened(self._packed)

    def stamp(self, place: int) -> Stamp:
        stamp = _STAMP.validate_json(self._lines[2 * place])
        return replace(stamp, actor=shared_actor(stamp.actor))

    def record(self, entry: Entry[Any], place: int) -> Any:
        return entry.register.record.model_validate_json(self._lines[2 * place + 1])


def unpack(packed: Packed, incident: Incident) -> None:
    times, *columns = from_json(zlib.decompress(packed.listing))
    incident.resume(times, zip(*columns, strict=True), _Contents(packed.contents))


def put_away(packed: Packed, incident: Incident, after: int, last: int) -> None:
    """Frees what was packed, so that a long log takes little more memory than its snapshots."""
    contents = _Contents(packed.contents)
    for place, each in enumerate(incident.between(after, last)[1]):
        # Only log lines and edited versions are freed. The rest are mostly current and in use.
        if each.previous or each.register is LINES:
            each.put_away(contents, place)
