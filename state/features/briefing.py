"""The commands of form 1: the briefing and the reported toll."""

from dataclasses import replace
from typing import Annotated

from forms.briefing import Figure, Reported, Toll
from forms.fields import Flag, Record, Text, Ticks
from forms.fields.text import joined
from forms.organisation import Group
from forms.people.asking import Lowered
from state.command import command, setting
from state.decision import Decision, Late, Reason
from state.entry import Entry
from state.merge import merged
from state.refusal import Conflict, Forbidden, Offer
from state.registers import BRIEFING, ONLY, TOLL
from state.roles import COMMAND_STAFF, SECTIONS, Role
from state.scene.toll import questions, reports, toll

set_briefing = setting("briefing", BRIEFING, COMMAND_STAFF)


class Coincidence(Record):
    """The sender's answers when asked whether a total counts somebody twice.

    An answer still applies if the figure has changed since the question was asked.
    """

    same: Annotated[tuple[str, ...], Ticks("同一件事", "Same report", of=Figure, hidden=True)] = ()
    another: Annotated[tuple[str, ...], Ticks("另一件事", "Another", of=Figure, hidden=True)] = ()
    recounted: Annotated[bool, Flag("重新清點", "A fresh count", hidden=True)] = False


class Correcting(Record):
    correction: Annotated[
        bool, Flag("這是更正：先前的數字有誤", "This is a correction: the figure was wrong")
    ] = False


_CASUALTIES = ("dead", "missing", "injured", "hospitalised")
# The figures that a group's lead may report, following the duties in 附表 2.
OWNED = {
    Group.EMERGENCY_SERVICES: (*_CASUALTIES, "trapped", "contacted", "rescued", "evacuated"),
    Group.HUMANITARIAN: (*_CASUALTIES, "evacuated", "sheltered"),
}


def may_report(role: Role, group: Group | None, figure: str) -> bool:
    if role is Role.LEAD and group:
        return figure in OWNED.get(group, ())
    return role in COMMAND_STAFF


def require_reporter(decision: Decision) -> None:
    role, group = decision.actor.role, decision.actor.group
    for name in (each for each in decision.sent(Toll) if not may_report(role, group, each)):
        label, owner = Toll.label(name), next(g.label for g in OWNED if name in OWNED[g])
        raise Forbidden(
            f"{label.zh}：由{owner.zh}或計畫組填寫",
            f"{label.en}: {owner.en} or planning reports this",
            name,
        )


def _overtaken(decision: Decision) -> dict[str, int | None]:
    """Returns the sent totals that are older than the report on record, and so are only history.

    A total that waited offline and carries the value that its sender saw is not among them. The
    sender is asked about that one instead.
    """
    standing = reports(decision.incident)
    return {
        name: total
        for name, total in decision.sent(Toll).items()
        if name in standing
        and decision.at < standing[name].when[0]
        and (decision.late or not (decision.live or name in decision.seen))
    }


@command(
    "toll.set",
    "toll.changed",
    TOLL.title,
    SECTIONS,
    Toll,
    Reason,
    Correcting,
    Late,
    Coincidence,
    Lowered,
    edits=True,
    personal=True,
)
def set_toll(decision: Decision) -> None:
    """Records reported totals. Each figure includes the people whom the registers list."""
    require_reporter(decision)
    incident, history = decision.incident, _overtaken(decision)
    shown, stored, entry = toll(incident), incident.the(TOLL), incident.entry(TOLL)
    decision.values = {name: each for name, each in decision.values.items() if name not in history}
    if decision.late:
        # A late entry's time decides which report stands, whatever its sender saw.
        decision.seen = {}
    decision = _answered(decision, shown)
    sent = decision.sent(Toll)
    if entry:
        seen = {name: each for name, each in decision.seen.items() if name in sent}
        on_screen = Entry(
            TOLL, entry.id, Reported(**vars(shown)), entry.stamp, False, entry.previous
        )
        merged(on_screen, Reported(**vars(shown) | sent), seen, decision.at)
    _ask_if_counted_twice(decision, shown)
    _ask_if_in_doubt(decision, shown)
    noted = stored.reports | {
        name: (decision.seq, _rise(getattr(shown, name), total))
        for name, total in sent.items()
        if not total == getattr(shown, name) == getattr(stored, name)
    }
    late = {"late": history, "late_in": decision.seq} if history else {}
    decision.save_record(
        TOLL, ONLY, stored.model_copy(update=sent | late | {"reports": noted}), anyone=True
    )
    if history:
        then = joined(_in_words(name, total) for name, total in history.items())
        decision.note(f"當時人數：{then.zh}", f"Toll at the time: {then.en}")


def _in_words(name: str, total: int | None) -> Text:
    label, count = Toll.label(name), "—" if total is None else f"{total:,}"
    return Text(f"{label.zh} {count}", f"{label.en.lower()} {count}")


def _ask_if_in_doubt(decision: Decision, shown: Toll) -> None:
    """Raises a Conflict if a changed figure may be counting a listed person twice.

    A new total closes the casualty register's questions about that figure. If the total was worked
    out from a figure that counts somebody twice, the error would stay for good.
    """
    changed = [name for name, total in decision.sent(Toll).items() if total != getattr(shown, name)]
    open_doubts = questions(decision.incident)
    doubted = next((name for name in changed for each in open_doubts if name in each.twice), None)
    if doubted and not decision.given(Coincidence).recounted:
        label = Toll.label(doubted)
        fresh = Text("這是重新清點的總數", "This is a fresh count")
        raise Conflict(
            f"{label.zh}：畫面上的數字可能重複計算了名冊上的人。"
            "若是照畫面加減，請先回答傷亡名冊的問題",
            f"{label.en}: the figure shown may count a listed person twice. "
            "If you worked from it, answer the question on the casualty register first",
            doubted,
            offers=[Offer(fresh, {"recounted": True})],
        )


def _rise(before: int | None, after: int | None) -> int:
    return 0 if after is None else after - (before or 0)


def _change(decision: Decision, name: str) -> int:
    """Returns by how much the sender changed a figure from the one that they saw."""
    if name not in decision.seen or decision.values.get(name) is None:
        return 0
    seen = Toll.declared()[name].read(decision.seen[name], decision.at)
    return int(decision.values[name] - (seen or 0))


def _answered(decision: Decision, stored: Toll) -> Decision:
    answers = decision.given(Coincidence)
    values = {name: each for name, each in decision.values.items() if name not in answers.same}
    for name in answers.another:
        values[name] = max((getattr(stored, name) or 0) + _change(decision, name), 0)
    seen = {name: each for name, each in decision.seen.items() if name not in answers.another}
    return replace(decision, values=values, seen=seen)


def _ask_if_counted_twice(decision: Decision, shown: Toll) -> None:
    """Raises a Conflict if another device has already made the same change to a figure.

    Two people who both raise 4 to 5 may have heard of one rescue, or of two.
    """
    stored, answers = decision.incident.entry(TOLL), decision.given(Coincidence)
    for name, figure in decision.sent(Toll).items():
        if stored is None or not figure == getattr(stored.record, name) == getattr(shown, name):
            continue
        other, change = stored.setter_of(name).stamp.actor, _change(decision, name)
        if change and other.device != decision.actor.device:
            label, step = Toll.label(name), f"{figure - change} → {figure}"
            same = Text("同一件事：不再加減", "The same report: count it once")
            another = Text(f"另一件事：再 {change:+}", f"Another one: {change:+} more")
            raise Conflict(
                f"{label.zh}：{other.known_as.zh} 剛才也填了 {step}",
                f"{label.en}: {other.known_as.en} has also entered {step}",
                name,
                offers=[
                    Offer(same, {"same": [*answers.same, name]}),
                    Offer(another, {"another": [*answers.another, name]}),
                ],
            )
