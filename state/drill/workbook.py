"""A scenario as a spreadsheet that can be imported again."""

from collections.abc import Iterable

from forms.drill import Inject, Outline, Scoring
from forms.expected_responses import RESPONSE_GROUPS
from forms.fields import Lang, Text
from forms.organisation import Group
from forms.staff.paper import DataTable
from forms.tables.inject_columns import INJECT_TABLE, OUTLINE_TABLE, InjectRow

COLUMNS = ("minute", "title", "text", "to", "expects", "within", "held", "notes", "sheet")
_HELD = Text("保留", "Held")
_ON_CALL = Text("備用", "On call")
_ADVICE = {
    "minute": Text(
        "15、T+15、00:15 或 09:15。寫「備用」則由管制官臨時發布",
        'Write 15, T+15, 00:15 or 09:15. With "On call", the controller releases it',
    ),
    "within": Text("空白為 15 分鐘", "A blank means 15 minutes"),
    "held": Text(
        "寫「是」則時間到了也不發布", 'With "Yes", it is not released when its time comes'
    ),
}


def heading(name: str) -> Text:
    return _HELD if name == "held" else InjectRow.label(name)


def cell(inject: Inject, name: str, lang: Lang) -> str | int:
    if name == "minute":
        return _ON_CALL.to(lang) if inject.minute is None else f"T+{inject.minute}"
    if name in ("within", "sheet"):
        return int(getattr(inject, name))
    return inject.show(name, lang) if getattr(inject, name) else ""


def _advice(lang: Lang) -> DataTable:
    rows = [(name, text.to(lang), "") for name, text in _ADVICE.items()]
    rows += [("to", each.label.to(lang), "") for each in Group]
    rows += [
        ("expects", name.to(lang), group.to(lang))
        for group, responses in RESPONSE_GROUPS.items()
        for name in responses.values()
    ]
    named = [(heading(name).to(lang), *rest) for name, *rest in rows]
    named += [(Outline.label("scoring").to(lang), each.label.to(lang), "") for each in Scoring]
    heads = (Text("欄位", "Column"), Text("可以填", "What to write"), Text("類別", "Kind"))
    title = Text("填寫說明", "How to fill it in").to(lang)
    return DataTable(title, tuple(each.to(lang) for each in heads), tuple(named))


def scenario_sheets(
    outline: Outline | None, injects: Iterable[Inject], lang: Lang
) -> list[DataTable]:
    """Returns the sheets of a scenario's workbook. Without an outline it is an empty template."""
    injects = list(injects)
    on_sheets = (outline and outline.scoring is Scoring.EMIS) or any(e.sheet != 3 for e in injects)
    names = [name for name in COLUMNS if name != "sheet" or on_sheets]
    table = DataTable(
        INJECT_TABLE.title.to(lang),
        tuple(heading(name).to(lang) for name in names),
        tuple(tuple(cell(each, name, lang) for name in names) for each in injects),
    )
    stated = (outline.name, outline.minutes, outline.show("scoring", lang)) if outline else None
    settings = DataTable(
        OUTLINE_TABLE.title.to(lang),
        tuple(Outline.label(name).to(lang) for name in Outline.declared()),
        (stated,) if stated else (),
    )
    return [table, settings, _advice(lang)]
