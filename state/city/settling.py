"""The commands with which an officer settles an overlap, or gives a station its district."""

from forms.city.totals import OverlapAnswer, Placement, Settlement, Source
from forms.fields import Text
from forms.fields.districts import district_label, district_name
from forms.incident import Level
from state.city.overlaps import Overlap, overlaps, unsettled
from state.city.wording import ruling_in_words
from state.command import command
from state.decision import Decision, Target
from state.refusal import Conflict, NotFound
from state.registers import PLACEMENTS, SETTLEMENTS, STATIONS
from state.roles import COMMAND_STAFF


def _require_the_eoc(decision: Decision) -> None:
    if decision.incident.level is not Level.EOC:
        raise Conflict("只有應變中心有全市合計", "only the EOC has a city total", "type")


def seen_of(overlap: Overlap) -> dict[str, object]:
    """Returns what a screen showed of an overlap, to send with the ruling on it."""
    compared = [each.id for each in overlap.candidates]
    return {overlap.subject.id: [overlap.subject.subtotal.figures, *compared]}


def _rule(decision: Decision, overlap: Overlap, within_id: str) -> None:
    """Stores a ruling. It covers only what its sender saw, since a tap may have waited offline."""
    subject, now = overlap.subject, overlap.subject.subtotal
    figures, compared = now.figures, [each.id for each in overlap.candidates]
    match decision.seen.get(subject.id):
        case [dict(shown), *ids]:
            figures = {name: count for name, count in shown.items() if isinstance(count, int)}
            compared = [each for each in compared if each in ids]
    ruling = Settlement(
        within_id=within_id,
        compared_ids=tuple(compared),
        figures=figures,
        district=now.district,
        position=now.position,
    )
    decision.save_record(SETTLEMENTS, subject.id, ruling)


def _overlap(decision: Decision, subtotal_id: str, field: str) -> Overlap:
    _require_the_eoc(decision)
    found = overlaps(decision.incident).get(subtotal_id)
    if found is None:
        raise NotFound("這一項已經沒有重複的疑慮", "nothing overlaps that subtotal now", field)
    return found


@command(
    "overlap.settle",
    "overlap.settled",
    Text("確認是否重複", "Settle an overlap"),
    COMMAND_STAFF,
    OverlapAnswer,
    eoc_too=True,
)
def settle_overlap(decision: Decision) -> None:
    answer = decision.given(OverlapAnswer)
    overlap = _overlap(decision, answer.subtotal, "subtotal")
    subject = overlap.subject
    hosts = {e.id: e for e in overlap.candidates if subject.subtotal.source is not Source.RETURN}
    own = subject.id if subject.subtotal.source is Source.RETURN else ""
    if answer.within not in ("", own, *hosts):
        raise Conflict(
            "已計入：那一項與這一項沒有重疊", "Counted in: that one does not overlap this", "within"
        )
    _rule(decision, overlap, answer.within)
    how = ruling_in_words(subject, bool(answer.within), hosts.get(answer.within))
    decision.note(
        f"全市合計：「{subject.label.zh}」{how.zh}", f"City total, {subject.label.en}: {how.en}"
    )


@command(
    "overlap.confirm_all",
    "overlap.all_confirmed",
    Text("全部確認無誤", "Confirm all as counted"),
    COMMAND_STAFF,
    eoc_too=True,
)
def confirm_overlaps(decision: Decision) -> None:
    """Confirms the open overlaps as they are counted now: all, or those that the sender saw."""
    _require_the_eoc(decision)
    waiting = unsettled(decision.incident)
    meant = [each for each in waiting if not decision.seen or each.subject.id in decision.seen]
    for each in meant:
        _rule(decision, each, each.within_id)
    if meant:
        decision.note(
            f"全市合計：{len(meant)} 項可能的重複，確認目前的合計無誤",
            f"City total: possible overlaps confirmed as counted: {len(meant)}",
        )


@command(
    "overlap.reopen",
    "overlap.reopened",
    Text("重新確認", "Reconsider"),
    COMMAND_STAFF,
    Target,
    eoc_too=True,
)
def reopen_overlap(decision: Decision) -> None:
    overlap = _overlap(decision, decision.given(Target).entry, "entry")
    if overlap.settled:
        label = overlap.subject.label
        decision.save_record(SETTLEMENTS, overlap.subject.id, Settlement(), struck=True)
        decision.note(
            f"全市合計：「{label.zh}」是否重複，重新確認",
            f"City total, {label.en}: the overlap is unsettled again",
        )


@command(
    "station.place",
    "station.placed",
    Text("指定行政區", "Give its district"),
    COMMAND_STAFF,
    Target,
    Placement,
    eoc_too=True,
)
def place_station(decision: Decision) -> None:
    """Gives a district to a station that names none. One that it names later takes over."""
    _require_the_eoc(decision)
    station = decision.target(STATIONS)
    district = district_name(decision.given(Placement).district)
    decision.save_record(PLACEMENTS, station.id, Placement(district=district))
    name, label = station.record.name, district_label(district)
    decision.note(f"全市合計：{name}列於{label.zh}", f"City total: {name} counts in {label.en}")
