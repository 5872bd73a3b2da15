"""Commands that record the arrival and the release of a resource, and update forms 6 and 8."""

from typing import Annotated

from forms.fields import Count, Flag, Problem, Record, Text
from forms.supply.messages import Kind
from forms.supply.requests import Commitment, Progress, Requisition
from state.command import command
from state.decision import Decision, Late, Target
from state.refusal import Conflict
from state.registers import COMMITMENTS, NEEDS
from state.roles import SECTIONS, STAFF
from state.scene.crews import StillInside
from state.supply.commitments import note_step, report_step, take_delivery, target_commitment
from state.supply.deliveries import ALL, ARRIVED, Handed, check_in_delivery, check_out_delivery


class LetGo(Record):
    total: Annotated[int | None, Count("累計已歸建", "Released so far", least=1, hint=ALL)] = None
    still_needed: Annotated[
        bool, Flag("仍有需求（表單 6 恢復缺額）", "Still needed (form 6 is short again)")
    ] = False


def _more(total: int | None, so_far: int, most: int) -> int:
    """Returns how many a reported running total adds to `so_far`. A blank total means `most`.

    People report running totals so that the same delivery, reported twice, is counted once.
    """
    if total and total > most:
        raise Problem(f"數量：最多 {most}", f"Count: at most {most}", "total")
    return max((total or most) - so_far, 0)


@command("commitment.arrive", ARRIVED, Text("已抵達", "Arrived"), STAFF, Target, Handed, Late)
def arrive(decision: Decision) -> None:
    """Records that committed resources have arrived, and adds them to forms 6 and 8.

    The arrival counts even if the provider has withdrawn the commitment in the meantime.
    """
    entry_id, commitment, request = target_commitment(decision)
    if not request.ours:
        raise Conflict(
            "抵達由提出請求的一方登記", "the station that asked records the arrival", "entry"
        )
    if count := _more(decision.given(Handed).total, commitment.arrived, commitment.count):
        unit_id = check_in_delivery(decision, request, commitment, count)
        note_arrival(decision, entry_id, request, commitment, count)
        decision.set_fields_of_any_group(COMMITMENTS, entry_id, unit_id=unit_id)


def note_arrival(
    decision: Decision, entry_id: str, request: Requisition, commitment: Commitment, count: int
) -> None:
    take_delivery(decision, entry_id, request, commitment, count)
    late = commitment.model_copy(update={"due": None, "arrived_at": decision.at}).lateness(request)
    note_step(decision, Progress.ARRIVED.label, request, count, commitment.provider, late)


def _report_release(
    decision: Decision, request: Requisition, commitment: Commitment, count: int
) -> None:
    if count:
        total = commitment.released + count
        report_step(decision, Kind.RELEASE, request, commitment, count=count, total=total)
        note_step(decision, Progress.RELEASED.label, request, count, commitment.provider)


def take_return(
    decision: Decision, entry_id: str, request: Requisition, commitment: Commitment, total: int
) -> None:
    """Records that `total` of what was committed to another station have come back from it."""
    decision.set_fields_of_any_group(COMMITMENTS, entry_id, arrived=total, released=total)
    _report_release(decision, request, commitment, total - commitment.released)


@command(
    "commitment.release",
    "commitment.released",
    Text("歸建", "Release"),
    SECTIONS,
    Target,
    LetGo,
    StillInside,
    Late,
    eoc_too=True,
)
def release(decision: Decision) -> None:
    """Releases resources that have arrived, and takes them off forms 6 and 8.

    For another station's request, it records that all of the commitment is back, whatever that
    station has reported.
    """
    entry_id, commitment, request = target_commitment(decision)
    given = decision.given(LetGo)
    if not request.ours:
        total = commitment.arrived + commitment.awaited
        take_return(decision, entry_id, request, commitment, total)
    elif not commitment.arrived:
        raise Conflict(
            "還沒有抵達。不需要了，請撤回調派", "it has not arrived. Withdraw it instead", "entry"
        )
    else:
        count = _more(given.total, commitment.released, commitment.arrived)
        after = decision.set_fields_of_any_group(
            COMMITMENTS, entry_id, released=commitment.released + count
        )
        if count and (need := decision.latest(NEEDS, request.need_id)):
            wanted = need.need if given.still_needed else max(need.need - count, 0)
            decision.set_fields_of_any_group(
                NEEDS, request.need_id, have=max(need.have - count, 0), need=wanted
            )
        if count:
            check_out_delivery(decision, request, after, count)
        _report_release(decision, request, commitment, count)
