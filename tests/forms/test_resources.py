import pytest

from forms.supply.resources import kind_of, resource_key

NAMES = {
    "fire_engine": [
        "消防車",
        "水箱車",
        "雲梯車",
        "Fire engines",
        "fire truck",
        "雲梯車30米",
        "Fire engine 2",
    ],
    "ambulance": ["救護車", "高級救護車", "Ambulance", "救護車-高級", "Ambulance ALS", "第1救護車"],
    "vehicle": [
        "車輛",
        "各式車輛",
        "吊車(400噸)",
        "怪手",
        "大型怪手",
        "挖土機PC-120",
        "vehicles",
        "Crane",
        *("Pickup", "Pick-up", "SUVs", "4x4", "Minibus", "Lorries", "Motorcycle", "Forklift"),
    ],
    "boat": [
        "船",
        "船艇",
        "橡皮艇",
        "救生艇",
        "水上摩托車",
        "boats",
        "橡皮艇6人座",
        "Inflatable boat",
        "Dinghy",
    ],
    "equipment": [
        "船外機",
        "車用電池12V",
        "Boat motor",
        "手推車",
        "發電機",
        "搜救犬",
        "aircraft",
        *("Parachute", "Smoke extractor", "Jeep battery"),
        "無人機",
    ],
}


@pytest.mark.parametrize(("name", "kind"), [(n, k) for k, names in NAMES.items() for n in names])
def test_a_resource_is_counted_by_what_its_name_says_it_is(name, kind):
    assert kind_of(name) == kind


def test_everyday_and_english_names_are_the_same_resource():
    assert resource_key("怪手") == resource_key("Excavators") == resource_key("挖土機")
    assert resource_key("吊車") != resource_key("挖土機")
