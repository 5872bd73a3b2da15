"""Counts who is accounted for and who is not, at each site and in all."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, cast

from forms.briefing import Toll
from forms.columns import Column, Columns
from forms.fields import Text
from forms.people.totals import KnownTotal, SiteToll
from forms.scene import toll as rules
from forms.scene.casualties import SOUGHT, UNACCOUNTED, UNHARMED, Source, Status
from forms.scene.persons import Person
from forms.sites import SiteRule
from state.entry import Entry
from state.features.sites import site_names, site_of, site_rule
from state.incident import Incident, anonymous, derived
from state.registers import KNOWN_TOTALS, ONLY, SITE_TOLLS, SITES
from state.scene.crews import inside
from state.scene.toll import census, counted, tally, toll

SITE_FIGURES = tuple(SiteToll.declared())
_NAMELESS, _OFF_THE_LISTS = "nameless", "off the lists"


@dataclass(frozen=True)
class Account:
    """The people of one site, or of the whole incident."""

    toll: Toll
    listed: Counter[Status]
    unlisted: Counter[str]  # for each figure of the toll, the people in it who have no listing
    nameless: int  # the casualties whose names are not known
    known: KnownTotal
    off_the_lists: int = 0  # the people accounted for who are on no list of who was there
    sites: tuple["Account", ...] = ()  # the accounts that the whole incident's is made up of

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
    def safe(self) -> int:
        """Returns how many are safe, whether they were marked by name or counted by head."""
        at_sites = sum(each.safe for each in self.sites)
        return max(self.listed[Status.SAFE], self.known.safe or 0, at_sites)

    @property
    def _safe_hurt_or_dead(self) -> int:
        listed = self.listed.total() - self.count(*UNACCOUNTED, *UNHARMED)
        return listed + self.safe + self.unlisted["dead"] + self.unlisted["injured"]

    @property
    def only_rescued(self) -> int:
        """Returns how many of the rescued cannot be among the safe, the injured or the dead.

        A count of the rescued does not say what became of them. Adding all of it could count them
        twice, and so hide as many people who are still to be found.
        """
        beyond = min((self.toll.rescued or 0) - self._safe_hurt_or_dead, self.unlisted["rescued"])
        placed = self.sites[:-1]  # The last account is of the people who have no site.
        unplaced = self._safe_hurt_or_dead - sum(each._safe_hurt_or_dead for each in placed)
        at_sites = sum(each.only_rescued for each in placed) - max(unplaced, 0)
        return max(beyond, min(at_sites, self.unlisted["rescued"]), 0)

    @property
    def rescued_not_added(self) -> int:
        """Returns how many of the rescued are taken to be among the safe, injured or dead."""
        return self.unlisted["rescued"] - self.only_rescued

    @property
    def _accounted_in_bulk(self) -> int:
        by_head = self.safe - self.listed[Status.SAFE]
        return by_head + self.unlisted["dead"] + self.unlisted["injured"] + self.only_rescued

    @property
    def accounted(self) -> int:
        """Returns how many are known to be safe, away, in care or dead, with or without a name."""
        return self.listed.total() - self.count(*UNACCOUNTED) + self._accounted_in_bulk

    @property
    def unaccounted(self) -> int:
        """Returns the rest of the known total, or without one, of the people who are reported."""
        sought = self.sought + self.unlisted["missing"] + self.unlisted["trapped"]
        if self.known.people is not None:
            # A known total that is too low must hide nobody who is being looked for, and no
            # unconfirmed name that the people found without a name could not explain.
            unexplained = max(self.unconfirmed - self.off_the_lists - self._accounted_in_bulk, 0)
            return max(self.known.people - self.accounted, sought, self.sought + unexplained)
        if any(each.known.people is not None for each in self.sites):
            return max(sum(each.unaccounted for each in self.sites), sought)
        return self.unconfirmed + sought

    @property
    def excess(self) -> int:
        """Returns by how many the people counted exceed the known total."""
        if self.known.people is None:
            return 0
        return self.accounted + self.unaccounted - self.known.people


def _kinds(person: Person, rule: SiteRule) -> Iterator[tuple[str, str]]:
    site = person.site(rule)
    yield site, person.status
    if person.is_a_casualty and person.status not in SOUGHT and not person.fact("name"):
        yield site, _NAMELESS
    sources = {each.casualty.source for each in person.listings}
    if person.status not in UNACCOUNTED and sources <= {None, Source.HOSPITAL}:
        yield site, _OFF_THE_LISTS


def _site_shares(
    person: Person, rule: SiteRule, stated: tuple[tuple[str, rules.Stated], ...]
) -> Iterator[tuple[str, rules.Share]]:
    site = person.site(rule)
    reported = next((each for id, each in stated if id == site), ())
    return ((site, each) for each in rules.shares(person, reported))


def reports_in(entry: Entry[SiteToll]) -> dict[str, rules.Report]:
    times = {each.seq: each.stamp.happened_at for each in entry.versions()}
    return {
        name: rules.Report(getattr(entry.record, name), (times[seq], seq))
        for name, seq in entry.record.reported_in.items()
    }


def site_reports(incident: Incident, site_id: str) -> dict[str, rules.Report]:
    entry = incident.entry(SITE_TOLLS, site_id)
    return reports_in(entry) if entry else {}


def _account(incident: Incident, sites: set[str], figures: rules.Tally, known_id: str) -> Account:
    counts, listed = census(incident).counts(_kinds, site_rule(incident)), Counter[str]()
    for (site, status), count in counts.items():
        listed[status] += count * (site in sites)
    known = incident.entry(KNOWN_TOTALS, known_id)
    by_status = Counter({each: listed[each] for each in Status if listed[each]})
    # The source is left out, because it is free text and this value is shown to every reader.
    total = known.record.model_copy(update={"source": ""}) if known else KnownTotal()
    return Account(
        figures.toll, by_status, figures.unlisted, listed[_NAMELESS], total, listed[_OFF_THE_LISTS]
    )


@anonymous
def whole(incident: Incident) -> Account:
    ids = site_rule(incident).ids
    # If the other sites have been struck out, the last one's known total is the incident's.
    alone = len(ids) == 1 and not incident.entry(KNOWN_TOTALS, ONLY)
    account = _account(incident, {"", *ids}, tally(incident), ids[0] if alone else ONLY)
    return replace(account, sites=tuple(by_site(incident).values()))


@anonymous
def by_site(incident: Incident) -> dict[str, Account]:
    """Returns each site's account by its id, or nothing if there is at most one site.

    The account under a blank id has whatever the toll holds beyond the sites' figures.
    """
    rule = site_rule(incident)
    if len(rule.ids) < 2:
        return {}
    told = {each.id: reports_in(each) for each in incident.entries(SITE_TOLLS)}
    stated = tuple((id, rules.stated(each)) for id, each in told.items())
    sums = {id: Counter[rules.Share]() for id in (*rule.ids, "")}
    for (site, share), count in counted(incident).counts(_site_shares, rule, stated).items():
        sums[site][share] = count
    tallies = {id: rules.tally_of(sums[id], told.get(id, {})) for id in sums}
    at_sites = sum((tallies[id].unlisted for id in rule.ids), Counter[str]())
    rest, listed = tally(incident).unlisted - at_sites, tallies[""].listed
    others = Toll(**{name: rest[name] + listed[name] or None for name in rules.LISTED_FIGURES})
    tallies[""] = rules.Tally(others, listed, rest)
    return {id: _account(incident, {id}, each, id) for id, each in tallies.items()}


def has_known_total(incident: Incident) -> bool:
    account = whole(incident)
    return any(each.known.people is not None for each in (account, *account.sites))


def _has_no_site_of_its_own(person: Person, rule: SiteRule) -> list[bool]:
    return [bool(person.site(rule)) and not person.fact("site_id")]


@anonymous
def listed_before_sites(incident: Incident) -> int:
    return census(incident).counts(_has_no_site_of_its_own, site_rule(incident))[True]


def at_sites(incident: Incident, name: str) -> int:
    return sum(getattr(each.toll, name) or 0 for id, each in by_site(incident).items() if id)


def beyond_the_total(incident: Incident) -> dict[str, int]:
    """Returns the sites' sum of each figure for which that sum is above the toll."""
    sums = {name: at_sites(incident, name) for name in SITE_FIGURES}
    return {name: n for name, n in sums.items() if n > (getattr(toll(incident), name) or 0)}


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
        if id or each.listed or any(each.unlisted[name] for name in SITE_FIGURES) or crews[id]
    ]
    total = SiteLine("", Text("合計", "Total"), whole(incident), crews.total(), total=True)
    return [*lines, total] if lines else []
