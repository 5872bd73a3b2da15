"""At the EOC, works out bulletins for a station whose version sends none, or that was restored.

The EOC compares such a station's summary with the one before. It cannot see what began and ended
between the two.
"""

from datetime import datetime

from forms.city.bulletins import BulletinKind
from forms.city.link import Peer
from forms.city.stations import Standing
from forms.fields import Text
from forms.fields.text import joined
from forms.incident import Level
from state.city.bulletins.closings import Presence, closing_bulletin
from state.city.bulletins.filing import end_subjects, issue, worded
from state.city.bulletins.tolls import in_words, release, tell_change, toll_bulletin
from state.decision import Decision
from state.registers import PEERS, STATIONS

_ALARM = "alarm"
_RAISED = Text(
    "撤離或停工警報（舊版未說明是哪一種）",
    "Evacuation or stop (an older version does not say which)",
)
_LIFTED = Text("解除撤離或停工警報", "The evacuation or stop is lifted")
_ALARM_GONE = Text("警報已不在紀錄中", "its alarm is no longer on record")
_ALARM_BACK = Text("警報又在紀錄中", "an alarm is on record again")


def _presence(standing: Standing, at: datetime) -> Presence:
    return Presence(at if standing.withdrawn else None, None, standing.toll, standing.inside)


def _was_restored(before: Peer, after: Peer) -> bool:
    """Says whether a station's events have become fewer, in a bundle that is not simply late."""
    later = before.made_at and after.made_at and after.made_at > before.made_at
    return bool(later) and after.seq < before.seq


def _tell_restore(decision: Decision, before: Standing, after: Standing, at: datetime) -> None:
    """Tells what a restore has changed, which the station cannot know itself."""
    changed = [in_words(before.toll, after.toll)] * (before.toll != after.toll)
    changed += [_ALARM_BACK if after.alarm else _ALARM_GONE] * (before.alarm != after.alarm)
    if changed:
        zh, en = joined(changed)
        words = Text(
            f"已從備份還原，請電話確認：{zh}", f"Restored from a backup, so check by phone: {en}"
        )
        issue(decision, after.station_id, worded(BulletinKind.CORRECTION, words, at, grave=True))


def _infer(decision: Decision, station_id: str) -> None:
    peer, after = decision.latest(PEERS, station_id), decision.latest(STATIONS, station_id)
    if not (decision.incident.level is Level.EOC and peer and after):
        return
    known = decision.incident.entry(STATIONS, station_id)
    earlier = decision.incident.entry(PEERS, station_id)
    before = known.record if known else Standing(station_id="", name="", level=after.level)
    at = decision.now if peer.live else peer.heard_at or decision.now
    since = earlier.record.heard_at if earlier else None
    if not peer.older:
        if earlier and earlier.record.older:
            # The station has been upgraded, and now tells what is in force for itself.
            release(decision, station_id)
            end_subjects(decision, station_id, (_ALARM,), at)
        if earlier and _was_restored(earlier.record, peer):
            _tell_restore(decision, before, after, at)
        return
    if after.alarm and not before.alarm:
        alarm = worded(BulletinKind.ALARM, _RAISED, at, since=since, grave=True, subject_id=_ALARM)
        issue(decision, station_id, alarm)
    elif before.alarm and not after.alarm:
        lifted = worded(BulletinKind.ALL_CLEAR, _LIFTED, at, since=since, ends=(_ALARM,))
        issue(decision, station_id, lifted)
    closing = closing_bulletin(_presence(before, at), _presence(after, at), at)
    if before.toll != after.toll:
        change = toll_bulletin(before.toll, after.toll, at, since=since)
        tell_change(decision, station_id, change, at_once=bool(closing))
    elif closing:
        release(decision, station_id)
    if closing:
        issue(decision, station_id, closing.model_copy(update={"since": since}))


FOLLOWERS = ((STATIONS, _infer),)
