"""The `Writer` with which every paper is built, and the functions that freeze an issued paper."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Any, TypeVar

from forms.briefing import UNREPORTED
from forms.check_in import Unit
from forms.columns import Column, Columns, Value
from forms.cycle import Period
from forms.fields import Labelled, Lang, Record, Text
from forms.fields.times import clock_on, day_and_clock, roc
from forms.organisation import Group
from forms.staff.paper import Cell, Frozen, Paper, Section, Table
from state.decision import Decision
from state.features.cycle import cycle_of
from state.features.signatures import sign_off
from state.features.sites import site_names
from state.incident import Incident
from state.registers import PAPERS, PROFILE, SITES, TIMES
from state.roles import Role

T = TypeVar("T")

Cells = Mapping[str, Callable[[T], Value]]
Row = Sequence[object]  # each item is a Cell or plain text
_GAP = "＿＿＿"
# The suffix that is added to a paper's id for the staff's copy, which has the private fields.
_FOR_STAFF = ":staff"


@dataclass(frozen=True)
class Writer:
    """Formats the text, cells and tables of a paper for one incident, moment and language."""

    incident: Incident
    now: datetime
    lang: Lang
    past: bool = False
    ahead: Period | None = None  # a period that is being planned before it begins
    drill: bool = False  # marks a blank form as a drill's, which its empty incident cannot do
    unsigned: bool = False  # omits the signature boxes, so that the rest can be compared

    @property
    def blank(self) -> bool:
        """Whether the forms are blank, to fill in by hand.

        A blank form is printed from an incident that has no events.
        """
        return not self.incident.seq

    @property
    def period(self) -> Period | None:
        """The period that the paper is for, or None on a blank form.

        After the post is withdrawn, this stays the period in which it was withdrawn.
        """
        if self.blank:
            return None
        if self.ahead:
            return self.ahead
        withdrawn = self.incident.the(TIMES).withdrawn_at
        return cycle_of(self.incident).period_at(min(self.now, withdrawn or self.now))

    def say(self, zh: str, en: str) -> str:
        return zh if self.lang == "zh" else en

    def of(self, text: Text) -> str:
        return text.to(self.lang)

    def number(self, value: int | None) -> str:
        return _GAP if self.blank else "—" if value is None else f"{value:,}"

    def figure(self, value: int | None) -> str:
        """Formats a figure of the toll.

        An unreported one says so, as a dash could be read as zero.
        """
        unknown = value is None and not self.blank
        return self.of(UNREPORTED) if unknown else self.number(value)

    def when(self, moment: datetime | None) -> str:
        if self.blank:
            return self.say("＿＿年＿＿月＿＿日＿＿時＿＿分", "＿＿/＿＿/＿＿ ＿＿:＿＿")
        return roc(moment) if moment else "—"

    def time(self, moment: datetime) -> str:
        """Formats a time of day, with its date if that differs from the paper's date."""
        return clock_on(self.now, moment)

    def pair(self, label: Text | str, value: str) -> str:
        name = label if isinstance(label, str) else self.of(label)
        return name + self.say("：", ": ") + (value or ("" if self.blank else "—"))

    def facts(self, record: Record, *names: str, apart: str = "\n") -> str:
        """Formats fields as "label: value", leaving out any that are withheld from this reader."""
        lines = []
        for name in names:
            field, value = record.declared()[name].field, getattr(record, name)
            shown = self.when(value) if field.control == "moment" else record.show(name, self.lang)
            if self.incident.clearance or not field.private:
                lines.append(
                    self.pair(field.label, shown or (_GAP if self.blank and apart != "\n" else ""))
                )
        return apart.join(lines)

    def ticks(
        self, options: Iterable[Labelled], ticked: Iterable[Labelled], apart: str = "\n"
    ) -> str:
        chosen = set(ticked)
        return apart.join(
            f"{'■' if each in chosen else '□'} {self.of(each.label)}" for each in options
        )

    def resources(self, unit: Unit) -> str:
        listed = (f"{each.name} {each.count:,}" for each in unit.resources)
        return self.say("、", ", ").join(listed)

    def site(self, site_id: str) -> str:
        """Formats "Site: its name", or returns "" if there is no other site to tell it from."""
        names = site_names(self.incident)
        return self.pair(SITES.title, names[site_id]) if site_id in names and len(names) > 1 else ""

    def label(self, zh: str, en: str, **more: Any) -> Cell:
        return Cell(self.say(zh, en), style="label", **more)

    def box(self, zh: str, en: str, text: str, **more: Any) -> Cell:
        return Cell(text, self.say(zh, en), **more)

    def count(self, value: int | None, **more: Any) -> Cell:
        return Cell("" if self.blank else self.number(value), style="number", **more)

    def span(self, period: Period | None) -> str:
        if period is None:
            gap = self.say("＿月＿日＿時＿分", "＿＿/＿＿ ＿＿:＿＿")
            return f"{gap} – {gap}"
        name = self.say(f"第 {period.number} 期", f"Period {period.number},")
        return f"{name} {roc(period.start)} – {day_and_clock(period.end)}"

    def heading_row(self, period: Period | None, *more: str) -> Table:
        """Returns a form's top row, with the incident's name (災害名稱) and period (作業期間)."""
        name = self.pair(Text("災害名稱", "Incident"), self.incident.the(PROFILE).name)
        cells = [name, self.pair(Text("作業期間", "Period"), self.span(period)), *more]
        return table((4, 5, *(3 for _ in more)), [cells])

    def cell(self, value: Value, style: str = "") -> Cell:
        """Returns the cell that shows a column's value."""
        if isinstance(value, Cell):
            return value
        if isinstance(value, list):
            return Cell(lines(*(self.cell(each).text for each in value)))
        if isinstance(value, int) or (value is None and style == "number"):
            return self.count(value)
        if isinstance(value, datetime):
            return Cell(roc(value))
        text = self.of(value) if isinstance(value, Text) else "" if value is None else str(value)
        return Cell(text, style="number" if style == "number" else "")

    def head(self, columns: Columns[T]) -> list[Cell]:
        return [self.label(*(each.printed_heading or each.heading)) for each in columns.paper]

    def row(self, columns: Columns[T], item: T, cells: Cells[T] | None = None) -> list[Cell]:
        """Returns the cells of one item's row.

        `cells` maps a column's name to a function that gives its value in place of the column's
        own.
        """
        own = cells or {}
        return [
            self.cell(
                own[each.name](item) if each.name in own else each.read(item, self.lang), each.style
            )
            for each in columns.paper
        ]

    def table_of(
        self,
        columns: Columns[T],
        items: Iterable[T],
        cells: Cells[T] | None = None,
        *,
        then: Iterable[Row] = (),
        spare: int = 1,
        heading: str = "",
        empty: str = "",
    ) -> Table:
        """Returns a table with a row for each item, under a head that repeats on every page.

        The rows in `then`, such as totals, follow. A blank form gets `spare` rows to write in.
        """
        columns.require(cells or ())
        widths = [each.width for each in columns.paper]
        body = [*(self.row(columns, each, cells) for each in items), *then]
        if self.blank and not body:
            body = [[Cell(lines=2)] * len(widths)] * spare
        nothing = [[Cell(empty or self.say("無", "None"), across=len(widths))]]
        return table(widths, [self.head(columns), *(body or nothing)], head=1, heading=heading)

    if not TYPE_CHECKING:  # See forms/released.py.

        def listing(self, widths, heads, rows, *, spare=1, heading="", empty=""):
            columns = Columns(*(Column("", *each) for each in zip(heads, widths, strict=True)))
            return self.table_of(columns, (), then=rows, spare=spare, heading=heading, empty=empty)

    def signature(self, form: int, group: Group | None = None, site: str = "") -> Table:
        if self.unsigned:
            return table((), [])
        state = sign_off(self.incident, form, group, site)
        filled, signed = state.filled, state.signed
        mark = ""
        if signed:
            mark = f"{signed.record.name} {roc(signed.stamp.happened_at)}"
            mark += self.say("（簽名後有修改）", " (changed since)") if state.changed_since else ""
        cells = [
            self.box("填表人", "Filled by", filled.actor.name if filled else "", lines=1),
            self.box("組別/職稱", "Group or title", self.of(filled.actor.title) if filled else ""),
            self.box("日期/時間", "Date and time", roc(filled.recorded_at) if filled else ""),
            self.box("簽名", "Signature", mark),
        ]
        return table((2, 2, 2, 3.5), [cells])

    def paper(self, title: str, *sections: Section, text: str = "") -> Paper:
        profile, at = self.incident.the(PROFILE), roc(self.now)
        stamp = self.say(f"截至 {at}", f"As at {at}")
        if self.past:
            stamp = self.say(f"非即時：{at} 當時的紀錄", f"Not live: as recorded at {at}")
        return Paper(
            title,
            self.lang,
            profile.name,
            profile.drill or self.drill,
            "" if self.blank else stamp,
            sections,
            text,
        )


def table(widths: Sequence[float], rows: Iterable[Row], head: int = 0, heading: str = "") -> Table:
    cells = (
        tuple(each if isinstance(each, Cell) else Cell(str(each)) for each in row) for row in rows
    )
    return Table(tuple(widths), tuple(cells), head, heading)


def lines(*pieces: str) -> str:
    return "\n".join(filter(None, pieces))


def freeze(
    decision: Decision, paper_id: str, build: Callable[[Writer], Paper], reader: Role = Role.EOC
) -> None:
    """Builds a paper in both languages and stores it, with only what `reader` may see."""
    shown = decision.incident.seen_by(reader)
    languages: tuple[Lang, ...] = ("zh", "en")
    papers = tuple(build(Writer(shown, decision.now, lang)) for lang in languages)
    decision.save_record(PAPERS, paper_id, Frozen(papers=papers))


def freeze_with_staff_copy(
    decision: Decision, paper_id: str, build: Callable[[Writer], Paper]
) -> None:
    """Freezes a paper twice: for the EOC, and for staff with the phone numbers that they need."""
    freeze(decision, paper_id, build)
    freeze(decision, paper_id + _FOR_STAFF, build, Role.CHECK_IN)


def readers_copy(w: Writer, paper_id: str) -> Paper | None:
    return w.incident.frozen(paper_id + (_FOR_STAFF if w.incident.clearance else ""), w.lang)
