"""Converts a `Reading` of an imported table to JSON, for the `read` command and the preview."""

from pydantic_core import to_jsonable_python

from forms.fields import Lang
from forms.fields.kinds import Json
from forms.tables.headings import targets
from forms.tables.result import Note, Reading, Row


def row_json(row: Row) -> Json:
    values = {name: getattr(row.record, name) for name in row.record.declared()}
    if "position" in values:
        values["lat"], values["lon"] = values.pop("position") or (None, None)
    return {"row": row.number, **to_jsonable_python(values)}


def problems_json(reading: Reading, lang: Lang, most: int | None = None) -> list[Json]:
    def one(note: Note) -> Json:
        return note._asdict() | {"message": note.message.to(lang)}

    return list(map(one, reading.notes[:most]))


def columns_json(reading: Reading) -> list[Json]:
    named = zip(reading.heads.texts, reading.heads.fields, reading.samples, strict=True)
    return [{"heading": text, "field": name, "sample": sample} for text, name, sample in named]


def questions_json(reading: Reading, lang: Lang) -> list[Json]:
    return [
        {
            "key": each.key,
            "text": each.text.to(lang),
            "options": [[value, label.to(lang)] for value, label in each.options.items()],
            "answer": reading.answer(each),
        }
        for each in list(reading.questions.values())[:100]
    ]


def read_json(reading: Reading, lang: Lang) -> Json:
    """Returns what the `read` command prints for a table.

    An unanswered question is listed among the problems even if it kept no row out, so that a
    program cannot miss it.
    """
    blocking = {note.message for note in reading.notes if note.level == "question"}
    asked = [
        {"level": "question", "row": None, "field": each.key, "message": each.text.to(lang)}
        for each in reading.unanswered
        if each.text not in blocking
    ]
    return {
        "rows": list(map(row_json, reading.rows)),
        "problems": problems_json(reading, lang) + asked,
        "totals": reading.totals,
        "columns": columns_json(reading),
        "questions": questions_json(reading, lang),
    }


def preview_json(reading: Reading, lang: Lang) -> Json:
    kind, first = reading.kind, reading.rows[:8]
    names = [name for name in kind.record.declared() if any(name in row.given for row in first)]
    if kind.personal:
        names.sort(key=lambda name: name not in ("tag", "name", "block", "floor", "flat"))
    return {
        "sheets": reading.sheets,
        "sheet": reading.sheet,
        "columns": columns_json(reading),
        "targets": [[name, label.to(lang)] for name, label in targets(kind).items()],
        "repeatable": kind.repeatable,
        "questions": questions_json(reading, lang),
        "problems": problems_json(reading, lang, 500),
        "problem_count": len(reading.notes),
        "refused": sum(note.level == "error" for note in reading.notes),
        "row_count": len(reading.rows),
        "totals": [
            [kind.record.label(name).to(lang), total] for name, total in reading.totals.items()
        ],
        "heads": [kind.record.label(name).to(lang) for name in names],
        "first": [[row.record.show(name, lang)[:80] for name in names] for row in first],
    }
