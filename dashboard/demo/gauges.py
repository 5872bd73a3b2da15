"""The demo's gauges, of which the tilt is at its warning level. Every figure is fictional."""

from collections.abc import Iterator

from dashboard.demo.cast import WORKS, Step
from forms.fields.kinds import Json

_LAST_ROUND, _INTERVAL = 1205, 60
_GAUGES: dict[str, tuple[Json, tuple[float, ...]]] = {
    "gauge-tilt": (
        {"name": "東北角柱傾斜", "kind": "tilt", "basis": "change", "warn": 0.3, "stop": 0.5},
        (2.1, 2.11, 2.11, 2.14, 2.15, 2.15, 2.19, 2.27, 2.31, 2.36, 2.41, 2.43),
    ),
    "gauge-crack": (
        {"name": "1 樓剪力牆裂縫", "kind": "crack", "warn": 8, "stop": 12, "site_id": "site-1"},
        (4.2, 4.2, 4.4, 4.5, 4.5, 4.6, 4.9, 5.1, 5.1, 5.2, 5.2, 5.2),
    ),
    "gauge-oxygen": (
        {"name": "地下室氧氣", "kind": "gas", "unit": "%", "warn": 19.5, "stop": 18},
        (20.4, 20.1, 19.8, 19.7, 20.5, 20.8, 20.9, 20.8),
    ),
}


def monitoring() -> Iterator[Step]:
    for id, (gauge, values) in _GAUGES.items():
        first = _LAST_ROUND - _INTERVAL * (len(values) - 1)
        usual = {"site_id": "site-0", "minutes": _INTERVAL}
        yield Step(first - 1, WORKS, "gauge.add", usual | gauge, id)
        for index, value in enumerate(values):
            yield Step(
                first + index * _INTERVAL, WORKS, "gauge.read", {"entry": id, "value": value}
            )
