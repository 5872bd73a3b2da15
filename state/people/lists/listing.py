"""Works out what importing a list of people would change. An import never adds or drops a step."""

import hashlib
import re
from collections.abc import Hashable, Sequence
from typing import Any

from forms.fields import Text
from forms.fields.names import is_a_name, match_key
from forms.scene.casualties import Casualty, Source
from forms.tables.cells import Question
from forms.tables.result import Reading, Row
from state.entry import Entry
from state.event import Change
from state.features.sites import site_names, site_of
from state.import_outcome import KNOWN, Outcome, differences, news, warn_of_differences
from state.incident import Incident
from state.people.lists.copies import Copy, copies, is_undone
from state.people.lists.pairing import CORRECTED, UNCHANGED, Pairing
from state.people.matches import spelling
from state.registers import CASUALTIES
from state.scene.listings import person_of

Pairs = dict[Hashable, Entry[Casualty]]
_NO_SITE = "-"
_PIECE = re.compile(r"[^；;\n]+")
_CORRECTIONS = Question(
    "corrections",
    Text(
        "有些人的姓名、住處或資料與上一份不同，是更正嗎？",
        "Some names, flats or particulars differ from the last copy's. Are they corrections?",
    ),
    {
        "same": Text("是同一人的更正", "Yes: the same people"),
        "others": Text("是不同的人，另外列入", "No: list them as other people"),
    },
)


def hashed_id(*parts: object) -> str:
    return "i" + hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


def people_outcome(incident: Incident, reading: Reading) -> Outcome:
    outcome, exported = Outcome(incident.seq), _exported(incident, reading.rows)
    rest = [row for row in reading.rows if row.key not in exported]
    earlier = _confirmed(reading, copies(incident, reading, rest))
    paired = exported | _paired(incident, reading, rest, earlier)
    new = [row for row in reading.rows if row.key not in paired]
    site_id = _site(incident, reading, earlier) if rest else ""
    for row in reading.rows:
        if entry := paired.get(row.key):
            values = _update(incident, reading, row, entry, exported=row.key in exported)
            if (
                site_id
                and row.key not in exported
                and not (entry.struck or site_of(incident, entry))
            ):
                values["site_id"] = site_id
            outcome.counts["updated" if values else "known"] += 1
            if values:
                outcome.changes.append(Change(kind=CASUALTIES.name, entry=entry.id, values=values))
    outcome.changes[:0] = _additions(incident, new, site_id, earlier)
    if new:
        outcome.counts["added"] = len(new)
    _warn_of_namesakes(incident, reading, new, paired)
    if not rest and all(_has_its_status(incident, row, paired[row.key]) for row in reading.rows):
        reading.notes = [each for each in reading.notes if each.field != "stated_status"]
    return outcome


def _exported(incident: Incident, rows: Sequence[Row]) -> Pairs:
    """Pairs the rows of an export, from this post or another, by their listing codes."""
    found, taken = {}, set()
    for row in rows:
        if (code := row.asides["code"]) and code not in taken:
            entry = incident.entry(CASUALTIES, code) or incident.entry(CASUALTIES, hashed_id(code))
            if entry and not is_undone(entry):
                found[row.key] = entry
                taken.add(code)
    return found


def _has_its_status(incident: Incident, row: Row, entry: Entry[Casualty]) -> bool:
    return entry.struck or row.asides["status"] in ("", *person_of(incident, entry).status.label)


def _confirmed(reading: Reading, found: list[Copy]) -> list[Copy]:
    """Lets the person say that what looks like a copy is another list."""
    if not found:
        return []
    first = found[0].of
    zh, en = (f"{each} {first.name}".strip() for each in (first.source or Source.OTHER).label)
    asked = Question(
        "copy",
        Text(f"這像是已匯入的「{zh}」，是同一份名單嗎？", f'This looks like "{en}" again. Is it?'),
        {
            "same": Text("同一份：只加入新的人", "The same list: add only who is new"),
            "another": Text("另一份：全部列入", "Another list: list everybody"),
        },
        default="same",
    )
    if reading.answer(asked) != "same":
        return []
    if (source := reading.questions.get("source")) and (found[0].sure or source.default):
        reading.questions["source"] = source._replace(default=first.source or "")
    return found


def _paired(incident: Incident, reading: Reading, rows: list[Row], earlier: list[Copy]) -> Pairs:
    entries = [e for each in earlier for e in each.of.entries if not is_undone(e)]
    pairing = Pairing(rows, entries)
    found = pairing.take(*UNCHANGED)
    covered = {entry.id for each in earlier if each.whole for entry in each.of.entries}
    pairing.entries = [each for each in pairing.entries if each.id in covered and not each.struck]
    lacking = len(pairing.entries)
    if corrected := pairing.take(*CORRECTED):
        # If the guess were wrong, somebody new would inherit a mark of safe and not be looked for.
        marked = any(person_of(incident, each).heard_of for each in corrected.values())
        doubtful = marked or len(corrected) > max(2 * len(found), 1)
        if reading.answer(_CORRECTIONS._replace(default="" if doubtful else "same")) != "others":
            found |= corrected
            lacking -= len(corrected)
    if lacking:
        reading.warn(
            None,
            None,
            f"上一份名單有 {lacking:,} 人不在這個檔案裡，仍留在名冊上",
            f"{lacking:,} of the last copy's people are not in this file, and stay on the roll",
        )
    return found


def _site(incident: Incident, reading: Reading, earlier: list[Copy]) -> str:
    names = site_names(incident)
    if len(names) < 2:
        return next(iter(names), "")
    known = set(map(match_key, names.values()))
    if all(match_key(row.asides["site"]) in known for row in reading.rows):
        return ""
    options = {id: Text(name, name) for id, name in names.items()}
    asked = Question(
        "site_id",
        Text("這份名單是哪個災點的？", "Which site is this list for?"),
        options | {_NO_SITE: Text("不確定", "Not known")},
        default=earlier[0].of.site_id if earlier else "",
        optional=True,
    )
    if not (answer := reading.answer(asked)):
        zh, en = "未指定災點的人只計入總數", "people who are given no site count only in the total"
        reading.warn(None, "site_id", zh, en)
    return answer if answer in names else ""


def _additions(
    incident: Incident, rows: list[Row], site_id: str, earlier: list[Copy]
) -> list[Change]:
    sites = {match_key(name): id for id, name in site_names(incident).items()}
    changes, codes = [], set()
    for row in rows:
        code, status = row.asides["code"], row.asides["status"]
        more: dict[str, Any] = {"site_id": sites.get(match_key(row.asides["site"]), site_id)}
        if earlier and not code:
            more |= {"source": earlier[0].of.source, "list_name": earlier[0].of.name}
        if code and status:
            more["condition"] = f"{row.record.show('condition', 'zh')}\n{status}".strip()
        id = hashed_id(code)  # Another post's next export then finds this listing.
        before = incident.entry(CASUALTIES, id)
        if not code or code in codes or (before and not is_undone(before)):
            id = hashed_id(incident.id, incident.seq, row.key)
        codes.add(code)
        again = incident.entry(CASUALTIES, id) is not None
        values = row.record.model_copy(update=more).model_dump(
            mode="json", exclude_defaults=not again
        )
        changes.append(Change(kind=CASUALTIES.name, entry=id, values=values))
    return changes


def _new_to_the_person(incident: Incident, row: Row, entry: Entry[Casualty]) -> list[str]:
    """Returns the fields in which an exported row says what no listing of its person ever has."""
    person = person_of(incident, entry)
    entries = filter(None, (incident.entry(CASUALTIES, each.id) for each in person.listings))
    records = [version.record for each in entries for version in each.versions()]

    def is_known(name: str, value: Any) -> bool:
        had = [person.fact(name), getattr(person.home, name, None)]
        had += [getattr(each, name) for each in records]
        if type(value) is not str:
            return value in had
        # The export joins the values of a person's listings with semicolons.
        pieces = {match_key(piece) for each in filter(None, had) for piece in _PIECE.findall(each)}
        return {*map(match_key, _PIECE.findall(value))} <= pieces

    changed = differences(row, entry.record)
    return [name for name in changed if not is_known(name, getattr(row.record, name))]


def _update(
    incident: Incident, reading: Reading, row: Row, entry: Entry[Casualty], *, exported: bool
) -> dict[str, Any]:
    if entry.struck:
        return {}
    names = differences(row, entry.record)
    if names and exported:
        names = _new_to_the_person(incident, row, entry)
    elif names:
        ours, theirs = entry.record.home.key, Casualty.model_validate(row.record).home.key
        respelt = [e for e in ("block", "flat") if getattr(ours, e) == getattr(theirs, e)]
        names = [each for each in news(row, entry) if each in names and each not in respelt]
    return taken_from_file(reading, row, entry, names)


def taken_from_file(
    reading: Reading, row: Row, entry: Entry[Any], names: list[str]
) -> dict[str, Any]:
    """Returns a row's values for these fields, unless the person prefers those that are stored.

    The file is taken to be right, except where it would replace what somebody typed.
    """
    if not names:
        return {}
    warn_of_differences(reading, row, entry.record, names)
    typed = any(
        getattr(entry.record, name) and not entry.setter_of(name).stamp.type.startswith("import.")
        for name in names
    )
    if typed or KNOWN.key not in reading.questions:
        reading.questions[KNOWN.key] = KNOWN._replace(default="" if typed else "file")
    if reading.answer(reading.questions[KNOWN.key]) != "file":
        return {}
    return row.record.model_dump(mode="json", include=set(names))


def _warn_of_namesakes(incident: Incident, reading: Reading, new: list[Row], paired: Pairs) -> None:
    own = {each.id for each in paired.values()}
    others = (each.record.name for each in incident.entries(CASUALTIES) if each.id not in own)
    names = {spelling(each) for each in others if is_a_name(each)} if new else set()
    if count := sum(spelling(row.record.show("name", "zh")) in names for row in new):
        reading.warn(
            None,
            "name",
            f"有 {count:,} 個姓名已在名冊上，會另外列入。若是同一人，請到名冊合併",
            f"{count:,} of the names are on the roll already, and are listed again. "
            "Merge them there if they are the same people",
        )
