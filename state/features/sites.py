"""The commands of form 3, the site surveys."""

from typing import Any

from forms.assessment import Subject
from forms.fields import Text
from forms.incident import Weather
from forms.sites import Site, SiteRule, Worksite
from state.command import command, editing, striking
from state.decision import Decision, Late
from state.entry import Entry
from state.incident import Incident, anonymous, derived
from state.registers import SITES
from state.repeats import Separate, ask_if_repeated
from state.roles import COMMAND_STAFF

edit_site = editing("site", SITES, COMMAND_STAFF)
strike_site = striking("site", SITES, COMMAND_STAFF)


@command(
    "site.add",
    "site.added",
    Text("新增災點", "Add a site"),
    COMMAND_STAFF,
    Site,
    Late,
    Separate,
    folded=(
        *("reported_at", "arrived_at", "controlled_at", "completed_at"),
        *("object_kind", "floors_above", "floors_below"),
        *Worksite.declared(),
        *Subject.declared(),
        *Weather.declared(),
    ),
)
def add_site(decision: Decision) -> None:
    site = decision.save_sent_fields(SITES, decision.command_id)
    ask_if_repeated(decision, SITES, decision.command_id)
    decision.note(f"新增災點：{site.place}", f"New site: {site.place}")


@anonymous
def site_rule(incident: Incident) -> SiteRule:
    sites = incident.entries(SITES)
    return SiteRule(tuple(each.id for each in sites), sites[1].first.seq if sites[1:] else None)


@derived
def site_names(incident: Incident) -> dict[str, str]:
    return {each.id: each.record.short_name for each in incident.entries(SITES)}


def site_of(incident: Incident, entry: Entry[Any]) -> str:
    """Returns the id of the site that an entry with a `site_id` belongs to, or a blank."""
    return site_rule(incident).site_of(entry.record.site_id, entry.first.seq)


def site_label(incident: Incident, entry: Entry[Any]) -> str:
    """Returns the name of an entry's site, or a blank if there is no other site to tell it from."""
    names = site_names(incident)
    return names.get(site_of(incident, entry), "") if len(names) > 1 else ""
