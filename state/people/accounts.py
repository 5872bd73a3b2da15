"""Counts who is accounted for and who is not, at each site and in all."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, cast

from forms.briefing import Toll
from forms.columns import Column, Columns
from forms.fields import Text
from forms.people.totals import KnownTotal, SiteToll
from forms.scene import toll as rules
from forms.scene.casualties import SOUGHT, UNACCOUNTED, Status
from forms.scene.persons import Person
from forms.sites import SiteRule
from state.command import command
from state.decision import Decision, Reason, Target
from state.entry import Entry
from state.features.briefing import Correcting, require_reporter
from state.features.sites import site_names, site_of, site_rule
from state.incident import Incident, anonymous, derived
from state.refusal import Conflict
from state.registers import KNOWN_TOTALS, ONLY, SITE_TOLLS, SITES, TOLL
from state.roles import SECTIONS
from state.scene.crews import inside
from state.scene.toll import census, difference, tally, toll

SITE_FIGURES = tuple(SiteToll.declared())


@dataclass(frozen=True)
class Account:
    """The people of one site, or of the whole incident."""

    toll: Toll
    listed: Counter[Status]
    unlisted: Counter[str]  # for each figure of the toll, the people in it who have no listing
    nameless: int  # the casualties whose names are not known
    known: KnownTotal

    def count(self, *statuses: Status) -> int:
        return sum(self.listed[each] for each in statuses)

    def count_in(self, figure: str) -> int:
        """Returns how many of the people in a figure of the toll are listed."""
        return (getattr(self.toll, figure) or 0) - self.unlisted[figure]

    @property
    def unconfirmed(self) -> int:
        return self.listed[Status.UNCONFIRMED]

    @property
    def sought(self) -> int:
        return self.count(*SOUGHT)

    @property
    def accounted(self) -> int:
        """Returns how many are known to be safe, away, in care or dead, with or without a name."""
        counted_safe = max((self.known.safe or 0) - self.listed[Status.SAFE], 0)
        by_name = self.listed.total() - self.count(*UNACCOUNTED)
        return by_name + counted_safe + self.unlisted["dead"] + self.unlisted["injured"]

    @property
    def unaccounted(self) -> int:
        """Returns the rest of the known total, or without one, of the people who are reported."""
        sought = self.sought + self.unlisted["missing"] + self.unlisted["trapped"]
        if self.known.people is None:
            return self.unconfirmed + sought
        # A known total that is too low must not hide anybody who is still being looked for.
        return max(self.known.people - self.accounted, sought)

    @property
    def excess(self) -> int:
        """Returns by how many the people counted exceed the known total."""
        if self.known.people is None:
            return 0
        return self.accounted + self.unaccounted - self.known.people


def _kinds(person: Person, rule: SiteRule) -> Iterator[tuple[str, Status | None]]:
    site = person.site(rule)
    yield site, person.status
    if person.is_a_casualty and person.status not in SOUGHT and not person.fact("name"):
        yield site, None


def _site_shares(
    person: Person, rule: SiteRule, stated: tuple[tuple[str, rules.Stated], ...]
) -> Iterator[tuple[str, rules.Share]]:
    site = person.site(rule)
    reported = next((each for id, each in stated if id == site), ())
    return ((site, each) for each in rules.shares(person, reported))


def _reports(entry: Entry[SiteToll]) -> dict[str, rules.Report]:
    times = {each.seq: each.stamp.happened_at for each in entry.versions()}
    return {
        name: rules.Report(getattr(entry.record, name), (times[seq], seq))
        for name, seq in entry.record.reported_in.items()
    }


def _account(incident: Incident, sites: set[str], figures: rules.Tally, known_id: str) -> Account:
    counts, listed = census(incident).counts(_kinds, site_rule(incident)), Counter[Status | None]()
    for (site, status), count in counts.items():
        listed[status] += count * (site in sites)
    nameless, known = listed.pop(None, 0), incident.entry(KNOWN_TOTALS, known_id)
    by_status = Counter({each: listed[each] for each in Status if listed[each]})
    # The source is left out, because it is free text and this value is shown to every reader.
    total = known.record.model_copy(update={"source": ""}) if known else KnownTotal()
    return Account(figures.toll, by_status, figures.unlisted, nameless, total)


@anonymous
def whole(incident: Incident) -> Account:
    return _account(incident, {"", *site_rule(incident).ids}, tally(incident), ONLY)


@anonymous
def by_site(incident: Incident) -> dict[str, Account]:
    """Returns each site's account by its id, or nothing if there is at most one site.

    The account under a blank id has whatever the toll holds beyond the sites' figures.
    """
    rule = site_rule(incident)
    if len(rule.ids) < 2:
        return {}
    told = {each.id: _reports(each) for each in incident.entries(SITE_TOLLS)}
    stated = tuple((id, rules.stated(each)) for id, each in told.items())
    sums = {id: Counter[rules.Share]() for id in (*rule.ids, "")}
    for (site, share), count in census(incident).counts(_site_shares, rule, stated).items():
        sums[site][share] = count
    tallies = {id: rules.tally_of(sums[id], told.get(id, {})) for id in sums}
    at_sites = sum((tallies[id].unlisted for id in rule.ids), Counter[str]())
    rest, listed = tally(incident).unlisted - at_sites, tallies[""].listed
    others = Toll(**{name: rest[name] + listed[name] or None for name in rules.LISTED_FIGURES})
    tallies[""] = rules.Tally(others, listed, rest)
    return {id: _account(incident, {id}, each, id) for id, each in tallies.items()}


def _at_sites(incident: Incident, name: str) -> int:
    return sum(getattr(each.toll, name) or 0 for id, each in by_site(incident).items() if id)


def beyond_the_total(incident: Incident) -> dict[str, int]:
    """Returns the sites' sum of each figure for which that sum is above the toll."""
    sums = {name: _at_sites(incident, name) for name in SITE_FIGURES}
    return {name: n for name, n in sums.items() if n > (getattr(toll(incident), name) or 0)}


@command(
    "known_total.set",
    "known_total.changed",
    KNOWN_TOTALS.title,
    SECTIONS,
    KnownTotal,
    Reason,
    edits=True,
    personal=True,
)
def set_known_total(decision: Decision) -> None:
    decision.save_sent_fields(KNOWN_TOTALS, decision.given(KnownTotal).site_id or ONLY)


@command(
    "site.count",
    "site.counted",
    Text("災點人數", "A site's toll"),
    SECTIONS,
    Target,
    SiteToll,
    Reason,
    Correcting,
    edits=True,
    personal=True,
)
def count_site(decision: Decision) -> None:
    """Records the totals reported for one site, and keeps the incident's toll in step.

    A rise first takes up the people in the toll whom no site has claimed, and a fall lowers it.
    """
    require_reporter(decision)
    incident, site, sent = decision.incident, decision.target(SITES), decision.sent(SiteToll)
    if site.id not in by_site(incident):
        raise Conflict(
            "只有一個災點，請直接改表單 1 的人數",
            "With one site, change the figures on form 1",
            "entry",
        )
    stored = decision.latest(SITE_TOLLS, site.id) or SiteToll()
    noted = stored.reported_in | dict.fromkeys(sent, decision.seq)
    decision.save_record(
        SITE_TOLLS, site.id, stored.model_copy(update=sent | {"reported_in": noted})
    )
    after = incident.trial(decision.changes, decision.stamp())
    old, new = (by_site(each)[site.id].toll for each in (incident, after))
    totals, reports = {}, dict(incident.the(TOLL).reports)
    for name in (each for each in sent if sent[each] is not None):
        shown = getattr(toll(incident), name)
        fall = min((getattr(new, name) or 0) - (getattr(old, name) or 0), 0)
        placed = _at_sites(after, name) + by_site(after)[""].count_in(name)
        if (total := max((shown or 0) + fall, placed)) != shown:
            totals[name], reports[name] = total, (decision.seq, total - (shown or 0))
    if totals:
        reported = incident.the(TOLL).model_copy(update=totals | {"reports": reports})
        decision.save_record(TOLL, ONLY, reported, anyone=True)
    if (moved := difference(old, new)).zh:
        name = site.record.short_name
        decision.note(f"{name}：{moved.zh}", f"{name}: {moved.en}")


class SiteLine(NamedTuple):
    """One row of the table of figures by site."""

    id: str
    name: Text
    account: Account
    inside: int  # rescuers in the hot zone
    total: bool = False


def _toll_column(name: str) -> Column[SiteLine]:
    def read(line: SiteLine) -> int | None:
        return cast(int | None, getattr(line.account.toll, name))

    return Column(name, Toll.label(name), 1.4, read, style="number")


SITE_COLUMNS = Columns[SiteLine](
    Column("name", SITES.title, 5, style="title"),
    *map(_toll_column, SITE_FIGURES),
    Column(
        "unconfirmed", Status.UNCONFIRMED.label, 2, lambda e: e.account.unconfirmed, style="number"
    ),
    Column(
        "accounted",
        Text("已確認下落", "Accounted for"),
        2,
        lambda e: e.account.accounted,
        style="number",
    ),
    Column(
        "unaccounted",
        Text("尚未確認", "Not accounted for"),
        2,
        lambda e: e.account.unaccounted,
        style="number",
    ),
    Column("inside", Text("熱區內人員", "Rescuers inside"), 2, style="number"),
)


@derived
def site_lines(incident: Incident) -> list[SiteLine]:
    """Returns a row for each site, one for what no site claims, and the total.

    With one site there are no rows, because they would only repeat the toll.
    """
    crews, names = Counter[str](), site_names(incident)
    for each in inside(incident):
        crews[site_of(incident, each)] += each.record.inside
    elsewhere = Text("未分災點", "No site given")
    lines = [
        SiteLine(id, Text(names[id], names[id]) if id else elsewhere, each, crews[id])
        for id, each in by_site(incident).items()
        if id or each.listed or each.unlisted or crews[id]
    ]
    total = SiteLine("", Text("合計", "Total"), whole(incident), crews.total(), total=True)
    return [*lines, total] if lines else []
