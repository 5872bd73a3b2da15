"""Form 2."""

from state.command import adding, editing, setting, striking
from state.registers import ASSESSMENT, EXPERTS, PLAN
from state.roles import COMMAND

set_assessment = setting("assessment", ASSESSMENT, COMMAND)
set_plan = setting("plan", PLAN, COMMAND)
add_expert = adding("expert", EXPERTS, COMMAND)
edit_expert = editing("expert", EXPERTS, COMMAND)
strike_expert = striking("expert", EXPERTS, COMMAND)
