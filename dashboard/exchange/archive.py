"""An incident in one zip file: its log exactly as stored, its pictures, and its documents.

The log and the pictures are what another installation opens. The documents are for people.
"""

import hashlib
import json
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import IO, Annotated

from pydantic import BaseModel, Field

from dashboard.exchange.basemap import media_type
from dashboard.openapi import COMMAND_ID
from forms.fields import Problem
from forms.fields.text import excerpt
from state.event import FORMAT, Event, hash_of
from state.incident import Incident
from state.registers import PHOTOS, PROFILE, SITE_PLANS, TIMES
from state.storage.event_log import Stored
from state.storage.pictures import Picture

KIND = "command-post archive"
MOST_GIGABYTES = 4
_MOST_LOG, _MOST_PICTURE, _MOST_MANIFEST = 512 << 20, 80 << 20, 2 << 20
_MANIFEST, _LOG = "manifest.json", "events.jsonl"
_SUFFIXES = {"image/jpeg": "jpg", "image/png": "png"}
_Hash = Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")]


class Listed(BaseModel):
    media_type: Annotated[str, Field(pattern=r"^image/(jpeg|png)$")]
    width: Annotated[int, Field(gt=0, le=10_000)]
    height: Annotated[int, Field(gt=0, le=10_000)]


class Manifest(BaseModel):
    kind: Annotated[str, Field(pattern=f"^{KIND}$")] = KIND
    format: int = FORMAT
    incident: Annotated[str, Field(pattern=r"^[0-9a-f]{12}$")]
    events: int
    last_hash: _Hash
    pictures: dict[_Hash, Listed] = {}


def _picture_names(picture_id: str, kind: str) -> list[str]:
    return [f"{folder}/{picture_id}.{_SUFFIXES[kind]}" for folder in ("pictures", "thumbnails")]


def picture_ids(incident: Incident) -> list[str]:
    """Returns the ids of an incident's photos and site plans.

    Removed pictures are included, because the history still shows them.
    """
    entries = [*incident.entries(PHOTOS, struck=True), *incident.entries(SITE_PLANS, struck=True)]
    return list(dict.fromkeys(each.record.picture_id for each in entries))  # type: ignore[attr-defined]


class ArchiveWriter:
    def __init__(self, file: IO[bytes], incident_id: str, log: Sequence[Stored]) -> None:
        self._zip = zipfile.ZipFile(file, "w")
        self._manifest = Manifest(
            incident=incident_id, events=len(log), last_hash=hash_of(log[-1].body)
        )
        rows = (json.dumps(each._asdict(), ensure_ascii=False) + "\n" for each in log)
        self._zip.writestr(_LOG, "".join(rows), zipfile.ZIP_DEFLATED)

    def add_picture(self, picture_id: str, picture: Picture) -> None:
        self._manifest.pictures[picture_id] = Listed.model_validate(vars(picture))
        for name, data in zip(
            _picture_names(picture_id, picture.media_type),
            (picture.body, picture.thumbnail),
            strict=True,
        ):
            self._zip.writestr(name, data)

    def add_document(self, name: str, data: bytes) -> None:
        self._zip.writestr(f"documents/{name}", data)

    def close(self) -> None:
        self._zip.writestr(_MANIFEST, self._manifest.model_dump_json(indent=1))
        self._zip.close()


def _refused(zh: str, en: str) -> Problem:
    return Problem(f"封存檔：{zh}", f"Archive: {en}", "archive")


@dataclass
class Archive:
    """An archive that has been read to the end and has passed every integrity check."""

    manifest: Manifest
    log: list[tuple[Event, Stored]]
    incident: Incident
    _files: "_Files"

    def picture(self, picture_id: str) -> Picture:
        listed = self.manifest.pictures[picture_id]
        name, small = _picture_names(picture_id, listed.media_type)
        body, thumbnail = (self._files.read(each, _MOST_PICTURE) for each in (name, small))
        kinds = {media_type(body), media_type(thumbnail)}
        if hashlib.sha256(body).hexdigest() != picture_id or kinds != {listed.media_type}:
            raise _refused(f"{name} 被改過", f"{name} has been altered")
        return Picture(listed.media_type, listed.width, listed.height, thumbnail, body)


class _Files:
    def __init__(self, file: IO[bytes]) -> None:
        try:
            self._zip = zipfile.ZipFile(file)
        except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
            raise _refused(
                "不是 zip 檔，或檔案不完整", "this is not a zip file, or it is cut short"
            ) from None
        if sum(each.file_size for each in self._zip.infolist()) > MOST_GIGABYTES << 30:
            raise _refused(
                f"解開後最大 {MOST_GIGABYTES} GB", f"at most {MOST_GIGABYTES} GB once unpacked"
            )
        # If somebody unpacked the archive and zipped it again, its files are inside a folder.
        found = [name for name in self._zip.namelist() if name.rpartition("/")[2] == _MANIFEST]
        self._folder = min(found, key=len, default=_MANIFEST).removesuffix(_MANIFEST)

    def read(self, name: str, most: int) -> bytes:
        try:
            listed = self._zip.getinfo(self._folder + name)
            if listed.file_size > most:
                raise _refused(f"{name} 超過 {most >> 20} MB", f"{name} is over {most >> 20} MB")
            with self._zip.open(listed) as member:
                return member.read(most)
        except KeyError:
            raise _refused(f"缺少 {name}", f"{name} is missing") from None
        except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError):
            raise _refused(
                f"{name} 已損壞或有密碼", f"{name} is damaged or has a password"
            ) from None


def _manifest(files: _Files) -> Manifest:
    try:
        given = json.loads(files.read(_MANIFEST, _MOST_MANIFEST))
        if (
            isinstance(given, dict)
            and isinstance(given.get("format"), int)
            and given["format"] > FORMAT
        ):
            newer = given["format"]
            raise _refused(
                f"格式 {newer} 比這個版本新，請先更新程式",
                f"it is in format {newer}, newer than this version reads",
            )
        return Manifest.model_validate(given)
    except (ValueError, RecursionError):
        raise _refused(
            f"{_MANIFEST} 不是這個程式寫的", f"{_MANIFEST} is not one of this program's"
        ) from None


def _events(data: bytes, incident: Incident) -> Iterator[tuple[Event, Stored]]:
    last_hash, commands = "", set()
    for number, line in enumerate(filter(bytes.strip, data.splitlines()), 1):
        place = (f"{_LOG} 第 {number} 行", f"{_LOG}, line {number},")
        try:
            stored = Stored(**json.loads(line))
            event = Event.model_validate_json(stored.body)
            if event.previous_hash != last_hash or event.command_id in commands:
                raise _refused(
                    f"{place[0]}或前一行被改過、漏掉",
                    f"{place[1]} does not follow the one before: one was altered or lost",
                )
            if (
                not (
                    re.fullmatch(r"[0-9a-f]{32}", stored.command_digest)
                    and re.fullmatch(COMMAND_ID, event.command_id)
                )
                or event.format > FORMAT
            ):
                raise ValueError(line)
            incident.apply(event)
        except (ValueError, TypeError, KeyError, RecursionError):
            raise _refused(f"{place[0]}無法讀取", f"{place[1]} cannot be read") from None
        last_hash = hash_of(stored.body)
        commands.add(event.command_id)
        yield event, stored


def read_archive(file: IO[bytes]) -> Archive:
    files = _Files(file)
    manifest = _manifest(files)
    incident = Incident(manifest.incident)
    log = list(_events(files.read(_LOG, _MOST_LOG), incident))
    whole = log and (len(log), hash_of(log[-1][1].body)) == (manifest.events, manifest.last_hash)
    if not (whole and incident.count(TIMES) and incident.count(PROFILE)):
        raise _refused(f"{_LOG} 的結尾被改過或漏掉", f"the end of {_LOG} was altered or lost")
    archive = Archive(manifest, log, incident, files)
    for picture_id in picture_ids(incident):
        if picture_id not in manifest.pictures:
            raise _refused(
                f"缺少圖片 {excerpt(picture_id)}", f"picture {excerpt(picture_id)} is missing"
            )
        archive.picture(picture_id)
    return archive
