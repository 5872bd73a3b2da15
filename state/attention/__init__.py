"""Needs attention: what is unsafe on the ground, and what the regulation is still owed."""

from datetime import datetime

from state.attention import regulation, scene, staff, wider
from state.attention.item import Item
from state.attention.regulation import unconfirmed
from state.incident import Incident
from state.registers import TIMES

__all__ = ["Item", "needs_attention", "unconfirmed"]


def needs_attention(incident: Incident, now: datetime) -> list[Item]:
    """Urgent items first. A post that has been withdrawn owes no paperwork."""
    owed = (
        () if incident.the(TIMES).withdrawn_at else (*staff.RULES, *regulation.RULES, *wider.RULES)
    )
    items = [item for rule in (*scene.RULES, *owed) for item in rule(incident, now)]
    return sorted(items, key=lambda item: not item.urgent)
