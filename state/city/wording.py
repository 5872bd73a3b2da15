"""Words the city's total for screens and papers: its subtotals, its overlaps and its doubts."""

from collections import Counter
from collections.abc import Collection, Iterator

from forms.briefing import Toll
from forms.city.totals import Source, Subtotal
from forms.fields import Text
from forms.fields.text import joined
from forms.fields.times import day_and_clock
from forms.quick.returns import AreaReturn, DamageReturn, ForceReturn
from state.city.overlaps import Overlap, unsettled
from state.city.standing import stations
from state.city.subtotals import Owned
from state.city.totals import CityTotal
from state.incident import Incident

OLD_NAMED = 3
LABELS = {
    **{
        name: each.label(name)
        for each in (DamageReturn, AreaReturn, ForceReturn)
        for name in each.figures()
    },
    **{name: Toll.label(name) for name in Toll.declared()},
    "volunteers": Text("志工", "Volunteers"),
    "floods": Text("淹水", "Floods"),
}
_STATIONS, _CASES = Text("指揮所", "posts"), Text("案件", "cases")
_EOC, _RETURNS = Text("應變中心", "EOC"), Text("區回報", "returns")
_KINDS = {Source.CASE: _CASES, Source.CASES: _CASES, Source.RETURN: _RETURNS}


def figures_in_words(subtotal: Subtotal) -> Text:
    """Lists a subtotal's figures, those of the toll first. Only a return's toll shows its zeros."""
    shown = {name for name, count in subtotal.figures.items() if count}
    if subtotal.source is Source.RETURN:
        shown |= subtotal.figures.keys() & Toll.declared().keys()
    names = (name for name in dict.fromkeys((*Toll.declared(), *LABELS)) if name in shown)
    return joined(
        Text(f"{LABELS[name].zh} {count:,}", f"{LABELS[name].en.lower()} {count:,}")
        for name in names
        for count in [subtotal.figures[name]]
    )


def made_of(total: CityTotal, name: str) -> list[Text]:
    """Splits a figure by its kinds of source, unless the stations' tolls give all of it."""
    sums = Counter[Text]()
    for each, count in total.amounts(name):
        sums[_KINDS.get(each.subtotal.source, _STATIONS if each.station_id else _EOC)] += count
    keepers = [each for each in (_STATIONS, _CASES, _EOC, _RETURNS) if sums[each]]
    if keepers == [_STATIONS]:
        return []
    return [Text(f"{each.zh} {sums[each]:,}", f"{each.en} {sums[each]:,}") for each in keepers]


def ruling_in_words(subject: Owned, includes_the_rest: bool, host: Owned | None) -> Text:
    """Says how a subtotal is counted. `host` is the one that includes it, if any."""
    if host:
        return Text(f"已計入「{host.label.zh}」", f"counted in {host.label.en} already")
    if subject.subtotal.source is not Source.RETURN:
        return Text("沒有重複，另計", "not counted elsewhere, so added")
    if includes_the_rest:
        return Text("已含該區其他數字，取較大者", "includes the rest, so the larger is taken")
    return Text("不含該區其他數字，相加", "leaves out the rest, so added")


def doubt_in_words(overlap: Overlap) -> Text:
    """Says what is unsettled about a subtotal, and which way the total may be wrong."""
    label, figures = overlap.subject.label, figures_in_words(overlap.subject.subtotal)
    if overlap.within_id:
        return Text(
            f"{label.zh}（{figures.zh}）暫視為已含該區其他數字，合計可能偏低",
            f"{label.en} ({figures.en}) is taken to include the rest, so the total may be low",
        )
    return Text(
        f"{label.zh}（{figures.zh}）暫時另計，合計可能偏高",
        f"{label.en} ({figures.en}) is added for now, so the total may be high",
    )


def _extent(waiting: list[Overlap], about: Collection[str]) -> Iterator[Text]:
    """Says by how much, at most, the open overlaps may make the total too high or too low."""
    for low, way in ((False, Text("多算", "too high")), (True, Text("少算", "too low"))):
        sums = Counter[str]()
        for each in (each for each in waiting if bool(each.within_id) == low):
            for name, count in each.subject.subtotal.figures.items():
                # The larger of a return and the rest is counted, so only the smaller can be missed.
                rest = sum(one.subtotal.figures.get(name, 0) for one in each.candidates)
                sums[name] += (min(count, rest) if low else count) * (name in about)
        figures = figures_in_words(Subtotal(source=Source.CASES, figures=sums))
        if figures.zh:
            yield Text(f"最多可能{way.zh}{figures.zh}", f"it may be {way.en} by up to {figures.en}")


def caveats(incident: Incident, most: int, about: Collection[str]) -> list[Text]:
    """Returns what a reader must know before trusting some figures: open overlaps, and old data.

    Up to `most` overlaps are named. If there are more, only their extent is given.
    """
    waiting = [
        each
        for each in unsettled(incident)
        if any(each.subject.subtotal.figures.get(name) for name in about)
    ]
    old = [each for each in stations(incident) if each.stale]
    found = []
    if count := len(waiting):
        said = list(_extent(waiting, about) if count > most else map(doubt_in_words, waiting))
        said = said or list(map(doubt_in_words, waiting[:1]))
        zh, en = "；".join(each.zh for each in said), "; ".join(each.en for each in said)
        found.append(
            Text(f"{count} 項可能重複，尚未確認：{zh}", f"Unsettled overlaps ({count}): {en}")
        )
    if count := len(old):
        times = ((each.standing.name, each.heard_at) for each in old[:OLD_NAMED])
        dated = [f"{name} {day_and_clock(at) if at else '—'}" for name, at in times]
        more = "…" * (count > OLD_NAMED)
        found.append(
            Text(
                f"{count} 處是舊資料：{'、'.join(dated)}{more}",
                f"Out of date ({count}): {', '.join(dated)}{more}",
            )
        )
    return found
