"""The gauges as plain data, for the API."""

from collections import Counter
from datetime import datetime

from forms.fields.kinds import Json
from forms.gauges.gauges import GaugeLevel
from state.gauges.series import Judged
from state.gauges.status import GaugeStatus, in_use, judged_series, statuses
from state.incident import Incident

RECENT = 20


def _reading(judged: Judged) -> Json:
    sample = judged.sample
    measured = {"id": sample.id, "at": sample.at, "value": sample.value}
    return measured | {"judged": judged.number, "level": judged.level}


def _row(incident: Incident, status: GaugeStatus, now: datetime) -> Json:
    latest = status.latest
    return {
        "id": status.entry.id,
        **status.gauge.model_dump(exclude={"seen_through", "judged_after"}),
        "site_id": status.site_id,
        "direction": status.gauge.thresholds.direction,
        "level": status.level,
        "value": latest.sample.value if latest else None,
        "judged": latest.number if latest else None,
        "at": latest.sample.at if latest else None,
        "due": status.due,
        "overdue": status.overdue(now),
        "breach": _reading(status.breach) if status.breach else None,
        "stopped": status.stopped,
        "count": status.count,
        "recent": list(map(_reading, judged_series(incident, status).last(RECENT))),
    }


def gauge_board(incident: Incident, now: datetime) -> Json:
    levels = Counter(each.level for each in in_use(incident))
    totals: Json = {each.value: levels[each] for each in GaugeLevel}
    totals["overdue"] = sum(each.overdue(now) for each in in_use(incident))
    return {"rows": [_row(incident, each, now) for each in statuses(incident)], "totals": totals}
