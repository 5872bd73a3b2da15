"""The roll as a spreadsheet, with a row for each person however many lists they are on."""

from forms.fields import Labelled, Text
from forms.people.flats import Home
from forms.scene.casualties import Casualty, Step
from forms.scene.persons import Person
from forms.staff.paper import DataTable
from forms.tables.kinds import PEOPLE
from forms.tables.people.vocabulary import LABELS
from state.features.sites import site_rule
from state.papers.spreadsheets import Stored
from state.papers.writer import Writer
from state.people.whereabouts import linked_names, sources, whereabouts
from state.scene.toll import people

_FACTS = (
    *("place", "sex", "age", "nationality", "foreign", "phone", "id_number", "family"),
    *("condition", "household", "source", "list_name"),
)
_HEADS = (
    Casualty.label("name"),
    Step.label("status"),
    Text("下落", "Whereabouts"),
    Casualty.label("tag"),
    Step.label("triage"),
    LABELS["site"],
    *map(Casualty.label, (*Home.declared(), *_FACTS)),
    Text("所在的全部名單", "All their lists"),
    LABELS["listing_code"],  # An import knows each person again by this.
)


def _row(w: Writer, person: Person) -> tuple[Stored, ...]:
    def cell(value: object) -> Stored:
        if isinstance(value, Labelled):
            return w.of(value.label)
        if isinstance(value, Text):
            return w.of(value) or None
        if value is True:
            return w.say("是", "Yes")
        return value if isinstance(value, str | int) and value != "" else None

    names = linked_names(w.incident)
    values = (
        *(person.fact("name"), person.status, whereabouts(person, names), person.tag),
        *(person.triage, names.get(person.site(site_rule(w.incident))), *person.home),
        *map(person.fact, _FACTS),
        *(sources(person), person.id),
    )
    return tuple(map(cell, values))


def people_sheet(w: Writer) -> DataTable:
    rows = (_row(w, each) for each in people(w.incident))
    return DataTable(w.of(PEOPLE.title), tuple(map(w.of, _HEADS)), tuple(rows))
