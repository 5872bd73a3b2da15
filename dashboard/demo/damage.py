"""The demo's lists and damage cases. Every place and person is fictional."""

from collections.abc import Iterator

from dashboard.demo.cast import PLANNING, RESCUE, WORKS, Step
from dashboard.demo.scene import metres_away
from forms.fields.kinds import Json


def handed_lists() -> Iterator[Step]:
    places = [
        ("shelter", "示範國小", 420, 260, 300),
        ("shelter", "示範活動中心", -640, -380, 80),
        ("station", "示範分隊", 900, -700, None),
        ("danger", "示範地下道", -300, 820, None),
    ]
    for kind, name, east, north, capacity in places:
        place: Json = {
            "kind": kind,
            "name": name,
            "position": metres_away(east, north)[0],
            "capacity": capacity,
        }
        yield Step(33, PLANNING, "place.add", place | {"district": "中山區"})
    yield Step(
        34, PLANNING, "stock.add", {"name": "挖土機", "count": 3, "provider": "示範重機工程行"}
    )
    reporter = {"name": "簡○文", "line": "civil", "title": "里長", "district": "中山區"}
    yield Step(34, PLANNING, "reporter.add", reporter | {"checked_at": "now"})


def damage_cases() -> Iterator[Step]:
    reports: list[tuple[str, str, int, int, Json]] = [
        ("gas", "中山區演練路 120 號", 260, -60, {"signs": ["gas_smell"], "households": 84}),
        ("power_cut", "中山區示範街", -380, 240, {"signs": ["whole_street"], "households": 320}),
        ("fallen_sign", "大同區示範路 12 號", -1500, -500, {"injured": 1}),
        (
            "washout",
            "松山區示範路 3 段",
            2100,
            -1400,
            {"signs": ["pothole", "one_lane"], "length": 4},
        ),
        ("damaged_building", "中山區示範街 40 號", -420, 300, {"buildings": 1, "households": 6}),
    ]
    for index, (kind, place, east, north, more) in enumerate(reports):
        entry, minute = {"entry": f"case-{index}"}, 100 + 210 * index
        seen = {
            "type": kind,
            "place": place,
            "position": metres_away(east, north)[0],
            "line": "civil",
        }
        yield Step(minute, RESCUE, "case.report", seen | more, entry["entry"])
        yield Step(minute + 8, RESCUE, "case.verify", entry | {"second_line": "police"})
        status = "done" if index < 3 else "under_way"
        yield Step(
            minute + 9, PLANNING, "case.edit", entry | {"function": "repair", "status": status}
        )
    yield Step(1150, WORKS, "rain.add", {"millimetres": 12.5, "station": "示範測站"})
