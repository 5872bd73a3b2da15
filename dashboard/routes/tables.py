"""The routes that import tables, export lists as spreadsheets, and serve the map's layers."""

import secrets
import threading
import time
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

from flask import Blueprint, Response, request
from pydantic import BaseModel, Field, ValidationError
from pydantic_core import to_json

from dashboard.exchange.tables import MOST_MEGABYTES
from dashboard.guard import language, signed_in
from dashboard.readers.mappings import Mappings
from dashboard.readers.memory import give_back_memory, room_in_megabytes
from dashboard.readers.pool import Readers
from dashboard.readers.tables import Prepared, TableJob
from dashboard.routes.aside import Aside
from dashboard.routes.bodies import spooled
from dashboard.routes.papers import sent
from dashboard.routes.printing import Printer
from forms.fields import Lang, Problem
from forms.fields.kinds import Json
from forms.fields.text import excerpt
from forms.quick.reports import Quick
from forms.staff.paper import DataTable
from forms.tables.kinds import GAUGE_READINGS, IMPORTABLES, PEOPLE
from forms.tables.result import Choices, Reading
from state.command import Command, Request
from state.damage.layers import KeyedLayers, changes_since, keyed_layers, layers
from state.imports import (
    Outcome,
    applying,
    can_be_staged,
    importers,
    is_cleared_for,
    register_for,
    staged_on,
)
from state.incident import Incident
from state.papers.gauges import readings_sheet
from state.papers.tables import list_table
from state.papers.writer import Writer
from state.people.lists.sheet import people_sheet
from state.plain_list import PLAIN_LISTS
from state.quick.tables import exported_table
from state.refusal import Forbidden, NotFound
from state.staging import CHANGES, Staged

READER_PROCESSES = Readers(megabytes=2048, seconds=120)
_LARGE_BYTES = 2 << 20


def _keyed_points(found: KeyedLayers, lang: Lang) -> bytes:
    return to_json(
        {
            name: [(*dot[:2], dot.name.to(lang), dot.urgent, key) for key, dot in dots.items()]
            for name, dots in found.items()
        }
    )


def _points_since(incident: Incident, version: str, lang: Lang) -> bytes:
    """Returns as JSON what a map lacks that has the points of an earlier version."""
    changes = changes_since(incident, version)
    if changes:
        added = _keyed_points(changes.added, lang)
    else:
        added = incident.memo.get(
            (_points_since, lang), lambda: _keyed_points(keyed_layers(incident), lang)
        )
    removed = changes.removed if changes else []
    head = to_json({"version": incident.version, "whole": not changes, "removed": removed})
    return b'%b,"added":%b}' % (head[:-1], added)


class Asked(BaseModel):
    """An import's options, which come as JSON in the query parameter `with`."""

    id: Annotated[str, Field(pattern=r"^[!-~]{1,128}$")] = "-"
    apply: bool = False
    file: str = ""
    sheet: str = ""
    columns: dict[int, str] = {}
    answers: dict[str, str] = {}
    skip_errors: bool = False


def import_options() -> Asked:
    try:
        return Asked.model_validate_json(request.args.get("with", "{}"))
    except ValidationError as error:
        name = excerpt(".".join(map(str, error.errors()[0]["loc"])))
        raise Problem(f"with：{name} 無效", f"with: {name} is not valid", "with") from None


def _require_kind(kind: str, *also: str) -> None:
    if kind not in (*IMPORTABLES, *also):
        names = ", ".join((*IMPORTABLES, *also))
        raise NotFound(f"種類是 {names} 之一", f"the kind is one of {names}", "kind")


def _command(kind: str, prepared: Prepared, file: str, staged: Staged | None) -> Command:
    outcome = Outcome(prepared.version, counts=prepared.counts)
    while prepared.batches and not staged:
        outcome.changes += CHANGES.validate_json(prepared.batches.pop(0))
        time.sleep(0.001)  # lets waiting requests run before the import is stored
    reading = Reading(IMPORTABLES[kind], Choices(), notes=prepared.errors)
    return applying(reading, outcome, excerpt(file), staged)


def _sheet(w: Writer, kind: str) -> DataTable:
    if kind in PLAIN_LISTS:
        return PLAIN_LISTS[kind].sheet(w)
    if kind == PEOPLE.name:
        return people_sheet(w)
    if kind == GAUGE_READINGS.name:
        return readings_sheet(w)
    if kind not in list(Quick):
        return list_table(w, register_for(kind))
    table = exported_table(w.incident, Quick(kind), w.lang)
    return DataTable(Quick(kind).code, tuple(map(w.of, table.heads)), (table.total, *table.rows))


def blueprint(printer: Printer, data_folder: Path | None = None) -> Blueprint:
    api, post = (
        Blueprint("tables", __name__, url_prefix="/api/v1/incidents/<incident_id>"),
        printer.post,
    )
    mappings = Mappings(data_folder / "column-mappings") if data_folder else None
    one_large_file = threading.Lock()  # small files do not wait for it
    aside = Aside()
    progress: dict[str, float] = {}

    def store(incident_id: str, kind: str, asked: Asked, prepared: Prepared, digest: str) -> int:
        staged = None
        if len(prepared.batches) > 1 and can_be_staged(kind):
            fork = post.incident(incident_id).fork()
            staged = aside(lambda: staged_on(fork, kind, prepared.batches))
        command = _command(kind, prepared, asked.file, staged)
        command_id = asked.id if asked.id != "-" else secrets.token_hex(16)
        what = kind + digest + asked.model_dump_json()
        sent = Request(command_id, command.type, {}, attached=what)
        seq = post.run(incident_id, signed_in(), command, sent)
        if mappings and asked.columns:
            mappings.remember(kind, prepared.headings, prepared.columns)
        return seq

    @api.post("/imports/<kind>")
    def take(incident_id: str, kind: str) -> Json:
        _require_kind(kind)
        actor, asked, incident = signed_in(), import_options(), post.incident(incident_id)
        if actor.role not in importers(kind) or not is_cleared_for(kind, actor.role, actor.group):
            raise Forbidden("你的角色不能匯入這種資料", "your role may not import these")

        def told(share: float) -> None:
            progress[asked.id] = max(share, progress.get(asked.id, 0))

        with (
            spooled(MOST_MEGABYTES) as upload,
            one_large_file if upload.size > _LARGE_BYTES else nullcontext(),
        ):
            job = TableJob(
                database=post.log.engine.url,
                incident_id=incident_id,
                seq=incident.seq,
                kind=kind,
                choices=Choices(asked.sheet, asked.columns, asked.answers, asked.file),
                now=post.clock(),
                lang=language(),
                apply=asked.apply,
                skip_errors=asked.skip_errors,
                mappings=mappings,
                room=room_in_megabytes(),
                standing=post.gazetteer.folder,
            )
            try:
                prepared = READER_PROCESSES.run(job, upload.file, told)
                if not asked.apply:
                    return prepared.preview
                told(0.85)
                seq = store(incident_id, kind, asked, prepared, upload.digest)
                return prepared.preview | {"seq": seq}
            finally:
                progress.pop(asked.id, None)
                give_back_memory()

    @api.get("/imports")
    def how_far(incident_id: str) -> Json:
        """Returns an import's progress, which only the worker that is running it knows."""
        return {"progress": progress.get(request.args.get("id", ""))}

    @api.get("/lists/<kind>.<suffix>")
    def export(incident_id: str, kind: str, suffix: str) -> Response:
        _require_kind(kind, *PLAIN_LISTS)
        if suffix not in ("xlsx", "ods"):
            raise NotFound("格式是 xlsx 或 ods", "the format is xlsx or ods", "suffix")
        actor = signed_in()
        if not is_cleared_for(kind, actor.role, actor.group):
            raise Forbidden("你的角色看不到名冊", "your role may not see who is on the roll")
        w = printer.writer(post.incident(incident_id).seen_by(actor.role, actor.group), language())
        title = w.of((PLAIN_LISTS.get(kind) or IMPORTABLES[kind]).title)
        return sent(
            printer.file(incident_id, suffix, lambda: w.paper(title), lambda: [_sheet(w, kind)]),
            suffix,
        )

    @api.get("/layers")
    def points(incident_id: str) -> Response:
        incident, lang = post.incident(incident_id), language()
        if "since" in request.args:
            body = _points_since(incident, request.args["since"], lang)
            return Response(body, mimetype="application/json")

        def draw() -> bytes:
            found = layers(incident).items()
            return to_json(
                {
                    name: [(*each[:2], each.name.to(lang), each.urgent) for each in dots]
                    for name, dots in found
                }
            )

        return Response(incident.memo.get((points, lang), draw), mimetype="application/json")

    return api
