"""The mayor's one-page summary of the city, and the city's total with each of its subtotals."""

from collections import Counter
from collections.abc import Iterator, Sequence

from forms.briefing import Toll
from forms.fields import Text
from forms.fields.districts import district_label
from forms.fields.times import roc
from forms.incident import Level
from forms.staff.paper import Cell, Paper, Section, Table
from forms.supply.resources import resource_name
from state.city.overlaps import overlaps
from state.city.standing import Station, stations
from state.city.totals import CityTotal, city_total
from state.city.wording import LABELS, caveats, made_of, ruling_in_words
from state.papers.printable import Document, single
from state.papers.summary import sentences
from state.papers.writer import Row, Writer, lines, table
from state.refusal import NotFound
from state.registers import ACTIVATIONS, PROFILE
from state.supply.board import followed

HEADLINE = ("dead", "missing", "injured", "trapped", "rescued", "evacuated", "sheltered")
_DAMAGE = (
    *("houses", "building_fires", "hazmat_fires", "other_fires"),
    *("water", "power", "phones", "gas", "roads", "bridges"),
)
# These limits keep the summary to one page. What they leave out is counted, and said to be.
MOST_DISTRICTS, MOST_STATIONS, MOST_REQUESTS, LONGEST_NAME = 13, 5, 6, 30


def _total(w: Writer) -> CityTotal:
    if w.incident.level is not Level.EOC:
        raise NotFound("只有應變中心有全市合計", "only the EOC has a city total")
    return city_total(w.incident)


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
        w.say("警報中", "alarm in force") * each.alarm,
        w.say("已撤除", "withdrawn") * each.withdrawn,
        w.say("舊資料", "out of date") * station.stale,
    )
    marked = w.say("、", ", ").join(filter(None, flags))
    name = _cut(each.name) + (w.say(f"（{marked}）", f" ({marked})") if marked else "")
    return w.pair(name, counts or w.say("未回報傷亡", "no casualties reported"))


def _scenes(w: Writer) -> str:
    """Lists the posts at work, and any that has withdrawn while people are trapped or missing."""
    scenes = [
        each
        for each in stations(w.incident)
        if each.standing.level is not Level.STAGING_BASE
        if not each.standing.withdrawn or each.standing.toll.trapped or each.standing.toll.missing
    ]
    scenes.sort(key=lambda each: not each.standing.withdrawn)
    rest = len(scenes) - MOST_STATIONS
    more = w.say(f"另有 {rest} 處", f"and {rest} more") * (rest > 0)
    return lines(*(_station(w, each) for each in scenes[:MOST_STATIONS]), more)


def _strength(w: Writer) -> str:
    working = [each.standing for each in stations(w.incident) if not each.standing.withdrawn]
    people, vehicles = (sum(getattr(e, name) for e in working) for name in ("people", "vehicles"))
    zh = f"{len(working)} 處指揮所與據點，在場 {people:,} 人、{vehicles:,} 車"
    en = f"Posts and bases {len(working)}, people on scene {people:,}, vehicles {vehicles:,}"
    return w.say(zh, en) if working else ""


def _unmet(w: Writer) -> str:
    wanted = Counter[Text]()
    for each in followed(w.incident).values():
        wanted[resource_name(each.entry.record.resource)] += each.state.open
    named = [f"{_cut(w.of(name))} {count:,}" for name, count in (+wanted).most_common()]
    if (rest := len(named) - MOST_REQUESTS) > 0:
        named[MOST_REQUESTS:] = [w.say(f"另 {rest} 項", f"{rest} more")]
    return w.say("、", ", ").join(named)


def _activation(w: Writer) -> str:
    entries = w.incident.entries(ACTIVATIONS)
    latest = max(reversed(entries), key=lambda each: each.stamp.happened_at, default=None)
    return f"{w.of(latest.record.level.label)} {w.time(latest.stamp.happened_at)}" if latest else ""


def _composition(w: Writer, total: CityTotal) -> str:
    split = ((name, made_of(total, name)) for name in HEADLINE)
    sums = (f"{w.of(LABELS[name])} = {' + '.join(map(w.of, each))}" for name, each in split if each)
    return w.say("；", "; ").join(sums)


def _passages(w: Writer, total: CityTotal) -> dict[Text, str]:
    found = {
        Text("主要現場", "Scenes"): _scenes(w),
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
    bullet = w.say("・", "- ")

    def passage(label: Text, items: Sequence[str]) -> str:
        if len(items) <= 1:
            return "".join(w.pair(label, each) for each in items)
        return lines(w.of(label) + w.say("：", ":"), *(bullet + each for each in items))

    districts = [f"{name} {_listed(w, counts)}" for name, counts in _district_rows(w, total)]
    return lines(
        w.say("【演練】", "[DRILL] ") * profile.drill + f"{profile.name} {title}",
        w.say(f"截至 {roc(w.now)}", f"As at {roc(w.now)}"),
        w.pair(Text("全市", "City"), w.say("、", ", ").join(headline)),
        *(f"⚠ {each}" for each in doubts.splitlines()),
        passage(Text("各區", "By district"), districts),
        *(passage(label, text.splitlines()) for label, text in _passages(w, total).items()),
    )


def city_summary(w: Writer) -> Paper:
    total, title = _total(w), w.of(Document.CITY.label)
    heads = [w.label(*LABELS[name]) for name in HEADLINE]
    counts = [getattr(total.toll, name) for name in HEADLINE]
    headline = [Cell(w.figure(each), style="" if each is None else "figure") for each in counts]
    doubts = lines(
        *(sentences(w, w.of(each)) for each in caveats(w.incident, 0, (*HEADLINE, *_DAMAGE)))
    )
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


def _subtotal_rows(w: Writer, total: CityTotal, names: Sequence[str]) -> Iterator[Row]:
    rulings = overlaps(w.incident)
    yield [w.label("全市", "City"), *(w.count(total.figure(name)) for name in names), ""]
    for district in total.districts:
        listed = [each for each in district.subtotals if each.subtotal.figures.keys() & names]
        if listed:
            label = w.label(*district_label(district.name))
            yield [label, *(w.count(district.figure(name)) for name in names), ""]
        for each in listed:
            cells = [
                Cell(
                    ""
                    if count is None
                    else f"{count:,}"
                    if district.counts(each, name)
                    else f"({count:,})",
                    style="number",
                )
                for name in names
                for count in [each.subtotal.figures.get(name)]
            ]
            ruling, remark = rulings.get(each.id), Text("", "")
            if ruling:
                how = ruling_in_words(each, bool(ruling.within_id), total.within.get(each.id))
                remark = how if ruling.settled else Text("尚未確認", "Unsettled")
            yield [f"　{w.of(each.label)}", *cells, w.of(remark)]


def subtotals_table(w: Writer, names: Sequence[str]) -> Table:
    """Returns some figures of the city's total, with the subtotals of each district under it."""
    total = _total(w)
    used = [name for name in names if total.figure(name) is not None] or list(names[:1])
    heads = [
        w.label("來源", "Source"),
        *(w.label(*LABELS[e]) for e in used),
        w.label("重複", "Overlap"),
    ]
    return table((5, *[1.2] * len(used), 3.5), [heads, *_subtotal_rows(w, total, used)], head=1)


IN_BRACKETS = Text(
    "括號內的數字已含在別項，不再計入。",
    "A figure in brackets is counted elsewhere, so it is not added.",
)


def subtotals_paper(w: Writer, title: str, names: Sequence[str]) -> Paper:
    notes = lines(
        *(sentences(w, w.of(each)) for each in (IN_BRACKETS, *caveats(w.incident, 5, names)))
    )
    return w.paper(
        title, Section(title, (subtotals_table(w, names), table((1,), [[notes]])), landscape=True)
    )


PAPERS = (
    single(Document.CITY, city_summary, lambda w: w.incident.level is Level.EOC),
    single(
        Document.SUBTOTALS,
        lambda w: subtotals_paper(w, w.of(Document.SUBTOTALS.label), list(Toll.declared())),
        lambda w: w.incident.level is Level.EOC,
    ),
)
