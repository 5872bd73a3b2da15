"""Describes how the toll has changed since a reader last heard it."""

from collections.abc import Callable
from typing import NamedTuple

from forms.briefing import Correction, Toll
from forms.fields import Text
from forms.log import LogLine
from state.entry import Entry
from state.incident import Incident
from state.registers import CORRECTIONS, REPORTS, TOLL
from state.scene.toll import corrected, reports, toll

NO_REASON = Text("原因未註明", "no reason was given")
_NEVER_FALL = ("dead", "rescued")


class TollStory(NamedTuple):
    corrections: list[Text]  # figures that the reader was told and that were wrong
    movements: list[Text]  # real changes since then
    unexplained: bool  # True if a correction has no reason


def movement(label: Text, old: int | None, new: int | None, unit: str = "") -> Text:
    """Words the change in a figure, such as "Injured up 3, to 12".

    `unit` is the Chinese counting word, with a space before it.
    """
    if new is None:
        return Text(f"{label.zh}的數字已撤回", f"{label.en}: the figure is withdrawn")
    if not old:
        return Text(f"{label.zh} {new:,}{unit}", f"{label.en} {new:,}")
    zh, en = ("增加", "up") if new > old else ("減少", "down")
    by = abs(new - old)
    return Text(
        f"{label.zh}{zh} {by:,}{unit}，現為 {new:,}{unit}", f"{label.en} {en} {by:,}, to {new:,}"
    )


def _reason_typed(after: Incident, name: str, since: int) -> str:
    """Returns the reason given with a figure's current report, if that came after event `since`."""
    report, entry = reports(after).get(name), after.entry(TOLL)
    if not (report and entry and report.when[1] > since):
        return ""
    return next((each.stamp.reason for each in entry.versions() if each.seq == report.when[1]), "")


def _corrections_of(name: str, told: int, before: Incident, after: Incident) -> list[Correction]:
    """Returns the corrections to a figure that matter to a reader who was last given `told`.

    A mistake that was both made and corrected since then is left out, as the reader never saw it.
    """
    found, now = [], getattr(toll(after), name)
    for entry in after.entries(CORRECTIONS):
        each = entry.record
        if each.figure != name or entry.seq <= before.seq:
            continue
        too_high = (each.now or 0) < told and (told <= (each.was or 0) or name in _NEVER_FALL)
        if each.was == told or too_high:
            found.append(each.model_copy(update={"was": told}))
            told = each.now or 0
    if name == "dead" and (now or 0) < told:
        # The number of dead has dropped with no stored correction to explain it. Format 3 stored
        # none, and a late entry can also lower a figure.
        reason = _reason_typed(after, name, before.seq)
        found.append(Correction(figure=name, was=told, now=now, reason=reason))
    undone = found and found[0].was == found[-1].now
    return [] if undone else found


def toll_since(before: Incident, after: Incident) -> TollStory:
    corrections, movements, unexplained = [], [], False
    for name in Toll.declared():
        old, new = (getattr(toll(each), name) for each in (before, after))
        for each in [] if old is None else _corrections_of(name, old, before, after):
            unexplained, old = unexplained or not each.reason, each.now
            why = {} if each.reason else {"reason": NO_REASON.zh, "english": NO_REASON.en}
            corrections.append(corrected([each.model_copy(update=why)]))
        if old != new:
            zh, en = movement(Toll.label(name), old, new, " 人")
            why_fewer = _reason_typed(after, name, before.seq) if (new or 0) < (old or 0) else ""
            movements.append(
                Text(f"{zh}（{why_fewer}）", f"{en} ({why_fewer})") if why_fewer else Text(zh, en)
            )
    return TollStory(corrections, movements, unexplained)


def worth_reporting(incident: Incident) -> Callable[[Entry[LogLine]], bool]:
    """Returns a test that fails the log's corrections of figures that no report had given.

    To repeat such a line would tell the EOC of a toll that it never heard.
    """
    issued, unheard = [each.first.seq for each in incident.entries(REPORTS)], set[int]()
    told: dict[int, Toll] = {0: Toll()}
    for each in incident.entries(CORRECTIONS):
        last = max((seq for seq in issued if seq < each.seq), default=0)
        if last not in told:
            told[last] = toll(incident.as_of(last))
        if getattr(told[last], each.record.figure) != each.record.was:
            unheard.add(each.seq)
    return lambda line: not (line.record.automatic and line.first.seq in unheard)
