"""Records a need and requests its shortfall in one step."""

from typing import Annotated

from forms.fields import Flag, Line, Record, Text
from forms.needs import Need
from forms.references import WhichUnit
from forms.supply.requests import Wanted
from state.command import command
from state.decision import Decision, Late
from state.features.needs import save_need
from state.roles import SECTIONS
from state.supply.board import in_hand
from state.supply.requests import save_request


class Asking(Record):
    capability: Annotated[str, Line("能力型式", "Capability", picks="capabilities")] = ""
    only_list: Annotated[bool, Flag("只登記，先不提出請求", "Only list it: no request yet")] = False


@command(
    "need.request",
    "need.requested",
    Text("提出需求", "Need and request"),
    SECTIONS,
    Need,
    Asking,
    Late,
    WhichUnit,
    folded=("leader", "special", "report_place", "report_at", "provider"),
)
def request_need(decision: Decision) -> None:
    """Does what `need.set` does, and requests whatever is then short and not yet requested."""
    need_id, need = save_need(decision)
    asking, short = decision.given(Asking), need.request - in_hand(decision.incident)[need_id]
    if short > 0 and not asking.only_list:
        save_request(decision, need_id, need, Wanted(count=short, capability=asking.capability))
