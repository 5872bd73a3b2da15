"""Reads one row of an imported table as a record."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

from forms.check_in import Resource, combined
from forms.damage.cases import Case, Progress
from forms.fields import Count, Declared, Problem, Record, Text
from forms.fields.districts import DISTRICTS, district_in, is_near_taipei
from forms.fields.names import name_key
from forms.fields.text import excerpt
from forms.quick.registers import Evacuation
from forms.supply.resources import kind_of
from forms.tables.cells import (
    Cell,
    Question,
    Reader,
    is_empty,
    is_error,
    text_of,
)
from forms.tables.headings import FLEETS, RESOURCE, resource_named
from forms.tables.positions import PositionReader, written_position
from forms.tables.result import Reading
from forms.tables.shapes import taipei_district
from forms.tables.values import TemplateRow, ValueReader

_IN_TAIPEI = {each.zh for each in DISTRICTS}
_FALSE = re.compile("誤報|謊報")
_REHEARSED = re.compile(r"演練|演習|測試|(?<![a-z])test(?![a-z])", re.IGNORECASE)


def refuse_misshapen(reading: Reading, cells: Sequence[Cell]) -> None:
    """Raises a Problem if a row has too many cells, or a formula's error in one that is read."""
    heads = reading.heads
    if any(not is_empty(each) for each in cells[len(heads.fields) :]):
        raise Problem(
            "欄位比標題列多，可能有沒加引號的逗號",
            "it has more cells than headings: look for a stray comma",
        )
    for name, heading, cell in zip(heads.fields, heads.texts, cells, strict=False):
        if name and is_error(cell):
            shown, error = excerpt(heading), text_of(cell)
            raise Problem(
                f"{shown}：儲存格是公式錯誤 {error}，請在試算表中修正",
                f"{shown}: the cell holds the error {error}. Correct it in the spreadsheet",
                name.partition(":")[0],
            )


class RowReader:
    def __init__(self, reading: Reading, body: Sequence[Sequence[Cell]], now: datetime) -> None:
        self._reading, self._kind, self._fields = reading, reading.kind, reading.heads.fields
        self._declared = reading.kind.record.declared()
        self._evacuated: Counter[str] = Counter()
        self._count = Reader(
            "", Declared(Count("", "", most=10**9), None), now, reading.require, {}
        )
        self._values = ValueReader(reading, body, now)
        self._position = PositionReader(reading)

    def count(self, cell: Cell) -> int | None:
        with suppress(Problem):
            return self._count(cell)  # type: ignore[no-any-return]
        return None

    def read(self, number: int, cells: Sequence[Cell]) -> tuple[Record, tuple[str, ...]] | None:
        """Returns a row's record and the names of the fields that the row gave.

        Returns None for a row that is left out. If that is for a problem, the reading gets a note.
        """
        reading = self._reading
        try:
            refuse_misshapen(reading, cells)
            given = {name: cell for name, cell in zip(self._fields, cells, strict=False) if name}
            values = self._values.read(number, given) | self._counted(cells, given)
            self._place(given, values)
            self._locate(number, given, cells, values)
            self._check_sums(number, given, values)
            record = self._record(number, values)
            self._check_running_sum(number, given, record)
            record = self._judged(record) if isinstance(record, Case) else record  # type: ignore[assignment]
            return (record, tuple(values)) if record else None
        except TemplateRow:
            reading.warn(
                number,
                None,
                "數字仍是 ○○，視為範本列，未匯入",
                "its figures are still ○○: a template's row, left out",
            )
        except Problem as problem:
            reading.refuse(number, problem)
        return None

    def _counted(self, cells: Sequence[Cell], given: dict[str, Cell]) -> dict[str, Any]:
        if RESOURCE not in given:
            return {}
        resources = list(self._values.one("resources", given.get("resources")) or ())
        for name, heading, cell in zip(
            self._fields, self._reading.heads.texts, cells, strict=False
        ):
            try:
                if name == RESOURCE and (count := self._count(cell)):
                    resources.append(Resource(name=resource_named(heading)[:120], count=count))
            except Problem as problem:
                raise problem.inside("resources", Text(heading, heading)) from None
        return {"resources": combined(_without_overlap(resources))}

    def _place(self, given: dict[str, Cell], values: dict[str, Any]) -> None:
        """Adds the row's district to `values`."""
        if "district" in self._declared:
            address = values.get("address") or values.get("place") or ""
            if district := taipei_district(values.get("district", "")) or district_in(address):
                values["district"] = district
            city = text_of(given.get("of_city"))[:10]
            if city and not re.match("[臺台]?北市|[臺台]北$|taipei|63(000)?$", city.lower()):
                values["district"] = city + values.get("district", "").removeprefix(city)

    def _locate(
        self, number: int, given: dict[str, Cell], cells: Sequence[Cell], values: dict[str, Any]
    ) -> None:
        """Adds the row's position to `values`.

        A row is worth having without its position, so a bad position is only a warning.
        """
        if not (written := written_position(given)):
            return None
        try:
            values["position"] = self._position(written, given, cells)
        except Problem as problem:
            zh, en = problem.message
            return self._reading.warn(number, "position", f"座標留空：{zh}", f"no position: {en}")
        if values.get("district") in _IN_TAIPEI and not is_near_taipei(values["position"]):
            shown, district = excerpt(written), values["district"]
            self._reading.warn(
                number,
                "position",
                f"座標 {shown} 離{district}很遠",
                f"{shown} is far from {district}",
            )
        return None

    def _record(self, number: int, values: dict[str, Any]) -> Record:
        for name, each in self._declared.items():
            if each.field.required and name not in values:
                raise Problem("必須填寫", "is required").inside(name, each.field.label)
        record = self._kind.record(**values)
        try:
            record.check()
        except Problem as problem:
            if problem.field != "ended_at":
                raise
            # A flood's people still count if its end time is wrong, so only that time is dropped.
            zh, en = problem.message
            self._reading.warn(
                number, "ended_at", f"{zh}；退水時間留空", f"{en}; the end is left blank"
            )
            del values["ended_at"]
            return self._kind.record(**values)
        return record

    def _check_sums(self, number: int, given: dict[str, Cell], values: dict[str, Any]) -> None:
        for name, parts in self._kind.sums.items():
            stated, added = (
                self.count(given.get(f"sum:{name}")),
                sum(values.get(each, 0) for each in parts),
            )
            split, rest = any(each in values for each in parts), self._kind.rests.get(name)
            if rest and rest in values:
                added, split = added + values[rest], True
            elif rest and (split or stated is not None):
                values.setdefault(rest, max((stated or 0) - added, 0))
            if stated not in (None, added) and (split or not rest):
                zh = f"合計寫 {stated:,}，但各欄相加是 {added:,}"
                en = f"its sum is given as {stated:,}, but its cells add to {added:,}"
                if not split:
                    raise Problem(f"{zh}，請填分項", f"{en}: fill in the parts", parts[0])
                self._reading.warn(number, None, zh, en)

    def _check_running_sum(self, number: int, given: dict[str, Cell], record: Record) -> None:
        if isinstance(record, Evacuation):
            place = name_key(record.district + record.village + record.place)
            self._evacuated[place] += record.actual or 0
            stated, added = self.count(given.get("sum:so_far")), self._evacuated[place]
            if stated not in (None, added):
                self._reading.warn(
                    number,
                    "actual",
                    f"累計寫 {stated:,}，但檔案中各次相加是 {added:,}。表上只加實際人數",
                    f"its running total is {stated:,}, but the file's rows add to {added:,}. "
                    "Only rows count",
                )

    def _judged(self, case: Case) -> Case | None:
        words = f"{case.description} {case.place}"
        if case.counts and _FALSE.search(words):
            asked = Text(
                "有些案件的描述寫著「誤報」，要怎麼處理？",
                "Some cases are described as false reports (誤報). Count them?",
            )
            options = {
                "mark": Text("標為誤報，不計入", "Mark them false"),
                "keep": Text("照檔案的狀態匯入", "Take them as they are"),
            }
            if self._reading.answer(Question("false", asked, options)) == "mark":
                case = case.model_copy(update={"status": Progress.FALSE})
        if _REHEARSED.search(words):
            asked = Text(
                "有些案件寫著「演練」或「測試」，要匯入嗎？",
                "Some cases mention a drill or a test. Import them?",
            )
            options = {
                "skip": Text("不匯入這些案件", "Leave them out"),
                "keep": Text("一起匯入", "Import them too"),
            }
            if self._reading.answer(Question("rehearsed", asked, options)) == "skip":
                return None
        return case


def _without_overlap(resources: list[Resource]) -> Iterator[Resource]:
    """Yields the resources, reducing each overall count by those that have their own columns.

    With 消防車 1 and 救護車 2, 車輛 5 becomes 車輛 2.
    """
    named = [each for each in resources if each.name.lower() not in FLEETS]
    yield from named
    for fleet in (each for each in resources if each not in named):
        listed = sum(
            each.count for each in named if kind_of(each.name) in FLEETS[fleet.name.lower()]
        )
        if fleet.count < listed:
            raise Problem(
                f"{fleet.name} {fleet.count} 少於各車種合計的 {listed}",
                f"{fleet.name} is {fleet.count}, but the other columns add to {listed}",
                "resources",
            )
        if fleet.count > listed:
            yield fleet.model_copy(update={"count": fleet.count - listed})
