"""Counts the residents who are inside on a visit home, for those who control the hot zone."""

from collections import Counter
from datetime import datetime
from typing import NamedTuple

from forms.fields import Text
from forms.people.flats import Flat
from forms.scene.persons import Person
from forms.sites import SiteRule
from state.features.sites import site_names, site_rule
from state.incident import Incident, anonymous
from state.scene.toll import census

RESIDENTS = Text("返家取物的住戶", "Residents visiting home")


class Visit(NamedTuple):
    site_id: str
    flat: Flat
    went_in: datetime
    due: datetime
    came_out: datetime | None


class Party(NamedTuple):
    """The people who went into one flat together. Nobody is named, so every screen may show it."""

    place: Text
    people: int
    went_in: datetime
    due: datetime


def _visits_of(person: Person, rule: SiteRule) -> list[Visit]:
    ended = (one for each in person.listings for one in each.casualty.visits if one.came_out)
    return [
        Visit(person.site(rule), person.home, each.went_in, each.due, each.came_out)
        for each in (*ended, *filter(None, [person.visit]))
    ]


@anonymous
def visits(incident: Incident) -> Counter[Visit]:
    return census(incident).counts(_visits_of, site_rule(incident)).copy()


def _party(incident: Incident, visit: Visit, people: int) -> Party:
    names = site_names(incident)
    site = names.get(visit.site_id, "") * (len(names) > 1)
    place = Text(*(f"{site} {incident.masked(each)}".strip() for each in visit.flat.label))
    return Party(place, people, visit.went_in, visit.due)


def parties_inside(incident: Incident) -> list[Party]:
    """Returns the parties that are inside now, starting with the one that is due out first."""
    found = (_party(incident, *each) for each in visits(incident).items() if not each[0].came_out)
    return sorted(found, key=lambda each: (each.due, each.place))


def parties_inside_between(incident: Incident, start: datetime, end: datetime) -> list[Party]:
    return sorted(
        _party(incident, visit, people)
        for visit, people in visits(incident).items()
        if visit.went_in <= end and start <= (visit.came_out or end)
    )
