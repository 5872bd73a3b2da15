"""Adds a map file's shapes to the scene in one event, and undoes that."""

from collections.abc import Hashable, Iterator
from typing import Any

from forms.fields import Text
from forms.fields.names import match_key
from forms.fields.text import joined, several
from forms.scene.areas import MarkKind
from forms.scene.map import Mark, Route, Zone
from forms.scene.map_files import Drawn, MapFile, Shapes
from state.command import command
from state.decision import Decision, Reason, Target
from state.entry import Entry
from state.incident import Incident
from state.registers import MARKS, ROUTES, ZONES, Register
from state.roles import SECTIONS
from state.scene.map import placed

MAP_FILES = Register("map_files", MapFile, Text("地圖檔", "Map file"), (), "file", shared=True)
_REGISTERS: dict[type[Drawn], Register[Any]] = {Zone: ZONES, Route: ROUTES, Mark: MARKS}
# A mark without a name is shown and exported under the label of its kind.
_NO_NAMES = {"", *(label for kind in MarkKind for label in kind.label)}


def identity(shape: Drawn) -> Hashable:
    """Returns what makes two shapes the same one, whichever kind each has been given."""
    match shape:
        case Zone():
            return Zone, frozenset(shape.outline), shape.centre, shape.radius
        case Route():
            return Route, shape.path
        case Mark():
            name = "" if shape.name in _NO_NAMES else shape.name
            return Mark, shape.position, match_key(name)


def _entries(incident: Incident) -> Iterator[Entry[Any]]:
    for register in _REGISTERS.values():
        yield from incident.entries(register, struck=True)


def known_shapes(incident: Incident) -> dict[Hashable, Entry[Any]]:
    """Returns, by `identity`, the entries that an import must not add again.

    Earlier versions count, because a file may predate a move. So does a shape that was imported and
    then removed, until its import is undone.
    """
    imports = {each.stamp.seq for each in incident.entries(MAP_FILES)}
    entries = [each for each in _entries(incident) if not each.struck]
    removed = [e for e in _entries(incident) if e.struck and e.first.stamp.seq in imports]
    known = {identity(old.record): each for each in removed + entries for old in each.versions()}
    for mark in placed(incident):  # An export gives a unit's mark the unit's present name.
        for name in mark.name:
            known[identity(mark.entry.record.model_copy(update={"name": name}))] = mark.entry
    return known


def single_pin(shape: Drawn) -> Hashable | None:
    """Returns what a shape stands for if that may have only one pin: the post, a site or a team."""
    if shape.kind is MarkKind.POST:
        return MarkKind.POST
    if shape.kind in (MarkKind.SITE, MarkKind.TEAM) and shape.name not in _NO_NAMES:
        return shape.kind, match_key(shape.name)
    return None


def single_pins(incident: Incident) -> set[Hashable]:
    marks = (e.entry.record.model_copy(update={"name": e.name.zh}) for e in placed(incident))
    return set(filter(None, map(single_pin, marks)))


def _as_label(shape: Drawn) -> Drawn:
    return shape.model_copy(update={"kind": MarkKind.NOTE, "name": shape.called().zh})


def _counted(shapes: list[Drawn]) -> Text:
    """Counts shapes for the log. Zones and lines are counted by kind, because kinds bind people."""
    labels = [MARKS.title if isinstance(each, Mark) else each.kind.label for each in shapes]
    return joined(
        Text(f"{each.zh} {labels.count(each)}", several(labels.count(each), each.en.lower()))
        for each in dict.fromkeys(labels)
    )


def _file_named(file: str) -> Text:
    return Text(f"地圖檔「{file}」", f'map file "{file}"') if file else Text("地圖檔", "a map file")


@command(
    "map_file.import",
    "map_file.imported",
    Text("匯入地圖檔", "Import a map file"),
    SECTIONS,
    Shapes,
)
def import_shapes(decision: Decision) -> None:
    """Adds the shapes that the map lacks. A second pin for a post, site or team becomes a label."""
    given, incident = decision.given(Shapes), decision.incident
    known, pins = known_shapes(incident), single_pins(incident)
    shapes: list[Drawn] = [*given.zones, *given.routes, *given.marks]
    added: list[Drawn] = []
    for shape in dict.fromkeys(shapes):
        if identity(shape) in known:
            continue
        if pin := single_pin(shape):
            shape = _as_label(shape) if pin in pins else shape
            pins.add(pin)
        added.append(shape)
        decision.save_record(_REGISTERS[type(shape)], f"{decision.command_id}:{len(added)}", shape)
    if added:
        done = MapFile(file=given.file, added=len(added))
        decision.save_record(MAP_FILES, decision.command_id, done)
        file, counts = _file_named(given.file), _counted(added)
        decision.note(f"匯入{file.zh}：{counts.zh}", f"Imported {file.en}: {counts.en}")


@command(
    "map_file.undo",
    "map_file.undone",
    Text("復原匯入", "Undo the import"),
    SECTIONS,
    Target,
    Reason,
)
def undo_import(decision: Decision) -> None:
    """Removes the shapes that an import added, except those that somebody has changed since."""
    done = decision.target(MAP_FILES)
    entries = _entries(decision.incident)
    added = [e for e in entries if e.first.stamp.seq == done.stamp.seq and not e.struck]
    untouched = [each for each in added if each.stamp.seq == done.stamp.seq]
    for entry in untouched:
        decision.save_record(entry.register, entry.id, entry.record, struck=True)
    decision.save_record(MAP_FILES, done.id, done.record, struck=True)
    file = _file_named(done.record.file)
    zh, en = f"復原匯入{file.zh}", f"Undid the import of {file.en}"
    if untouched:
        counts = _counted([each.record for each in untouched])
        zh, en = f"{zh}：移除{counts.zh}", f"{en}: removed {counts.en}"
    if kept := len(added) - len(untouched):
        zh, en = f"{zh}，其後修改過的 {kept} 項保留", f"{en}; kept {kept} changed since"
    decision.note(zh, en)
