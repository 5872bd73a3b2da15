"""The EOC issues and revokes link keys. A station pairs by using a key, and can end its link."""

from forms.city.link import UPLINK, Key, Peer
from forms.fields import Text
from forms.incident import Level
from state.city.correspondence import send_earlier_papers
from state.city.letters import uplink
from state.city.support import send_items_afresh
from state.command import command
from state.decision import Decision, Reason, Target
from state.incident import Incident
from state.refusal import Conflict, NotFound
from state.registers import INBOX, KEYS, PEERS
from state.roles import COMMAND_STAFF
from state.supply.requests import send_threads_afresh


@command("link.issue_key", "link.key_issued", Text("核發金鑰", "Issue a key"), COMMAND_STAFF, Key)
def issue_key(decision: Decision) -> None:
    if decision.incident.level is not Level.EOC:
        raise Conflict("只有應變中心能核發金鑰", "only the EOC issues keys", "type")
    if decision.command_id == UPLINK:
        raise Conflict("id：這個編號是保留的", "id: that one is reserved", "id")
    name = decision.save_record(KEYS, decision.command_id, decision.given(Key)).name
    decision.note(f"核發金鑰給{name}", f"A key is issued for {name}")


@command(
    "link.revoke_key",
    "link.key_revoked",
    Text("撤銷金鑰", "Revoke the key"),
    COMMAND_STAFF,
    Target,
    Reason,
)
def revoke_key(decision: Decision) -> None:
    """Revokes a key, and ends the link of the station that uses it.

    Letters queued for that station are kept until it connects with a new key.
    """
    entry = decision.target(KEYS, struck=True)
    if entry.struck:
        return
    decision.save_record(KEYS, entry.id, entry.record, struck=True)
    for peer in decision.incident.entries(PEERS):
        if peer.record.key_id == entry.id:
            heard_at = decision.now if peer.record.live else peer.record.heard_at
            decision.set_fields(peer, ended=True, live=False, heard_at=heard_at)
    decision.note(f"撤銷{entry.record.name}的金鑰", f"The key of {entry.record.name} is revoked")


def key_of(incident: Incident, entry_id: str) -> Key:
    entry = incident.entry(KEYS, entry_id)
    if entry is None or entry.struck:
        raise NotFound("沒有這把金鑰，或已撤銷", "there is no such key, or it is revoked", "entry")
    return entry.record


def pair(decision: Decision, **how: object) -> None:
    """Pairs this station with an EOC. `how` holds the fields of `Peer` to set.

    Papers that were issued before there was a link are queued too, and so are the support items and
    the threads of the requests that have been referred.
    """
    before = decision.latest(PEERS, UPLINK) or Peer()
    fresh = {"ended": False, "live": False, "trouble": None, "local": False, "url": ""}
    peer = decision.save_record(PEERS, UPLINK, before.model_copy(update=fresh | how))
    if peer != before or not decision.incident.entry(PEERS, UPLINK):
        decision.note("與應變中心配對", "Paired with the EOC")
    send_items_afresh(decision)
    send_earlier_papers(decision)
    send_threads_afresh(decision)


@command("link.end", "link.ended", Text("解除配對", "End the link"), COMMAND_STAFF, Reason)
def end_link(decision: Decision) -> None:
    if peer := uplink(decision.incident):
        heard_at = decision.now if peer.live else peer.heard_at
        decision.set_fields_of_any_group(PEERS, UPLINK, ended=True, live=False, heard_at=heard_at)
        decision.note("與應變中心解除配對", "The link to the EOC is ended")


@command(
    "link.dismiss",
    "link.dismissed",
    Text("已另行處理", "Dealt with"),
    COMMAND_STAFF,
    Target,
    eoc_too=True,
)
def dismiss_letter(decision: Decision) -> None:
    """Marks a letter that could not be applied as dealt with, so it leaves Needs attention."""
    decision.set_fields(decision.target(INBOX), dismissed=True)
