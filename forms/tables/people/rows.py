"""Reads the rows of a list of people. A row may give one listing, several or none."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from typing import Any

from forms.fields import Problem, Text
from forms.fields.names import narrow
from forms.fields.text import excerpt
from forms.people.flats import Flat, read_flat
from forms.people.transport import Admission
from forms.scene.casualties import Casualty, Source
from forms.tables.cells import Cell, Question, is_empty, is_nothing, text_of
from forms.tables.kinds import PEOPLE
from forms.tables.people.homes import HomeReader, completed, flat_in
from forms.tables.people.names import Named, people_in, speaks_of_others
from forms.tables.people.particulars import age_from_birth, age_in, colour_in, is_foreign, sex_in
from forms.tables.people.vocabulary import MOST_PEOPLE, source_told
from forms.tables.result import Reading, Row
from forms.tables.rows import refuse_misshapen
from forms.tables.values import ValueReader

SOURCE = Question(
    "source",
    Text("這份名單是誰提供的？", "Whose list is this?"),
    {each.value: each.label for each in Source},
    optional=True,
)
# In a row with several names, these are taken to be the first person's.
_OWN = ("sex", "age", "id_number")
_MOST_COMPANIONS = 20
_PLAIN_REMARK = re.compile("備註|備考|附註|說明|remarks?|notes?|comments|", re.IGNORECASE)
_PHONE = re.compile(r"(?<!\d)09\d\d-?\d{3}-?\d{3}(?!\d)")
_SUMMARIES = {
    "nobody": Text("沒有姓名，未匯入", "no name, so left out"),
    "several": Text("一格有幾個姓名，已分成幾個人", "several names in a cell, listed one by one"),
    "companions": Text(
        "人數多於姓名，其餘的人以「同行」列入",
        "more people than names; the rest are listed as 同行 (companions)",
    ),
    "unnamed": Text(
        "人數多於姓名，只列入有姓名的人", "more people than names; only the named are listed"
    ),
}


def too_many() -> Problem:
    return Problem(
        f"檔案：一份名單最多 {MOST_PEOPLE:,} 人，請只留下災點的住戶或乘客",
        f"File: a list may have at most {MOST_PEOPLE:,} people. Keep only those at the scene",
        "file",
    )


class PeopleReader:
    def __init__(self, reading: Reading, body: Sequence[Sequence[Cell]], now: datetime) -> None:
        self._reading, self._fields, self._now = reading, reading.heads.fields, now
        self._values = ValueReader(reading, body, now)
        self._rows_with: dict[str, list[int]] = defaultdict(list)
        told = source_told(reading.title, reading.heads.texts)
        self._homes = HomeReader(reading, [self._given(e) for e in body if any(e)], told, now)
        named = reading.choices.answers.get("list_name") or reading.choices.file
        self._list_name = "".join(filter(str.isprintable, named))[:120]
        self._source = Source.OTHER
        if reading.kind is PEOPLE and "source" not in self._fields:
            self._source = Source(reading.answer(SOURCE._replace(default=told or "")) or "other")

    def _given(self, cells: Sequence[Cell]) -> dict[str, Cell]:
        blanks: dict[str, Cell] = dict.fromkeys(filter(None, self._fields))
        return blanks | {name: e for name, e in zip(self._fields, cells, strict=False) if name}

    def _under(self, target: str, cells: Sequence[Cell]) -> Iterator[tuple[str, str]]:
        """Yields the heading and the text of each filled cell that is read as `target`."""
        for heading, name, cell in zip(*self._reading.heads[2:], cells, strict=False):
            if name == target and (text := text_of(cell)) and not is_nothing(text):
                yield heading, text

    def rows(self, number: int, cells: Sequence[Cell]) -> list[Row]:
        """Returns a row's listings. If it has a problem, the reading gets a note instead."""
        if self._fields == ["name"] and cells[1:]:  # A lone column's commas are part of its cells.
            cells = [", ".join(filter(None, map(text_of, cells)))]
        try:
            refuse_misshapen(self._reading, cells)
            read = self._listings if self._reading.kind is PEOPLE else self._admissions
            rows = list(read(number, cells, self._given(cells)))
        except Problem as problem:
            self._reading.refuse(number, problem)
            self._homes.forget_above()
            return []
        if len(self._reading.rows) + len(rows) > MOST_PEOPLE:
            raise too_many()
        return rows

    def sum_up(self) -> None:
        """Adds one warning for each thing that many rows may have in common."""
        for key, numbers in self._rows_with.items():
            shown = ", ".join(map(str, numbers[:12])) + "…" * (len(numbers) > 12)
            (zh, en), count = _SUMMARIES[key], len(numbers)
            self._reading.warn(
                None, "name", f"{count:,} 列{zh}（第 {shown} 列）", f"{en} (rows {shown})"
            )
        if any(row.asides.get("status") for row in self._reading.rows):
            self._reading.warn(
                None,
                "stated_status",
                "名單上的狀態只存為附註，不會改變任何人的狀態。新列入的人都是「失聯」，請到名冊標記",
                "the list's status is kept only as a remark, and changes nobody's status. "
                "Everybody new is unconfirmed until marked on the roll",
            )

    def _whole_name(self, given: dict[str, Cell]) -> str:
        surname, first = (text_of(given.get(each)) for each in ("surname", "given_name"))
        chinese = re.fullmatch(r"[○〇\u3400-\u9fff]+", surname + first)
        return text_of(given.get("name")) or (surname + first if chinese else f"{first} {surname}")

    def _particulars(self, number: int, given: dict[str, Cell]) -> dict[str, Any]:
        """Takes the sex and the age out of `given`, and returns those that can be read."""
        readers: tuple[tuple[str, str, Callable[[Cell], object]], ...] = (
            ("sex", "sex", lambda cell: sex_in(text_of(cell))),
            ("born", "age", lambda cell: age_from_birth(cell, self._now)),
            ("age", "age", lambda cell: age_in(text_of(cell))),
        )
        values = {}
        for column, name, read in readers:
            cell = given.pop(column, None)
            if is_empty(cell) or is_nothing(text_of(cell)):
                continue
            if (value := read(cell)) is not None:
                values[name] = value
            else:
                (zh, en), shown = Casualty.label(name), excerpt(text_of(cell))
                self._reading.warn(
                    number,
                    name,
                    f"{zh}：看不懂「{shown}」，已留空",
                    f'{en}: "{shown}" cannot be read. It is left blank',
                )
        return values

    def _remarks(self, cells: Sequence[Cell], *targets: str) -> list[str]:
        return [
            text if target == "condition" or _PLAIN_REMARK.fullmatch(head) else f"{head}：{text}"
            for target in targets
            for head, text in self._under(target, cells)
        ]

    def _admissions(
        self, number: int, cells: Sequence[Cell], given: dict[str, Cell]
    ) -> Iterator[Row]:
        own, remarks = self._particulars(number, given), self._remarks(cells, "condition", "remark")
        if colour := colour_in(text_of(given.pop("triage", None))):
            own["triage"] = colour
        else:
            remarks = self._remarks(cells, "triage") + remarks
        given |= {"name": self._whole_name(given).strip(), "condition": "；".join(remarks)}
        values = self._values.read(number, given) | own
        record = Admission.model_validate({"hospital": ""} | values)
        record.check()
        yield Row(number, number, record, tuple(values))

    def _people(self, number: int, cells: Sequence[Cell], given: dict[str, Cell]) -> list[Named]:
        first = self._whole_name(given).strip()
        if text_of(given.get("listing_code")):
            return [Named(first)]
        texts = [first, *(text for _, text in self._under("housemates", cells))]
        by_cell = [people_in(each[:2000]) for each in texts]
        people = by_cell[0]
        for others in by_cell[1:]:  # The household's column may name its head again.
            people = people + [e for e in others if e.name not in {each.name for each in people}]
        for flat, text in self._under("flat_residents", cells):
            by_cell.append([each._replace(flat=flat) for each in people_in(text[:2000])])
            people = people + by_cell[-1]
        if any(len(each) > 1 for each in by_cell):
            self._rows_with["several"].append(number)
        counted = re.match(r"\d{1,4}", narrow(text_of(given.get("head_count"))))
        unnamed = int(counted[0]) - len(people) if counted else 0
        if 0 < unnamed <= _MOST_COMPANIONS and people and people[0].name:
            self._rows_with["companions"].append(number)
            lead = people[0].name[:40]
            return people + [Named(f"{lead} 同行 {each + 1}") for each in range(unnamed)]
        if unnamed > 0 or any(map(speaks_of_others, texts)):
            self._rows_with["unnamed"].append(number)
        return people

    def _listings(
        self, number: int, cells: Sequence[Cell], given: dict[str, Cell]
    ) -> Iterator[Row]:
        filled, code = list(filter(None, map(text_of, cells))), text_of(given.get("listing_code"))
        if len(filled) == 1 and (section := _section(filled[0])):
            self._homes.begin_section(section)
            return
        texts, people = self._homes.filled_in(given), self._people(number, cells, given)
        own = self._particulars(number, given)
        if not (code or any(each.name for each in people)):
            if not (own or text_of(given.get("id_number"))):
                self._rows_with["nobody"].append(number)
                return
            zh, en = "沒有姓名，以「姓名不詳」列入", "there is no name, so it is listed without one"
            self._reading.warn(number, "name", zh, en)
        home = self._homes.read(number, texts, as_written=bool(code))
        remarks = self._remarks(cells, "condition", "remark", *["stated_status"] * (not code))
        family = (text_of(given.get(each)) for each in ("family", "family_phone"))
        given |= {
            "place": _place(given, texts),
            "household": texts.get("household"),
            "family": " ".join(filter(None, family)),
        }
        asides = {
            "code": code,
            "status": next((text for _, text in self._under("stated_status", cells)), ""),
            "site": text_of(given.get("site")),
        }
        for index, (name, aside, headed) in enumerate(people or [Named("")]):
            flat = (
                completed(beside, home)
                if (beside := read_flat(aside)).floor and not home.flat
                else home
            )
            flat = completed(flat, flat_in(headed))
            cells_of_one = given | flat._asdict()
            cells_of_one |= {"name": name, "condition": "；".join(filter(None, [aside, *remarks]))}
            if (phone := _PHONE.search(aside)) and is_empty(given.get("phone")):
                cells_of_one["phone"] = phone[0]
            values = {"source": self._source} | self._values.read(number, cells_of_one) | own
            values = {"list_name": self._list_name} | values
            if "foreign" not in given and not is_nothing(values.get("nationality") or "-"):
                values |= {"foreign": True} if is_foreign(values["nationality"]) else {}
            values = {key: each for key, each in values.items() if not (index and key in _OWN)}
            stated = tuple(each for each in values if each not in ("source", "list_name"))
            yield Row(number, (number, index), Casualty.model_validate(values), stated, asides)


def _section(text: str) -> Flat | None:
    """Returns the block or floor that a line names, if it says nothing else."""
    bare = narrow(text).strip("【】[]():= -")
    found = read_flat(bare) if len(bare) < 12 else Flat()
    alone = not any(each.name for each in people_in(bare))
    return found if any(found) and alone else None


def _place(given: dict[str, Cell], texts: dict[str, str]) -> str:
    """Joins a stated place, a carriage and seat, and an address."""
    stated, seat = (text_of(given.get(each)) for each in ("place", "seat"))
    carriage, address = (texts.get(each, "") for each in ("carriage", "address"))
    carriage += "車" * carriage.isdecimal()
    seat += "號" * seat.isdecimal()
    return " ".join(filter(None, (stated, carriage, seat, address * (not address.isdecimal()))))
