"""The commands of form 2, the scene assessment."""

from typing import TYPE_CHECKING

from forms.assessment import EXPERT_COLUMNS
from forms.fields import Text
from state.command import setting
from state.plain_list import PlainList
from state.registers import ASSESSMENT, EXPERTS, PLAN
from state.roles import COMMAND_STAFF

set_assessment = setting("assessment", ASSESSMENT, COMMAND_STAFF)
set_plan = setting("plan", PLAN, COMMAND_STAFF)
EXPERT_LIST = PlainList(
    "expert", Text("技術專家資訊", "Technical experts"), EXPERTS, EXPERT_COLUMNS, COMMAND_STAFF
)

if not TYPE_CHECKING:  # See forms/released.py.
    add_expert, edit_expert, strike_expert = EXPERT_LIST.add, EXPERT_LIST.edit, EXPERT_LIST.strike
