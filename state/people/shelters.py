"""Houses evacuees in shelters and hotels, and signs them in and out of a visit home."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime
from typing import Annotated

from forms.fields import Count, Flag, Line, Link, Problem, Record, Text
from forms.fields.names import match_key
from forms.fields.times import clock, earlier
from forms.people.asking import Asking
from forms.people.flats import Flat
from forms.quick.registers import Shelter
from forms.scene.alarms import Alarm
from forms.scene.casualties import UNACCOUNTED, HomeVisit, Status, Triage
from forms.scene.persons import Person
from forms.sites import SiteRule
from state.decision import Decision, Late
from state.features.sites import site_rule
from state.incident import Incident, anonymous
from state.people.roll import MARKABLE
from state.people.shelter_counts import add_to_typed_count
from state.refusal import Conflict, Offer
from state.registers import CASUALTIES, PROFILE, SHELTERS
from state.scene.casualties import record_step
from state.scene.listings import Chosen, change, chosen, personal_command
from state.scene.standing_alarms import order_at, title_of
from state.scene.toll import census

MOST_VISITS = 60


class Housing(Record):
    shelter_id: Annotated[
        str, Link("收容所或旅館", "Shelter or hotel", to="shelters", blank=Text("其他", "Another"))
    ] = ""
    shelter: Annotated[
        str,
        Line(
            "新的收容所或旅館",
            "A new shelter or hotel",
            picks="shelters",
            hint=Text("各組都看得到，不要寫人名", "All staff see this, so name nobody"),
        ),
    ] = ""
    room: Annotated[str, Line("安置房號", "Room there", limit=40)] = ""


def _shelter_meant(decision: Decision) -> str:
    """Returns the id of the shelter that was picked or named, and opens it if it is new."""
    given, listed = decision.given(Housing), decision.all_latest(SHELTERS)
    named = (id for id, each in listed.items() if match_key(each.name) == match_key(given.shelter))
    id = next(named, "") if given.shelter else given.shelter_id
    if given.shelter and not id:
        id, district = f"{decision.command_id}:shelter", decision.incident.the(PROFILE).district
        opened = Shelter(district=district, name=given.shelter, opened_at=decision.at)
        decision.save_record(SHELTERS, id, opened)
        decision.note(f"開設收容所：{opened.name}", f"Shelter opened: {opened.name}")
    elif id not in listed:
        raise Problem(
            "收容所或旅館：請選一個，或填上名稱",
            "Shelter or hotel: pick one, or name one",
            "shelter",
        )
    elif listed[id].closed_at:
        name = listed[id].name
        raise Conflict(f"收容所：{name} 已撤除", f"Shelter: {name} has closed", "shelter_id")
    return id


class TheRest(Record):
    the_rest: Annotated[bool, Flag("只登記其他人", "Only the others", hidden=True)] = False


def _can_walk_in(person: Person) -> bool:
    if person.waiting_since and person.triage is not Triage.GREEN:
        return False
    on_foot = {*MARKABLE, Status.RESCUED, Status.TREATED, Status.INJURED}
    return person.status in on_foot and person.triage is not Triage.BLACK


def _seen_in_person(decision: Decision, people: list[Person], field: str) -> list[Person]:
    """Records that people have been seen on their feet, and returns them.

    Anybody who was unaccounted for is now safe, and a green patient has left the queue. Raises
    `Conflict` about anybody who is trapped, badly hurt or dead, unless the sender leaves them out.
    """
    seen = list(filter(_can_walk_in, people))
    if len(seen) < len(people) and not (seen and decision.given(TheRest).the_rest):
        person = next(each for each in people if not _can_walk_in(each))
        name, status = person.called, person.status_label
        raise Conflict(
            f"{name.zh} 登記為「{status.zh}」，請先更新狀態",
            f'{name.en} is listed as "{status.en}": update that first',
            field,
            offers=[Offer(TheRest.label("the_rest"), {"the_rest": True})] * bool(seen),
        )
    for person in seen:
        # Being seen earlier says nothing about somebody who has been reported inside since.
        outdated = person.heard_of and earlier(decision.at, person.steps[-1].when[0])
        if not outdated and (person.status in UNACCOUNTED or person.waiting_since):
            status_now = Status.TREATED if person.waiting_since else Status.SAFE
            at = max(decision.at, person.steps[-1].when[0]) if person.heard_of else decision.at
            record_step(decision, person, status_now, at=at, said_by=decision.actor.known_as.zh)
    return seen


def _not_moved_since(decision: Decision) -> list[Person]:
    """Returns the chosen people, without those whose stay has a later report than this one."""

    def moved_at(person: Person) -> datetime | None:
        entries = (decision.incident.entry(CASUALTIES, each.id) for each in person.listings)
        times = (
            each.setter_of(name).stamp.happened_at
            for each in entries
            if each and each.record.shelter_id
            for name in ("shelter_id", "left_shelter_at")
        )
        return next((at for at in times if not decision.live and earlier(decision.at, at)), None)

    moves = {each: moved_at(each) for each in chosen(decision)}
    person, moved = next(iter(moves.items()))
    if moved and all(moves.values()):
        name, at = person.called, clock(moved)
        raise Conflict(
            f"{name.zh} 的安置之後已於 {at} 更新，這筆較早的紀錄不會改變現況",
            f"{name.en} was moved later, at {at}, so this earlier report changes nothing",
            "person_ids",
        )
    return [each for each, at in moves.items() if not at]


class Arriving(Asking):
    new_arrivals: Annotated[
        bool, Flag("新到的人，不在已填的人數裡", "New arrivals, not in the head count", hidden=True)
    ] = False


def _settle_head_count(decision: Decision, shelter_id: str, people: list[Person]) -> None:
    """Asks whether a typed count includes people who are housed for the first time, or adds them.

    A count that the roll has filled already cannot include them, so nothing is asked about it.
    """
    given, shelter = decision.given(Arriving), decision.latest(SHELTERS, shelter_id)
    if not (people and shelter and shelter.people > shelter.housed.people):
        return
    if given.new_arrivals:
        add_to_typed_count(decision, shelter_id, people)
    elif given.ask and decision.live:
        name, now, count = shelter.name, shelter.people, len(people)
        same, more = max(now, shelter.housed.people + count), now + count
        counted = Text(f"已算在內，共 {same} 人", f"Already counted: {same} in all")
        new = Text(f"新到的，共 {more} 人", f"New arrivals: {more} in all")
        raise Conflict(
            f"{name} 已填 {now} 人。這 {count} 人算在裡面了嗎？",
            f"{name} has a head count of {now}. Does it include the {count} being housed?",
            "new_arrivals",
            offers=[Offer(counted, {"ask": False}), Offer(new, {"new_arrivals": True})],
        )


@personal_command(
    "shelter", "sheltered", Text("安置", "House"), Chosen, Housing, TheRest, Arriving, Late
)
def house(decision: Decision) -> None:
    people, shelter_id = _not_moved_since(decision), _shelter_meant(decision)
    people = _seen_in_person(decision, people, "shelter_id")
    _settle_head_count(decision, shelter_id, [each for each in people if not each.stay])
    for person in people:
        for listing in person.listings[1:]:
            change(decision, listing.id, shelter_id="", room="", left_shelter_at=None)
        room = decision.given(Housing).room
        change(decision, person.id, shelter_id=shelter_id, room=room, left_shelter_at=None)


@personal_command(
    "leave_shelter", "left_shelter", Text("離開收容所", "Leave the shelter"), Chosen, Late
)
def leave_shelter(decision: Decision) -> None:
    for listing in (listing for each in _not_moved_since(decision) for listing in each.listings):
        if listing.casualty.shelter_id and not listing.casualty.left_shelter_at:
            change(decision, listing.id, left_shelter_at=decision.at)


class Visiting(Record):
    minutes: Annotated[int, Count("時限（分鐘）", "Limit (minutes)", least=1, most=720)] = 30
    escort: Annotated[str, Line("陪同人員", "Escort", limit=60)] = ""


def _open_visits(person: Person) -> list[HomeVisit]:
    return [one for each in person.listings for one in each.casualty.visits if not one.came_out]


def _ask_about_the_order(decision: Decision, order: Alarm) -> None:
    if decision.given(Asking).ask and decision.live:
        title = title_of(decision.incident, order)
        anyway = Text("已經進去了，仍要登記", "They have gone in: record it")
        raise Conflict(
            f"「{title.zh}」還沒解除，住戶不應進入。仍要登記返家取物嗎？",
            f'"{title.en}" is still in force, so residents should stay out. Record the visit?',
            "ask",
            offers=[Offer(anyway, {"ask": False})],
        )


@personal_command(
    "visit", "visited", Text("返家取物", "Visit home"), Chosen, Visiting, TheRest, Asking, Late
)
def visit(decision: Decision) -> None:
    """Signs people in. Like a crew's entry, this can be recorded even while an alarm stands.

    Somebody who is in already keeps their clock. The new visit is stored too, so that a sign-out
    which is still waiting on an offline device cannot end it.
    """
    given, people = decision.given(Visiting), _seen_in_person(decision, chosen(decision), "minutes")
    rule = site_rule(decision.incident)
    orders = (order_at(decision.incident, each.site(rule)) for each in people if not each.visit)
    if order := next(filter(None, orders), None):
        _ask_about_the_order(decision, order.record)
    for person in people:
        if all(earlier(each.went_in, decision.at) for each in _open_visits(person)):
            before = person.listings[0].casualty.visits[1 - MOST_VISITS :]
            visits = (*before, HomeVisit(went_in=decision.at, **vars(given)))
            change(decision, person.id, visits=visits)
    if count := sum(not each.visit for each in people):
        alarm = order is not None
        decision.note(
            "警報未解除，" * alarm + f"住戶 {count} 人返家取物，限 {given.minutes} 分",
            f"Residents visiting home: {count}, for {given.minutes} min"
            + ", while the alarm stood" * alarm,
            key=alarm,
        )


@personal_command("end_visit", "visit_ended", Text("已撤出", "Sign out"), Chosen, Late)
def end_visit(decision: Decision) -> None:
    """Signs people out of the visits that had begun when the sender saw them come out."""

    def ends(visit: HomeVisit) -> bool:
        return not visit.came_out and (decision.live or not earlier(decision.at, visit.went_in))

    people = [each for each in chosen(decision) if each.visit]
    if people and not any(ends(one) for each in people for one in _open_visits(each)):
        name, at = people[0].called, clock(_open_visits(people[0])[0].went_in)
        raise Conflict(
            f"{name.zh} 之後已於 {at} 再次進入，這筆較早的紀錄不會改變現況",
            f"{name.en} went in later, at {at}, so this earlier report changes nothing",
            "person_ids",
        )
    for listing in (listing for each in people for listing in each.listings):
        visits = tuple(
            each.model_copy(update={"came_out": max(decision.at, each.went_in)})
            if ends(each)
            else each
            for each in listing.casualty.visits
        )
        change(decision, listing.id, visits=visits)
    if count := sum(all(map(ends, _open_visits(each))) for each in people):
        decision.note(
            f"返家取物的住戶 {count} 人已撤出", f"Residents out from a visit home: {count}"
        )


def _due_out(person: Person) -> list[datetime]:
    return [person.visit.due] if person.visit else []


@anonymous
def visitors(incident: Incident) -> Counter[datetime]:
    """Counts the residents who are on a visit home, by when they are due out."""
    return census(incident).counts(_due_out).copy()


def _visiting_at(person: Person, rule: SiteRule) -> list[tuple[str, Flat]]:
    return [(person.site(rule), person.home)] if person.visit else []


@anonymous
def _visitors_by_flat(incident: Incident) -> Counter[tuple[str, Flat]]:
    return census(incident).counts(_visiting_at, site_rule(incident)).copy()


def visitors_under(incident: Incident, alarms: Iterable[Alarm]) -> dict[Text, int]:
    """Counts by flat the residents who are on a visit home where one of these orders applies."""
    found, given = Counter[Text](), list(alarms)
    for (site, flat), count in _visitors_by_flat(incident).items():
        if any(each.covers(site) for each in given):
            found[Text(*map(incident.masked, flat.label))] += count
    return dict(sorted(found.items()))
