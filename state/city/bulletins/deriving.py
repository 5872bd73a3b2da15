"""Works out a station's bulletins from what an event changes, whichever command made it.

No command sends a bulletin itself, so a new command cannot raise an alarm, change the toll or close
a post without the EOC being told. A station that has never been paired makes no bulletins.
"""

from collections.abc import Iterator
from datetime import datetime

from forms.briefing import Correction, Toll
from forms.city.bulletins import Bulletin, BulletinKind, risen
from forms.city.link import UPLINK
from forms.fields import Text
from forms.gauges.gauges import GaugeLevel
from state.city.bulletins.alarms import alarm_bulletins, raised
from state.city.bulletins.closings import Presence, closing_bulletin
from state.city.bulletins.filing import issue, worded
from state.city.bulletins.tolls import release, tell_change, toll_bulletin
from state.consequences import FEED_THE_TOLL, typed_reason
from state.decision import Decision, Reason
from state.gauges.lines import LevelChange, lapsed_levels, level_changes, raised_levels
from state.gauges.registers import GAUGES, READINGS
from state.incident import Incident
from state.registers import ALARMS, BULLETINS, CLOSURE, CORRECTIONS, CREWS, PEERS, TIMES
from state.scene.crews import inside
from state.scene.standing_alarms import in_force
from state.scene.toll import corrected, toll


def tell_the_eoc(decision: Decision) -> None:
    """Adds to a decision the bulletins that follow from its changes."""
    if not (decision.changes and decision.latest(PEERS, UPLINK)):
        return
    incident, kinds = decision.incident, {each.kind for each in decision.changes}
    tell_what_holds(decision)
    if kinds & FEED_THE_TOLL:
        _tell_toll(decision)
    found = alarm_bulletins(decision, decision.outcome()) if ALARMS.name in kinds else []
    if kinds & {GAUGES.name, READINGS.name}:
        found += _gauge_bulletins(decision)
    if kinds & {TIMES.name, CLOSURE.name} or (
        CREWS.name in kinds and incident.the(TIMES).withdrawn_at
    ):
        found += _closing_bulletins(decision)
    for each in found:
        issue(decision, incident.id, each)


def tell_what_holds(decision: Decision) -> None:
    """Tells all that is in force, if the station has just been paired or upgraded."""
    incident = decision.incident
    if not (incident.count(BULLETINS) or decision.added(BULLETINS)):
        for each in sorted(_in_force(incident, decision.now), key=lambda each: each.at):
            issue(decision, incident.id, each)


def _in_force(incident: Incident, now: datetime) -> Iterator[Bulletin]:
    """Yields what the EOC must know of a station that it has had no bulletin from."""
    yield from (raised(incident, each) for each in in_force(incident))
    yield from map(_gauge_bulletin, raised_levels(incident, now))
    if (figures := toll(incident)) != Toll():
        yield toll_bulletin(Toll(), figures, now)
    yield from filter(None, [closing_bulletin(Presence(), _presence(incident), now)])


def _tell_toll(decision: Decision) -> None:
    station_id, at = decision.incident.id, decision.backdated or decision.at
    was, now = toll(decision.incident), toll(decision.outcome())
    wrong = [each for (kind, _), each in decision.written.items() if kind == CORRECTIONS.name]
    if wrong:
        release(decision, station_id)  # The EOC must hear of a figure before its correction.
        correction = _correction(wrong, was, at)
        issue(decision, station_id, correction)
        was = correction.now or was
    if was != now:
        reason = "" if wrong else typed_reason(decision)
        tell_change(decision, station_id, toll_bulletin(was, now, at, reason=reason))


def _correction(wrong: list[Correction], was: Toll, at: datetime) -> Bulletin:
    now = was.model_copy(update={each.figure: each.now for each in wrong})
    typed = "" if wrong[0].english else wrong[0].reason
    said = corrected([each.model_copy(update={"reason": ""}) for each in wrong] if typed else wrong)
    words = Text(f"更正：{said.zh}", f"Correction: {said.en}")
    grave = bool(risen(was, now))
    return worded(BulletinKind.CORRECTION, words, at, reason=typed, was=was, now=now, grave=grave)


def _gauge_bulletin(change: LevelChange, reason: str = "", at: datetime | None = None) -> Bulletin:
    about: dict[str, object] = {"subject_id": change.gauge_id}
    if not change.rose:
        about = {"ends": (change.gauge_id,), "reason": reason}
    kind = BulletinKind.CORRECTION if change.corrected else BulletinKind.GAUGE
    grave = change.rose and change.judged.level is GaugeLevel.STOP
    return worded(kind, change.words, at or change.judged.sample.at, grave=grave, **about)


def _gauge_bulletins(decision: Decision) -> Iterator[Bulletin]:
    readings = (each.entry for each in decision.changes if each.kind == READINGS.name)
    corrects = any(decision.incident.entry(READINGS, each) for each in readings)
    reason = decision.given(Reason).reason
    for change in level_changes(decision, corrected=corrects):
        # A correction happens when it is made, and not when its reading was taken.
        yield _gauge_bulletin(change, reason, decision.at if change.corrected else None)
    yield from (_gauge_bulletin(each, reason, decision.at) for each in lapsed_levels(decision))


def _presence(incident: Incident) -> Presence:
    people = sum(each.record.inside for each in inside(incident))
    times, closure = incident.the(TIMES), incident.the(CLOSURE)
    return Presence(times.withdrawn_at, closure.closed_at, toll(incident), people)


def _closing_bulletins(decision: Decision) -> Iterator[Bulletin]:
    before, after = _presence(decision.incident), _presence(decision.outcome())
    if bulletin := closing_bulletin(before, after, decision.at):
        release(decision, decision.incident.id)
        yield bulletin.model_copy(update={"reason": decision.given(Reason).reason})
