"""One module per part of the post: its commands, and what is derived from its entries.

Importing this package declares every command.
"""

from state.features import (
    assessment,
    assignments,
    briefing,
    check_in,
    clock,
    cycle,
    hazards,
    incident,
    log,
    needs,
    organisation,
    signatures,
    sites,
)

__all__ = [
    "assessment",
    "assignments",
    "briefing",
    "check_in",
    "clock",
    "cycle",
    "hazards",
    "incident",
    "log",
    "needs",
    "organisation",
    "signatures",
    "sites",
]
