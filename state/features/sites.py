"""The commands of form 3, the site surveys."""

from forms.assessment import Subject
from forms.fields import Text
from forms.incident import Weather
from forms.sites import Site
from state.command import command, editing, striking
from state.decision import Decision, Late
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
        *Subject.declared(),
        *Weather.declared(),
    ),
)
def add_site(decision: Decision) -> None:
    site = decision.save_sent_fields(SITES, decision.command_id)
    ask_if_repeated(decision, SITES, decision.command_id)
    decision.note(f"新增災點：{site.place}", f"New site: {site.place}")
