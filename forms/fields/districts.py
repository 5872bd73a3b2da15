"""Taipei's districts, and finding one in an address."""

import re
from functools import lru_cache
from typing import Annotated

from forms.fields import Line, Text
from forms.fields.coordinates import Point
from forms.fields.names import plain

DISTRICTS = (
    Text("松山區", "Songshan"),
    Text("信義區", "Xinyi"),
    Text("大安區", "Da'an"),
    Text("中山區", "Zhongshan"),
    Text("中正區", "Zhongzheng"),
    Text("大同區", "Datong"),
    Text("萬華區", "Wanhua"),
    Text("文山區", "Wenshan"),
    Text("南港區", "Nangang"),
    Text("內湖區", "Neihu"),
    Text("士林區", "Shilin"),
    Text("北投區", "Beitou"),
)
UNKNOWN = Text("未註明", "Not given")
District = Annotated[str, Line("鄉鎮市區別", "District", limit=40, picks="districts")]
NamedDistrict = Annotated[
    str, Line("鄉鎮市區別", "District", limit=40, picks="districts", required=True)
]

_SPELLINGS = {
    spelling: each.zh
    for each in DISTRICTS
    for spelling in (each.zh, each.zh[:2], each.en.lower(), f"{each.en.lower()} district")
} | dict.fromkeys((UNKNOWN.zh, UNKNOWN.en.lower()), "")
_ANY = re.compile("|".join(each.zh for each in DISTRICTS))
# Keelung and Taichung have districts of the same names.
_ANOTHER_CITY = re.compile(r"^\d*(?!臺北市|北市)\w\w[市縣]")


@lru_cache(maxsize=4096)
def district_name(typed: str) -> str:
    """Returns the standard name of a Taipei district. Any other name is returned as typed."""
    return _SPELLINGS.get(plain(typed).removeprefix("臺北市").strip(), typed)


def district_in(address: str) -> str:
    found = None if _ANOTHER_CITY.match(plain(address)) else _ANY.search(address)
    return found[0] if found else ""


def district_label(name: str) -> Text:
    return next(
        (each for each in DISTRICTS if each.zh == name), Text(name, name) if name else UNKNOWN
    )


def official_order(name: str) -> int:
    """Returns a key that sorts Taipei's districts as the city lists them, and any others last."""
    return next((at for at, each in enumerate(DISTRICTS) if each.zh == name), len(DISTRICTS))


def is_near_taipei(point: Point) -> bool:
    return 24.9 < point.lat < 25.27 and 121.4 < point.lon < 121.72
