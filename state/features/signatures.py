"""Who filled in and who signed each form. Signing a form confirms it as up to date."""

from collections.abc import Iterator
from dataclasses import dataclass

from forms.catalogue import Signature, signature_id
from forms.fields import Problem, Text
from forms.organisation import Group
from state.command import command
from state.decision import Decision
from state.entry import Entry, Stamp
from state.event import Change
from state.incident import Incident
from state.refusal import Forbidden, NotFound
from state.registers import SIGNATURES, SITES
from state.roles import STAFF, Role


def may_sign(role: Role, own: Group | None, form: int, group: Group | None) -> bool:
    if role is Role.LEAD:
        return form == 7 and group == own
    return role in STAFF and (role is not Role.CHECK_IN or form == 8)


@command("form.sign", "form.signed", Text("簽名確認", "Sign and confirm"), STAFF, Signature)
def sign_form(decision: Decision) -> None:
    given, actor = decision.given(Signature), decision.actor
    if given.group and given.form != 7:
        raise Problem("組別：只有表單 7 分組簽名", "Group: only form 7 is signed by group", "group")
    if given.site and not (given.form == 3 and decision.incident.entry(SITES, given.site)):
        raise NotFound("災點：表單 3 沒有這個災點", "Site: there is no such site on form 3", "site")
    if not may_sign(actor.role, actor.group, given.form, given.group):
        raise Forbidden("表單：這張表單不由你簽名", "Form: this is not yours to sign", "form")
    name = given.name or actor.name
    if not name:
        raise Problem(
            "簽名：這台裝置還沒有姓名，請輸入",
            "Signature: this device has no name, so type one",
            "name",
        )
    signature = given.model_copy(update={"name": name})
    # Signing again is a change even when every value is the same: it carries a new time.
    decision.changes.append(
        Change(
            kind=SIGNATURES.name,
            entry=signature_id(given.form, given.group, given.site),
            values=signature.model_dump(mode="json"),
        )
    )


@dataclass(frozen=True)
class SignOff:
    filled: Stamp | None
    signed: Entry[Signature] | None
    changed_since: bool


def sign_off(incident: Incident, form: int, group: Group | None = None, site: str = "") -> SignOff:
    def stamps() -> Iterator[Stamp]:
        for entry in incident.history(form):
            its_own = group in (None, entry.register.owner(entry.record)) and site in ("", entry.id)
            if its_own and entry.register is not SIGNATURES:
                yield entry.stamp

    signed = incident.entry(SIGNATURES, signature_id(form, group, site))
    changed = bool(
        signed and (_unseen(stamps(), signed.stamp) or _prints_otherwise(incident, signed))
    )
    return SignOff(next(stamps(), None), signed, changed)


def _prints_otherwise(incident: Incident, signed: Entry[Signature]) -> bool:
    """Says whether a form now prints differently from when it was signed, for whatever reason."""
    # Papers print signatures, so importing this at the top would be circular.
    from state.papers.printed import above_signature

    form, group, site = signed.record.form, signed.record.group, signed.record.site
    stamp, memo = signed.stamp, incident.memo
    if form == 9:
        return False  # Form 9 prints only its own lines, which `_unseen` checks.

    def printed(state: Incident) -> object:
        return above_signature(state, stamp.happened_at, form, group, site)

    def compare() -> bool:
        now, sources = memo.traced((printed.__qualname__, stamp.seq), lambda: printed(incident))
        # Copying a long log is slow, so it is skipped unless a source has changed.
        seen = min(incident.seq_at(stamp.happened_at), stamp.seq)
        if all(not isinstance(seq, int) or seq <= seen for seq in sources.values()):
            return False
        return now != memo.get(
            (sign_off, stamp.seq), lambda: printed(incident.as_seen_by_author(stamp))
        )

    return memo.get((_prints_otherwise, stamp.seq), compare)


def _unseen(changes: Iterator[Stamp], signing: Stamp) -> bool:
    """Says whether the form has changes that its signer cannot have seen.

    Those are changes made after the signing, and changes that others made while the signature
    waited in an outbox. `changes` must be newest first.
    """
    for change in changes:
        if change.seq > signing.seq:
            return True
        if change.recorded_at <= signing.happened_at:
            return False
        if change.actor.device != signing.actor.device:
            return True
    return False
