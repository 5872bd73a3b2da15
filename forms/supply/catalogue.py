"""The resource catalogue: five classes, capability types, aliases and support functions."""

import re
from collections.abc import Iterable
from typing import Annotated

from forms.fields import Choice, Labelled, Line, Record, Text, Ticks
from forms.supply.items import ITEMS
from forms.supply.resources import resource_key, unqualified


class Category(Labelled):
    """The five main classes of the National Fire Agency's study of dispatch (2011)."""

    PEOPLE = "people", "人員", "People"
    SUPPLIES = "supplies", "物資", "Supplies"
    SITES = "sites", "場所", "Sites"
    VEHICLES = "vehicles", "載具", "Vehicles"
    EQUIPMENT = "equipment", "裝備機具", "Equipment"


class Support(Labelled):
    """The emergency support functions, under their US numbers."""

    TRANSPORT = "esf1", "1 交通運輸", "1 Transport"
    COMMUNICATIONS = "esf2", "2 通訊", "2 Communications"
    WORKS = "esf3", "3 公共工程", "3 Public works"
    FIRE = "esf4", "4 消防", "4 Firefighting"
    MANAGEMENT = "esf5", "5 應變管理", "5 Emergency management"
    CARE = "esf6", "6 收容照護", "6 Mass care"
    LOGISTICS = "esf7", "7 後勤", "7 Logistics"
    HEALTH = "esf8", "8 醫療衛生", "8 Health"
    RESCUE = "esf9", "9 搜救", "9 Search and rescue"
    HAZARDS = "esf10", "10 危害物質", "10 Hazardous materials"
    AGRICULTURE = "esf11", "11 農業與自然資源", "11 Agriculture"
    ENERGY = "esf12", "12 能源", "12 Energy"
    SECURITY = "esf13", "13 治安", "13 Public safety"
    RECOVERY = "esf14", "14 復原重建", "14 Recovery"
    AFFAIRS = "esf15", "15 對外事務", "15 External affairs"


_APART = Text("以頓號或逗號分隔", "Separated by commas")


def pieces(listed: str) -> list[str]:
    return [each.strip() for each in re.split("[、，,;；]", listed) if each.strip()]


class Item(Record):
    name: Annotated[str, Line("資源名稱", "Resource", required=True)]
    category: Annotated[Category, Choice("主類", "Class", of=Category, required=True)]
    english: Annotated[str, Line("英文名稱", "English name")] = ""
    aliases: Annotated[str, Line("別名", "Aliases", limit=300, hint=_APART)] = ""
    types: Annotated[str, Line("能力型式", "Capability types", limit=300, hint=_APART)] = ""
    functions: Annotated[
        tuple[Support, ...], Ticks("緊急支援功能", "Support functions", of=Support)
    ] = ()

    def called(self) -> Text:
        return Text(self.name, self.english or self.name)

    @property
    def keys(self) -> set[str]:
        names = (self.name, self.english, *pieces(self.aliases))
        return {resource_key(name) for name in names if name}


STANDARD = tuple(
    Item(
        name=name,
        category=Category(category),
        english=english,
        aliases=aliases,
        types=types,
        functions=tuple(Support(f"esf{number}") for number in functions),
    )
    for category, rows in ITEMS.items()
    for name, english, aliases, types, functions in rows
)


class Catalogue:
    def __init__(self, added: Iterable[Item] = ()) -> None:
        """Builds the catalogue. An added item replaces the standard item of the same name."""
        self.items = list({resource_key(each.name): each for each in (*STANDARD, *added)}.values())
        self._by_key = {key: item for item in self.items for key in item.keys}

    def named(self, name: str) -> Item | None:
        return self._by_key.get(resource_key(name))

    def key(self, name: str) -> str:
        """Returns a key that is equal for all the names and aliases of one resource."""
        item = self.named(name)
        return resource_key(item.name if item else name)

    def find(self, name: str) -> Item | None:
        """Finds an item even from a name with extra words, such as 大型怪手 or 挖土機 PC-120."""
        noun = resource_key(unqualified(name))
        endings = (noun[start:] for start in range(1 if noun.isascii() else len(noun)))
        return self.named(name) or next(filter(None, map(self.named, endings)), None)

    def family(self, name: str) -> str:
        """Returns a key shared by the resources that can meet one need, of any capability."""
        item = self.find(name)
        return resource_key(item.name if item else unqualified(name))
