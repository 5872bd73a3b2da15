"""Cases and places as points for the maps. Each map clusters the points itself."""

from collections.abc import Mapping
from typing import NamedTuple

from forms.damage.cases import Case
from forms.damage.lists import PlaceKind
from forms.fields import Text
from forms.fields.names import mask_phones
from state.damage.index import Indexed, indexed, ordinals
from state.entry import Entry
from state.incident import Incident, anonymous
from state.registers import CASES, PLACES

LAYERS = {
    "open": Text("未結案件", "Open cases"),
    "done": Text("已結案件", "Closed cases"),
    **{each.value: each.label for each in PlaceKind},
}
_MOST_COMPARED = 5000


class Dot(NamedTuple):
    lat: float
    lon: float
    name: Text
    urgent: bool = False


# The points of each layer, by a key that gives their order. A case's key never changes.
KeyedLayers = dict[str, dict[int, Dot]]


class Changes(NamedTuple):
    """What a map has to do to bring its points up to date."""

    removed: list[int]  # the keys of the cases whose points it has to remove first
    added: KeyedLayers


def _layer_of(case: Case) -> str | None:
    if not (case.position and case.counts):
        return None
    return "open" if case.open else "done"


def _dot(case: Case) -> Dot:
    assert case.position
    zh, en = case.category.label
    return Dot(
        *case.position, Text(f"{zh} {case.number}", f"{en} {case.number}"), case.lives_at_risk
    )


def _block_by_layer(each: Indexed) -> list[tuple[int, str]]:
    layer = _layer_of(each.case)
    return [(each.block, layer)] if layer else []


def _dots(block: Mapping[str, Indexed]) -> tuple[list[int], list[Dot]]:
    cases = sorted(block.values())
    return [each.ordinal for each in cases], [_dot(each.case) for each in cases]


def _case_blocks(incident: Incident) -> list[tuple[tuple[int, str], tuple[list[int], list[Dot]]]]:
    return sorted(indexed(incident).groups(_block_by_layer).summaries(_dots).items())


@anonymous
def _place_layers(incident: Incident) -> dict[str, list[Dot]]:
    found: dict[str, list[Dot]] = {each.value: [] for each in PlaceKind}
    for place in incident.unveiled(PLACES).values():
        if place.position:
            shown = mask_phones(place.name)
            found[place.kind].append(Dot(*place.position, Text(shown, shown)))
    return found


@anonymous
def layers(incident: Incident) -> dict[str, list[Dot]]:
    """Returns the points of each layer that has any.

    A case is labelled only with its number and category, which any reader may see.
    """
    found: dict[str, list[Dot]] = {"open": [], "done": []}
    for (_, layer), (_, dots) in _case_blocks(incident):
        found[layer] += dots
    return {name: dots for name, dots in (found | _place_layers(incident)).items() if dots}


def _layer(each: Indexed) -> list[str]:
    layer = _layer_of(each.case)
    return [layer] if layer else []


@anonymous
def layer_sizes(incident: Incident) -> dict[str, int]:
    """Returns how many points each of `layers` has, without making the cases' points."""
    cases = indexed(incident).counts(_layer)
    sizes = {name: len(dots) for name, dots in _place_layers(incident).items()} | cases
    return {name: sizes[name] for name in LAYERS if sizes.get(name)}


def keyed_layers(incident: Incident) -> KeyedLayers:
    """Returns the same points as `layers`, with the keys by which `changes_since` names them."""
    found: KeyedLayers = {}
    for (_, layer), (keys, dots) in _case_blocks(incident):
        found.setdefault(layer, {}).update(zip(keys, dots, strict=True))
    places = _place_layers(incident).items()
    return found | {name: dict(enumerate(dots)) for name, dots in places if dots}


def _drawn(version: Entry[Case] | None) -> tuple[str, Dot] | None:
    if version and not version.struck and (layer := _layer_of(version.record)):
        return layer, _dot(version.record)
    return None


def changes_since(incident: Incident, version: str) -> Changes | None:
    """Returns how the cases' points have changed since a version of the incident.

    Returns None if the map needs every point again. It does when places have changed, after a large
    import, and when the version is unknown, as it may be after a backup has been restored.
    """
    if not incident.has_been(version):
        return None
    seq = int(version.partition("@")[0])
    if incident.changed_at(PLACES) > seq:
        return None
    before: dict[str, Entry[Case] | None] = {}
    now: dict[str, Entry[Case]] = {}
    versions = incident.between(seq, incident.changed_at(CASES))[1]
    if len(versions) > _MOST_COMPARED:
        return None
    for each in versions:
        if each.register is CASES:
            before.setdefault(each.id, each.previous)
            now[each.id] = each
    changes, keys = Changes([], {}), ordinals(incident)
    for id, entry in now.items():
        old, new = _drawn(before[id]), _drawn(entry)
        if old and old != new:
            changes.removed.append(keys[id])
        if new and old != new:
            changes.added.setdefault(new[0], {})[keys[id]] = new[1]
    return changes
