"""The commands with which the EOC settles what a withdrawn station left open.

Each leftover is either ended or handed to another station. The EOC cannot move a base's team, so it
instructs the base, and the team is counted until the base has acted.
"""

from typing import Annotated

from forms.city.correspondence import Directive
from forms.city.leftovers import Disposal, Leftover, LeftoverKind
from forms.city.stations import Standing
from forms.city.transit import version_id
from forms.fields import Flag, Line, Record, Text
from state.city.correspondence import asked_for, cancel_instruction, instruct
from state.city.leftovers import leftovers
from state.city.strength import disposal, teams_counted, withdrawn
from state.city.teams import station_named
from state.command import command
from state.decision import Decision, Reason, Target
from state.refusal import Conflict, NotFound
from state.registers import COMMITMENTS, DISPOSALS, INSTRUCTIONS, STATIONS
from state.roles import COMMAND_STAFF
from state.supply import transfers

ENDINGS = {
    LeftoverKind.TEAM: Text("歸建", "Release"),
    LeftoverKind.COMMITTED: Text("撤回", "Withdraw"),
    LeftoverKind.COMING: Text("撤回", "Withdraw"),
    LeftoverKind.PRESENT: Text("歸建", "Release"),
    LeftoverKind.REQUEST: Text("取消", "Cancel"),
    LeftoverKind.INSTRUCTION: Text("取消", "Cancel"),
    LeftoverKind.PEOPLE: Text("確認已離場", "They have left"),
}
WRITE_OFF = Text("不再計入", "Stop counting it")


class WriteOff(Record):
    write_off: Annotated[bool, Flag(*WRITE_OFF, hidden=True)] = False


class Heir(Record):
    to: Annotated[str, Line("轉給", "Hand to", required=True, limit=200, picks="stations")]


def _target(decision: Decision) -> tuple[Leftover, str]:
    """Returns the targeted leftover, and the name of the station that left it."""
    found = leftovers(decision.incident).get(decision.given(Target).entry)
    if found is None:
        raise NotFound(
            "這一項已經處理，或該處已重新開設",
            "this has been settled, or the station has reopened",
            "entry",
        )
    return found, withdrawn(decision.incident)[found.station_id].name


def _settle_team(decision: Decision, left: Leftover, closed: str, heir: Standing | None) -> None:
    team = teams_counted(decision.incident)[left.entry_id]
    sender, asked = decision.latest(STATIONS, team.from_id), None
    id, told = version_id(team.team_id, team.at), None
    before = disposal(decision.incident, id) or Disposal()
    if decision.given(WriteOff).write_off:
        pass
    elif left.asked and not heir:
        raise Conflict(f"已經請{left.asked}處理", f"{left.asked} has been asked already", "entry")
    elif sender and not sender.withdrawn:
        what = "歸建" if not heir else "返回" if heir == sender else f"改往{heir.name}"
        words = f"{closed}已撤除。請通知{team.name}{what}，並在系統登記"
        told = instruct(decision, asked := sender, Directive(text=words, urgent=left.moving))
    elif heir:
        words = f"{closed}已撤除。{team.name} {team.people or 0:,} 人改由貴處接收，抵達時請辦理報到"
        told = instruct(decision, heir, Directive(text=words))
        # Only the station that expects the team can check it in as that team.
        asked = heir if heir.station_id == team.station_id else None
    if told and (replaced := decision.latest(INSTRUCTIONS, before.instruction_id)):
        cancel_instruction(decision, replaced)
    settled = Disposal(
        asked_id=asked.station_id if asked else "",
        station_id=left.station_id,
        instruction_id=told.instruction_id if told else before.instruction_id,
    )
    decision.save_record(DISPOSALS, id, settled)
    if not (heir and heir.station_id == team.station_id):
        for entry_id, each in decision.all_latest(COMMITMENTS).items():
            if each.team_id == team.team_id:
                # What the team has brought is released when its base moves it.
                transfers.end_commitment(decision, entry_id, coming=True, present=not asked)


def _settle_instruction(decision: Decision, left: Leftover, heir: Standing | None) -> None:
    old = decision.latest(INSTRUCTIONS, left.entry_id)
    assert old
    cancel_instruction(decision, old)
    if heir:
        asked = asked_for(decision, old.request_id, old.unsent) if old.unsent else {}
        instruct(decision, heir, Directive(text=old.text, urgent=old.urgent), asked)


def _settle(decision: Decision, left: Leftover, closed: str, heir: Standing | None) -> None:
    if left.kind is LeftoverKind.TEAM:
        return _settle_team(decision, left, closed, heir)
    if left.kind is LeftoverKind.INSTRUCTION:
        return _settle_instruction(decision, left, heir)
    if left.kind is LeftoverKind.PEOPLE:
        words = f"{left.text.zh}，改由貴處接收，抵達時請辦理報到"
    elif left.kind is LeftoverKind.REQUEST:
        transfers.settle_request(decision, left.entry_id, closed, heir)
        words = f"其請求 {left.text.zh} 改由貴處接手"
    else:
        coming = left.kind is not LeftoverKind.PRESENT
        transfers.settle_commitment(decision, left.entry_id, closed, heir, coming=coming)
        words = f"{left.text.zh}改派貴處"
    told = instruct(decision, heir, Directive(text=f"{closed}已撤除。{words}")) if heir else None
    if left.kind is LeftoverKind.PEOPLE:
        told_id = told.instruction_id if told else ""
        settled = Disposal(station_id=left.station_id, instruction_id=told_id)
        decision.save_record(DISPOSALS, left.entry_id, settled)
    return None


@command(
    "leftover.end",
    "leftover.ended",
    Text("取消或歸建", "Cancel or release"),
    COMMAND_STAFF,
    Target,
    Reason,
    WriteOff,
    eoc_too=True,
)
def end_leftover(decision: Decision) -> None:
    left, closed = _target(decision)
    _settle(decision, left, closed, None)
    zh, en = WRITE_OFF if decision.given(WriteOff).write_off else ENDINGS[left.kind]
    decision.note(
        f"{closed}撤除後，{zh}：{left.text.zh}", f"Left by {closed}: {left.text.en}. {en}"
    )


@command(
    "leftover.hand_over",
    "leftover.handed_over",
    Text("轉給他處", "Hand to another station"),
    COMMAND_STAFF,
    Target,
    Heir,
    Reason,
    eoc_too=True,
)
def hand_over(decision: Decision) -> None:
    (left, closed), to = _target(decision), decision.given(Heir).to
    heir = decision.latest(STATIONS, station_named(decision.incident, to))
    if heir is None:
        raise NotFound(
            f"轉給：「{to}」不是運作中的指揮所或據點",
            f'Hand to: "{to}" is not a post or base that is at work',
            "to",
        )
    _settle(decision, left, closed, heir)
    decision.note(
        f"{closed}撤除後，轉給{heir.name}：{left.text.zh}",
        f"Left by {closed}: {left.text.en}. Handed to {heir.name}",
    )
