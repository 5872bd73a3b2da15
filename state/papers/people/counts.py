"""Words and tabulates the counts of people, which any reader may see."""

from dataclasses import replace

from forms.columns import Column, Columns
from forms.fields import Text
from forms.people.totals import KnownTotal
from forms.scene.casualties import Source, Status, Triage
from forms.scene.persons import Person
from forms.staff.paper import Cell, Table
from state.incident import Incident, anonymous
from state.papers.writer import Row, Writer, lines, table
from state.people.accounts import SITE_COLUMNS, SiteLine, site_lines, whole
from state.people.breakdown import (
    accounted_for,
    cautions,
    has_unmatched_names,
    is_upper_bound,
    not_accounted_for,
)
from state.people.shelters import visitors
from state.people.triage import black_tags, colours, waiting
from state.registers import KNOWN_TOTALS, ONLY
from state.scene.toll import census

ACCOUNTED, UNACCOUNTED = Text("已確認下落", "Accounted for"), Text("尚未確認", "Not accounted for")
_LISTED = Text("名冊人數", "Listed")
_FROM_THE_ROLL = ("unconfirmed", "accounted", "unaccounted")
_KNOWN = Column[SiteLine](
    "known", KnownTotal.label("people"), value=lambda e: e.account.known.people, style="number"
)


def _from_a_list(person: Person) -> list[bool]:
    sources = {each.casualty.source for each in person.listings} - {None, Source.HOSPITAL}
    return [bool(sources) or person.status is Status.UNCONFIRMED]


@anonymous
def has_roll(incident: Incident) -> bool:
    """Says whether people are being accounted for against a list or a known total."""
    known = any(each.people is not None for each in incident.records(KNOWN_TOTALS))
    return known or census(incident).counts(_from_a_list)[True] > 0


def roll_in_words(w: Writer) -> str:
    """Sums up the roll in a sentence, or returns "" if the incident has none."""
    if not has_roll(w.incident):
        return ""
    account, visiting = whole(w.incident), visitors(w.incident).total()
    known, found, lost = account.known.people, account.accounted, account.unaccounted
    listed, unconfirmed, bound = (
        account.listed.total(),
        account.unconfirmed,
        is_upper_bound(account),
    )
    against = w.say(f"名冊 {listed:,} 人", f"Listed {listed:,}")
    if (unlisted := found + lost - listed) > 0:
        against += w.say(f"，另 {unlisted:,} 人只有人數", f", and {unlisted:,} only counted")
    if known is not None:
        against = w.say(f"應有 {known:,} 人", f"Known total {known:,}")
    unmatched = has_unmatched_names(account)
    pieces = (
        (True, f"{against}；已確認下落 {found:,} 人，", f"{against}; accounted for {found:,}, "),
        (not bound, f"尚未確認 {lost:,} 人。", f"not accounted for {lost:,}."),
        (bound, f"尚未確認最多 {lost:,} 人。", f"not accounted for at most {lost:,}."),
        (
            unmatched,
            f"名冊上有 {unconfirmed:,} 個姓名還沒和清點的人數核對，不是另有這些人下落不明。",
            f" Names on the roll not yet matched to the head counts: {unconfirmed:,}."
            " They are not additional people.",
        ),
        (
            unconfirmed and not unmatched,
            f"名冊上失聯 {unconfirmed:,} 人，不計入失蹤。",
            f" Unconfirmed by name, and not counted as missing: {unconfirmed:,}.",
        ),
        (
            overlap := account.rescued_not_added,
            f"救出的人有 {overlap:,} 人可能已算在平安或傷亡裡，沒有另加。",
            f" Rescued, and not added as they may be among the safe or casualties: {overlap:,}.",
        ),
        (visiting, f"返家取物中 {visiting:,} 人。", f" Visiting home now: {visiting:,}."),
    )
    return "".join(w.say(zh, en) for shown, zh, en in pieces if shown)


def waiting_in_words(w: Writer) -> str:
    """Counts the patients who await transport in a sentence, or returns "" if none does."""
    counts: dict[Triage, int] = {e: queue.people for e, queue in waiting(w.incident).items()}
    total, which = sum(counts.values()), colours(counts)
    said = w.say(
        f"等候後送 {total:,} 人（{which.zh}）。", f"Waiting for transport: {total:,} ({which.en})."
    )
    return said if total else ""


def _black_tags_in_words(w: Writer) -> str:
    count = black_tags(w.incident)
    said = w.say(
        f"檢傷黑色 {count:,} 人待確認死亡，暫計入受傷。",
        f"Black tags, counted as injured until the death is recorded: {count:,}.",
    )
    return said if count else ""


def people_in_words(w: Writer) -> str:
    return lines(roll_in_words(w), waiting_in_words(w), _black_tags_in_words(w))


def reconciliation(w: Writer) -> Table:
    """Sets those accounted for, and the rest, against the known total or else the roll."""
    account, entry = whole(w.incident), w.incident.entry(KNOWN_TOTALS, ONLY)
    label, total, basis = _LISTED, account.listed.total(), ""
    if (unlisted := account.accounted + account.unaccounted - total) > 0:
        basis = w.say(
            f"名冊 {total:,} 人，另 {unlisted:,} 人只有人數",
            f"{total:,} listed, and {unlisted:,} only counted",
        )
        label, total = Text("已知人數", "People known"), total + unlisted
    if entry and entry.record.people is not None:
        source = entry.record.source and w.facts(entry.record, "source")
        basis = lines(source, f"{w.of(_LISTED)} {account.listed.total():,}")
        label, total = KnownTotal.label("people"), entry.record.people
    figures = (total, account.accounted, account.unaccounted)
    rows: list[Row] = [
        [w.label(*each) for each in (label, ACCOUNTED, UNACCOUNTED)],
        [Cell(w.number(each), style="figure") for each in figures],
    ]
    parts = (lines(*map(w.of, each(account))) for each in (accounted_for, not_accounted_for))
    if any(details := (basis, *parts)):
        rows.append(details)
    if doubts := lines(*map(w.of, cautions(account))):
        rows.append([Cell(doubts, across=3)])
    return table((1, 1, 1), rows)


def site_columns(incident: Incident, shown: list[SiteLine]) -> list[Column[SiteLine]]:
    """Returns the columns of figures, without those of a roll that the incident does not have."""
    columns = [
        each
        for each in SITE_COLUMNS.paper[1:]
        if has_roll(incident) or each.name not in _FROM_THE_ROLL
    ]
    if any(each.account.known.people is not None for each in shown):
        columns.insert([each.name for each in columns].index("accounted"), _KNOWN)
    return columns


def site_tables(w: Writer) -> list[Table]:
    """Returns tables of each site's toll and of its roll, or [] if there is at most one site."""
    shown = site_lines(w.incident)
    columns, rolled = site_columns(w.incident, shown), (*_FROM_THE_ROLL, _KNOWN.name)
    parts = {
        w.say("各災點人數", "By site"): [each for each in columns if each.name not in rolled],
        w.say("各災點清點", "The roll by site"): [each for each in columns if each.name in rolled],
    }
    return [
        w.table_of(
            Columns(
                SITE_COLUMNS.paper[0], *(replace(each, width=each.width + 0.8) for each in own)
            ),
            shown,
            heading=heading,
        )
        for heading, own in parts.items()
        if shown and own
    ]


def figures_of_site(w: Writer, site_id: str) -> str:
    """Words one site's figures, or returns "" if there is no other site."""
    shown = [each for each in site_lines(w.incident) if site_id and each.id == site_id]
    return "　".join(
        w.pair(column.heading, w.cell(column.read(each, w.lang), "number").text)
        for each in shown
        for column in site_columns(w.incident, shown)
    )
