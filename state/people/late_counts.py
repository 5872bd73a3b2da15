"""What differs when a site's figures are entered late."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from forms.briefing import Reported, Toll
from forms.people.totals import SiteToll
from forms.scene.toll import Report
from forms.sites import Site
from state.decision import Decision
from state.entry import Entry
from state.registers import ONLY, TOLL
from state.scene.toll import difference, reports, toll


def _is_overtaken(decision: Decision, report: Report | None) -> bool:
    return bool(decision.late and report and decision.at < report.when[0])


def still_current(
    decision: Decision, site: Entry[Site], standing: Mapping[str, Report]
) -> dict[str, Any]:
    """Returns the sent figures that have no later report, and only logs the others."""
    sent = decision.sent(SiteToll)
    history = {name: sent[name] for name in sent if _is_overtaken(decision, standing.get(name))}
    if (then := difference(Toll(), Toll(**history))).zh:
        name = site.record.short_name
        decision.note(f"{name} 當時人數：{then.zh}", f"{name} at the time: {then.en}")
    return {name: each for name, each in sent.items() if name not in history}


def in_a_later_total(decision: Decision, name: str) -> bool:
    """Says whether the incident's total was reported after a late figure, and so includes it."""
    return _is_overtaken(decision, reports(decision.incident).get(name))


def as_it_was(decision: Decision, reported: Reported, totals: Mapping[str, int]) -> Reported:
    """Returns the report to store for a past time, so that the toll now comes to `totals`.

    Whoever has been listed since then is added to that report, and must not be in it as well.
    """
    tried = replace(decision, changes=list(decision.changes), written=dict(decision.written))
    tried.save_record(TOLL, ONLY, reported, anyone=True)
    now = toll(decision.incident.trial(tried.changes, tried.stamp()))
    since = {name: (getattr(now, name) or 0) - total for name, total in totals.items()}
    return reported.model_copy(update={name: max(totals[name] - since[name], 0) for name in totals})
