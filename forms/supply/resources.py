"""Kinds of resource, told from the everyday names that teams use."""

import re
from functools import lru_cache

from forms.fields import Labelled, Text
from forms.fields.names import match_key, name_key, plain
from forms.supply.items import ITEMS


class Kind(Labelled):
    """The kinds of resource. Form 1 counts fire engines, ambulances, special vehicles and boats."""

    FIRE_ENGINE = "fire_engine", "消防車", "Fire engines"
    AMBULANCE = "ambulance", "救護車", "Ambulances"
    VEHICLE = "vehicle", "特種及其他車輛", "Special and other vehicles"
    BOAT = "boat", "船艇", "Boats"
    EQUIPMENT = "equipment", "裝備物資", "Equipment and supplies"


PEOPLE = Text("人力", "People")

COMMON = (
    Text("消防車", "Fire engine"),
    Text("救護車", "Ambulance"),
    Text("雲梯車", "Ladder truck"),
    Text("救助器材車", "Rescue truck"),
    Text("挖土機", "Excavator"),
    Text("吊車", "Crane"),
    Text("橡皮艇", "Inflatable boat"),
    Text("搜救犬", "Search dog"),
    Text("生命探測器", "Life detector"),
    Text("發電機", "Generator"),
)

_ENGLISH = {name: english for rows in ITEMS.values() for name, english, *_ in rows}
_ALIASES = {
    **{name_key(name.en + plural): name.zh for name in (PEOPLE, *COMMON) for plural in ("", "s")},
    "人員": "人力",
    "personnel": "人力",
    **{short: short + "車" for short in ("水箱", "水庫", "雲梯", "悍馬")},
    "怪手": "挖土機",
    "挖掘機": "挖土機",
    "起重機": "吊車",
}

# A name's last word says what the resource is: 船外機 is not a boat, and 車用電池 is not a vehicle.
# The first match wins.
_ENDINGS = [
    (kind, re.compile(f"(?:{pattern})s?$"))
    for kind, pattern in (
        (Kind.EQUIPMENT, "推車|擔架車|絞車|輪椅"),
        (Kind.AMBULANCE, "救護車輛?|ambulance"),
        (Kind.FIRE_ENGINE, "(消防|水箱|水庫|雲梯|化學|泡沫)車輛?|fire ?(engine|truck)|pumper"),
        (Kind.BOAT, r"[船艇舟筏]隻?|水上摩托車|boat|\bship|vessel|raft(?<!aircraft)|jet ?ski"),
        (Kind.BOAT, r"dingh(y|ies)|kayak|canoe|hovercraft|\b(rhib|irb)"),
        (Kind.VEHICLE, "車輛?|巴士|(挖土|推土|堆高|鏟裝|破碎|起重)機|山貓|重機[具械]"),
        (Kind.VEHICLE, r"vehicle|truck|\bcar|\b(mini)?(bus(es)?|van)|crane|excavator|dozer|loader"),
        (
            Kind.VEHICLE,
            r"pick[- ]?up|\b(suv|atv|utv|4wd|4x4|jeep|ute|tractor)|lorr(y|ies)|coach(es)?|sedan",
        ),
        (Kind.VEHICLE, "motor(cycle|bike)|scooter|tanker|fork ?lift|backhoe|digger|grader"),
    )
]
_BRACKETED = re.compile(r"\(.*?\)")
# This matches what follows the noun in 雲梯車30米, 救護車-高級, 挖土機PC-120 or Ambulance ALS.
_QUALIFIER = re.compile(r"(?<=[^\x00-\x7f])[\x00-\x7f].*|(?<=[a-z]) +(?:\W*\d.*|als|bls|[a-z])$")


# This matches a size in Chinese numerals, as in 二十噸吊車, but not the 千 of 千斤頂.
_RATING = re.compile(r"[一二兩三四五六七八九十百]+(?=公?噸|米|公尺|吋|人|型|號)")


@lru_cache(maxsize=4096)
def resource_key(name: str) -> str:
    """Returns a key that is equal for two names of one resource, such as 怪手 and 挖土機."""
    key = re.sub("(?<=.車)輛$", "", name_key(_RATING.sub(lambda size: match_key(size[0]), name)))
    return _ALIASES.get(key, key)


def resource_name(name: str) -> Text:
    """Returns a name as typed, with its English name if it is in the standard catalogue."""
    return Text(name, name if name.isascii() else _ENGLISH.get(resource_key(name), name))


def unqualified(name: str) -> str:
    """Returns a resource's name without its brackets, model or size."""
    return _QUALIFIER.sub("", _BRACKETED.sub("", plain(name)).strip()) or name


def kind_of(name: str) -> Kind:
    whole = (
        _BRACKETED.sub("", plain(name))
        .strip()
        .replace("怪手", "挖土機")
        .replace("挖掘機", "挖土機")
    )
    readings = [_ALIASES.get(name_key(each), each) for each in (whole, _QUALIFIER.sub("", whole))]
    kinds = (kind for reading in readings for kind, ending in _ENDINGS if ending.search(reading))
    return next(kinds, Kind.EQUIPMENT)
