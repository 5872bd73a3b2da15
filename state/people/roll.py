"""Marks people on the roll as safe, away or believed inside, and takes a mark back."""

from typing import Annotated

from forms.fields import Choice, Flag, Line, Link, Problem, Record, Text
from forms.fields.text import joined
from forms.people.asking import Counted
from forms.scene.casualties import MARKS, UNACCOUNTED, Status
from forms.scene.persons import Person
from state.decision import Decision, Late
from state.refusal import Conflict, Offer
from state.scene.casualties import Overtaking, record_step
from state.scene.listings import Chosen, change, chosen, personal_command

# A mark can follow these statuses. Any other says more than a mark does.
MARKABLE = frozenset({*MARKS, Status.UNCONFIRMED, Status.MISSING})
_NAMED = 3


class Marked(Record):
    status: Annotated[Status, Choice("狀態", "Status", of=Status, required=True)]


class Mark(Marked):
    said_by: Annotated[str, Line("消息來源", "Who said so", limit=60, picks="informants")] = ""
    # This is the status that the sender saw. Anybody who has another by now is asked about.
    was: Annotated[Status | None, Choice("原狀態", "Status seen", of=Status, hidden=True)] = None
    regardless: Annotated[bool, Flag("仍然標記", "Mark them anyway", hidden=True)] = False
    the_rest: Annotated[bool, Flag("只標記其他人", "Only the others", hidden=True)] = False


def _require_a_mark(status: Status) -> None:
    if status not in MARKS:
        names, values = joined(each.label for each in MARKS).zh, ", ".join(MARKS)
        raise Problem(f"狀態：只能是{names}", f"Status: must be one of {values}", "status")


def _changed_meanwhile(people: list[Person], some_remain: bool) -> Conflict:
    told = joined(
        Text(f"{each.called.zh} 是「{now.zh}」", f'{each.called.en} is "{now.en}"')
        for each in people[:_NAMED]
        for now in [each.status.label]
    )
    offers = [Offer(Text("只標記其他人", "Mark only the others"), {"the_rest": True})] * some_remain
    if all(each.status in MARKABLE for each in people):
        offers.append(
            Offer(Text("我的消息比較確定", "Mine is surer: mark them"), {"regardless": True})
        )
    return Conflict(f"現在{told.zh}", f"By now, {told.en}", "status", offers=offers)


@personal_command(
    "mark", "marked", Text("確認下落", "Mark"), Chosen, Mark, Overtaking, Counted, Late
)
def mark(decision: Decision) -> None:
    given = decision.given(Mark)
    _require_a_mark(given.status)
    people = [each for each in chosen(decision) if each.status is not given.status]

    def as_expected(person: Person) -> bool:
        unchanged = given.was in (None, person.status) or not person.heard_of
        return person.status in MARKABLE and (unchanged or given.regardless)

    others = [each for each in people if not as_expected(each)]
    if others and not given.the_rest:
        raise _changed_meanwhile(others, len(others) < len(people))
    for person in filter(as_expected, people):
        said_by = given.said_by or decision.actor.known_as.zh
        # A mark that waited offline is older than the one that its sender has chosen to overrule.
        at = max(decision.at, person.steps[-1].when[0]) if given.regardless else decision.at
        record_step(decision, person, given.status, said_by=said_by, at=at)


def can_be_unmarked(person: Person) -> bool:
    return person.status in MARKS and (person.on_a_list or len(person.steps) > 1)


def status_before(person: Person) -> Status:
    return person.steps[-2].status if len(person.steps) > 1 else Status.UNCONFIRMED


class Unhousing(Record):
    unhouse: Annotated[bool, Flag("一併取消安置", "Take the housing back too", hidden=True)] = False


def _take_back_housing(decision: Decision, people: list[Person]) -> None:
    """Removes the stay of anybody who will be unaccounted for, once the sender has agreed."""
    housed = [
        each
        for each in people
        if each.stay and not each.stay.left_shelter_at
        if each.status not in UNACCOUNTED and status_before(each) in UNACCOUNTED
    ]
    if housed and not decision.given(Unhousing).unhouse:
        names = joined(each.called for each in housed[:_NAMED])
        raise Conflict(
            f"{names.zh} 已安置。取消標記會一併取消安置，改回下落未確認",
            f"Housed: {names.en}. Without the mark they are neither housed nor accounted for",
            "status",
            offers=[Offer(Unhousing.label("unhouse"), {"unhouse": True})],
        )
    for listing in (listing for each in housed for listing in each.listings):
        change(decision, listing.id, shelter_id="", room="")


@personal_command(
    "unmark", "unmarked", Text("取消標記", "Take a mark back"), Chosen, Marked, Unhousing
)
def unmark(decision: Decision) -> None:
    """Removes each person's last step, if it is still the mark that the sender saw."""
    status = decision.given(Marked).status
    _require_a_mark(status)
    people = [each for each in chosen(decision) if each.status is status and can_be_unmarked(each)]
    if not people:
        raise Conflict(
            f"狀態：已經不是可以取消的「{status.label.zh}」，請看目前的畫面",
            f'Status: there is no longer a "{status.label.en}" to take back. See the screen',
            "status",
        )
    _take_back_housing(decision, people)
    for person in people:
        for listing in person.listings:
            steps = tuple(each for each in listing.casualty.steps if each != person.steps[-1])
            change(decision, listing.id, steps=steps)
            if len(person.steps) == 1:  # How they were counted was said about this mark.
                change(decision, listing.id, counted_as=None)


class Destination(Record):
    site_id: Annotated[str, Link("災點", "Site", to="sites", required=True)]


@personal_command("move", "moved", Text("改災點", "Change the site"), Chosen, Destination)
def move(decision: Decision) -> None:
    for listing in (listing for each in chosen(decision) for listing in each.listings):
        change(decision, listing.id, site_id=decision.given(Destination).site_id)
