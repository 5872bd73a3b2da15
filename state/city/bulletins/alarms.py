"""The bulletins of alarms: their raising, what is learnt about them, and their end."""

from collections.abc import Iterator

from forms.city.bulletins import Bulletin, BulletinKind
from forms.fields import Text
from forms.fields.text import joined
from forms.scene.alarms import Alarm, AlarmKind
from state.city.bulletins.filing import worded
from state.decision import Decision, Reason
from state.entry import Entry
from state.features.sites import site_label
from state.incident import Incident
from state.registers import ALARMS, BULLETINS, CREWS
from state.scene.standing_alarms import in_force, ordered_at, title_of


def raised(incident: Incident, entry: Entry[Alarm]) -> Bulletin:
    alarm = entry.record
    # An order that is entered after it has ended sounds nowhere. A distress call is always news.
    grave = alarm.kind is AlarmKind.MAYDAY or not alarm.lifted_at
    return worded(
        BulletinKind(alarm.kind),
        _described(incident, alarm),
        ordered_at(entry),
        reason=alarm.message,
        grave=grave,
        subject_id=entry.id,
    )


def _described(incident: Incident, alarm: Alarm) -> Text:
    title, crew = title_of(incident, alarm), incident.entry(CREWS, alarm.crew_id)
    if crew is None:
        return title
    count, site = crew.record.inside or crew.record.people, site_label(incident, crew)
    zh, en = (f"，在{site}", f", at {site}") if site else ("", "")
    return Text(f"{title.zh}{count} 人{zh}", f"{title.en}, a crew of {count}{en}")


def _all_clear(after: Incident, entry: Entry[Alarm]) -> Bulletin:
    alarm, title = entry.record, title_of(after, entry.record)
    assert alarm.lifted_at
    rest = joined(dict.fromkeys(title_of(after, each.record) for each in in_force(after)))
    zh, en = (f"；仍有效：{rest.zh}", f"; still in force: {rest.en}") if rest.zh else ("", "")
    words = Text(f"解除{title.zh}{zh}", f'"{title.en}" lifted{en}')
    return worded(
        BulletinKind.ALL_CLEAR,
        words,
        alarm.lifted_at,
        reason=alarm.lifted_because,
        ends=(entry.id,),
    )


def _struck(decision: Decision, entry: Entry[Alarm]) -> Iterator[Bulletin]:
    if any(each.subject_id == entry.id for each in decision.all_latest(BULLETINS).values()):
        title, reason = title_of(decision.incident, entry.record), decision.given(Reason).reason
        words = Text(f"更正：{title.zh}是誤登", f'Correction: "{title.en}" was entered in error')
        yield worded(BulletinKind.CORRECTION, words, decision.at, reason=reason, ends=(entry.id,))


def _more_about(
    decision: Decision, after: Incident, old: Alarm, entry: Entry[Alarm]
) -> Iterator[Bulletin]:
    """Yields what has been learnt about a distress call, which does not alarm the EOC again."""
    new = entry.record
    if (old.crew_id, old.repeated_at) != (new.crew_id, new.repeated_at):
        named = old.crew_id != new.crew_id
        lead = Text("已查明", "Crew identified") if named else Text("再次收到", "Heard again")
        what = _described(after, new)
        words = Text(f"{lead.zh}：{what.zh}", f"{lead.en}: {what.en}")
        yield worded(BulletinKind(new.kind), words, decision.at, subject_id=entry.id)


def alarm_bulletins(decision: Decision, after: Incident) -> list[Bulletin]:
    """Returns the bulletins for whatever a decision does to alarms."""
    new, rest, replaced = list[Bulletin](), list[Bulletin](), list[str]()
    for id in dict.fromkeys(each.entry for each in decision.changes if each.kind == ALARMS.name):
        before, entry = decision.incident.entry(ALARMS, id), after.entry(ALARMS, id)
        assert entry
        old, alarm = before.record if before and not before.struck else None, entry.record
        if entry.struck:
            rest += _struck(decision, entry) if old else ()
            continue
        if old is None or (old.lifted_at and not alarm.lifted_at):
            new.append(raised(after, entry))
        else:
            rest += _more_about(decision, after, old, entry)
        if alarm.lifted_at and not (old and old.lifted_at):
            # Nobody lifts an order that a newer one replaces, so it must not read as an all clear.
            if old and not alarm.lifted_by:
                replaced.append(id)
            else:
                rest.append(_all_clear(after, entry))
    if not new:
        rest += (_all_clear(after, each) for each in after.entries(ALARMS) if each.id in replaced)
    return [*(each.model_copy(update={"ends": tuple(replaced)}) for each in new), *rest]
