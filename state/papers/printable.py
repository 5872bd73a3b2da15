"""The `Printable` by which a subject declares a document, and the names that pages link to."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from forms.fields import Labelled
from forms.staff.paper import Paper
from state.incident import Incident
from state.papers.writer import Writer
from state.refusal import Conflict, NotFound
from state.registers import Register
from state.registry import Registry

MOST_PRINTED = 5000


class Document(Labelled):
    PLAN = "plan", "行動計畫", "Action plan"
    MINUTES = "minutes", "會議紀錄", "Minutes"
    HANDOVER = "handover", "交接紀錄", "Handover log"
    REPORT = "report", "通報", "Report"
    DRAFT = "draft", "通報草稿", "Draft report"
    PRESS = "press", "新聞摘要", "Press summary"
    VISITOR = "visitor", "首長簡報", "Visitor's page"
    ROSTER = "roster", "輪值表", "Duty roster"
    CHECKLISTS = "checklists", "檢核表", "Checklists"
    BLANK = "blank", "空白表單", "Blank forms"
    QUICK = "quick", "速報表", "Quick report"
    SOURCES = "sources", "速報數字的來源", "Sources of a quick report"
    CASES = "cases", "災情管制表", "Case control table"
    REVIEW = "review", "演練檢討報告", "After-action report"
    RESOURCES = "resources", "資源清冊", "Resource list"
    REQUESTS = "requests", "資源請求管制表", "Resource requests"
    CATALOGUE = "catalogue", "資源目錄", "Resource catalogue"
    TEAMS = "teams", "隊伍派遣表", "Teams"
    ROLL = "roll", "人員清點名冊", "Roll"
    TRANSPORT = "transport", "傷患後送紀錄", "Transport record"
    ENTRY_CONTROL = "entry-control", "熱區進出紀錄", "Entry control record"
    CITY = "city", "全市災情摘要", "City summary"
    SUBTOTALS = "subtotals", "全市合計與分項", "City total and its subtotals"
    RECEIVED = "received", "收到的文件", "Paper received"


@dataclass(frozen=True)
class Printable:
    """One kind of document, served as `documents/NAME.pdf` and `.odt`."""

    name: str
    # The second argument says which document of this kind: a period's number, a meeting's id or a
    # report's number.
    build: Callable[[Writer, str], Paper]
    # Lists that second argument for each document of this kind that goes into an archive.
    archived: Callable[[Writer], Iterable[str]] = lambda w: ()


DOCUMENTS: Registry[Printable] = Registry(
    lambda subject: ((each.name, each) for each in subject.all_papers)
)


def single(
    name: str,
    build: Callable[[Writer], Paper],
    archived: Callable[[Writer], object] = lambda w: False,
) -> Printable:
    """Declares a kind of document of which an incident has only one."""
    return Printable(name, lambda w, entry: build(w), lambda w: [""] if archived(w) else [])


def missing(name: Document) -> NotFound:
    return NotFound(
        f"找不到這份{name.label.zh}", f"there is no such {name.label.en.lower()}", "entry"
    )


def require_printable(incident: Incident, register: Register[Any]) -> None:
    if len(incident.unveiled(register)) > MOST_PRINTED:
        raise Conflict(
            f"超過 {MOST_PRINTED:,} 筆，請改用 XLSX 或 ODS",
            f"there are over {MOST_PRINTED:,} lines: take them as XLSX or ODS",
        )
