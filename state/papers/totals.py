"""The city's total on paper, with the subtotals of each district."""

from collections.abc import Iterator, Sequence

from forms.briefing import Toll
from forms.fields import Text
from forms.fields.districts import district_label
from forms.incident import Level
from forms.staff.paper import Cell, Paper, Section, Table
from state.city.overlaps import overlaps
from state.city.totals import CityTotal, city_total
from state.city.wording import LABELS, caveats, ruling_in_words
from state.papers.printable import Document, single
from state.papers.summary import sentences
from state.papers.writer import Row, Writer, lines, table
from state.refusal import NotFound

HEADLINE = ("dead", "missing", "injured", "trapped", "rescued", "evacuated", "sheltered")


def total_of(w: Writer) -> CityTotal:
    if w.incident.level is not Level.EOC:
        raise NotFound("只有應變中心有全市合計", "only the EOC has a city total")
    return city_total(w.incident)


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
    total = total_of(w)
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
    single(
        Document.SUBTOTALS,
        lambda w: subtotals_paper(w, w.of(Document.SUBTOTALS.label), list(Toll.declared())),
        lambda w: w.incident.level is Level.EOC,
    ),
)
