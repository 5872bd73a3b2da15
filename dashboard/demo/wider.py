"""The demo's damage cases, lists and quick reports. Every place and person is fictional."""

from collections.abc import Iterator

from dashboard.demo.cast import CARE, CONTROLLER, PLANNING, RESCUE, WORKS, Step
from dashboard.demo.scene import metres_away
from dashboard.exchange.scenarios import BUILT_IN, scenario_of
from forms.fields.kinds import Json


def beyond_the_scene() -> Iterator[Step]:
    yield from (*_lists(), *_cases(), *_quick())
    yield Step(1209, CONTROLLER, "drill.load", scenario_of(BUILT_IN.read_bytes()))


def _lists() -> Iterator[Step]:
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


def _cases() -> Iterator[Step]:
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


def _quick() -> Iterator[Step]:
    here = {"district": "中山區"}
    yield Step(30, PLANNING, "activation.add", {"level": "two"})
    yield Step(65, PLANNING, "activation.add", {"level": "one"})
    yield Step(
        1100,
        PLANNING,
        "danger_area.add",
        here | {"place": "演練路周邊", "terrain": "other_areas", "warnings": 3},
    )
    leaving = {
        "place": "松江社區",
        "planned": 230,
        "actual": 210,
        "shelter": "示範國小",
        "at": "now",
    }
    yield Step(1205, CARE, "evacuation.add", here | leaving)
    shelter = {
        "name": "示範國小",
        "opened_at": "now",
        "men": 44,
        "women": 52,
        "food_people": 150,
        "food_days": 2,
    }
    yield Step(160, CARE, "shelter.add", here | shelter)
    helping = {"service": "專業志工 - 社工", "at": "now", "place": "示範國小", "people": 12}
    yield Step(240, CARE, "volunteers.add", here | helping)
    yield Step(
        1186,
        WORKS,
        "flood.add",
        here | {"place": "A 棟地下室", "began_at": "now", "depth": 0.4, "area": 600},
    )
    yield Step(
        900, PLANNING, "damage_return.add", {"district": "大同區", "injured": 2, "houses": 3}
    )
    cover = {"table": "a1a", "reviewer": "何○儀", "approver": "王○明"}
    yield Step(1118, PLANNING, "quick.issue", cover, "quick")
    yield Step(
        1120, PLANNING, "delivery.add", {"entry": "quick", "means": "fax", "receiver": "方○誠"}
    )
