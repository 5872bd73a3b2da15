"""A quick report on paper, and where each of its figures comes from."""

from collections.abc import Sequence
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from forms.columns import Column, Columns
from forms.fields import Lang, Text
from forms.fields.districts import district_label
from forms.fields.times import roc
from forms.incident import Level
from forms.quick.reports import Quick, QuickReport
from forms.staff.paper import Cell, Paper, Section, Table
from state.city.wording import caveats
from state.incident import Incident
from state.papers.summary import sentences
from state.papers.totals import subtotals_paper
from state.papers.writer import Row, Writer, lines, table
from state.quick.figures import RETURNS, SOURCES, Figure, figures
from state.quick.tables import QuickTable, Value, quick_table
from state.registers import PROFILE

_NEVER_ADDED = Text(
    "某區有區級回報時，取回報與本所紀錄中較大者，不相加。",
    "Where a district has sent a return, the larger of it and our records is taken, never "
    "their sum.",
)
BASIS = {
    Quick.A1A: Text(
        "傷亡來自表單 1（列於指揮所所在的區）及未計入表單 1 的災情案件；其餘來自災情案件，"
        "誤報與重複不計。"
        f"建物案件未填戶數時算 1 戶。{_NEVER_ADDED.zh}",
        "Casualties are form 1's, in the post's district, and those of cases that are not "
        "counted there. "
        "The rest is from cases, without false reports or duplicates. A building with no household "
        f"count is one home. {_NEVER_ADDED.en}",
    ),
    Quick.A2A: Text(
        f"來自危險區登記。{_NEVER_ADDED.zh}", f"From the danger areas. {_NEVER_ADDED.en}"
    ),
    Quick.A3A: Text(
        "受困與救出來自表單 1，受困另加未計入表單 1 的案件；人車來自表單 8，含已離開的單位。"
        f"{_NEVER_ADDED.zh}",
        "Trapped and rescued are form 1's, plus the trapped of cases that are not counted there. "
        f"People and vehicles are form 8's, with units that have left. {_NEVER_ADDED.en}",
    ),
    Quick.A4A: Text(
        "總計即表單 1 的疏散人數。已回報而未登記地點的人，列為「未分列」。",
        "The total is form 1's evacuated. Those who were reported but are in no row are "
        '"Not itemised".',
    ),
    Quick.A5A: Text(
        "總計即表單 1 的收容安置人數。已回報而未登記收容所的人，列為「未分列」。"
        "已撤除者目前人數為 0。",
        "The total is form 1's sheltered. Those who were reported but are in no shelter's row are "
        '"Not itemised". A closed shelter holds nobody.',
    ),
    Quick.A7A: Text(
        "只來自志工服務登記，不加表單 8 的單位。",
        "From the volunteers alone. Form 8's units are not added.",
    ),
    Quick.A8A: Text(
        "只來自淹水登記，不加積淹水案件；這裡的受困與傷亡也不加到其他表。",
        "From the floods alone. Cases are not added, nor are these people added to other tables.",
    ),
}

_CITY_BASIS = Text(
    "全市合計：各指揮所與據點、應變中心自己的紀錄、區級回報。重複者只計一次。",
    "The city's total: posts and bases, the EOC's own records and districts' returns. What two of "
    "them count is counted once.",
)
# The figures of the city's total that each table shows.
_FIGURES_OF = {
    **{which: register.record.figures() for which, register in RETURNS.items()},
    Quick.A4A: ["evacuated"],
    Quick.A5A: ["sheltered"],
    Quick.A7A: ["volunteers"],
    Quick.A8A: ["floods"],
}
_BLANK = Cell()


def basis_of(which: Quick, level: Level) -> Text:
    return _CITY_BASIS if level is Level.EOC else BASIS[which]


def caveats_of(incident: Incident, which: Quick) -> list[Text]:
    """Returns what is unsettled or out of date in one of the EOC's tables."""
    return caveats(incident, 3, _FIGURES_OF[which]) if incident.level is Level.EOC else []


def _cell(value: Value) -> Cell:
    if isinstance(value, int | float):
        return Cell(f"{value:,.3f}".rstrip("0").rstrip("."), style="number")
    return Cell(roc(value) if isinstance(value, datetime) else value or "")


def _heads(heads: Sequence[Text], lang: Lang) -> list[Row]:
    split = [each.zh.partition(" ")[::2] if lang == "zh" else (each.en, "") for each in heads]
    under = [Cell(column, style="label") for _, column in split if column]
    top = [
        Cell(group, style="label", across=len(columns), down=1 if columns[0][1] or not under else 2)
        for group, columns in (
            (group, list(each)) for group, each in groupby(split, lambda pair: pair[0])
        )
    ]
    return [top, under] if under else [top]


def as_table(quick: QuickTable, lang: Lang, most: int | None = None) -> Table:
    def width(values: Sequence[Value], cells: Sequence[Cell]) -> float:
        longest = max([len(each.text) for each in cells], default=0)
        worded = any(isinstance(each, str) for each in values if each)
        return min(max(longest * (1 if worded else 0.55), 3.2 if lang == "zh" else 4.4), 9) + 0.8

    rows = (quick.total, *quick.rows[:most])
    heads = _heads(quick.heads, lang)
    body = [[_BLANK if each is None else _cell(each) for each in row] for row in rows]
    widths = list(map(width, zip(*rows, strict=True), zip(*body, strict=True)))
    body[0][0] = body[0][0]._replace(style="label")
    return table(widths, [*heads, *body], len(heads))


def quick_paper(w: Writer, which: Quick, report: QuickReport | None = None) -> Paper:
    title = w.of(which.heading)
    if report:
        kind = w.of(report.called())
        given = (
            report.agency,
            kind,
            report.reporter,
            report.reviewer,
            report.approver,
            report.phone,
        )
    else:
        given = ("", w.say("草稿，尚未核定", "A draft, not approved"), "", "", "", "")
    labels = (
        *(Text("填報機關", "Agency"), Text("速報別", "Report"), Text("速報人", "Reported by")),
        *(Text("審核人", "Reviewed by"), Text("核定人", "Approved by"), Text("聯絡電話", "Phone")),
        *(Text("災害名稱", "Incident"), Text("速報時間", "Time")),
    )
    values = (*given, w.incident.the(PROFILE).name, roc(report.issued_at if report else w.now))
    pairs = [w.pair(*each) for each in zip(labels, values, strict=True)]
    head = table(
        (5, 5, 3, 3), [[pairs[each] for each in row] for row in ((0, 6, 2, 3), (7, 1, 5, 4))]
    )
    sources = w.pair(Text("資料來源", "Sources"), w.of(basis_of(which, w.incident.level)))
    doubts = (sentences(w, w.of(each)) for each in caveats_of(w.incident, which))
    basis = table((1,), [[lines(*doubts, sources)]])
    body = as_table(quick_table(w.incident, which, w.lang), w.lang)
    name = f"{title} {w.of(report.called()).removeprefix(which.code).strip()}" if report else title
    return w.paper(name, Section(title, (head, body, basis), landscape=True))


def _explained(w: Writer, figure: Figure) -> str:
    said = []
    for source, label in SOURCES.items():
        shares = [each for each in figure.shares if each.source == source]
        named = ", ".join(
            f"{each.record} ({each.amount:,})" for each in shares[:200] if each.record
        )
        if shares:
            counted = (source == "return") == (
                figure.of(returned=True) >= figure.of(returned=False)
            )
            unused = "" if counted else w.say("（較小，不計）", " (smaller, not counted)")
            more = " …" if len(shares) > 200 else ""
            added = sum(each.amount for each in shares)
            said.append(f"{w.of(label)} {added:,}{unused}　{named}{more}".strip())
    return "\n".join(said)


class _Source(NamedTuple):
    district: str
    name: str
    figure: Figure


def sources_paper(w: Writer, which: Quick) -> Paper:
    title = w.say(f"{which.code} 各數字的來源", f"{which.code}: where each figure comes from")
    if w.incident.level is Level.EOC:
        return subtotals_paper(w, title, _FIGURES_OF[which])
    rows = (
        _Source(district, name, figure)
        for district, counts in (figures(w.incident, which) if which in RETURNS else {}).items()
        for name, figure in counts.items()
        if figure.value
    )
    columns = Columns[_Source](
        Column("district", Text("區", "District"), 2, lambda row: district_label(row.district)),
        Column(
            "name", Text("欄位", "Column"), 3.5, lambda row: RETURNS[which].record.label(row.name)
        ),
        Column("figure", Text("數字", "Figure"), 1.5, lambda row: row.figure.value),
        Column("from", Text("來自", "From"), 10, lambda row: _explained(w, row.figure)),
    )
    tables = (table((1,), [[w.of(BASIS[which])]]), w.table_of(columns, rows))
    return w.paper(title, Section(title, tables))
