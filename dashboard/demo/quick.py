"""The demo's quick reports. Every place and person is fictional."""

from collections.abc import Iterator

from dashboard.demo.cast import CARE, PLANNING, WORKS, Step


def quick_reports() -> Iterator[Step]:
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
