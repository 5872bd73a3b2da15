"""Says who still owes each outstanding resource: this station, the EOC, a base or a provider."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import NamedTuple

from forms.city.correspondence import Instruction
from forms.city.link import UPLINK, LetterKind
from forms.city.stations import Amount
from forms.city.transit import Transit, TransitState
from forms.fields import Record, Text
from forms.incident import Level
from forms.supply.requests import Commitment, Requisition, Status
from state.city.letters import Arrival, reading, send
from state.city.transit import of_request
from state.decision import Decision
from state.incident import Incident, derived
from state.registers import REQUESTS, STATIONS
from state.supply.board import Followed, asked_of_bases, followed

THE_EOC, HERE = Text("應變中心", "The EOC"), Text("本所", "This station")


class Debt(NamedTuple):
    """A part of a request that has not arrived, and who has to act next for it to come."""

    debtor: Text
    amount: int
    request_id: str
    request: Requisition
    step: Text
    commitment: Commitment | None = None
    transit: Transit | None = None  # how far the request to the debtor has got

    def is_overdue(self, now: datetime) -> bool:
        return bool(self.request.due and self.request.due < now)

    def wording(self) -> Text:
        """Returns the debtor and the count, as form 6 and a report give them."""
        queued = self.transit and self.transit.state is TransitState.QUEUED
        zh, en = Text("請求待送", "request queued") if queued else self.step
        late = self.commitment and self.commitment.lateness(self.request)
        if late:
            zh, en = f"{zh}，{late.zh}", f"{en}, {late.en}"
        return Text(
            f"{self.debtor.zh} {self.amount:,}（{zh}）",
            f"{self.debtor.en} {self.amount:,} ({en[:1].lower()}{en[1:]})",
        )


class Sourcing(Record):
    """Tells a post which bases the EOC has asked to meet its request, and for how many."""

    thread_id: str
    bases: tuple[Amount, ...]


def _shares(asks: Iterable[tuple[str, Instruction]]) -> tuple[Amount, ...]:
    """Returns how many the EOC still wants of each base, given (base's name, instruction) pairs."""
    return tuple(Amount(name=name, count=each.wanted) for name, each in asks if each.wanted)


def tell_the_post(decision: Decision, request_id: str, asks: Iterable[Instruction]) -> None:
    request = decision.latest(REQUESTS, request_id)
    named = ((decision.latest(STATIONS, each.station_id), each) for each in asks)
    bases = _shares((base.name, each) for base, each in named if base)
    if request and request.peer_id and bases != request.bases:
        decision.set_fields_of_any_group(REQUESTS, request_id, bases=bases)
        sourcing = Sourcing(thread_id=request.thread_id, bases=bases)
        send(decision, request.peer_id, LetterKind.SOURCING, sourcing)


@reading(LetterKind.SOURCING, Sourcing)
def _sourcing_arrived(decision: Decision, sourcing: Sourcing, arrival: Arrival) -> None:
    for entry_id, request in decision.all_latest(REQUESTS).items():
        if request.thread_id == sourcing.thread_id and request.peer_id == arrival.peer_id == UPLINK:
            decision.set_fields_of_any_group(REQUESTS, entry_id, bases=sourcing.bases)


def _debts(incident: Incident, found: Followed) -> Iterator[Debt]:
    id, request, rest = found.entry.id, found.entry.record, found.state.open
    for entry in found.commitments:
        if (each := entry.record).awaited:
            provider = Text(each.provider, each.provider)
            yield Debt(provider, each.awaited, id, request, each.progress.label, each)
    bases = request.bases if request.ours else _shares(asked_of_bases(incident).get(id, ()))
    for base in bases:
        if (count := min(base.count, rest)) > 0:
            rest -= count
            yield Debt(Text(base.name, base.name), count, id, request, Text("待派出", "To send"))
    if rest:
        at_the_eoc = request.peer_id == UPLINK or incident.level is Level.EOC
        debtor = THE_EOC if at_the_eoc and request.status is Status.APPROVED else HERE
        transit = of_request(incident, request)
        yield Debt(debtor, rest, id, request, request.status.label, transit=transit)


@derived
def debts(incident: Incident) -> dict[str, tuple[Debt, ...]]:
    """Returns the parts of each request that have not arrived, by the request's id."""
    owed = {id: tuple(_debts(incident, each)) for id, each in followed(incident).items()}
    return {id: each for id, each in owed.items() if each}


@derived
def by_debtor(incident: Incident) -> dict[Text, tuple[Debt, ...]]:
    found = defaultdict(list)
    for owed in debts(incident).values():
        for each in owed:
            found[each.debtor].append(each)
    return {debtor: tuple(owed) for debtor, owed in found.items()}


@derived
def by_need(incident: Incident) -> dict[str, tuple[Debt, ...]]:
    """Returns what is owed to each row of form 6, by the row's id."""
    found: dict[str, tuple[Debt, ...]] = {}
    for owed in debts(incident).values():
        need_id = owed[0].request.need_id
        found[need_id] = found.get(need_id, ()) + owed
    return found
