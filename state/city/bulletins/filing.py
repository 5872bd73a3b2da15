"""Stores a bulletin, and then sends it if this is a station or logs it if this is the EOC."""

from datetime import datetime

from forms.city.bulletins import Bulletin, BulletinKind
from forms.city.link import UPLINK, LetterKind
from forms.fields import Problem, Text
from forms.fields.times import clock_on
from forms.incident import Level
from state.city.letters import Arrival, digest, reading, send
from state.decision import Decision
from state.entry import Entry
from state.registers import BULLETINS, PEERS


def worded(kind: BulletinKind, words: Text, at: datetime, **more: object) -> Bulletin:
    """Returns a new bulletin. `more` holds any other fields of `Bulletin`."""
    fields = {"kind": kind, "text": words.zh, "english": words.en, "at": at}
    return Bulletin.model_validate(fields | more)


def issue(decision: Decision, station_id: str, bulletin: Bulletin) -> None:
    """Stores a bulletin that was made here, and passes it on unless it is held."""
    id = bulletin.bulletin_id or digest(station_id, decision.command_id, decision.added(BULLETINS))
    at_the_eoc = decision.incident.level is Level.EOC
    known = {"bulletin_id": id, "station_id": station_id, "inferred": at_the_eoc}
    bulletin = bulletin.model_copy(update=known | {"at": min(bulletin.at, decision.now)})
    _store(decision, id, bulletin)
    if bulletin.held:
        return
    if at_the_eoc:
        _log(decision, bulletin)
    else:
        send(decision, UPLINK, LetterKind.BULLETIN, bulletin)


def end_subjects(
    decision: Decision, station_id: str, subject_ids: tuple[str, ...], at: datetime
) -> None:
    """Marks a station's bulletins about these subjects as no longer holding."""
    for id, each in decision.all_latest(BULLETINS).items() if subject_ids else ():
        if each.station_id == station_id and each.subject_id in subject_ids and not each.ended_at:
            decision.set_fields_of_any_group(BULLETINS, id, ended_at=at)


def _store(decision: Decision, entry_id: str, bulletin: Bulletin) -> None:
    end_subjects(decision, bulletin.station_id, bulletin.ends, bulletin.at)
    decision.save_record(BULLETINS, entry_id, bulletin)


def received_at(entry: Entry[Bulletin]) -> datetime:
    """Returns when the EOC was told a bulletin, which for a held one is when it was let go."""
    return entry.setter_of("held").stamp.recorded_at


def station_name(decision: Decision, station_id: str) -> str:
    peer = decision.latest(PEERS, station_id)
    return peer.name if peer else station_id


def _log(decision: Decision, bulletin: Bulletin) -> None:
    name, what = station_name(decision, bulletin.station_id), bulletin.called()
    zh, en = f"{name}：{what.zh}", f"{name}: {what.en}"
    if span := bulletin.span():
        zh, en = f"{zh}。{span.zh}", f"{en}. {span.en}"
    if bulletin.is_late(decision.now):
        came = clock_on(bulletin.at, decision.now)
        zh, en = f"{zh}。延遲送達，{came} 才收到", f"{en}. Arrived late, at {came}"
    decision.note(zh, en, at=bulletin.at, key=bulletin.grave, why=False)


@reading(LetterKind.BULLETIN, Bulletin)
def _arrived(decision: Decision, sent: Bulletin, arrival: Arrival) -> None:
    if decision.incident.level is not Level.EOC:
        raise Problem("快訊只送到應變中心", "a bulletin goes only to the EOC")
    # A station that was restored from a backup can send a held bulletin again. It is new if it has
    # gathered other figures since.
    entry_id = digest(arrival.station_id, sent.bulletin_id, sent.kind, sent.was, sent.now)
    if decision.latest(BULLETINS, entry_id):
        return
    ours = {"held": False, "inferred": False, "acknowledged_by": "", "acknowledged_at": None}
    at = min(sent.at, decision.now)  # The station's clock may be ahead of this one.
    bulletin = sent.model_copy(update=ours | {"station_id": arrival.station_id, "at": at})
    _store(decision, entry_id, bulletin)
    _log(decision, bulletin)
