"""Sends the whole register to the devices that may see it, so that the roll works offline.

People travel as data, in a fixed number of parts. A write redraws only the part that holds its
person, and the browser draws just the rows in sight (assets/scripts/people/).
"""

from collections.abc import Mapping
from weakref import WeakKeyDictionary
from zlib import crc32

from dash.development.base_component import Component

from forms.fields import Lang, Text
from forms.fields.kinds import Json
from forms.people.flats import Flat
from forms.people.transport import Admission
from forms.scene.casualties import Casualty, Status, hospital_name, is_own_number, tag_in_words
from forms.scene.persons import Person
from forms.sites import SiteRule
from layouts.kit import html
from layouts.kit.blocks import dotted, milliseconds
from layouts.kit.live import Part, live, part
from layouts.kit.trees import as_json
from layouts.kit.viewer import RenderContext, Viewer
from state.entry import Entry
from state.features.sites import site_rule
from state.people.admissions import unreconciled
from state.people.roll import can_be_unmarked, status_before
from state.people.whereabouts import linked_names, links_of, sources, whereabouts
from state.registers import ADMISSIONS
from state.roles import Clearance
from state.scene.toll import census

PARTS = 256
# The roll's own editor shows these fields, and a search looks in them.
EDITED = (
    *("tag", "name", "sex", "age", "phone", "site_id", "block", "floor", "flat", "household"),
    *("id_number", "nationality", "foreign", "family", "condition", "place", "mortuary"),
)
# Each person's row in each language, with the facts that it was drawn from. It spares a write from
# drawing again the other people of its part.
_ROWS: WeakKeyDictionary[Person, dict[Lang, tuple[dict[str, str], SiteRule, str]]] = (
    WeakKeyDictionary()
)


def flat_key(site: str, flat: Flat) -> str:
    return "|".join(map(str, (site, *flat.key)))


def store() -> Component:
    return html.Div([live("", _people), live("", _admissions)], hidden=True)


def _part_of(person: Person) -> list[int]:
    return [crc32(person.id.encode()) % PARTS]


class _Batch:
    """The people of one part. It is compared by identity, and is replaced only if they change."""

    def __init__(self, people: Mapping[str, Person]) -> None:
        self.people = [people[id] for id in sorted(people)]
        self._links = set[str]().union(*map(links_of, self.people))
        self._made: tuple[dict[str, str], SiteRule, Part] | None = None

    def as_part(self, key: int, names: dict[str, str], rule: SiteRule) -> Part:
        """Returns the part, with only the names that it uses, so a new hotel redraws no others."""
        if not (self._made and self._made[0] is names and self._made[1] is rule):
            used = {each: names[each] for each in self._links if each in names}
            self._made = names, rule, part(str(key), _draw_people, self.people, used, rule)
        return self._made[2]


def _people(context: RenderContext) -> list[Part]:
    incident = context.incident
    if incident.clearance is not Clearance.CARE:
        return []
    batches = census(incident).groups(_part_of).summaries(_Batch)
    names, rule = linked_names(incident), site_rule(incident)
    return [batches[at].as_part(at, names, rule) for at in sorted(batches)]


def _draw_people(
    viewer: Viewer, people: list[Person], names: dict[str, str], rule: SiteRule
) -> Component:
    def as_text(person: Person) -> str:
        rows = _ROWS.setdefault(person, {})
        if (known := rows.get(viewer.lang)) is None or known[:2] != (names, rule):
            known = rows[viewer.lang] = names, rule, as_json(_row(viewer, person, names, rule))
        return known[2]

    return html.Div(f"[{','.join(map(as_text, people))}]")


def _typed(listing: Casualty) -> Json:
    declared, values = Casualty.declared(), vars(listing)
    filled = (name for name in EDITED if values[name] != declared[name].default)
    return {name: declared[name].typed(values[name]) for name in filled}


def _row(viewer: Viewer, person: Person, names: dict[str, str], rule: SiteRule) -> Json:
    """Returns a person as the browser's `Listed` type, leaving out whatever is blank."""
    site, home, stay = person.site(rule), person.home, person.stay
    party, sex, age = (person.fact(each) for each in ("household", "sex", "age"))
    listings = [_typed(each.casualty) for each in person.listings]
    aged = "" if age is None else viewer.say(f"{age} 歲", f"aged {age}")
    row = {
        "id": person.id,
        "status": person.status,
        "triage": person.triage,
        "tag": viewer.of(tag_in_words(person.tag)),
        "untagged": is_own_number(person.tag),
        "name": person.fact("name"),
        "about": dotted(viewer.of(sex.label) if sex else "", aged, viewer.of(sources(person))),
        "where": viewer.of(whereabouts(person, names)),
        "site": site,
        "home": viewer.of(home.label),
        "household": flat_key(site, home) if home.floor else party and f"{site}|{party}",
        "waiting": person.waiting_since and milliseconds(person.waiting_since),
        "before": can_be_unmarked(person) and status_before(person),
        "visiting": bool(person.visit),
        "housed": bool(stay and not stay.left_shelter_at),
        "identified": bool(person.fact("identified_at")),
        "released": bool(person.fact("released_at")),
        "values": listings[0],
        "merged": listings[1:],
    }
    return {name: value for name, value in row.items() if value}


def _admissions(context: RenderContext) -> list[Part]:
    """Returns the hospitals' rows that are not reconciled yet, since a family may ask for them."""
    incident = context.incident
    waiting = unreconciled(incident) if incident.clearance is Clearance.CARE else []
    rows = tuple(filter(None, (incident.entry(ADMISSIONS, each.id) for each in waiting)))
    return [part("rows", _draw_admissions, rows)] if rows else []


def _draw_admissions(viewer: Viewer, entries: tuple[Entry[Admission], ...]) -> Component:
    note = Text("院方名單，尚未核對", "on the hospital's list, not reconciled yet")
    rows = [
        {
            "id": each.id,
            "status": Status.HOSPITAL,
            "tag": row.tag,
            "name": row.name,
            "about": dotted(row.show("sex", viewer.lang), row.show("age", viewer.lang)),
            "where": dotted(viewer.of(hospital_name(row.hospital)), viewer.of(note), row.condition),
            "unlisted": True,
        }
        for each in entries
        for row in [each.record]
    ]
    return html.Div(as_json(rows))
