"""Forms and other documents as files."""

import io
import re
from datetime import datetime

from flask import Blueprint, Response, request, send_file

from dashboard.api import whole_number
from dashboard.guard import language, signed_in
from dashboard.routes.printing import MEDIA_TYPES, Printed, Printer
from forms.catalogue import TITLES, numbered
from forms.fields import Lang, Problem, Text
from forms.fields.times import read_time
from forms.staff.paper import Paper
from state.incident import Incident
from state.papers.catalogue import at_end_of, blank, document, form_paper, period_of
from state.papers.printable import DOCUMENTS, Document
from state.papers.tables import data_tables
from state.papers.writer import Writer
from state.refusal import Forbidden, NotFound
from state.roles import Role

FORM_SUFFIXES = ("pdf", "odt", "xlsx", "ods")
DOCUMENT_SUFFIXES = ("pdf", "odt", "txt")
_WITH_TEXT = (Document.REPORT, Document.DRAFT, Document.PRESS)


def _language() -> Lang:
    asked = request.args.get("lang", language())
    return "en" if asked == "en" else "zh"


def _moment(incident: Incident, now: datetime) -> datetime | None:
    if "at" not in request.args:
        return None
    try:
        # An unescaped + in an address arrives as a space.
        at = read_time(re.sub(r"(?<=:\d\d) (?=\d\d:?\d\d$)", "+", request.args["at"]), now)
    except Problem as problem:
        raise problem.inside("at", Text("時間", "at")) from None
    if at > now or not incident.seq_at(at):
        raise NotFound(
            "時間：當時沒有這個事件的紀錄",
            "at: nothing had been recorded by then, or it is still ahead",
            "at",
        )
    return at


def sent(printed: Printed, suffix: str) -> Response:
    response = send_file(io.BytesIO(printed.data), MEDIA_TYPES[suffix], download_name=printed.name)
    response.headers["Cache-Control"] = "no-store"
    if printed.missing:
        codes = (f"U+{ord(char):04X}" for char in printed.missing[:100])
        response.headers["X-Missing-Characters"] = " ".join(codes)
    return response


def blueprint(printer: Printer) -> Blueprint:
    api, post = (
        Blueprint("papers", __name__, url_prefix="/api/v1/incidents/<incident_id>"),
        printer.post,
    )

    def writer(incident_id: str) -> Writer:
        actor = signed_in()
        incident = post.incident(incident_id).seen_by(actor.role, actor.group)
        return printer.writer(incident, _language(), _moment(incident, post.clock()))

    @api.get("/forms/<int:number>.<suffix>")
    def form(incident_id: str, number: int, suffix: str) -> Response:
        if number not in TITLES or suffix not in FORM_SUFFIXES:
            raise NotFound(
                "表單是 1 到 9，格式是 pdf、odt、xlsx 或 ods",
                "forms are 1 to 9, as pdf, odt, xlsx or ods",
                "form",
            )
        w, wanted, period = writer(incident_id), whole_number("period"), None
        if request.args.get("blank", "0") != "0":
            w = blank(w)
        elif wanted is not None:
            present, period = w, period_of(w, wanted)
            # Form 9, the log, is not wound back to the end of the period, because it includes lines
            # that were back-dated or corrected afterwards.
            w = w if number == 9 else printer.aside(lambda: at_end_of(present, period))

        def build() -> Paper:
            return (
                form_paper(w, number, period)
                if suffix in ("pdf", "odt")
                else w.paper(w.of(numbered(number)))
            )

        return sent(
            printer.file(incident_id, suffix, build, lambda: data_tables(w, number, period)), suffix
        )

    @api.get("/documents/<name>.<suffix>")
    def other(incident_id: str, name: str, suffix: str) -> Response:
        if (
            name not in DOCUMENTS
            or suffix not in DOCUMENT_SUFFIXES
            or (suffix == "txt" and name not in _WITH_TEXT)
        ):
            raise NotFound("沒有這種文件或格式", "there is no such document or format", "document")
        if signed_in().role is Role.WALL:
            raise Forbidden("大螢幕不能下載文件", "the wall may not download documents")
        w, entry = writer(incident_id), request.args.get("entry", "")
        return sent(printer.file(incident_id, suffix, lambda: document(w, name, entry)), suffix)

    return api
