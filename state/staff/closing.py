"""Closing the post, and opening it again."""

from collections.abc import Iterator, Sequence
from typing import Annotated, NamedTuple

from forms.fields import Line, Record, Text
from forms.fields.text import joined
from forms.incident import Level
from forms.staff.closing import Closure
from forms.staff.reports import ReportKind
from state.city.leftovers import left_open_here, queued_for_the_eoc
from state.city.totals import city_total
from state.command import Command, command
from state.decision import Decision, Reason
from state.features.check_in import mobilised
from state.features.cycle import adjourn_all
from state.incident import Incident
from state.people.accounts import has_known_total, whole
from state.people.shelters import visitors
from state.people.triage import waiting
from state.refusal import Conflict, Offer
from state.registers import ASSIGNMENTS, CLOSURE, COMMITMENTS, ONLY, REPORTS, TIMES
from state.roles import COMMAND_STAFF
from state.scene.crews import inside
from state.scene.standing_alarms import in_force
from state.scene.toll import toll

# The prefixes of the commands that a closed incident still accepts. They are mainly for people's
# safety, the last paperwork and late log lines.
STILL_TAKEN = (
    "crew.",
    "alarm.",
    "report.",
    "delivery.",
    "quick.",
    "activation.",
    "drill.",
    "link.",
    "bulletin.",
    "commitment.release",
    "request.cancel",
    "instruction.acknowledge",
    "message.",
    "support.read",
    "log.add",
    "clock.",
    "command.undo",  # It takes back only a command that is itself on this list.
    "incident.reopen",
    "incident.close",
)
ANYWAY = Text("知道了，仍要結案", "I know. Close it anyway")


class Check(NamedTuple):
    text: Text
    left: int  # how many are outstanding; zero passes the check
    page: str
    # An advisory check is shown and logged, but does not refuse a closing by itself.
    advisory: bool = False
    items: tuple[Text, ...] = ()  # the names of what is outstanding, if the screen lists them


class Despite(Record):
    """The sender's confirmation that the post should close although items are still open.

    It repeats the counts that the refusal showed and offered. A program may send "anything".
    """

    despite: Annotated[str, Line("已知的未結事項", "Known to be open", hidden=True)] = ""


class Remarks(Record):
    reason: Annotated[str, Line("備註", "Remarks", limit=300)] = ""


def is_closed(incident: Incident) -> bool:
    return incident.the(CLOSURE).closed_at is not None


def refuse_if_closed(incident: Incident, wanted: Command) -> None:
    if is_closed(incident) and not wanted.type.startswith(STILL_TAKEN):
        raise Conflict(
            "這個事件已經結案。請計畫組重新開啟後再送一次",
            "this incident is closed. Have planning reopen it, then send this again",
            "type",
            offers=[Offer(Text("再送一次", "Send it again"))],
        )


def require_purgeable(incident: Incident) -> None:
    if not is_closed(incident):
        raise Conflict("只能清除已結案的事件", "only a closed incident can be purged")
    if inside(incident) or in_force(incident):
        raise Conflict(
            "還有人登記在熱區內，或警報未解除",
            "a crew is still recorded inside, or an alarm is in force",
        )


def checks(incident: Incident) -> Iterator[Check]:
    people, figures = sum(each.record.inside for each in inside(incident)), toll(incident)
    last = next(incident.newest(REPORTS), None)
    reports = incident.level in (Level.FORWARD_POST, Level.STAGING_BASE)
    unreported = reports and not (last and last.record.kind is ReportKind.FINAL)
    yield Check(Text("熱區內人員", "People inside"), people, "crews")
    yield Check(Text("未解除的警報", "Alarms not lifted"), len(in_force(incident)), "crews")
    # The EOC is shown the city's figures. Released programs close it whatever its stations count.
    at_the_eoc = incident.level is Level.EOC
    advisory = at_the_eoc and not (figures.missing or figures.trapped)
    figures = city_total(incident).toll if at_the_eoc else figures
    sought = (figures.missing or 0) + (figures.trapped or 0)
    page = "totals" if at_the_eoc else "casualties"
    yield Check(Text("失蹤或受困", "Missing or trapped"), sought, page, advisory)
    unaccounted = whole(incident).unaccounted * has_known_total(incident)
    yield Check(Text("應有人數中尚未確認", "Not accounted for"), unaccounted, "roll")
    yield Check(
        Text("名冊上仍失聯", "Unconfirmed on the roll"), whole(incident).unconfirmed, "roll"
    )
    yield Check(Text("返家取物未撤出", "On a visit home"), visitors(incident).total(), "roll")
    patients = sum(each.people for each in waiting(incident).values())
    yield Check(Text("等候後送", "Waiting for transport"), patients, "transport")
    # Shelters outlast a post, and released programs close one while people are still in them.
    sheltered = figures.sheltered or 0
    yield Check(Text("仍在收容安置", "Still in shelters"), sheltered, "quick", advisory=True)
    yield Check(Text("仍在場的單位", "Units on scene"), mobilised(incident).total.units, "forms/8")
    tasks = sum(task.open for task in incident.records(ASSIGNMENTS))
    yield Check(Text("未完成的任務", "Open tasks"), tasks, "forms/7")
    borrowed = sum(each.held for each in incident.records(COMMITMENTS))
    yield Check(Text("未歸建的資源", "Resources not released"), borrowed, "supply")
    yield Check(Text("未發的結報", "Final report to issue"), int(unreported), "reports")
    # The EOC takes these over, so they refuse no closing. Each is listed only if there are any.
    for heading, items, page in left_open_here(incident):
        if items:
            yield Check(heading, len(items), page, advisory=True, items=tuple(items))
    if queued := queued_for_the_eoc(incident):
        yield Check(Text("待送應變中心", "Queued for the EOC"), queued, "link", advisory=True)


def acknowledgement(found: Sequence[Check]) -> str:
    """Returns the `despite` that says that the sender has seen these counts."""
    return "/".join(str(each.left) for each in found)


def still_open(found: Sequence[Check]) -> Text:
    return joined(
        Text(f"{each.text.zh} {each.left}", f"{each.text.en} {each.left}")
        for each in found
        if each.left
    )


@command(
    "incident.close",
    "incident.closed",
    Text("結案", "Close the post"),
    COMMAND_STAFF,
    Remarks,
    Despite,
)
def close(decision: Decision) -> None:
    """Closes the incident and withdraws the post.

    The commander may close with items still open (捌五), but only after being shown exactly those
    counts. Until then this raises `Conflict`.
    """
    incident = decision.incident
    if is_closed(incident):
        return
    found, reopened = list(checks(incident)), incident.entry(CLOSURE)
    if reopened and reopened.stamp.happened_at > decision.at:
        found.append(Check(Text("其後已重新開啟", "Reopened since"), 1, "records"))
        decision.at = decision.now
    counts, left = acknowledgement(found), still_open(found)
    blocked = any(each.left and not each.advisory for each in found)
    if blocked and decision.given(Despite).despite not in (counts, "anything"):
        raise Conflict(
            f"還有未結事項：{left.zh}",
            f"Still open: {left.en}",
            offers=[Offer(ANYWAY, {"despite": counts})],
        )
    adjourn_all(decision)
    decision.save_record(CLOSURE, ONLY, Closure(closed_at=decision.at))
    times = incident.the(TIMES)
    decision.save_record(
        TIMES, ONLY, times.model_copy(update={"withdrawn_at": times.withdrawn_at or decision.at})
    )
    zh, en = (f"，未結事項：{left.zh}", f", with these open: {left.en}") if left.zh else ("", "")
    decision.note(f"撤除指揮所並結案{zh}", f"The post is closed{en}", key=True)


@command("incident.reopen", "incident.reopened", Text("重新開啟", "Reopen"), COMMAND_STAFF, Reason)
def reopen(decision: Decision) -> None:
    """Reopens a closed incident.

    The withdrawal time is cleared if closing set it, and kept if somebody typed it.
    """
    closed_at, times = decision.incident.the(CLOSURE).closed_at, decision.incident.the(TIMES)
    if closed_at:
        decision.save_record(CLOSURE, ONLY, Closure())
        if times.withdrawn_at == closed_at:
            decision.save_record(TIMES, ONLY, times.model_copy(update={"withdrawn_at": None}))
        decision.note("事件重新開啟", "The incident is reopened", key=True)
