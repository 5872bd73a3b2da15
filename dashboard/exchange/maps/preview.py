"""Compares a file's shapes with the map, and says what importing them would do."""

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from dashboard.exchange.maps.fitting import Candidate, printable
from dashboard.exchange.maps.writing import is_drill
from forms.fields import Lang, Problem, Text
from forms.fields.kinds import Json
from forms.fields.names import match_key
from forms.fields.text import excerpt
from forms.scene.map import Mark, Route, Zone
from forms.scene.map_files import Drawn
from state.entry import Entry
from state.incident import Incident
from state.refusal import Conflict
from state.registers import PROFILE
from state.scene.map_files import identity, known_shapes, single_pin, single_pins

LEAVE_OUT = "none"
Outcome = Literal["added", "known", "left_out", "undecided"]

_REPEAT = Text("與檔案裡前面的一項相同", "it repeats an earlier item of the file")
_NAMESAKE = Text(
    "圖上另有同名的一項，兩者都會保留", "the map has another of this name: both will stay"
)
_SECOND_PIN = Text(
    "它在圖上已有位置，這個點只當文字註記", "it has a pin already, so this becomes a label"
)
_NOT_KEPT = Text(
    "地圖只保留名稱與位置。說明、其他欄位、高度與顏色不會匯入",
    "The map keeps only names and positions. Descriptions, other fields, altitudes and colours "
    "are left out",
)


@dataclass(frozen=True)
class Item:
    """What an import would do with one feature."""

    candidate: Candidate
    outcome: Outcome
    kind: str | None = None
    remarks: tuple[Text, ...] = ()


def _already_here(entry: Entry[Any]) -> Text:
    name, kind = entry.record.called(), entry.record.kind.label
    if entry.struck:
        return Text(
            "先前匯入後已被移除。要放回來，請先復原那次匯入",
            "it was imported and then removed. To bring it back, first undo that import",
        )
    if isinstance(entry.record, Mark) and entry.record.name:
        name = Text(f"{kind.zh} {name.zh}", f"{kind.en} {name.en}")
    return Text(f"圖上已有：{name.zh}", f"already on the map as {name.en}")


def _chosen(number: int, candidate: Candidate, kinds: Mapping[str, str]) -> str | None:
    """Returns the kind chosen for this item, else its file's, else that for its whole geometry."""
    kind, for_all = kinds.get(str(number)), kinds.get(candidate.feature.geometry)
    if kind and kind not in (LEAVE_OUT, *candidate.shapes):
        raise Problem(
            f"第 {number} 項不能當作「{excerpt(kind)}」",
            f'Item {number} cannot be "{excerpt(kind)}"',
            "kinds",
        )
    stated = candidate.kind if candidate.stated else None
    possible = for_all if for_all in (LEAVE_OUT, *candidate.shapes) else None
    return kind or stated or possible or candidate.kind


def _known(
    candidate: Candidate, kind: str | None, known: Mapping[Hashable, Entry[Any]]
) -> Entry[Any] | None:
    """Returns the entry that a feature already is, perhaps as another sort of shape."""
    stated = candidate.shapes.get(candidate.kind or "")
    shapes = [stated] if stated else list({type(e): e for e in candidate.shapes.values()}.values())
    shapes += [candidate.shapes[kind]] if kind and kind != LEAVE_OUT else []
    return next(filter(None, (known.get(identity(each)) for each in shapes)), None)


def items_of(
    incident: Incident, candidates: list[Candidate], kinds: Mapping[str, str]
) -> list[Item]:
    """Decides on each feature. `kinds` holds a person's choices, by item number or by geometry."""
    if any(is_drill(each.feature) for each in candidates) and not incident.the(PROFILE).drill:
        raise Conflict(
            "檔案：這是演練的資料，不能匯入正式事件",
            "File: a drill's data cannot go into a real incident",
            "file",
        )
    known, pins = known_shapes(incident), single_pins(incident)
    names = {match_key(each.record.name) for each in known.values() if not each.struck} - {""}
    seen: set[Drawn] = set()

    def decide(number: int, candidate: Candidate) -> Item:
        remarks = tuple(candidate.remarks)
        if not candidate.shapes:
            return Item(candidate, "left_out", None, remarks)
        kind = _chosen(number, candidate, kinds)
        if entry := _known(candidate, kind, known):
            return Item(candidate, "known", None, (_already_here(entry),))
        if kind is None or kind == LEAVE_OUT:
            return Item(candidate, "left_out" if kind else "undecided", kind, remarks)
        shape = candidate.shapes[kind]
        if shape in seen:
            return Item(candidate, "left_out", kind, (_REPEAT,))
        seen.add(shape)
        if (pin := single_pin(shape)) in pins:
            remarks += (_SECOND_PIN,)
        elif match_key(shape.name) in names:
            remarks += (_NAMESAKE,)
        pins.update([pin] if pin else [])
        return Item(candidate, "added", kind, remarks)

    return [decide(number, each) for number, each in enumerate(candidates, 1)]


def command_data(items: list[Item]) -> Json:
    """Returns the shapes to add as `map_file.import` takes them, once every item is decided."""
    for number, item in enumerate(items, 1):
        if item.outcome == "undecided":
            name = excerpt(item.candidate.feature.name)
            options = ", ".join((*item.candidate.shapes, LEAVE_OUT))
            raise Conflict(
                f"第 {number} 項「{name}」：請選擇它是什麼，或不匯入",
                f'Item {number}, "{name}": choose what it is, from {options}',
                "kinds",
            )
    shapes = [e.candidate.shapes[e.kind] for e in items if e.kind and e.outcome == "added"]
    return {
        name: [
            each.model_dump(mode="json", include=set(record.declared()))
            for each in shapes
            if isinstance(each, record)
        ]
        for name, record in (("zones", Zone), ("routes", Route), ("marks", Mark))
    }


def _item_json(number: int, item: Item, lang: Lang) -> Json:
    feature, shapes = item.candidate.feature, item.candidate.shapes
    shape = next(iter(shapes.values()), None)
    return {
        "number": number,
        "name": printable(feature.name),
        "folder": printable(feature.folder),
        "description": printable(feature.description)[:120],
        "geometry": feature.geometry,
        "size": shape.size if isinstance(shape, Zone | Route) else "",
        "outcome": item.outcome,
        "kind": item.kind,
        "stated": item.candidate.stated,
        "kinds": [] if item.outcome == "known" else list(shapes),
        "remarks": [each.to(lang) for each in item.remarks],
    }


def preview_json(items: list[Item], lang: Lang) -> Json:
    kinds = {each.kind for item in items for each in item.candidate.shapes.values()}
    foreign = not all(each.candidate.stated for each in items)
    return {
        "items": [_item_json(number, each, lang) for number, each in enumerate(items, 1)],
        "counts": Counter(each.outcome for each in items),
        "labels": {each.value: each.label.to(lang) for each in kinds},
        "notice": _NOT_KEPT.to(lang) if foreign else "",
    }
