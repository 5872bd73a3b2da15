"""A site's blocks, and how far each flat has been searched."""

import re
from collections.abc import Iterator
from datetime import datetime
from typing import Annotated

from forms.check_in import BLANK_IS_NOW
from forms.fields import Choice, Count, Labelled, Line, Moment, Problem, Record, Text
from forms.fields.names import narrow
from forms.people.flats import DEEPEST, HIGHEST, Flat, Floor
from forms.references import AtSite

MOST_FLATS_ON_A_FLOOR = 40


def names_in(typed: str) -> list[str]:
    """Splits a typed list of names, such as "A、B、C", and drops any repeats."""
    return list(dict.fromkeys(filter(None, map(str.strip, re.split(r"[、,;\n]", narrow(typed))))))


class Block(Record):
    """One block of a site. Flats that a list names are drawn too, whether or not they are here."""

    site_id: AtSite = ""
    name: Annotated[
        str,
        Line(
            "棟",
            "Block",
            limit=120,
            hint=Text(
                "只有一棟就留空；相同的幾棟寫成 A、B、C",
                "Blank if there is one. For several alike: A, B, C",
            ),
        ),
    ] = ""
    floors: Annotated[int | None, Count("地上層數", "Floors", least=1, most=HIGHEST)] = None
    basements: Annotated[int | None, Count("地下層數", "Basements", most=DEEPEST)] = None
    flats: Annotated[
        str,
        Line(
            "每層的戶",
            "Flats on a floor",
            limit=200,
            hint=Text("戶數，或戶名如 A、B、C", "How many, or their names: A, B, C"),
        ),
    ] = ""
    # These are the floor and the name of each flat that has a doorplate.
    doorplates: tuple[tuple[int, str], ...] = ()

    def called(self) -> Text:
        return Flat(self.name).block_label if self.name else Text("建物", "Building")

    @property
    def flat_names(self) -> list[str]:
        typed = narrow(self.flats).strip().removesuffix("戶").strip()
        if re.fullmatch("[0-9]{1,2}", typed):
            return [str(each + 1) for each in range(int(typed))] if int(typed) > 1 else [""]
        return names_in(typed) or [""]

    def all_flats(self) -> Iterator[Flat]:
        yield from (Flat(self.name, floor, flat) for floor, flat in self.doorplates)
        for floor in range(1, (self.floors or 0) + 1):
            yield from (Flat(self.name, floor, each) for each in self.flat_names)
        yield from (Flat(self.name, -1 - below) for below in range(self.basements or 0))

    def check(self) -> None:
        if not (self.floors or self.doorplates):
            raise Problem("地上層數：必須填寫", "Floors: is required", "floors")
        if len(self.flat_names) > MOST_FLATS_ON_A_FLOOR:
            raise Problem(
                f"每層的戶：最多 {MOST_FLATS_ON_A_FLOOR} 戶，請分成幾棟",
                f"Flats on a floor: at most {MOST_FLATS_ON_A_FLOOR}. Split it into blocks",
                "flats",
            )


class SearchState(Labelled):
    UNSEARCHED = "unsearched", "未搜索", "Unsearched"
    SEARCHING = "searching", "搜索中", "Being searched"
    CLEARED = "cleared", "已搜索", "Cleared"


class Thoroughness(Labelled):
    """INSARAG's search levels 3 to 5."""

    RAPID = "3", "快速搜索", "Rapid search"
    FULL = "4", "全面搜索", "Full search"
    TOTAL = "5", "徹底清查", "Total coverage"


class WhichFlat(Record):
    site_id: AtSite = ""
    block: Annotated[str, Line("棟", "Block", limit=20)] = ""
    floor: Annotated[int, Floor("樓層", "Floor", required=True)]
    flat: Annotated[str, Line("戶／房號", "Flat or room", limit=20)] = ""

    @property
    def home(self) -> Flat:
        return Flat(self.block, self.floor, self.flat)


class Finding(Record):
    state: Annotated[SearchState, Choice("搜索狀態", "Search", of=SearchState, required=True)]
    level: Annotated[Thoroughness | None, Choice("搜索程度", "How thoroughly", of=Thoroughness)] = (
        None
    )
    crew_id: Annotated[str, Line("小組", "Crew", hidden=True, limit=200)] = ""
    searcher: Annotated[str, Line("搜索單位", "Searched by", picks="units", limit=60)] = ""
    at: Annotated[datetime | None, Moment("時間", "When", hint=BLANK_IS_NOW)] = None


class Search(Finding, WhichFlat):
    """The latest report on the search of one flat. Earlier ones are in its history and the log."""

    def called(self) -> Text:
        return self.home.label
