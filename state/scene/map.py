"""Commands that draw on the map, and the warnings about marks that are in unsafe places."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any

from forms.fields import Line, Problem, Record, Text
from forms.fields.names import match_key
from forms.fields.times import clock_on
from forms.scene.areas import STANDARDS, MarkKind
from forms.scene.crews import Crew
from forms.scene.map import Mark, Rings, Route, SitePlan, Zone, ZoneKind, zone_at, zones_at
from forms.scene.photos import Upload
from state.command import command, editing, striking
from state.decision import Decision, Reason, Target
from state.entry import Entry
from state.incident import Incident, derived
from state.refusal import Conflict, NotFound
from state.registers import (
    CREWS,
    MARKS,
    ROUTES,
    SITE_PLANS,
    SITES,
    UNITS,
    ZONES,
    Reference,
    Register,
)
from state.repeats import Separate, ask_if_repeated
from state.roles import SECTIONS
from state.scene.crews import belongs, inside
from state.scene.photos import uploaded_size


def _note_route(decision: Decision, before: Route, after: Route) -> None:
    if before.model_copy(update={"name": after.name}) != after:
        decision.note(f"調整{after.called().zh}", f"Changed: {after.called().en}")


edit_route = editing("route", ROUTES, SECTIONS, _note_route)
edit_site_plan = editing("site_plan", SITE_PLANS, SECTIONS)
strike_zone = striking("zone", ZONES, SECTIONS)
strike_route = striking("route", ROUTES, SECTIONS)
strike_mark = striking("mark", MARKS, SECTIONS)
strike_site_plan = striking("site_plan", SITE_PLANS, SECTIONS)


class Subject(Record):
    subject_id: Annotated[str, Line("對象", "Site, unit or crew", hidden=True, limit=200)] = ""


@command("zone.add", "zone.added", Text("劃定警戒區", "Draw a zone"), SECTIONS, Zone, Separate)
def add_zone(decision: Decision) -> None:
    name = decision.save_sent_fields(ZONES, decision.command_id).called()
    ask_if_repeated(decision, ZONES, decision.command_id)
    decision.note(f"劃定{name.zh}", f"Drawn: {name.en}")


@command("zone.rings", "zone.ringed", Text("以半徑劃三區", "Three radii"), SECTIONS, Rings)
def add_rings(decision: Decision) -> None:
    rings = decision.given(Rings)
    rings.check()
    for kind in ZoneKind:
        zone = Zone(kind=kind, centre=rings.centre, radius=getattr(rings, kind))
        decision.save_record(ZONES, f"{decision.command_id}:{kind}", zone)
    radii = f"{rings.hot}/{rings.warm}/{rings.cold}"
    decision.note(f"劃定熱、暖、冷區：半徑 {radii} 公尺", f"Hot, warm and cold zones: {radii} m")


@command(
    "zone.edit",
    "zone.edited",
    Text("修改警戒區", "Edit zone"),
    SECTIONS,
    Target,
    Zone,
    Reason,
    Separate,
    edits=True,
)
def edit_zone(decision: Decision) -> None:
    entry, sent = decision.target(ZONES), decision.sent(Zone)
    replaced: dict[str, Any] = {}
    if bool(sent.get("outline")) != bool(sent.get("centre")):
        replaced = {"centre": None, "radius": None} if sent.get("outline") else {"outline": ()}
    before, after = entry.record, decision.save_sent_fields(ZONES, entry.id, **replaced)
    ask_if_repeated(decision, ZONES, entry.id)
    old, new = before.called(), after.called()
    if before.kind is not after.kind:
        decision.note(f"{old.zh}改列為{after.kind.label.zh}", f"{old.en} is now: {new.en}")
    elif before.model_copy(update={"name": after.name}) != after:
        decision.note(f"調整{new.zh}範圍", f"Reshaped: {new.en}")


@command("route.add", "route.added", Text("畫線", "Draw a line"), SECTIONS, Route, Separate)
def add_route(decision: Decision) -> None:
    name = decision.save_sent_fields(ROUTES, decision.command_id).called()
    ask_if_repeated(decision, ROUTES, decision.command_id)
    decision.note(f"劃定{name.zh}", f"Drawn: {name.en}")


_NAMED: dict[MarkKind, tuple[Register[Any], ...]] = {
    MarkKind.SITE: (SITES,),
    MarkKind.TEAM: (UNITS, CREWS),
}


def _subject(incident: Incident, mark: Mark) -> Entry[Any] | None:
    found = (incident.entry(each, mark.subject_id) for each in _NAMED.get(mark.kind, ()))
    return next(filter(None, found), None)


def _subject_of(incident: Incident, entry: Entry[Mark]) -> Entry[Any] | None:
    """Returns the unit, crew or site that a mark stands for, or None.

    A mark that has only a name stands for the entry of that name, if there is exactly one.
    """
    mark = entry.record
    if mark.subject_id or not mark.name:
        return _subject(incident, mark)
    for register in _NAMED.get(mark.kind, ()):
        directory = incident.directory(Reference("name", "subject_id", register.name))
        if found := directory.meant_by(mark.name, entry.setter_of("name").seq):
            return incident.entry(register, found[0].id) if len(found) == 1 else None
    return None


@command(
    "mark.add", "mark.added", Text("放置標示", "Place a mark"), SECTIONS, Mark, Subject, Separate
)
def add_mark(decision: Decision) -> None:
    """Places a mark.

    The post and each site, unit and crew has one, so placing it again moves it.
    """
    mark = Mark(
        **decision.sent(Mark), subject_id=decision.given(Subject).subject_id, placed_at=decision.at
    )
    entry_id, size = decision.command_id, STANDARDS[mark.kind].size
    if size and not (mark.width or mark.depth):
        mark = mark.model_copy(update={"width": size[0], "depth": size[1]})
    if mark.subject_id:
        subject = _subject(decision.incident, mark)
        if subject is None:
            raise NotFound(
                "對象：沒有這個災點、單位或小組",
                "there is no such site, unit or crew",
                "subject_id",
            )
        mark = mark.model_copy(update={"name": subject.register.subject(subject.record).zh})
    if mark.subject_id or mark.kind is MarkKind.POST:
        for each in decision.incident.entries(MARKS):
            if (each.record.kind, each.record.subject_id) == (mark.kind, mark.subject_id):
                _refuse_if_outdated(decision, each)
                entry_id = each.id
                mark = mark.model_copy(update={"name": mark.name or each.record.name})
    decision.save_record(MARKS, entry_id, mark)
    ask_if_repeated(decision, MARKS, entry_id)


def _refuse_if_outdated(decision: Decision, mark: Entry[Mark]) -> None:
    if decision.at < _last_placed(mark) and not decision.live:
        name, at = mark.record.called(), clock_on(decision.now, _last_placed(mark))
        raise Conflict(
            f"位置：{name.zh}之後已於 {at} 移動過，這筆較早的紀錄不會改變現況",
            f"Position: {name.en} was moved later, at {at}, so this earlier one changes nothing",
            "position",
        )


def _keep_kind(decision: Decision, before: Mark, after: Mark) -> None:
    if before.kind is not after.kind:
        raise Problem("種類：請移除後重新放置", "Kind: remove the mark and place another", "kind")


edit_mark = editing("mark", MARKS, SECTIONS, _keep_kind)


@command(
    "site_plan.add",
    "site_plan.added",
    Text("上傳平面圖", "Add a site plan"),
    SECTIONS,
    SitePlan,
    Upload,
)
def add_site_plan(decision: Decision) -> None:
    width, height = uploaded_size(decision)
    picture_id = decision.given(Upload).picture_id
    decision.save_sent_fields(
        SITE_PLANS, decision.command_id, picture_id=picture_id, aspect=height / width
    )


@dataclass(frozen=True)
class Placed:
    """A mark as the map shows it now, with its present name, zone and warning."""

    entry: Entry[Mark]
    name: Text
    zone: ZoneKind | None
    inside: int  # for a team, how many of its people are recorded as in the hot zone
    warning: Text | None
    subject: Entry[Any] | None

    @property
    def in_danger(self) -> bool:
        return self.zone in (ZoneKind.HOT, ZoneKind.WARM)


@derived
def _zones_of_marks(incident: Incident) -> dict[str, ZoneKind | None]:
    zones = zones_at(incident.records(MARKS), incident.records(ZONES))
    return {entry.id: zone for entry, zone in zip(incident.entries(MARKS), zones, strict=True)}


@derived
def placed(incident: Incident) -> list[Placed]:
    """Returns the marks that the map shows now.

    A mark is hidden while its site is struck out or its unit has left, and returns when they do. A
    team's mark stays for as long as the team has people inside.
    """
    has_cold = any(zone.kind is ZoneKind.COLD for zone in incident.records(ZONES))
    marks = []
    for entry in incident.entries(MARKS):
        mark, zone = entry.record, _zones_of_marks(incident)[entry.id]
        subject = _subject_of(incident, entry)
        crews = _crews(incident, mark, subject) if mark.kind is MarkKind.TEAM else []
        people = sum(crew.inside for crew in crews)
        left = subject and subject.register is UNITS and not subject.record.on_scene
        if subject and (subject.struck or left) and not people:
            continue
        name = subject.register.subject(subject.record) if subject else mark.called()
        warning = _misplaced(name, zone, has_cold) if STANDARDS[mark.kind].cold else None
        if mark.kind is MarkKind.TEAM and zone is ZoneKind.HOT and not people:
            if (
                subject
                and subject.register is CREWS
                and _came_out_since(incident, subject.record, entry)
            ):
                continue
            warning = Text(
                f"{name.zh} 在熱區內，但沒有進入紀錄",
                f"{name.en} is in the hot zone with no entry record",
            )
        marks.append(Placed(entry, name, zone, people, warning, subject))
    return marks


def _last_placed(mark: Entry[Mark]) -> datetime:
    return max(mark.setter_of(name).stamp.happened_at for name in ("position", "placed_at"))


def _came_out_since(incident: Incident, crew: Crew, mark: Entry[Mark]) -> bool:
    """Returns whether a crew has come out since its mark, in the hot zone, was placed.

    The zones are taken as they were when the crew came out. Such a mark only shows where the crew
    worked, so it is hidden until the crew goes back in.
    """
    if not (crew.entered_at and crew.out_at and crew.out_at > _last_placed(mark)):
        return False
    then = (
        next((each for each in zone.versions() if each.stamp.happened_at <= crew.out_at), None)
        for zone in incident.entries(ZONES, struck=True)
    )
    zones = [each.record for each in then if each and not each.struck]
    return zone_at(mark.record, zones) is ZoneKind.HOT


def _crews(incident: Incident, mark: Mark, subject: Entry[Any] | None) -> list[Crew]:
    crews = inside(incident)
    if subject is None:
        # The team's unit has not checked in, so its crews can be matched only by name.
        key, unlisted = match_key(mark.name), (each.record for each in crews)
        return [each for each in unlisted if not each.unit_id and match_key(each.unit) == key]
    if subject.register is UNITS:
        return [each.record for each in crews if belongs(each.record, subject)]
    return [each.record for each in crews if each.id == subject.id]


def _misplaced(name: Text, zone: ZoneKind | None, has_cold: bool) -> Text | None:
    if zone in (ZoneKind.HOT, ZoneKind.WARM):
        assert zone
        return Text(
            f"{name.zh}位於{zone.label.zh}，應設在冷區",
            f"{name.en} is in the {zone.label.en.lower()}, and belongs in the cold zone",
        )
    if zone is None and has_cold:
        return Text(f"{name.zh}不在冷區內", f"{name.en} is outside the cold zone")
    return None
