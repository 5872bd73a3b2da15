"""What staff add to the resource catalogue."""

from forms.fields import Text, read_values
from forms.supply.catalogue import Catalogue, Item, pieces
from forms.supply.resources import resource_key
from state.command import command, striking
from state.decision import Decision
from state.incident import Incident, derived
from state.refusal import Conflict
from state.registers import CATALOGUE
from state.roles import SECTIONS

strike_item = striking("catalogue", CATALOGUE, SECTIONS)


@derived
def catalogue(incident: Incident) -> Catalogue:
    return Catalogue(incident.records(CATALOGUE))


@command(
    "catalogue.set",
    "catalogue.changed",
    Text("目錄項目", "Catalogue item"),
    SECTIONS,
    Item,
    edits=True,
)
def set_item(decision: Decision) -> None:
    """Adds a catalogue item, or edits the item of that name. Omitted fields keep their values."""
    known, sent = catalogue(decision.incident), decision.sent(Item)
    before = known.named(sent.get("name", ""))
    if before:
        for name in ("aliases", "types"):
            # The sender saw no existing values, so the new ones are added to any that exist.
            if name in sent and not decision.seen.get(name):
                sent[name] = "、".join(
                    dict.fromkeys(pieces(f"{getattr(before, name)}、{sent[name]}"))
                )
        item = before.model_copy(update=sent | {"name": before.name})
    else:
        item = Item(**read_values(Item.declared(), decision.typed, decision.at, whole=True))
    for key in sorted(item.keys):
        other = known.named(key)
        if other and other is not before:
            raise Conflict(
                f"別名：「{key}」已是{other.name}的名稱或別名",
                f'Aliases: "{key}" already means {other.called().en}',
                "aliases",
            )
    decision.save_record(CATALOGUE, resource_key(item.name), item)
