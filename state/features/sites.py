"""The commands of form 3, the site surveys."""

from typing import Any

from forms.assessment import Subject
from forms.fields import Text
from forms.fields.names import match_key
from forms.fields.text import joined
from forms.hazards import Risk
from forms.incident import Weather
from forms.sites import Site, SiteRule, Worksite
from state.command import command, editing, striking
from state.decision import Decision, Late, Target
from state.entry import Entry
from state.incident import Incident, anonymous, derived
from state.registers import PROFILE, SITES, R
from state.repeats import Separate, ask_if_repeated
from state.roles import COMMAND_STAFF

NO_SITE, EVERY_SITE = Text("未分災點", "No site given"), Text("全部災點", "All sites")

edit_site = editing("site", SITES, COMMAND_STAFF, folded=tuple(Worksite.declared()))
strike_site = striking("site", SITES, COMMAND_STAFF)


def _is_the_scene(incident: Incident, site: Site) -> bool:
    profile = incident.the(PROFILE)
    scene = match_key(f"{profile.name} {profile.place}")
    return any(match_key(each) in scene for each in (site.place, site.object_name) if each)


@command(
    "site.take_earlier",
    "site.took_earlier",
    Text("改算在這個災點", "Put them here"),
    COMMAND_STAFF,
    Target,
)
def take_earlier(decision: Decision) -> None:
    """Says which site is meant by whatever was entered before there were two."""
    chosen = decision.target(SITES)
    for each in decision.incident.entries(SITES):
        decision.set_fields(each, takes_earlier=each.id == chosen.id)
    name = chosen.record.short_name
    decision.note(
        f"分災點之前的資料改算在{name}", f"What was entered before there were sites is now {name}'s"
    )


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
    incident, site = decision.incident, decision.with_sent_fields(SITES, decision.command_id)
    # Staff often add the other building first, and then the one that the incident is named for.
    others = incident.records(SITES)
    original = len(others) == 1 and _is_the_scene(incident, site) > _is_the_scene(
        incident, others[0]
    )
    decision.save_record(
        SITES, decision.command_id, site.model_copy(update={"takes_earlier": original})
    )
    ask_if_repeated(decision, SITES, decision.command_id)
    decision.note(f"新增災點：{site.place}", f"New site: {site.place}")


@anonymous
def site_rule(incident: Incident) -> SiteRule:
    sites = incident.entries(SITES)
    ids, second_from = tuple(each.id for each in sites), sites[1].first.seq if sites[1:] else None
    chosen = (each.id for each in sites if each.record.takes_earlier)
    return SiteRule(ids, second_from, next(chosen, ids[0] if ids else ""))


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


def with_site(incident: Incident, entry: Entry[R]) -> R:
    """Returns an entry's record, with the `site_id` that it belongs to even if none was given."""
    return entry.record.model_copy(update={"site_id": site_of(incident, entry)})


def sites_at_risk(incident: Incident, risk: Risk) -> Text | None:
    """Names the sites that have a hazard, or returns None if there is at most one site."""
    names = site_names(incident)
    if len(names) < 2:
        return None
    own = [Text(name, name) for id, name in names.items() if id in risk.site_ids]
    return joined(own) if own else EVERY_SITE
