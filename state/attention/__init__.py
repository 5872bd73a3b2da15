"""Needs attention: what is unsafe on the ground, and what the regulation is still owed."""

from datetime import datetime

from forms.incident import Level
from state.attention import city, regulation, scene, staff, wider
from state.attention.item import Item
from state.attention.regulation import unconfirmed
from state.incident import Incident
from state.registers import TIMES

__all__ = ["Item", "needs_attention", "unconfirmed"]

_IN_FULL = (*staff.RULES, *regulation.RULES, *wider.RULES)
# 參四: a scene station follows its agency's usual procedure, with no cycle of meetings.
_OWED = {
    Level.SCENE_STATION: (*regulation.AT_ANY_SCENE, *wider.RULES),
    Level.FORWARD_POST: _IN_FULL,
    Level.STAGING_BASE: _IN_FULL,
    Level.EOC: wider.RULES,
}


def needs_attention(incident: Incident, now: datetime) -> list[Item]:
    """Urgent items first. A post that has been withdrawn owes no paperwork."""
    owed = () if incident.the(TIMES).withdrawn_at else _OWED[incident.level]
    items = [item for rule in (*scene.RULES, *city.RULES, *owed) for item in rule(incident, now)]
    return sorted(items, key=lambda item: not item.urgent)
