"""The routes that import tables, export lists as spreadsheets, and serve the map's layers."""

import gc
import hashlib
import secrets
import time
from typing import Annotated

from flask import Blueprint, Response, request
from pydantic import BaseModel, Field, ValidationError
from pydantic_core import to_json

from dashboard.exchange.readings import preview_json
from dashboard.exchange.tables import MOST_MEGABYTES, grids_of
from dashboard.guard import language, signed_in
from dashboard.routes.aside import Aside
from dashboard.routes.bodies import uploaded
from dashboard.routes.papers import sent
from dashboard.routes.printing import Printer
from forms.fields import Problem
from forms.fields.kinds import Json
from forms.fields.text import excerpt
from forms.quick.reports import Quick
from forms.staff.paper import DataTable
from forms.tables.kinds import IMPORTABLES
from forms.tables.reading import read_table
from forms.tables.result import Choices, Reading
from state.command import Request
from state.damage.layers import layers
from state.imports import Outcome, applying, importers, outcome_of, register_for
from state.papers.tables import list_table
from state.papers.writer import Writer
from state.plain_list import PLAIN_LISTS
from state.quick.tables import exported_table
from state.refusal import Conflict, Forbidden, NotFound


class Asked(BaseModel):
    """An import's options, which come as JSON in the query parameter `with`."""

    id: Annotated[str, Field(pattern=r"^[!-~]{1,128}$")] = "-"
    apply: bool = False
    file: str = ""
    sheet: str = ""
    columns: dict[int, str] = {}
    answers: dict[str, str] = {}
    skip_errors: bool = False


def _asked() -> Asked:
    try:
        return Asked.model_validate_json(request.args.get("with", "{}"))
    except ValidationError as error:
        name = excerpt(".".join(map(str, error.errors()[0]["loc"])))
        raise Problem(f"with：{name} 無效", f"with: {name} is not valid", "with") from None


def _require_kind(kind: str, *also: str) -> None:
    if kind not in (*IMPORTABLES, *also):
        names = ", ".join((*IMPORTABLES, *also))
        raise NotFound(f"種類是 {names} 之一", f"the kind is one of {names}", "kind")


def _require_settled(reading: Reading, asked: Asked) -> None:
    if reading.unanswered:
        raise Conflict(*reading.unanswered[0].text, "answers")
    for note in reading.notes:
        if note.level == "error" and not (asked.skip_errors and note.row):
            zh, en = (f"第 {note.row} 列：", f"Row {note.row}: ") if note.row else ("", "")
            raise Problem(zh + note.message.zh, en + note.message.en, note.field)


def _sheet(w: Writer, kind: str) -> DataTable:
    if kind in PLAIN_LISTS:
        return PLAIN_LISTS[kind].sheet(w)
    if kind not in list(Quick):
        return list_table(w, register_for(kind))
    table = exported_table(w.incident, Quick(kind), w.lang)
    return DataTable(Quick(kind).code, tuple(map(w.of, table.heads)), (table.total, *table.rows))


def blueprint(printer: Printer) -> Blueprint:
    api, post = (
        Blueprint("tables", __name__, url_prefix="/api/v1/incidents/<incident_id>"),
        printer.post,
    )
    aside = Aside()  # separate from the printer's, so that a report does not wait for an import
    progress: dict[str, float] = {}

    @api.post("/imports/<kind>")
    def take(incident_id: str, kind: str) -> Json:
        _require_kind(kind)
        actor, asked, incident = signed_in(), _asked(), post.incident(incident_id)
        if actor.role not in importers(kind):
            raise Forbidden("你的角色不能匯入這種資料", "your role may not import these")
        data = uploaded(MOST_MEGABYTES)
        choices, now = Choices(asked.sheet, asked.columns, asked.answers), post.clock()

        def work() -> tuple[Reading, Outcome]:
            def told(share: float) -> None:
                progress[asked.id] = 0.1 + 0.6 * share

            reading = read_table(grids_of(data), IMPORTABLES[kind], now, choices, told)
            return reading, outcome_of(incident.copy(incident.seq), reading, now)

        try:
            # Rows hold no reference cycles, so garbage collection while they are made would only
            # waste time.
            gc.disable()
            reading, outcome = aside(work)
            answer = preview_json(reading, language()) | {"counts": outcome.counts}
            if asked.apply:
                _require_settled(reading, asked)
                progress[asked.id] = 0.85
                time.sleep(0.001)  # lets waiting requests run before the import is stored
                what = kind + hashlib.sha256(data).hexdigest() + asked.model_dump_json()
                command = applying(reading, outcome, excerpt(asked.file))
                command_id = asked.id if asked.id != "-" else secrets.token_hex(16)
                answer["seq"] = post.run(
                    incident_id,
                    actor,
                    command,
                    Request(command_id, command.type, {}, attached=what),
                )
            return answer
        finally:
            gc.enable()
            progress.pop(asked.id, None)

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
        w = printer.writer(post.incident(incident_id).seen_by(actor.role, actor.group), language())
        title = w.of((PLAIN_LISTS.get(kind) or IMPORTABLES[kind]).title)
        return sent(
            printer.file(incident_id, suffix, lambda: w.paper(title), lambda: [_sheet(w, kind)]),
            suffix,
        )

    @api.get("/layers")
    def points(incident_id: str) -> Response:
        incident, lang = post.incident(incident_id), language()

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
