"""Builds the Needs attention list: what is unsafe, and what the regulation still requires."""

from collections.abc import Set
from datetime import datetime
from functools import partial
from typing import TYPE_CHECKING

from forms.released import submodules_of
from state.attention.item import Item, Rule
from state.attention.regulation import unconfirmed
from state.incident import Incident
from state.registers import TIMES
from state.registry import subjects

__all__ = ["Item", "Rule", "ended_by", "needs_attention", "unconfirmed"]


def _rules(incident: Incident) -> list[Rule]:
    level, withdrawn = incident.level, incident.the(TIMES).withdrawn_at
    return [
        rule
        for subject in subjects()
        for each in subject.attention
        if level in each.levels and (each.after_withdrawal or not withdrawn)
        for rule in each.rules
    ]


def needs_attention(incident: Incident, now: datetime) -> list[Item]:
    """Returns the items of every rule: urgent ones first, and then those about people's lives."""
    items = [item for rule in _rules(incident) for item in rule(incident, now)]
    return sorted(items, key=lambda item: (not item.urgent, item.priority))


def _logged_items(rule: Rule, incident: Incident, now: datetime) -> list[Item]:
    return [each for each in rule(incident, now) if each.logged]


def ended_by(before: Incident, after: Incident, changed: Set[str], now: datetime) -> list[Item]:
    """Returns the items that a change has removed or made less urgent.

    `changed` names the registers that differ between `before` and `after`. Only the rules that read
    one of them are run against `after`.
    """
    ended = []
    for rule in _rules(before):
        items, sources = before.memo.sources_of(partial(_logged_items, rule, before, now))
        if items and not changed.isdisjoint(sources):
            urgent = {each.key: each.urgent for each in rule(after, now)}
            ended += [each for each in items if urgent.get(each.key, -1) < each.urgent]
    return ended


if not TYPE_CHECKING:
    __getattr__ = submodules_of(__name__)
