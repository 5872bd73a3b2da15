"""The summary that opens reports, minutes and handover logs: what a reader must know first."""

from collections.abc import Iterable
from datetime import UTC, datetime

from forms.briefing import Toll
from forms.fields import Text
from forms.fields.text import headcount, joined
from forms.fields.times import day_and_clock, span_in_words
from forms.incident import CATEGORIES
from forms.needs import Need
from forms.scene.alarms import Alarm
from forms.staff.paper import Table
from forms.supply.resources import resource_name
from state.entry import Entry
from state.features.needs import requests
from state.features.sites import site_names
from state.incident import Incident
from state.papers.people.counts import people_in_words
from state.papers.writer import Writer, lines, table
from state.people.shelters import visitors_under
from state.registers import BRIEFING, CASES, PROFILE, SITES, TIMES
from state.scene.standing_alarms import (
    lifted,
    ordered_at,
    roll_calls,
    time_stopped,
    title_of,
)
from state.scene.toll import toll, unlisted_evacuees
from state.staff.toll_story import NO_REASON, toll_since
from state.supply.board import followed
from state.supply.owed import by_need
from state.wall import sheltering

WHAT, STOP = Text("事故概況", "What happened"), Text("停工撤離", "Stop or evacuation")
PEOPLE, CORRECTION = Text("人數", "People"), Text("更正", "Correction")
REQUESTS = Text("請求支援", "Requests")
MOST_SITES = 5
# A reader would take a missing one of these figures for zero, so the summary says when one has not
# been reported.
_ALWAYS_SAID = ("dead", "missing", "injured", "trapped")
_WITHIN = {"injured": "hospitalised", "trapped": "contacted"}
_NEVER = datetime.max.replace(tzinfo=UTC)


def sentences(w: Writer, *pieces: str) -> str:
    """Joins pieces into sentences, adding a full stop to each piece that has none."""
    given = (each.strip() for each in pieces if each.strip())
    ended = (each if each[-1] in "。！？.!?…" else each + w.say("。", ".") for each in given)
    return w.say("", " ").join(each[0].upper() + each[1:] for each in ended)


def clauses(w: Writer, pieces: Iterable[Text]) -> str:
    """Joins pieces into one sentence in Chinese, or into a sentence each in English.

    The English pieces are kept apart because each begins with a label.
    """
    worded = [w.of(each) for each in pieces]
    return sentences(w, "；".join(worded)) if w.lang == "zh" else sentences(w, *worded)


def labelled(w: Writer, label: Text, text: str) -> str:
    """Returns a passage with its label. A passage of several lines becomes a bulleted list."""
    items = text.splitlines()
    if len(items) == 1:
        return w.pair(label, text)
    return lines(
        w.of(label) + w.say("：", ":"), *(w.say("・", "- ") + each for each in items if each)
    )


def what_and_where(w: Writer) -> str:
    profile, times = w.incident.the(PROFILE), w.incident.the(TIMES)
    began = times.onset_at or times.reported_at
    when, what = day_and_clock(began) if began else "", profile.category or profile.name
    what = next((w.of(each) for each in CATEGORIES if what in each), what)
    district = profile.where if profile.where not in profile.place else ""
    place = f"{district}{w.say('', ' ')}{profile.place}".strip()
    sites = [each.place for each in w.incident.records(SITES)]
    zh = f"{when} {place}發生{what}" if profile.category else " ".join((when, place, what))
    en = ", ".join(filter(None, (f"{what} at {place}" if place else what, when)))
    named = w.say("、", "; ").join(sites[:MOST_SITES]) + w.say("等", "…") * (
        len(sites) > MOST_SITES
    )
    return sentences(
        w,
        " ".join(w.say(zh, en).split()),
        w.say(f"災點 {len(sites)} 處：{named}", f"Sites ({len(sites)}): {named}") if sites else "",
    )


def _why(w: Writer, cause: str) -> str:
    return w.say(f"（{cause}）", f" ({cause})") if cause else ""


def _over(w: Writer, alarm: Entry[Alarm]) -> str:
    began, ended = ordered_at(alarm), alarm.record.lifted_at or w.now
    order = w.of(title_of(w.incident, alarm.record)) + _why(w, alarm.record.message)
    lifting, span = alarm.setter_of("lifted_at").stamp, w.of(span_in_words(ended - began))
    by = alarm.record.lifted_by
    end = w.say(f"由 {by} 解除", f"lifted by {by}") if by else w.say("已解除", "lifted")
    end += _why(w, lifting.reason)
    if alarm.previous and lifting.type == alarm.first.stamp.type:
        end = w.say("改下另一道命令", "replaced by another order")
    return w.say(
        f"{w.time(began)} 至 {w.time(ended)} {order}，共 {span}，{end}",
        f"{order} from {w.time(began)} to {w.time(ended)}, {span}, {end}",
    )


def stops(w: Writer, before: Incident) -> str:
    """Describes the alarms in force, those lifted since `before`, and the time stopped in all."""
    said = []
    for roll in roll_calls(w.incident).values():
        alarm = roll.alarm
        people = roll.inside + sum(visitors_under(w.incident, [alarm.record]).values())
        order, since = w.of(title_of(w.incident, alarm.record)), w.time(ordered_at(alarm))
        why = alarm.record.message or w.say("未註明", "not given")
        within = w.say(f"熱區內還有 {people} 人", f"{headcount(people)} still inside the hot zone")
        said.append(
            sentences(
                w,
                w.say(
                    f"{order}中，自 {since} 起，原因：{why}",
                    f'"{order}" is in force since {since}: {why}',
                ),
                within if people else w.say("熱區內無人", "Nobody is inside the hot zone"),
            )
        )
    known = {each.id for each in lifted(before)}
    said += (sentences(w, _over(w, e)) for e in lifted(w.incident) if e.id not in known)
    return lines(*said, _time_stopped(w) if said else "")


def _time_stopped(w: Writer) -> str:
    names, totals = site_names(w.incident), time_stopped(w.incident, w.now).items()
    spans = (f"{names.get(id, '')} {w.of(span_in_words(each))}".strip() for id, each in totals)
    listed = w.say("、", ", ").join(spans)
    return sentences(w, listed and w.say(f"累計停工：{listed}", f"Time stopped so far: {listed}"))


def figures(w: Writer) -> str:
    counts, given = toll(w.incident), []

    def said(name: str) -> str:
        label, count = w.of(Toll.label(name)), getattr(counts, name)
        return "" if count is None else w.say(f"{label} {count:,} 人", f"{label.lower()} {count:,}")

    for name in (each for each in Toll.declared() if each not in _WITHIN.values()):
        whole, part = said(name), said(_WITHIN[name]) if name in _WITHIN else ""
        given.append(whole + _why(w, part) if whole else part)
    unknown = w.say("、", ", ").join(
        w.of(Toll.label(name)).lower() for name in _ALWAYS_SAID if not said(name)
    )
    return sentences(
        w,
        w.say("、", ", ").join(filter(None, given)),
        unknown and w.say(f"{unknown}人數尚未回報", f"Not reported yet: {unknown}"),
    )


def _by_shelter(w: Writer) -> str:
    held, rest = sheltering(w.incident), unlisted_evacuees(w.incident)["sheltered"]
    if not held:
        return ""
    counts = [w.say(f"{name} {count:,} 人", f"{name} {count:,}") for name, count in held]
    counts += [w.say(f"未分列 {rest:,} 人", f"not itemised {rest:,}")] * bool(rest)
    listed = w.say("、", ", ").join(counts)
    return sentences(w, w.say(f"收容處所：{listed}", f"By shelter: {listed}"))


def _in_other_cases(w: Writer) -> str:
    """Describes the casualties of damage cases that form 1 does not count, or returns "".

    The quick reports add these people to form 1's, so somebody who reads both must be told of them.
    """
    cases = [
        each for each in w.incident.unveiled(CASES).values() if each.counts and not each.in_toll
    ]
    totals = {name: sum(getattr(each, name) or 0 for each in cases) for name in _ALWAYS_SAID}
    people = joined(
        Text(f"{Toll.label(name).zh} {total:,} 人", f"{Toll.label(name).en.lower()} {total:,}")
        for name, total in totals.items()
        if total
    )
    return people.zh and w.say(
        f"另有災情案件未計入上述人數：{people.zh}", f"Damage cases have, besides these: {people.en}"
    )


def _request(w: Writer, entry: Entry[Need]) -> tuple[datetime, str]:
    need = entry.record
    asked = [
        each.state
        for each in followed(w.incident).values()
        if each.state.request.need_id == entry.id
    ]
    waiting = [each.request for each in asked if each.open or each.awaited]
    due = min((each.due for each in waiting if each.due), default=need.report_at)
    place = next((each.place for each in waiting if each.place), need.report_place)
    what = f"{w.of(resource_name(need.resource))}{w.say(' ', ' × ')}{need.request:,}"
    where = w.say(f"到{place}", f" at {place}") if place else w.say("到場", "")
    by = w.say(f"請{where}，未定時限", f"needed{where}, no time set")
    if due:
        by = w.say(f"請於 {w.time(due)} 前{where}", f"needed{where} by {w.time(due)}")
        by += w.say("（已逾時）", " (overdue)") * (due < w.now)
    owed = joined(each.wording() for each in by_need(w.incident).get(entry.id, ()))
    pieces = (
        what + _why(w, need.work),
        by,
        need.special,
        w.say(f"尚待{owed.zh}", f"owed by: {owed.en}") if owed.zh else "",
    )
    return due or _NEVER, sentences(w, w.say("，", ", ").join(filter(None, pieces)))


def requests_by_time(w: Writer) -> list[str]:
    """Returns a sentence for each shortfall on form 6, starting with the one needed soonest."""
    found = sorted((_request(w, each) for each in requests(w.incident)), key=lambda each: each[0])
    return [words for _, words in found]


def opening(w: Writer, before: Incident, since: Text, explanation: str = "") -> dict[Text, str]:
    """Returns the passages of the opening summary, by label.

    `before` is the incident as the reader last heard of it, and `since` labels the changes since.
    """
    story, first = toll_since(before, w.incident), before.seq <= 1
    moved = clauses(w, story.movements)
    corrections = [w.of(each) for each in story.corrections]
    if explanation:
        corrections = [each.replace(_why(w, w.of(NO_REASON)), "") for each in corrections]
    return {
        WHAT: lines(what_and_where(w), w.incident.the(BRIEFING).situation),
        STOP: stops(w, before),
        PEOPLE: lines(
            figures(w), sentences(w, _in_other_cases(w)), _by_shelter(w), people_in_words(w)
        ),
        CORRECTION: sentences(w, *corrections, explanation),
        since: "" if first else moved,
        REQUESTS: lines(*requests_by_time(w)),
    }


def opening_table(w: Writer, passages: dict[Text, str], heading: str) -> Table:
    rows = ([w.label(*label), text] for label, text in passages.items() if text)
    return table((2.3, 13.5), rows, heading=heading)
