"""The routes that download and open archives, download a backup, and purge an incident."""

import io
import logging
import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from typing import IO

from flask import Blueprint, Response, send_file
from sqlalchemy import URL

from dashboard.api import json_body
from dashboard.exchange.archive import MOST_GIGABYTES, ArchiveWriter, picture_ids
from dashboard.guard import require, signed_in
from dashboard.keeping.backups import back_up
from dashboard.keeping.scratch import scratch_folder
from dashboard.readers.archives import ArchiveJob
from dashboard.readers.pool import Readers
from dashboard.routes.bodies import receive
from dashboard.routes.printing import Printer, file_name
from forms.catalogue import TITLES
from forms.fields import Problem, Text
from forms.fields.names import name_key
from forms.fields.times import roc
from forms.staff.paper import Paper
from state.papers.catalogue import document, every_document, form_paper
from state.papers.writer import Writer
from state.refusal import Conflict
from state.registers import PROFILE
from state.roles import COMMAND_STAFF, Role
from state.storage.access import Access
from state.storage.event_log import PAGE
from state.storage.tag_series import note_lost_claims

_ARCHIVE = Text("封存檔", "Archive")
READER_PROCESSES = Readers(megabytes=4096, seconds=600, field="archive", what=_ARCHIVE)

logger = logging.getLogger(__name__)


def _papers(w: Writer) -> Iterator[Callable[[], Paper]]:
    yield from (partial(form_paper, w, form) for form in TITLES)
    yield from (partial(document, w, name, entry) for name, entry in every_document(w))


def _pack(printer: Printer, incident_id: str, file: IO[bytes]) -> Writer:
    post, log = printer.post, []
    w = printer.writer(post.incident(incident_id), "zh")
    for after in range(0, w.incident.seq, PAGE):
        log += post.log.stored(incident_id, after, min(after + PAGE, w.incident.seq))
        time.sleep(0.001)  # lets pushes to screens run between pages of the log
    archive = printer.aside(lambda: ArchiveWriter(file, incident_id, log))
    for picture_id in picture_ids(w.incident):
        if picture := post.pictures.get(incident_id, picture_id):
            printer.aside(partial(archive.add_picture, picture_id, picture))
    for number, build in enumerate(_papers(w), 1):
        printed = printer.file(incident_id, "pdf", build)
        archive.add_document(f"{number:03} {printed.name}", printed.data)
    archive.close()
    return w


def _copy_backup(database: URL, file: IO[bytes]) -> None:
    with scratch_folder() as folder:
        back_up(database, folder / "backup")
        with (folder / "backup").open("rb") as made:
            shutil.copyfileobj(made, file)


def _download(media_type: str, write: Callable[[IO[bytes]], str]) -> Response:
    """Sends the file that `write` fills and names. Closing the response deletes the file."""
    with ExitStack() as unsent:
        file = unsent.enter_context(tempfile.TemporaryFile())
        name = write(file)
        size = file.seek(0, os.SEEK_END)
        file.seek(0)
        response = send_file(file, media_type, as_attachment=True, download_name=name)
        unsent.pop_all()
    response.content_length = size
    response.headers["Cache-Control"] = "no-store"
    return response


def blueprint(printer: Printer, access: Access, demo: bool) -> Blueprint:
    api, post = Blueprint("archives", __name__, url_prefix="/api/v1"), printer.post

    @api.get("/incidents/<incident_id>/archive.zip")
    def download(incident_id: str) -> Response:
        require(*COMMAND_STAFF)

        def write(file: IO[bytes]) -> str:
            profile = _pack(printer, incident_id, file).incident.the(PROFILE)
            return file_name(f"{'演練 ' * profile.drill}封存 {profile.name}", "zip")

        return _download("application/zip", write)

    @api.post("/archives")
    def upload() -> dict[str, object]:
        require(Role.PLANNING)
        with scratch_folder() as folder:
            path = folder / "archive.zip"
            with path.open("wb") as file:
                receive(file, MOST_GIGABYTES << 10, "archive", _ARCHIVE)
            job = ArchiveJob(post.log.engine.url, path, demo)
            incident_id, added = READER_PROCESSES.run(job, io.BytesIO())
        READER_PROCESSES.close()  # archives are too rare to keep a reader waiting for the next
        if added:
            note_lost_claims(post.log.engine, incident_id)
            post.adopt(incident_id)
        return {"id": incident_id, "added": added}

    @api.get("/backup")
    def backup() -> Response:
        require(Role.PLANNING)
        if demo:  # the demo's devices must learn nothing of the real incidents
            raise Conflict("示範模式不提供備份", "the demo gives no backups")

        def write(file: IO[bytes]) -> str:
            printer.aside(partial(_copy_backup, post.log.engine.url, file))
            return file_name(f"command-post {roc(post.clock())}", "sqlite")

        return _download("application/vnd.sqlite3", write)

    @api.post("/incidents/<incident_id>/purge")
    def purge(incident_id: str) -> dict[str, object]:
        require(Role.PLANNING)
        name = post.incident(incident_id).the(PROFILE).name
        if name_key(str(json_body().get("name"))) != name_key(name):
            raise Problem(
                f"災害名稱：請輸入「{name}」以確認", f'Name: type "{name}" to confirm', "name"
            )
        post.purge(incident_id)
        access.forget(incident_id)
        logger.warning("Incident %s was purged from device %s", incident_id, signed_in().device)
        return {"purged": incident_id}

    return api
