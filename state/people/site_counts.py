"""The commands that report a known total, or the figures of one site."""

from typing import Annotated

from forms.briefing import Toll
from forms.fields import Choice, Labelled, Record, Text
from forms.fields.times import clock
from forms.people.totals import KnownTotal, SiteToll
from forms.scene.casualties import UNHARMED, CountedAs
from forms.scene.doubts import could_have_been_in
from state.command import command
from state.decision import Decision, Late, Reason, Target
from state.entry import Entry
from state.features.briefing import Correcting, require_reporter
from state.features.sites import site_rule
from state.merge import merged
from state.people.accounts import SITE_FIGURES, at_sites, by_site, reports_in, site_reports
from state.people.late_counts import as_it_was, in_a_later_total, still_current
from state.refusal import Conflict, Offer
from state.registers import CASUALTIES, KNOWN_TOTALS, ONLY, SITE_TOLLS, SITES, TOLL
from state.roles import SECTIONS
from state.scene.listings import change, person_of
from state.scene.toll import difference, toll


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
    site = decision.given(KnownTotal).site_id
    if len(site_rule(decision.incident).ids) < 2:
        site = ""
    decision.save_sent_fields(KNOWN_TOTALS, site or ONLY, site_id=site)


class InTheTotal(Labelled):
    YES = "yes", "是其中的：總數不變", "Among them: the total stays"
    NO = "no", "是另外的人：總數增加", "Other people: the total rises"


class Claim(Record):
    in_the_total: Annotated[
        InTheTotal | None, Choice("總數已含", "In the total", of=InTheTotal, hidden=True)
    ] = None


def _adds_to_the_total(decision: Decision, name: str, taken: int, unclaimed: int) -> bool:
    """Asks whether `taken` people who are new to a site were in the total, with no site, already.

    At the site where the incident began they are, because its figures were once the whole toll.
    """
    answer, label = decision.given(Claim).in_the_total, Toll.label(name)
    if answer is None and decision.target(SITES).id != site_rule(decision.incident).original:
        raise Conflict(
            f"{label.zh}：總數裡有 {unclaimed} 人還沒分災點。這 {taken} 人是其中的嗎？",
            f"{label.en}: {unclaimed} in the total have no site yet. Are these {taken} among them?",
            name,
            offers=[Offer(each.label, {"in_the_total": each.value}) for each in InTheTotal],
        )
    return answer is InTheTotal.NO


def _require_the_latest(decision: Decision, site_id: str) -> None:
    """Raises `Conflict` if a site's figure has changed since the sender saw or saved it."""
    entry, sent = decision.incident.entry(SITE_TOLLS, site_id), decision.sent(SiteToll)
    if entry is None:
        return
    figures = by_site(decision.incident)[site_id].toll
    shown = SiteToll(**{name: getattr(figures, name) for name in SITE_FIGURES})
    seen = {name: each for name, each in decision.seen.items() if name in sent}
    on_screen = Entry(SITE_TOLLS, site_id, shown, entry.stamp, False, entry.previous)
    merged(on_screen, shown.model_copy(update=sent), seen, decision.at)
    for name, report in reports_in(entry).items():
        delayed = name in sent and name not in seen and not decision.live
        if delayed and decision.at < report.when[0]:
            label, at = Toll.label(name), clock(report.when[0])
            raise Conflict(
                f"{label.zh}：之後已於 {at} 回報，這筆較早的紀錄不會改變現況",
                f"{label.en}: reported later, at {at}, so this earlier report changes nothing",
                name,
            )


@command(
    "site.count",
    "site.counted",
    Text("災點人數", "A site's toll"),
    SECTIONS,
    Target,
    SiteToll,
    Reason,
    Correcting,
    Claim,
    Late,
    edits=True,
    personal=True,
)
def count_site(decision: Decision) -> None:
    """Records the totals reported for one site, and keeps the incident's toll in step.

    A rise may take up people in the toll whom no site has claimed, and a fall lowers the toll.
    """
    require_reporter(decision)
    incident, site, sent = decision.incident, decision.target(SITES), decision.sent(SiteToll)
    if site.id not in by_site(incident):
        raise Conflict(
            "只有一個災點，請直接改表單 1 的人數",
            "With one site, change the figures on form 1",
            "entry",
        )
    if not decision.late:
        _require_the_latest(decision, site.id)
    elif not (sent := still_current(decision, site, site_reports(incident, site.id))):
        return
    stored = decision.latest(SITE_TOLLS, site.id) or SiteToll()
    noted = stored.reported_in | dict.fromkeys(sent, decision.seq)
    decision.save_record(
        SITE_TOLLS, site.id, stored.model_copy(update=sent | {"reported_in": noted})
    )
    after = incident.trial(decision.changes, decision.stamp())
    old, new = (by_site(each)[site.id].toll for each in (incident, after))
    totals, reports = {}, dict(incident.the(TOLL).reports)
    for name in (
        each for each in sent if sent[each] is not None and not in_a_later_total(decision, each)
    ):
        shown = getattr(toll(incident), name)
        fall = min((getattr(new, name) or 0) - (getattr(old, name) or 0), 0)
        placed = at_sites(after, name) + by_site(after)[""].count_in(name)
        total, rise = (
            max((shown or 0) + fall, placed),
            (getattr(new, name) or 0) - (getattr(old, name) or 0),
        )
        if (taken := rise - (total - (shown or 0))) > 0:
            unclaimed = by_site(incident)[""].unlisted[name]
            total += taken * _adds_to_the_total(decision, name, taken, unclaimed)
        if total != shown:
            totals[name], reports[name] = total, (decision.seq, total - (shown or 0))
    if totals:
        reported = incident.the(TOLL).model_copy(update=totals | {"reports": reports})
        if decision.late:
            reported = as_it_was(decision, reported, totals)
        decision.save_record(TOLL, ONLY, reported, anyone=True)
    if (moved := difference(old, new)).zh:
        name = site.record.short_name
        decision.note(f"{name}：{moved.zh}", f"{name}: {moved.en}")


def _count_as_one_more(decision: Decision, listing_id: str) -> None:
    """Adds a new casualty to the toll if everybody who was reported in bulk is at another site.

    Otherwise they would be taken for one of those people, and the toll would be too low.
    """
    incident, casualty = decision.incident, decision.latest(CASUALTIES, listing_id)
    if not (casualty and casualty.steps) or casualty.counted_as or casualty.merged_into_id:
        return
    entry = incident.entry(CASUALTIES, listing_id)
    if entry and (entry.struck or person_of(incident, entry).heard_of):
        return
    if casualty.source and casualty.steps[0].status in UNHARMED:
        return
    listed = entry.first.seq if entry else decision.seq
    site = site_rule(incident).site_of(casualty.site_id, listed)
    possible = could_have_been_in(casualty.steps[0])
    accounts = by_site(incident) if site else {}
    with_room = {id for id, each in accounts.items() if not possible.isdisjoint(each.unlisted)}
    if with_room and with_room.isdisjoint((site, "")):
        change(decision, listing_id, counted_as=CountedAs.NEW)


FOLLOWERS = ((CASUALTIES, _count_as_one_more),)
