"""Reads the cells of one inject, apart from its time."""

import re
from collections.abc import Container, Mapping
from functools import cache

from forms.drill import Inject
from forms.expected_responses import RESPONSES, response_named, response_within
from forms.fields import Problem, Text
from forms.fields.kinds import Json
from forms.fields.names import name_key, narrow
from forms.fields.text import excerpt
from forms.organisation import CHARTERS, Group
from forms.tables.cells import Cell, Question, is_nothing, text_of, yes_or_no
from forms.tables.inject_times import read_span
from forms.tables.result import Reading

_LONGEST_TITLE = 120
_SHORT_TITLE = 30
_EVERYONE = (
    "全體|全體人員|全部|各組|各單位|各編組|各功能編組|所有單位|所有參演人員|指揮所|前進指揮所|未指定|無|"
    "all|all groups|all players|all trainees|everyone|not set|none"
)
# The commander is in no group, and is told of every inject. One for planning goes to nobody else.
_COMMANDER = "指揮官|副指揮官|現場指揮官|指揮組|指揮幕僚|commander|incident commander"
_FOR_THE_COMMANDER = "commander"
ON_CALL = re.compile(
    r"備用|備用狀況|保留|視情況|視狀況|視需要|隨機|臨機|待命|held?|hold|on call|contingency|tb[da]",
    re.IGNORECASE,
)


@cache
def _groups() -> dict[str, str]:
    """Maps the name of a group, of a function or of its lead agency to the group.

    A name for everybody maps to "".
    """
    known = dict.fromkeys(_EVERYONE.split("|"), "")
    known |= dict.fromkeys(_COMMANDER.split("|"), _FOR_THE_COMMANDER)
    # An agency that leads several functions belongs to the last. The fire department's is rescue.
    for seat, charter in CHARTERS.items():
        if charter.group:
            within = (*seat.label, f"{seat.label.zh}組", *charter.agency)
            known |= dict.fromkeys(within, charter.group.value)
    for group in Group:
        names = (*group.label, group.label.zh.removesuffix("組"), f"{group.label.en} group")
        known |= dict.fromkeys((*names, group.value), group.value)
    known["計劃組"] = Group.PLANNING.value
    return {name_key(name): group for name, group in known.items()}


def _group(reading: Reading, row: int, text: str) -> str:
    """Returns the group that a cell names, and asks about a name that is not known."""
    names = re.split(r"[、,;/\n及與]| and ", narrow(text))
    keys = (name_key(each[:80]).removeprefix("臺北市") for each in names)
    known = [_groups()[key] for key in keys if key in _groups()]
    if "" in known:
        return ""
    if groups := list(dict.fromkeys(each for each in known if each != _FOR_THE_COMMANDER)):
        if len(groups) > 1:
            first = Group(groups[0]).label
            reading.warn(
                row,
                "to",
                f"對象：只提醒{first.zh}，其他組在「演練」頁也看得到",
                f"For: only {first.en} is alerted. The others can read it under Drill",
            )
        return groups[0]
    if known:
        return Group.PLANNING.value
    shown = excerpt(" ".join(text.split()))
    asked = Text(f"對象「{shown}」是哪一組？", f'Which group is "{shown}"?')
    options = {each.value: each.label for each in Group} | {
        "none": Text("所有參演人員", "All trainees")
    }
    answer = reading.answer(Question(f"to:{shown}", asked, options))
    return answer if answer and answer != "none" else ""


def _title_from(text: str) -> str:
    first = re.split(r"[\n。；;]|\. |(?<=[！!？?])", text.strip(), maxsplit=1)[0].strip() or text
    if len(first) > _SHORT_TITLE:
        first = re.sub(r"[，,][^，,]*$", "", first[:_SHORT_TITLE]) + "…"
    return first


def _words(title: str, text: str) -> Json:
    """Returns the title and the text. Many tables have one column for the two."""
    if len(title) > _LONGEST_TITLE or ("\n" in title and not text):
        title, text = "", "\n".join(filter(None, (title, text)))
    if title:
        return {"title": title, "text": text}
    title = _title_from(text)
    return {"title": title, "text": "" if text.rstrip("。.") == title else text}


def _held(text: str) -> bool:
    held = bool(ON_CALL.fullmatch(text)) or yes_or_no(text)
    if held is None:
        shown = excerpt(text)
        raise Problem(f"「{shown}」請改成是或否", f'"{shown}" must be yes or no')
    return held


def _response_in(reading: Reading, row: int, words: str) -> str:
    found, shown = response_within(words), excerpt(" ".join(words.split()))
    if found:
        name = RESPONSES[found]
        zh, en = f"以「{name.zh}」計分", f'is scored as "{name.en}"'
    else:
        zh, en = (
            "沒有畫面上的名稱，只需回報處置",
            "names nothing on the screen, so a written answer counts",
        )
    reading.warn(
        row,
        "expects",
        f"預期處置：「{shown}」{zh}。原文在管制官備註",
        f'Expected response: "{shown}" {en}. The words are kept in the controller\'s notes',
    )
    return found or ""


def typed_inject(
    reading: Reading, row: int, cells: Mapping[str, Cell], commands: Container[str]
) -> Json:
    """Returns a row's values as an editor would send them, without its minute.

    Planners describe the expected response in their own words. The first response that the words
    name is expected, and the words go into the controller's notes, so that they are not lost.
    """
    texts = {name: text_of(cell) for name, cell in cells.items()}
    given = {name: text for name, text in texts.items() if text and not is_nothing(text)}
    typed = _words(texts.get("title", ""), texts.get("text", ""))
    typed |= {"notes": texts.get("notes", ""), "sheet": given.get("sheet", "")}
    if "to" in given:
        typed["to"] = _group(reading, row, given["to"])
    expects = given.get("expects", "")
    named = expects if expects in commands else response_named(expects)
    if named is not None:
        typed["expects"] = named
    elif expects not in ("", "無"):
        typed["notes"] = "\n".join(filter(None, (expects, typed["notes"])))
        if found := _response_in(reading, row, expects):
            typed["expects"] = found
    for name, read in (("within", read_span), ("held", _held)):
        try:
            typed |= {name: read(given[name])} if name in given else {}
        except Problem as problem:
            raise problem.inside(name, Inject.label(name)) from None
    return typed
