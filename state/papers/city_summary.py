"""The mayor's one-page summary of the city, which is also a text for LINE."""

from collections import Counter
from collections.abc import Iterator
from datetime import timedelta

from forms.city.bulletins import Bulletin, BulletinKind
from forms.fields import Text
from forms.fields.districts import district_label
from forms.fields.times import roc
from forms.incident import Level
from forms.scene.alarms import AlarmKind
from forms.staff.paper import Cell, Paper, Section
from forms.supply.resources import resource_name
from state.city.names import station_names
from state.city.standing import Station, stations
from state.city.strength import city_headcount
from state.city.totals import CityTotal
from state.city.wording import LABELS, caveats, made_of
from state.papers.printable import Document, single
from state.papers.summary import labelled, sentences
from state.papers.totals import HEADLINE, total_of
from state.papers.writer import Row, Writer, lines, table
from state.registers import ACTIVATIONS, BULLETINS, PROFILE
from state.supply.board import followed

_DAMAGE = (
    *("houses", "building_fires", "hazmat_fires", "other_fires"),
    *("water", "power", "phones", "gas", "roads", "bridges"),
)
# These limits keep the summary to one page. What they leave out is counted, and said to be.
MOST_DISTRICTS, MOST_REQUESTS, LONGEST_NAME = 13, 5, 20
MOST_NAMED, CORRECTED_WITHIN = 2, timedelta(hours=12)


def _cut(name: str) -> str:
    return name[:LONGEST_NAME] + "…" * (len(name) > LONGEST_NAME)


def _listed(w: Writer, counts: dict[str, int | None]) -> str:
    said = (f"{w.of(LABELS[name])} {count:,}" for name, count in counts.items() if count)
    return w.say("、", ", ").join(said)


def _district_rows(w: Writer, total: CityTotal) -> list[tuple[str, dict[str, int | None]]]:
    """Returns the districts that have anybody to count, with those past the limit as one row."""
    rows = [
        (_cut(w.of(district_label(name))), counts)
        for name, counts in total.table(HEADLINE).items()
        if any(counts.values())
    ]
    if len(rows) > MOST_DISTRICTS:
        rest = [counts for _, counts in rows[MOST_DISTRICTS - 1 :]]
        sums = {name: sum(each[name] or 0 for each in rest) or None for name in HEADLINE}
        rows[MOST_DISTRICTS - 1 :] = [(w.say(f"其他 {len(rest)} 區", f"{len(rest)} others"), sums)]
    return rows


def _station(w: Writer, station: Station) -> str:
    each = station.standing
    counts = _listed(w, {name: getattr(each.toll, name) for name in HEADLINE[:5]})
    flags = (
        w.of(each.alarm_label) * each.alarm,
        w.say("已撤除", "withdrawn") * each.withdrawn,
        w.say("舊資料", "out of date") * station.stale,
    )
    marked = w.say("、", ", ").join(filter(None, flags))
    name = _cut(each.name) + (w.say(f"（{marked}）", f" ({marked})") if marked else "")
    return w.pair(name, counts or w.say("未回報傷亡", "no casualties reported"))


def _scenes(w: Writer, most: int) -> str:
    """Lists the posts at work, and any that has withdrawn while people are trapped or missing."""
    scenes = [
        each
        for each in stations(w.incident)
        if each.standing.level is not Level.STAGING_BASE
        if not each.standing.withdrawn or each.standing.toll.trapped or each.standing.toll.missing
    ]
    scenes.sort(key=lambda each: not each.standing.withdrawn)
    rest = len(scenes) - most
    more = w.say(f"另有 {rest} 處", f"and {rest} more") * (rest > 0)
    return lines(*(_station(w, each) for each in scenes[:most]), more)


def _strength(w: Writer) -> str:
    working = sum(not each.standing.withdrawn for each in stations(w.incident))
    count = city_headcount(w.incident)
    zh = f"{working} 處指揮所與據點，在場 {count.people:,} 人、{count.vehicles:,} 車"
    en = f"Posts and bases {working}, people on scene {count.people:,}, vehicles {count.vehicles:,}"
    moving = w.say(f"，另 {count.travelling:,} 人在途中", f", on the way {count.travelling:,}")
    unknown = w.say(
        f"，{count.left_behind:,} 人去向待確認", f", not checked out {count.left_behind:,}"
    )
    more = moving * bool(count.travelling) + unknown * bool(count.left_behind)
    return w.say(zh, en) + more if working or more else ""


def _unmet(w: Writer) -> str:
    wanted = Counter[Text]()
    for each in followed(w.incident).values():
        wanted[resource_name(each.entry.record.resource)] += each.state.open
    named = [f"{_cut(w.of(name))} {count:,}" for name, count in (+wanted).most_common()]
    if (rest := len(named) - MOST_REQUESTS) > 0:
        named[MOST_REQUESTS:] = [w.say(f"另 {rest} 項", f"{rest} more")]
    return w.say("、", ", ").join(named)


def _emergencies(w: Writer) -> Iterator[str]:
    """Says where a rescuer is in distress, and where a post has left people in danger."""
    every = [each.standing for each in stations(w.incident)]
    calling = [_cut(each.name) for each in every if AlarmKind.MAYDAY in each.alarms]
    left = [
        f"{_cut(each.name)}{w.say('已撤除，仍有', ' has withdrawn with ')}{w.of(each.in_danger)}"
        for each in every
        if each.in_danger
    ]
    for label, found in (
        (w.say("救援人員求救（MAYDAY）：", "Rescuers in distress (MAYDAY): "), calling),
        ("", left),
    ):
        rest = len(found) - MOST_NAMED
        more = [w.say(f"另有 {rest} 處", f"and {rest} more")] * (rest > 0)
        if found:
            yield label + w.say("；", "; ").join([*found[:MOST_NAMED], *more])


def _briefly(bulletin: Bulletin) -> Bulletin:
    return bulletin.model_copy(update={"reason": _cut(bulletin.reason)})


def _corrections(w: Writer) -> str:
    """Returns the latest corrections of the toll, which explain a figure that has fallen."""
    names = station_names(w.incident)
    recent = [
        each
        for each in w.incident.records(BULLETINS)
        if each.kind is BulletinKind.CORRECTION and each.now and w.now - each.at <= CORRECTED_WITHIN
    ]
    said = (
        f"{w.time(each.at)} {_cut(names.get(each.station_id, ''))} {w.of(_briefly(each).called())}"
        for each in recent[-MOST_NAMED:]
    )
    rest = len(recent) - MOST_NAMED
    return lines(*said, w.say(f"另有 {rest} 則", f"and {rest} more") * (rest > 0))


def _activation(w: Writer) -> str:
    entries = w.incident.entries(ACTIVATIONS)
    latest = max(reversed(entries), key=lambda each: each.stamp.happened_at, default=None)
    return f"{w.of(latest.record.level.label)} {w.time(latest.stamp.happened_at)}" if latest else ""


def _composition(w: Writer, total: CityTotal) -> str:
    split = ((name, made_of(total, name)) for name in HEADLINE)
    sums = (f"{w.of(LABELS[name])} = {' + '.join(map(w.of, each))}" for name, each in split if each)
    return w.say("；", "; ").join(sums)


def _passages(w: Writer, total: CityTotal) -> dict[Text, str]:
    # A scene takes the room of up to two districts.
    most_scenes = 2 + (MOST_DISTRICTS - len(_district_rows(w, total))) // 2
    found = {
        Text("主要現場", "Scenes"): _scenes(w, most_scenes),
        Text("近 12 小時", "Last 12 hours"): _corrections(w),
        Text("其他災情", "Damage"): _listed(w, {name: total.figure(name) for name in _DAMAGE}),
        Text("動員", "Strength"): _strength(w),
        Text("尚待調度", "Still needed"): _unmet(w),
        Text("數字來源", "Made up of"): _composition(w, total),
        Text("開設層級", "Activation"): _activation(w),
    }
    return {label: text for label, text in found.items() if text}


def _chat_text(w: Writer, total: CityTotal, title: str, doubts: str) -> str:
    profile, toll = w.incident.the(PROFILE), total.toll
    headline = (f"{w.of(LABELS[name])} {w.figure(getattr(toll, name))}" for name in HEADLINE)
    districts = [f"{name} {_listed(w, counts)}" for name, counts in _district_rows(w, total)]
    passages = {Text("各區", "By district"): lines(*districts)} | _passages(w, total)
    return lines(
        w.say("【演練】", "[DRILL] ") * profile.drill + f"{profile.name} {title}",
        w.say(f"截至 {roc(w.now)}", f"As at {roc(w.now)}"),
        w.pair(Text("全市", "City"), w.say("、", ", ").join(headline)),
        *(f"⚠ {each}" for each in doubts.splitlines()),
        *(labelled(w, label, text) for label, text in passages.items() if text),
    )


def city_summary(w: Writer) -> Paper:
    total, title = total_of(w), w.of(Document.CITY.label)
    heads = [w.label(*LABELS[name]) for name in HEADLINE]
    counts = [getattr(total.toll, name) for name in HEADLINE]
    headline = [Cell(w.figure(each), style="" if each is None else "figure") for each in counts]
    unsure = map(w.of, caveats(w.incident, 0, (*HEADLINE, *_DAMAGE)))
    doubts = lines(*(sentences(w, each) for each in (*_emergencies(w), *unsure)))
    districts: list[Row] = [
        [name, *map(w.count, figures.values())] for name, figures in _district_rows(w, total)
    ]
    passages = [[w.label(*label), text] for label, text in _passages(w, total).items()]
    tables = (
        table([1] * len(heads), [heads, headline]),
        table((2.3, 13.5), [[w.label("請注意", "Caution"), doubts]] * bool(doubts)),
        table(
            [1.5, *[1] * len(heads)],
            [[w.label("行政區", "District"), *heads], *districts] * bool(districts),
            head=1,
        ),
        table((2.3, 13.5), passages),
    )
    section = Section(title, tuple(each for each in tables if each.rows))
    return w.paper(title, section, text=_chat_text(w, total, title, doubts))


PAPERS = (single(Document.CITY, city_summary, lambda w: w.incident.level is Level.EOC),)
