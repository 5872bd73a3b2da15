"""The checklists for the site and the equipment."""

from state.command import setting
from state.registers import CHECKLISTS
from state.roles import SECTIONS

set_checklists = setting("checklists", CHECKLISTS, SECTIONS)
