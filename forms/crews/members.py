"""The members of a unit, and how a list of their names is read."""

import re
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated

from pydantic import JsonValue

from forms.fields import Field, Lang, Line, Problem, Record, Rows, Text
from forms.fields.kinds import Json
from forms.fields.names import narrow

LONGEST_NAME, MOST_NAMES = 40, 500
_NAME = Line("", "", limit=LONGEST_NAME)
_HEADING = re.compile(r"姓\s*名|(?:full )?name", re.IGNORECASE)
_NUMBERING = re.compile(r"^\(?\d{1,3}[.)、]\s*(?=\D)")
_ONLY_A_NUMBER = re.compile(r"[\d\s()+#.-]*")


def _in_a_table(rows: list[list[str]]) -> list[str]:
    """Takes one person from each row: the cell under 姓名, or else every cell but the numbers."""
    for number, row in enumerate(rows):
        if columns := [at for at, cell in enumerate(row) if _HEADING.fullmatch(cell)]:
            return [each[at] for each in rows[number + 1 :] for at in columns if at < len(each)]
    return [" ".join(cell for cell in row if not _ONLY_A_NUMBER.fullmatch(cell)) for row in rows]


def _in_a_line(line: str) -> list[str]:
    pieces = re.split(r"[、,;\t]", _NUMBERING.sub("", line.strip()))
    words = line.split()
    # Spaces part Chinese names, but they also stand inside a Latin name and after a rank.
    spaced = all(not each.isascii() and len(each) > 1 for each in words) and (
        len(words) > 2 or all(len(each) == 3 for each in words)
    )
    return words if len(pieces) == 1 and spaced else pieces


def names_in_list(text: str) -> list[str]:
    """Splits typed or pasted names. Two people may share a name, so repeats are kept."""
    lines = [each for each in narrow(text).splitlines() if each.strip()]
    if len(lines) > 1 and any("\t" in each for each in lines):
        names = _in_a_table([[cell.strip() for cell in each.split("\t")] for each in lines])
    else:
        names = [name for each in lines for name in _in_a_line(each)]
    return [each for each in map(str.strip, names) if each and not _HEADING.fullmatch(each)]


@dataclass(frozen=True)
class Names(Field):
    """People's names, typed or pasted into one box. A program may send a list instead."""

    control = "prose"

    def read(self, typed: object, now: datetime) -> tuple[str, ...]:
        too_many = Problem(f"最多 {MOST_NAMES} 人", f"at most {MOST_NAMES} names")
        if isinstance(typed, str) and len(typed) > 200 * MOST_NAMES:
            raise too_many
        listed = names_in_list(typed) if isinstance(typed, str) else typed
        if not isinstance(listed, list):
            raise Problem("必須是文字或清單", "must be text or a list")
        if len(listed) > MOST_NAMES:
            raise too_many
        names = []
        for index, each in enumerate(listed):
            try:
                names.append(_NAME.read(each.get("name") if isinstance(each, dict) else each, now))
            except Problem as problem:
                place = Text(f"第 {index + 1} 人", f"name {index + 1}")
                raise problem.inside(str(index), place) from None
        return tuple(filter(None, names))

    def show(self, value: tuple[str, ...], lang: Lang) -> str:
        return Text("、", ", ").to(lang).join(value)

    def typed(self, value: tuple[str, ...]) -> JsonValue:
        return "\n".join(value)

    def schema(self) -> Json:
        return {"type": ["string", "array"], "maxItems": MOST_NAMES}


class MemberList(Record):
    members: Annotated[
        tuple[str, ...],
        Names(
            "隊員名單",
            "Members",
            private=True,
            hint=Text("可不填。一行一人，或直接貼上", "Optional. One to a line, or pasted"),
        ),
    ] = ()


class Member(Record):
    name: Annotated[
        str, Line("姓名或代號", "Name or code", required=True, limit=LONGEST_NAME, private=True)
    ]
    unit: Annotated[str, Line("單位", "Unit", required=True, picks="units")]
    unit_id: str = ""


class CrewMember(Record):
    """A member's place in a crew. The times are blank while they move with the crew."""

    name: Annotated[
        str, Line("姓名或代號", "Name or code", required=True, limit=LONGEST_NAME, private=True)
    ]
    member_id: Annotated[str, Line("隊員", "Member", hidden=True, limit=200)] = ""
    in_at: datetime | None = None
    out_at: datetime | None = None


class EarlierStay(Record):
    """A member's stay that ended before the crew's did, after which they went in again."""

    member_id: str
    in_at: datetime
    out_at: datetime


@dataclass(frozen=True, kw_only=True)
class Picked(Rows):
    """Members who are picked by tapping their names."""

    control = "members"

    def show(self, value: tuple[Record, ...], lang: Lang) -> str:
        return Text("、", ", ").to(lang).join(each.show("name", lang) for each in value)
