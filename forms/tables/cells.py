"""Reads one cell of an imported table as a value.

A time that is typed into an editor can be completed from the present time. A file may be of any
age, so an incomplete or ambiguous time leads to a question instead.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from forms.damage.lists import PlaceKind, place_kind_in
from forms.damage.types import Category, category_in
from forms.fields import Choice, Count, Declared, Flag, Line, Moment, Problem, Rows, Text, Ticks
from forms.fields.names import name_key, narrow
from forms.fields.text import excerpt
from forms.fields.times import TAIPEI, is_undated, roc
from forms.supply.resources import Kind

Cell = str | int | float | bool | datetime | date | time | None
LEAVE_BLANK = Text("留空", "Leave it blank")


class Question(NamedTuple):
    key: str
    text: Text
    options: Mapping[str, Text]
    default: str = ""  # the answer that holds until somebody gives another
    optional: bool = False  # The dialog insists on an answer, but a program may leave it out.


class Unanswered(Problem):
    def __init__(self, question: Question) -> None:
        super().__init__(*question.text)
        self.question = question


class Placeholder(Problem):
    """Raised for a cell that holds ○○, which a template leaves where a value is to go."""


class Unlisted(Problem):
    """Raised for a class of place that we do not have. It is reported once for the whole file."""


Ask = Callable[[Question], str]  # returns the answer, or raises Unanswered

_NOTHING = re.compile(r"[-—–－]+|n/?a|null|不詳|未回報", re.IGNORECASE)
_ERROR = re.compile(
    r"#(?:REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|N/A|SPILL!|CALC!|ERROR!|GETTING_DATA)"
    r"|(?:Err|錯誤)[:：] ?[57]\d\d"
)
_PACKED_MOMENT = re.compile(
    r"(20\d\d|1[01]\d(?=\d{4}[ T]?\d{6}$))(\d\d)(\d\d)(?:[ T]?(\d\d):?(\d\d):?(\d\d)?)?",
    re.ASCII,
)
_MASKED = re.compile(r"[○〇Ｏ/:：\s]*○[○〇Ｏ/:：\s]*")
_NO_TIME = re.compile(r"[/\s]+(00:00)?")
_YEAR_LAST = re.compile(r"(\d{1,2})[/.-](\d{1,2})[/.-](\d{4})(?!\d)(.*)", re.ASCII)
_SECONDS = re.compile(r"(?<=\d:\d\d):([0-5]\d)(?:\.\d+)?(?!\d)", re.ASCII)
_SERIAL = re.compile(r"[3-7]\d{4}(\.\d+)?", re.ASCII)
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_NAMED_MONTH = re.compile(
    r"(?:(\d{1,2})[ -]([a-z]{3})[a-z]*|([a-z]{3})[a-z]*\.? (\d{1,2})),?[ -](\d{4}),?(.*)",
    re.IGNORECASE,
)
EXCEL_EPOCH = datetime(1899, 12, 30, tzinfo=TAIPEI)
_YES = re.compile(r"(?:[■☑☒✓]|<[^>]*checked[^>]*>)\s*(是|否)")
_FLAGS = dict.fromkeys(("是", "有", "y", "yes", "true", "1", "v", "✓", "■", "☑"), True)
_FLAGS |= dict.fromkeys(("否", "無", "n", "no", "false", "0", "□", "☐"), False)


def text_of(cell: Cell) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell).strip().strip("\ufeff\u200b")


def is_empty(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not text_of(cell))


def is_nothing(text: str) -> bool:
    return bool(_NOTHING.fullmatch(text))


def is_error(cell: Cell) -> bool:
    """Says whether a cell holds what a spreadsheet shows for a formula that failed."""
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell.strip()))


def yes_or_no(text: str) -> bool | None:
    return _FLAGS.get(narrow(text).lower())


def flag_words(value: bool) -> list[str]:
    return [word for word, meaning in _FLAGS.items() if meaning is value]


def day_order(cells: Sequence[Cell]) -> str:
    """Returns "day" or "month", whichever comes first in a column's dates.

    Returns "" if every date can be read either way, or if the dates disagree.
    """
    found = (_YEAR_LAST.match(narrow(each).strip()) for each in cells if isinstance(each, str))
    orders = {
        "day" if int(m[1]) > 12 else "month" for m in found if m and max(int(m[1]), int(m[2])) > 12
    }
    return orders.pop() if len(orders) == 1 else ""


class Reader(NamedTuple):
    """Reads the cells of one column."""

    name: str
    declared: Declared
    now: datetime
    ask: Ask
    spellings: Mapping[str, str]  # other names for a closed list's options, by their key
    order: str = ""
    answers: Mapping[str, str] = {}  # what the person has answered so far

    def __call__(self, cell: Cell) -> Any:
        """Returns the cell's value, or None if the cell is blank or says that there is none."""
        field, text = self.declared.field, text_of(cell)
        if not text:
            return None
        if isinstance(field, Line):
            tidy = _phone(text) if field.phone else text.replace("\xa0", " ")
            return field.read(tidy, self.now)
        if _MASKED.fullmatch(text):
            raise Placeholder(
                f"「{excerpt(text)}」是範本的佔位符號", f'"{excerpt(text)}" is a placeholder'
            )
        if _NOTHING.fullmatch(text):
            return None
        if isinstance(field, Moment):
            return self._moment(cell, narrow(text))
        if isinstance(field, Ticks):
            pieces = filter(None, map(str.strip, _APART.split(narrow(text[:4000]))))
            ticked = {self._choice(field, each) for each in pieces}
            return tuple(option for option in field.of if option in ticked)
        if isinstance(field, Choice):
            return self._choice(field, text)
        if isinstance(field, Flag):
            return _flag(text)
        if isinstance(field, Rows):
            return None if text == "無" else field.read(_resources(text), self.now)
        if isinstance(field, Count):
            text = _count(text)
        return field.read(written_out(text), self.now)

    def _choice(self, field: Choice, text: str) -> Any:
        try:
            return Choice.read(field, self.spellings.get(name_key(text), text), self.now)
        except Problem:
            shown, options = excerpt(text), {each.value: each.label for each in field.of}
        answered = f"{self.name}:{shown}" in self.answers
        if field.of is Category and not answered and (category := category_in(text[:40])):
            return category
        if field.of is PlaceKind and not answered:
            # Lists class their places in countless ways, and the class changes no figure.
            if kind := place_kind_in(text[:40]):
                return kind
            raise Unlisted(f"沒有「{shown}」這個類別", f'"{shown}" is not one of our kinds')
        asked = Text(f"{field.zh}「{shown}」是哪一種？", f'{field.en}: which is "{shown}"?')
        options |= {} if field.required else {"-": LEAVE_BLANK}
        answer = self.ask(Question(f"{self.name}:{shown}", asked, options))
        return None if answer == "-" else field.of(answer)

    def _moment(self, cell: Cell, text: str) -> datetime | None:
        if _NO_TIME.fullmatch(text):
            return None
        if _SERIAL.fullmatch(text):
            cell = EXCEL_EPOCH + timedelta(seconds=round(float(text) * 86400))
        if isinstance(cell, datetime):
            whole = cell + timedelta(microseconds=500_000)
            text = whole.replace(microsecond=0, tzinfo=cell.tzinfo or TAIPEI).isoformat()
        if packed := _PACKED_MOMENT.fullmatch(text):
            clock = ":".join(filter(None, packed.groups()[3:]))
            text = f"{packed[1]}/{packed[2]}/{packed[3]} {clock}".strip()
        if named := _NAMED_MONTH.fullmatch(text):
            month = (named[2] or named[3]).lower()
            if month in _MONTHS:
                text = f"{named[5]}/{_MONTHS.index(month) + 1}/{named[1] or named[4]} {named[6]}"
        if found := _YEAR_LAST.match(text):
            first, second, year, rest = found.groups()
            day_first = int(first) > 12 or (
                int(second) <= 12 and first != second and self._day_first(text)
            )
            text = (
                f"{year}/{second}/{first}{rest}" if day_first else f"{year}/{first}/{second}{rest}"
            )
        if is_undated(text):
            text = f"{self._day(text)} {text}"
        seconds = _SECONDS.search(text)
        moment: datetime = self.declared.field.read(_SECONDS.sub("", text), self.now)
        return moment + timedelta(seconds=int(seconds[1]) if seconds else 0)

    def _day_first(self, text: str) -> bool:
        shown = excerpt(text)
        asked = Text(
            f"「{shown}」是先寫月還是先寫日？", f'In "{shown}", is the month or the day first?'
        )
        options = {"month": Text("月/日/年", "Month first"), "day": Text("日/月/年", "Day first")}
        return (self.order or self.ask(Question("order", asked, options))) == "day"

    def _day(self, text: str) -> str:
        days = [self.now - timedelta(days=back) for back in range(7)]
        options = {f"{each.astimezone(TAIPEI):%Y-%m-%d}": roc(each).split()[0] for each in days}
        asked = Text(
            f"「{excerpt(text)}」沒有日期，是哪一天？",
            f'"{excerpt(text)}" has no date: which day is it?',
        )
        return self.ask(
            Question("day", asked, {key: Text(day, day) for key, day in options.items()})
        )


def written_out(text: str) -> str:
    """Writes scientific notation out in full: 1.2E+03 becomes 1200."""
    return (
        f"{Decimal(text):f}"
        if re.fullmatch(r"\d(\.\d{1,17})?[eE][+-]?0*\d", text, re.ASCII)
        else text
    )


def _count(text: str) -> str:
    if re.fullmatch(r"[1-9]\d{0,2}\.000", text):
        raise Problem(
            f"「{text}」的點是千分位還是小數點？請去掉",
            f'is the point in "{text}" for thousands? Take it out',
        )
    return (
        "0"
        if text == "無"
        else re.sub(r"(?<=\d)[ \xa0\u202f'](?=\d{3}(?!\d))|(?<=\d)[處次案]$", "", text)
    )


def _phone(text: str) -> str:
    """Restores the leading zero that a spreadsheet drops from a phone number like 0912345678."""
    digits = narrow(text).removeprefix("'")
    if re.fullmatch(r"\d(\.\d+)?e\+?\d+", digits, re.IGNORECASE):
        raise Problem(
            f"「{text}」被試算表改成科學記號，號碼已不完整",
            f'a spreadsheet has turned the number into "{text}", and digits are lost',
        )
    if re.fullmatch(r"[2-9]\d{8}|9\d\d-\d{3}-?\d{3}", digits):
        return f"0{digits}"
    return f"+{digits}" if re.fullmatch(r"886\d{8,9}", digits) else digits


def _flag(text: str) -> bool | None:
    if ticked := _YES.findall(text):
        text = "".join(ticked)
    elif "是" in text and "否" in text:
        return None
    if yes_or_no(text) is None:
        raise Problem(
            f"「{excerpt(text)}」不是「是」或「否」", f'"{excerpt(text)}" is neither yes nor no'
        )
    return yes_or_no(text)


_APART = re.compile(r"(?:[、;\n]|,(?!\d{3}(?!\d)))(?![^(]*\))")
_COUNTED = re.compile(
    r"(?P<name>.+?)(?:\s*[x×*:]\s*(?<![a-z]x)|\s+|(?<=[^\x00-\x7f]))(?P<count>\d[\d,]*)\s*[輛台臺部艘組具隊隻支個件套頂箱架]?"
    r"\s*(?P<aside>\(.*\))?\s*(?:〔(?P<kind>.+)〕)?",
    re.IGNORECASE,
)
_COUNT_FIRST = re.compile(r"(?P<count>\d+)\s*(?:[輛台臺部艘組具隻]|[x× ])\s*(?P<name>\D.*)")


def _resources(text: str) -> list[dict[str, str]]:
    """Parses a list such as 消防車 24、挖土機1輛(PC-120) into rows of resources.

    Our own exports add the kind that a resource counts as in 〔〕, if somebody chose it.
    """
    rows = []
    for piece in filter(None, map(str.strip, _APART.split(narrow(text[:4000])))):
        found = _COUNTED.fullmatch(piece) or _COUNT_FIRST.fullmatch(piece)
        if not found:
            raise Problem(
                f"「{excerpt(piece)}」沒有數量，請寫成如「消防車 2」",
                f'"{excerpt(piece)}" has no count: write it like "Fire engine 2"',
            )
        given = found.groupdict()
        kind = given.get("kind") or ""
        name = given["name"].strip() + (given.get("aside") or "")
        rows.append({"name": name, "count": given["count"], "kind": kind})
    return rows


def kind_mark(kind: Kind) -> str:
    return f"〔{kind.label.zh}〕"
