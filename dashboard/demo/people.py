"""The demo's residents, patients and searches. Every person is fictional."""

from collections.abc import Iterator

from dashboard.demo.cast import CARE, PLANNING, RESCUE, Step
from forms.fields.kinds import Json

_BLOCK_A = {"site_id": "site-0"}
_SURNAMES = "周徐孫馬朱胡郭梁宋韓唐馮董蕭程曹袁鄧"
_GIVEN_NAMES = "安欣文玲"
# Each hospital has the colours of its patients, and what it can take of red, yellow and green.
_HOSPITALS = {
    "馬偕醫院": ("紅黃綠黃綠綠黃", (2, 4, 8)),
    "臺大醫院": ("紅黃紅綠", (4, 6, 10)),
    "國泰醫院": ("黃綠黃紅", (2, 4, 6)),
    "新光醫院": ("綠黃綠", (2, 3, 6)),
}
_AMBULANCES = ("松江91", "中山91", "大直91", "圓山91", "建成91")
# minute, hospital, the numbers on the patients' tags
_TRIPS = [
    (54, 0, (1,)), (55, 1, (8,)), (56, 1, (10,)), (57, 0, (2, 3, 4)), (58, 2, (12, 13, 15)),
    (130, 0, (5, 6, 7)), (170, 1, (9, 11)), (215, 2, (14,)), (260, 3, (16, 17, 18)),
]  # fmt: skip
# floor, flat, surname, people, and what has been heard of them
_HOUSEHOLDS = [
    (1, "2", "潘", 2, "away"), (2, "2", "杜", 3, ""), (2, "3", "戴", 2, "safe"),
    (3, "1", "夏", 2, ""), (3, "3", "鍾", 3, "safe"), (3, "4", "汪", 1, ""),
    (4, "1", "田", 4, "safe"), (4, "3", "姜", 2, "away"), (5, "2", "范", 3, "safe"),
    (6, "4", "方", 2, "safe"), (7, "1", "石", 1, ""), (9, "2", "姚", 3, "safe"),
]  # fmt: skip


def accounting_for_people() -> Iterator[Step]:
    yield from (*_patients(), *_casualties(), *_residents(), *_searches())
    tolls = {
        "site-0": {"dead": 2, "missing": 5, "trapped": 9, "injured": 27, "rescued": 48},
        "site-1": {"dead": 0, "missing": 0, "trapped": 0, "injured": 4, "rescued": 0},
    }
    for site, toll in tolls.items():
        yield Step(1181, PLANNING, "site.count", {"entry": site, "in_the_total": "yes", **toll})


def _patients() -> Iterator[Step]:
    for index, (name, (_, (red, yellow, green))) in enumerate(_HOSPITALS.items()):
        room = {"name": name, "red": red, "yellow": yellow, "green": green}
        yield Step(46, RESCUE, "hospital.add", room, f"hospital-{index}")
    for index, name in enumerate(_AMBULANCES):
        yield Step(46, RESCUE, "ambulance.add", {"name": name}, f"ambulance-{index}")
    colours = "".join(each for each, _ in _HOSPITALS.values())
    for index, (minute, hospital, numbers) in enumerate(_TRIPS):
        for number in numbers:
            name = f"{_SURNAMES[number - 1]}○{_GIVEN_NAMES[(number - 1) % 4]}"
            patient = {"tag": f"A{number:03}", "name": name, "counted_as": "new", **_BLOCK_A}
            triage = {"status": "injured", "triage": colours[number - 1]}
            yield Step(minute - 2, CARE, "casualty.add", patient | triage, f"patient-{number}")
        ambulance = f"ambulance-{index % len(_AMBULANCES)}"
        trip = {"ambulance_id": ambulance, "hospital_id": f"hospital-{hospital}"}
        aboard = {"person_ids": [f"patient-{number}" for number in numbers]}
        yield Step(minute, RESCUE, "casualty.transport", trip | aboard)
        yield Step(minute + 45, RESCUE, "ambulance.return", {"entry": ambulance})
    for number in _TRIPS[-1][2]:
        row = {"tag": f"A{number:03}", "hospital": "新光醫院", "condition": "留院觀察"}
        yield Step(600, CARE, "casualty.add_admission", row)
    yield Step(605, CARE, "casualty.admit_all", {})
    walked_in = {"name": "杜○安", "hospital": "新光醫院", "condition": "自行就醫，手部擦傷"}
    yield Step(1200, CARE, "casualty.add_admission", walked_in)


def _casualties() -> Iterator[Step]:
    """Lists people whom planning's figures already count, so the toll stays as the story has it."""
    visitor = {
        "name": "N○○ V○○ A○",
        "foreign": True,
        "nationality": "越南",
        "sex": "male",
        "age": 29,
    }
    east_side = {"status": "contacted", "place": "2 樓東側", "floor": 2, "flat": "1"}
    listed: list[tuple[int, Json]] = [
        (720, {"tag": "A019", "status": "dead", "triage": "black", "name": "傅○雄", "age": 81}),
        (1190, {"tag": "A020", "status": "injured", "triage": "green"} | visitor),
        (1203, {"tag": "A021", "status": "injured", "triage": "yellow", "name": "崔○蘭"}),
        (770, {"status": "missing", "name": "沈○美", "age": 67, "place": "1 樓之 1 店舖"}),
        (775, {"status": "missing", "name": "彭○宇", "age": 15, "place": "3 樓之 2"}),
        (1015, {"name": "呂○芳", "age": 42} | east_side),
        (1016, {"name": "呂○恩", "age": 9} | east_side),
    ]  # fmt: skip
    for minute, casualty in listed:
        yield Step(minute, CARE, "casualty.add", casualty | _BLOCK_A | {"counted_as": "same"})


def _residents() -> Iterator[Step]:
    for index, (floor, flat, surname, count, heard) in enumerate(_HOUSEHOLDS):
        home = {"floor": floor, "flat": flat, "source": "managers", **_BLOCK_A}
        ids = [f"resident-{index}-{member}" for member in range(count)]
        for id, given in zip(ids, _GIVEN_NAMES, strict=False):
            resident = {"name": f"{surname}○{given}", "status": "unconfirmed"}
            yield Step(180, CARE, "casualty.add", resident | home, id)
        if heard:
            mark = {"person_ids": ids, "status": heard, "said_by": "管委會"}
            yield Step(190 + 5 * index, CARE, "casualty.mark", mark)


def _searches() -> Iterator[Step]:
    yield Step(64, RESCUE, "block.add", {"floors": 12, "basements": 1, "flats": "4", **_BLOCK_A})
    for floor in range(12, 3, -1):
        finding = {"state": "cleared", "level": "4" if floor > 5 else "3", "searcher": "北搜二組"}
        where = {"floor": floor, "flat": "1", "whole_floor": True, **_BLOCK_A}
        yield Step(1100 - 80 * floor, RESCUE, "flat.search", where | finding)
    for minute, crew, floor, flat in ((1190, "crew-0", 2, "1"), (1200, "crew-1", 3, "2")):
        search = {"state": "searching", "crew_id": crew, "floor": floor, "flat": flat}
        yield Step(minute, RESCUE, "flat.search", search | _BLOCK_A)
