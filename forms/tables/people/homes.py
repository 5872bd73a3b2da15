"""Works out each row's flat, from one cell or several, or from the rows above it."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import pairwise

from forms.fields import Problem, Text
from forms.fields.names import narrow
from forms.people.flats import HIGHEST, Flat, Home, read_flat
from forms.scene.casualties import Source
from forms.tables.cells import Cell, Question, is_nothing, text_of, written_out
from forms.tables.result import Reading

# A blank in one of these columns may stand for the cell above. The widest comes first.
_NESTED = ("carriage", "block", "floor", "household", "address", "flat")
_DITTO = re.compile(r"同上|同前|[〃\"”″]|ditto", re.IGNORECASE)
_ROOM = re.compile(r"(?:(?P<block>[AC-Z])-?|room |rm )?(?P<flat>(?P<floor>\d\d?)\d\d)(?:號?房|室)?")
_CODED = re.compile(
    r"(?:(?P<block>[A-Z])[ -]?)?(?P<floor>\d\d?)(?:[F樓]?[之-]|F(?=\w))(?P<flat>\w{1,3})"
)
_LETTERED = re.compile(r"(?P<block>)(?P<floor>\d\d?)(?P<flat>[A-EG-Z])[戶室]?")
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?月\d\d?日|\d\d?-[A-Z][a-z]{2}")
_BLANKS = Question(
    "blanks",
    Text(
        "有些列的棟、樓或戶是空白的，代表什麼？", "Some rows leave the flat blank. What is meant?"
    ),
    {"above": Text("與上一列相同", "That of the row above"), "unknown": Text("不詳", "Not known")},
)


def flat_in(text: str, *, lettered_blocks: bool = False) -> Flat:
    """Reads a cell that may hold a whole flat: A棟5樓之2, 5F-2, A-5-2, 5A, or room 201.

    B1-2 and B101 are in a basement, unless `lettered_blocks` says that the list has A1-2 too.
    """
    text = narrow(text).strip()
    if room := re.fullmatch(r"B((\d\d?)\d\d)", text):
        floor = int(room[2])
        return (
            Flat("B", floor or None, room[1])
            if lettered_blocks or floor > 4
            else Flat("", -floor or None, text)
        )
    whole = read_flat(text)
    if whole.floor and not (lettered_blocks and _CODED.fullmatch(text)):
        lettered = re.match(r"[AC-Z](?=[ -]?\d)|B(?=[ -]\d)", text)
        return whole._replace(block=whole.block or (lettered[0] if lettered else ""))
    rest = text.replace(whole.block, "").strip(" -") if whole.block else text
    found = _ROOM.fullmatch(rest.replace("Room", "room")) or _CODED.fullmatch(rest)
    if (found := found or _LETTERED.fullmatch(rest)) and 0 < int(found["floor"]) <= HIGHEST:
        return Flat(whole.block or found["block"] or "", int(found["floor"]), found["flat"])
    return Flat(whole.block, None, rest)


class HomeReader:
    """Reads the rows of one list in order, because a row may lean on those above it."""

    def __init__(
        self,
        reading: Reading,
        rows: Sequence[Mapping[str, Cell]],
        told: Source | None,
        now: datetime,
    ) -> None:
        self._reading, self._now, self._told = reading, now, told
        self._columns = [each for each in _NESTED if each in reading.heads.fields]
        self._above: dict[str, str] = {}
        self._section = Flat(read_flat(reading.sheet).block if "棟" in reading.sheet else "")
        written = [[text_of(row.get(name)) for name in self._columns] for row in rows]
        self._carried = self._written_once(written)
        self._lettered = any(
            re.match(r"[AC-Z](?:\d\d?[F樓之-]|\d{3})|B[5-9]\d\d", narrow(text_of(row.get("flat"))))
            for row in rows
        )

    def _written_once(self, rows: list[list[str]]) -> set[str]:
        """Returns the columns in which a blank is likely to stand for the cell above.

        A list that writes a flat out again for its second resident leaves a blank for not knowing.
        So does a program, whose headings are the names of our fields.
        """
        heads = self._reading.heads
        by_program = all(text == name for text, name in zip(*heads[2:], strict=True) if name)
        if by_program or self._told is Source.RELATIVES or "listing_code" in heads.fields:
            return set()
        pairs = list(pairwise(rows))
        return {
            name
            for at, name in enumerate(self._columns)
            if not any(one[at] and one[: at + 1] == other[: at + 1] for one, other in pairs)
        }

    def begin_section(self, flat: Flat) -> None:
        """Takes note of a line such as A棟 or 3樓, which heads the rows under it."""
        self._section, self._above = flat._replace(block=flat.block or self._section.block), {}

    def forget_above(self) -> None:
        """Keeps the rows under an unreadable one out of the flat that came before it."""
        self._above = {}

    def filled_in(self, given: Mapping[str, Cell]) -> dict[str, str]:
        """Returns the texts of a row's block, floor and so on, with those that it leaves out."""
        texts, same = {}, True
        for name in self._columns:
            text, above = text_of(given.get(name)), self._above.get(name, "")
            if _DITTO.fullmatch(text) or (
                same and above and not text and self._carries(name, given)
            ):
                text = above
            same = same and text == above
            texts[name] = text
        self._above = texts
        return {name: "" if is_nothing(text) else text for name, text in texts.items()}

    def _carries(self, name: str, given: Mapping[str, Cell]) -> bool:
        if "listing_code" in given:
            return False
        likely, asked = name in self._carried, self._reading.questions.get(_BLANKS.key)
        if not asked or (likely and asked.default != "above"):
            default = "above" if likely else "unknown"
            self._reading.questions[_BLANKS.key] = _BLANKS._replace(default=default)
        answer = self._reading.choices.answers.get(_BLANKS.key)
        return answer == "above" if answer in _BLANKS.options else likely

    def read(self, number: int, texts: Mapping[str, str], *, as_written: bool) -> Flat:
        block, floor, flat = (_bare(texts.get(name, "")) for name in ("block", "floor", "flat"))
        storey = self._storey(number, floor)
        if as_written:
            return Flat(block, storey.floor, flat)
        if _DATE.fullmatch(flat):
            self._reading.warn(
                number,
                "flat",
                f"戶別被試算表改成日期「{flat[:10]}」，已留空",
                f'a spreadsheet has turned the flat into the date "{flat[:10]}". It is left blank',
            )
            flat = ""
        within = flat_in(flat, lettered_blocks=self._lettered)
        if storey.floor and within.floor not in (None, storey.floor):
            within = Flat(flat=flat)  # Beside a floor of its own, 3-1 or 101 is only a flat's name.
        if block and within.block and Flat(block).key != Flat(within.block).key:
            within = within._replace(flat=f"{within.block}{within.flat}")
        home = completed(Flat(block), storey, within)
        return completed(home, self._addressed(texts.get("address", ""), home), self._section)

    def _storey(self, number: int, text: str) -> Flat:
        if not text:
            return Flat()
        with suppress(Problem):
            return Flat(floor=Home.declared()["floor"].read(text, self._now))
        if not (found := read_flat(text)).floor:
            self._reading.warn(
                number,
                "floor",
                f"樓層：看不懂「{text[:20]}」，已留空。請寫成 5、5F 或 B1",
                f'Floor: "{text[:20]}" is not like 5, 5F or B1. It is left blank',
            )
        return found

    def _addressed(self, address: str, home: Flat) -> Flat:
        # A guest's or a passenger's address is where they live, which is not at the scene.
        if self._told in (Source.HOTEL, Source.MANIFEST):
            return Flat()
        found = Flat(f"{address}號") if address.isdecimal() else read_flat(address)
        if home.floor and found.floor not in (None, home.floor):
            return Flat()
        # An official address on the ground floor names no floor.
        ground = self._told is Source.REGISTRY and found.block and address.endswith("號")
        return found._replace(floor=found.floor or (1 if ground else None))


def _bare(text: str) -> str:
    """Takes a spreadsheet's formatting off a number, so that room 1,203 or 1203.0 is 1203."""
    text = written_out(narrow(text).replace("−", "-"))
    found = re.fullmatch(r"(-?\d+|\d[,.\s]\d{3})(?:\.0{1,2})?", text)
    return re.sub(r"[,.\s]", "", found[1]) if found else text


def completed(*flats: Flat) -> Flat:
    """Takes each part from the first flat that has it."""
    return Flat(
        next((each.block for each in flats if each.block), ""),
        next((each.floor for each in flats if each.floor), None),
        next((each.flat for each in flats if each.flat), ""),
    )
