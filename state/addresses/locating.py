"""Gives a position to an entry that has only an address, and keeps it in step with that address."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

from forms.addresses import Match, Precision
from forms.fields import Declared, Problem, Record
from forms.fields.coordinates import Point, read_point
from forms.fields.kinds import Json
from forms.fields.places import Position
from forms.incident import Level, Profile
from forms.scene.areas import MarkKind
from forms.scene.map import Mark
from forms.sites import Site
from state.addresses.gazetteer import Gazetteer, Places
from state.addresses.index import landmark_key
from state.command import Follow
from state.decision import Decision
from state.entry import Entry
from state.incident import Incident, counted_from
from state.registers import CASES, MARKS, PLACES, PROFILE, SITES, STOCK, R, Register

# For each register that has positions, this is the field that holds the address.
ADDRESS_IN: dict[Register[Any], str] = {
    PROFILE: "place",
    CASES: "place",
    PLACES: "address",
    STOCK: "address",
}
_AT_A_SCENE = (Level.SCENE_STATION, Level.FORWARD_POST)


@counted_from(PLACES)
def places_of(incident: Incident) -> Places:
    listed = incident.unveiled(PLACES).values()
    return {landmark_key(each.name): (each.name, each.position) for each in listed if each.position}


def _locate(gazetteer: Gazetteer, record: Record, address: str, places: Places) -> Match | None:
    district = getattr(record, "district", "")
    return gazetteer.locate(address, district, places) if address and gazetteer.prepared else None


def located(gazetteer: Gazetteer, register: Register[R], record: R, places: Places) -> R:
    """Returns a record with the position of its address, unless a person has given it one."""
    values = vars(record)
    if register not in ADDRESS_IN or (values["position"] and not values["looked_up"]):
        return record
    match = _locate(gazetteer, record, values[ADDRESS_IN[register]], places)
    found: dict[str, object] = {"position": None, "looked_up": None}
    if match:
        found = {"position": match.point, "looked_up": match.precision}
        found |= {"district": match.district} if values.get("district") == "" else {}
    return record.model_copy(update=found)


def _follow_address(register: Register[Any], decision: Decision, entry_id: str) -> None:
    incident, record = decision.incident, decision.latest(register, entry_id)
    before, name = incident.entry(register, entry_id), ADDRESS_IN[register]
    if record is None:
        return
    old = vars(before.record) if before else {}
    if before and record.position not in (None, old["position"]) and "position" in decision.values:
        after = record.model_copy(update={"looked_up": None})  # A person has set the position.
    elif not before or getattr(record, name) != old[name]:
        if old.get("looked_up") and "district" in old and "district" not in decision.values:
            # The district belongs to the old address, so it is looked up again.
            record = record.model_copy(update={"district": ""})
        after = located(decision.surroundings.gazetteer, register, record, places_of(incident))
    else:
        after = record if record.position else record.model_copy(update={"looked_up": None})
    if after != decision.latest(register, entry_id):
        decision.save_record(register, entry_id, after, anyone=True)
    if register is PROFILE and before:
        _move_first_site(decision, old["place"], after.place)
    if register is PROFILE and after.position and after.level in _AT_A_SCENE:
        _place_the_scene(decision, after, after.position, old.get("position"))


def _place_the_scene(decision: Decision, profile: Profile, at: Point, was: Point | None) -> None:
    """Makes the first site of a post that has a position, and keeps its mark at that position.

    A position that comes from the address is marked by `_follow_site` instead.
    """
    incident, site_id = decision.incident, f"{decision.command_id}:site"
    if not incident.count(SITES) and (profile.looked_up or not was):
        site = Site(place=profile.place or profile.name, category=profile.category)
        decision.save_record(SITES, site_id, site)
        if not profile.looked_up:
            mark = Mark(
                kind=MarkKind.SITE,
                name=site.place,
                position=at,
                subject_id=site_id,
                placed_at=decision.at,
            )
            decision.save_record(MARKS, f"{site_id}:position", mark)
    for entry in incident.entries(MARKS) if at != was else ():
        if entry.id.endswith(":site:position") and entry.record.position == was:
            decision.set_fields_of_any_group(MARKS, entry.id, position=at)


def _move_first_site(decision: Decision, old: str, new: str) -> None:
    """Gives the incident's new address to the site that was made from its old address."""
    for entry in decision.incident.entries(SITES):
        if entry.id.endswith(":site") and entry.record.place == old != new != "":
            decision.set_fields_of_any_group(SITES, entry.id, place=new)


def _follow_site(decision: Decision, site_id: str) -> None:
    """Marks a site on the map at its address. A mark that a person has placed is left alone."""
    incident, site = decision.incident, decision.latest(SITES, site_id)
    before, mark_id = incident.entry(SITES, site_id), f"{site_id}:address"
    if site is None or (before and before.record.place == site.place):
        return
    marks = {
        id: each for id, each in decision.all_latest(MARKS).items() if each.subject_id == site_id
    }
    ours = incident.entry(MARKS, mark_id)
    if marks.keys() - {mark_id} or (
        ours and not ours.stamp.type.startswith(("site.", "incident."))
    ):
        return
    if match := _locate(decision.surroundings.gazetteer, site, site.place, places_of(incident)):
        mark = Mark(
            kind=MarkKind.SITE,
            name=site.place,
            position=match.point,
            subject_id=site_id,
            placed_at=decision.at,
        )
        decision.save_record(MARKS, mark_id, mark)
        how = match.precision.label
        decision.note(
            f"依地址標出災點：{match.address}（{how.zh}）",
            f"Site marked from its address: {match.address} ({how.en.lower()})",
            why=False,
        )
    elif ours and not ours.struck and re.search("[路街道巷號]", site.place):
        # The site has another address, and not just a name such as A 棟.
        decision.save_record(MARKS, mark_id, ours.record, struck=True)
        decision.note(
            f"查不到「{site.place}」，已移除原地址的標示，請在地圖上放置",
            f'"{site.place}" was not found, and the old mark is removed. Place it on the map',
            why=False,
        )


def relocated(gazetteer: Gazetteer, entry: Entry[Any], values: Json) -> Json:
    """Adds what follows from a new address to the values that a file changes in an entry."""
    register, record = entry.register, entry.record
    if ADDRESS_IN.get(register) not in values or "position" in values:
        return values
    stale = {"district": ""} if record.looked_up and "district" in vars(record) else {}
    after = located(gazetteer, register, register.record(**(vars(record) | stale | values)), {})
    placed: Json = after.model_dump(mode="json", include={"position", "looked_up", "district"})
    return values | placed


def with_positions(
    gazetteer: Gazetteer, declared: Mapping[str, Declared], typed: Mapping[str, object]
) -> Mapping[str, object]:
    """Replaces an address that was typed into a position's box, if it means exactly one place."""
    found: dict[str, list[float]] = {}
    for name, text in typed.items():
        if (
            name in declared
            and isinstance(declared[name].field, Position)
            and isinstance(text, str)
        ):
            point = _exactly_at(gazetteer, text)
            found |= {name: list(point)} if point else {}
    return {**typed, **found}


def _exactly_at(gazetteer: Gazetteer, text: str) -> Point | None:
    try:
        read_point(text)
    except Problem:
        match = gazetteer.locate(text) if text.strip() and gazetteer.prepared else None
        exact = (Precision.HOUSE, Precision.CROSSING, Precision.LANDMARK)
        return match.point if match and match.precision in exact else None
    return None


FOLLOWERS: tuple[tuple[Register[Any], Follow], ...] = (
    *((each, partial(_follow_address, each)) for each in ADDRESS_IN),
    (SITES, _follow_site),
)
