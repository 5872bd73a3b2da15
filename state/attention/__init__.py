"""Needs attention: what is unsafe on the ground, and what the regulation is still owed."""

from collections.abc import Callable, Iterator, Set
from datetime import datetime
from functools import partial

from forms.incident import Level
from state.attention import city, regulation, scene, staff, wider
from state.attention.item import Item
from state.attention.regulation import unconfirmed
from state.incident import Incident
from state.registers import TIMES

__all__ = ["Item", "ended_by", "needs_attention", "unconfirmed"]

Rule = Callable[[Incident, datetime], Iterator[Item]]

_IN_FULL = (*staff.RULES, *regulation.RULES, *wider.RULES)
# 參四: a scene station follows its agency's usual procedure, with no cycle of meetings.
_OWED = {
    Level.SCENE_STATION: (*regulation.AT_ANY_SCENE, *wider.RULES),
    Level.FORWARD_POST: _IN_FULL,
    Level.STAGING_BASE: _IN_FULL,
    Level.EOC: wider.RULES,
}


def _rules(incident: Incident) -> list[Rule]:
    """A post that has been withdrawn owes no paperwork."""
    owed = () if incident.the(TIMES).withdrawn_at else _OWED[incident.level]
    return [*scene.RULES, *city.RULES, *owed]


def needs_attention(incident: Incident, now: datetime) -> list[Item]:
    """Urgent items first."""
    items = [item for rule in _rules(incident) for item in rule(incident, now)]
    return sorted(items, key=lambda item: not item.urgent)


def _items_of(rule: Rule, incident: Incident, now: datetime) -> list[Item]:
    return list(rule(incident, now))


def ended_by(before: Incident, after: Incident, changed: Set[str], now: datetime) -> list[Item]:
    """The items that a change to some registers has removed, or has made less urgent."""
    ended = []
    for rule in _rules(before):
        items, sources = before.memo.sources_of(partial(_items_of, rule, before, now))
        if items and not changed.isdisjoint(sources):
            urgent = {each.key: each.urgent for each in rule(after, now)}
            ended += [each for each in items if urgent.get(each.key, -1) < each.urgent]
    return ended
