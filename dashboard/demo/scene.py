"""The demo's map and crews. Every unit's work here is fictional."""

from collections.abc import Iterator

from dashboard.demo.cast import PLANNING, RESCUE, WORKS, Step
from dashboard.demo.site_plan import WIDTH
from forms.fields.coordinates import Point
from forms.fields.kinds import Json
from forms.scene.geometry import Plane

# The scene is in a park, so that on a real basemap the fictional collapse is on nobody's home.
_GROUND = Plane(Point(25.0697, 121.5312))


def metres_away(*metres: float) -> list[list[float]]:
    return [
        list(_GROUND.point(east, north))
        for east, north in zip(metres[::2], metres[1::2], strict=True)
    ]


def on_the_ground(plan_id: str) -> Iterator[Step]:
    plan = {"name": "街廓平面圖（虛構）", "position": metres_away(0, 0)[0], "width": WIDTH}
    yield Step(37, PLANNING, "site_plan.add", plan | {"picture_id": plan_id})
    yield from (*_lines(), *_marks(), *_crews())


def _lines() -> Iterator[Step]:
    zones = {
        "cold": metres_away(-128, 46, -56, 46, -56, 88, 56, 88, 56, 46, 128, 46, 128, -92, 56, -92, 40, -62, -128, -62),
        "warm": metres_away(-62, 42, 56, 42, 62, 20, 62, -44, -62, -44),
        "hot": metres_away(-44, 22, 22, 24, 34, 10, 34, -16, 22, -25, -44, -22),
    }  # fmt: skip
    for kind, outline in zones.items():
        yield Step(40, RESCUE, "zone.add", {"kind": kind, "outline": outline})
    for path in (
        metres_away(-130, -26, -130, -44),
        metres_away(130, -26, 130, -44),
        metres_away(38, 90, 56, 90),
    ):
        yield Step(42, RESCUE, "route.add", {"kind": "cordon", "path": path})
    detour = metres_away(-200, -35, -135, -35, -135, -108, 133, -108, 133, -35, 200, -35)
    yield Step(80, WORKS, "route.add", {"kind": "detour", "path": detour})


def _marks() -> Iterator[Step]:
    areas = {
        "post": (92, 26),
        "entry_point": (36, -20),
        "coordination": (100, 4),
        "check_in": (112, -35),
        "emergency_medical": (48, 22),
        "decontamination": (-50, -34),
        "crew_rest": (-12, 70),
        "media": (-104, 18),
        "family_rest": (-104, -12),
        "vehicles": (84, -58),
        "supplies": (100, -80),
    }
    for kind, place in areas.items():
        yield Step(44, PLANNING, "mark.add", {"kind": kind, "position": metres_away(*place)[0]})
    subjects = [
        (55, "site", "site-0", (0, -2)),
        (55, "site", "site-1", (-28, 2)),
        (1190, "team", "crew-0", (20, 10)),
        (1200, "team", "crew-1", (-4, 18)),
        (1205, "team", "crew-2", (16, -16)),
    ]
    for minute, kind, subject, place in subjects:
        mark = {"kind": kind, "subject_id": subject, "position": metres_away(*place)[0]}
        yield Step(minute, PLANNING, "mark.add", mark)
    road = {"kind": "note", "name": "演練路", "position": metres_away(-96, -35)[0]}
    yield Step(44, PLANNING, "mark.add", road)


def _named(surnames: str) -> Json:
    return {"members": [{"name": f"{each}○{'宏傑翔'[at % 3]}"} for at, each in enumerate(surnames)]}


def _crews() -> Iterator[Step]:
    crews = [
        (1189, RESCUE, "臺北市政府消防局", "北搜一組", 6, 40, "2 樓東側開孔", "魏顏柯翁游詹"),
        (1199, RESCUE, "內政部消防署特種搜救隊", "特搜二組", 4, 60, "3 樓聲波偵測", "簡施盧余"),
        (1204, WORKS, "臺北市政府工務局", "支撐班", 5, 90, "東側架設支撐", ""),
        (1148, RESCUE, "臺北市政府消防局", "北搜二組", 6, 40, "2 樓東側開孔", "溫涂康紀藍歐"),
    ]  # fmt: skip
    for index, (minute, lead, unit, name, people, minutes, task, members) in enumerate(crews):
        crew = {"unit": unit, "name": name, "people": people, "minutes": minutes, "task": task}
        crew["site_id"] = "site-0"
        yield Step(minute, lead, "crew.add", crew | _named(members), f"crew-{index}")
    rescue = {
        "unit": "桃園市政府消防局特搜隊",
        "name": "桃搜一組",
        "people": 4,
        "rescue_crew": True,
    }
    yield Step(1140, RESCUE, "crew.add", rescue)
    yield Step(1187, RESCUE, "crew.exit", {"entry": "crew-3"})
