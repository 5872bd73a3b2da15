"""Finds houses in the index of the city's doorplates."""

from collections.abc import Iterable
from itertools import groupby, product
from math import cos, radians
from typing import Any, NamedTuple

from forms.addresses import Match, Precision, Spot
from forms.fields.coordinates import Point
from forms.people.flats import Flat, in_natural_order, read_flat
from state.addresses.index import CELL, ONE_HOUSE, Index, cell_of, metres_between

# A number that does not exist is taken to be near one that differs by no more than this.
NEAR_NUMBERS = 24
# A missing number is placed between its neighbours if they are within so many metres.
LONGEST_GAP = 200
_COLUMNS = "street, section, lane, alley, number, sub, temporary, district, lat, lon"


class House(NamedTuple):
    spot: Spot
    district: str
    point: Point

    def match(self, precision: Precision) -> Match:
        """Names the doorplate, unless only its lane or street was asked for."""
        whole = precision not in (Precision.LANE, Precision.STREET)
        address = f"臺北市{self.district}{self.spot.road}{self.spot.doorplate * whole}"
        return Match(address, self.point, precision, self.district)


def _house(row: Any) -> House:
    street, section, lane, alley, number, sub, temporary, district, lat, lon = row
    spot = Spot(street, section, lane, alley, number, sub, 0, bool(temporary))
    return House(spot, district, Point(lat, lon))


class Doorplates(Index):
    def _houses(self, where: str, *arguments: object) -> list[House]:
        return list(
            map(_house, self.rows(f"SELECT {_COLUMNS} FROM houses WHERE {where}", *arguments))
        )

    def _on(self, spot: Spot, *, any_alley: bool = False) -> list[House]:
        """Lists the houses of one lane, or of the street itself. A blank section means any."""
        sections = "?" if spot.section else "SELECT section FROM streets WHERE street = ?"
        where = f"street = ? AND section IN ({sections}) AND lane = ?"
        named = (spot.street, spot.section or spot.street, spot.lane)
        if any_alley:
            return self._houses(where, *named)
        return self._houses(f"{where} AND alley = ?", *named, spot.alley)

    def find(self, spot: Spot) -> list[Match]:
        """Returns the house, or else the next best, for each section that may be meant."""
        houses = self._on(spot)
        if spot.number:
            if exact := _exact(spot, houses):
                return [each.match(Precision.HOUSE) for each in exact]
            if near := _near(spot.number, houses):
                return [each.match(Precision.NEAR) for each in near]
        if spot.lane and not (houses or spot.alley):  # All of a lane's houses may be in alleys.
            houses = self._on(spot, any_alley=True)
            houses = [each._replace(spot=each.spot._replace(alley="")) for each in houses]
        if houses and spot.lane:
            return [each[0].match(Precision.LANE) for each in _by_section(houses)]
        if spot.lane:
            return self._at_the_mouth(spot)
        return [each[len(each) // 2].match(Precision.STREET) for each in _by_section(houses)]

    @property
    def lacks_floors(self) -> bool:
        """Says whether the index was made by a version that kept only the houses."""
        tables = self.rows("SELECT name FROM sqlite_master")
        return bool(tables) and ("flats",) not in tables

    def flats(self, spot: Spot, district: str) -> list[Flat]:
        """Returns the flats of a house, or none if the spot could mean several houses."""
        houses = _exact(spot, self._on(spot))
        houses = [each for each in houses if each.district == district] or houses
        if len(houses) != 1:
            return []
        (found, district, _), query = houses[0], "SELECT doorplates FROM houses, flats"
        rows = self.rows(
            f"{query} WHERE house = id AND {ONE_HOUSE}", *found[:6], found.temporary, district
        )
        block = read_flat(found.alley + found.doorplate.removeprefix("臨")).block
        plates = {each.partition(":") for (words,) in rows for each in words.split()}
        flats = (Flat(block, int(floor), flat) for floor, _, flat in plates)
        return sorted(flats, key=lambda each: (each.floor, in_natural_order(each.flat)))

    def _at_the_mouth(self, spot: Spot) -> list[Match]:
        """A lane or alley is numbered like a house on the road that it opens from."""
        outer = spot._replace(alley="") if spot.alley else spot._replace(lane="")
        digits = (spot.alley or spot.lane)[:-1]
        near = _near(int(digits), self._on(outer)) if digits.isdecimal() else []
        wider = outer._replace(number=0)
        return [each.match(Precision.NEAR) for each in near] or self.find(wider)

    def borders_on(self, point: Point, district: str) -> bool:
        """Says whether a district has a doorplate within about 500 m of a point."""
        where = f"{_in_cells(*_around(point, 500))} AND district = ? LIMIT 1"
        return bool(self._houses(where, district))

    def within(self, south_west: Point, north_east: Point) -> list[House]:
        (south, west), (north, east) = south_west, north_east
        houses = self._houses(_in_cells(south_west, north_east))
        return [e for e in houses if south <= e.point.lat < north and west <= e.point.lon < east]

    def nearest(self, point: Point, metres: float) -> House | None:
        squared = "(lat - ?1) * (lat - ?1) + (lon - ?2) * (lon - ?2) * ?3"
        for reach in (40, 130, metres):  # The first nearly always finds one.
            where = f"{_in_cells(*_around(point, reach))} ORDER BY {squared} LIMIT 1"
            for house in self._houses(where, *point, cos(radians(point.lat)) ** 2):
                if metres_between(house.point, point) <= min(reach, metres):
                    return house
        return None

    def closest_pair(self, one: Spot, other: Spot, metres: float) -> Point | None:
        """Estimates a crossing from the two closest doorplates, one on each road."""
        by_cell: dict[int, list[Point]] = {}
        for house in self._on(other):
            by_cell.setdefault(cell_of(*house.point), []).append(house.point)
        around = [row + column for row, column in product((-1_000_000, 0, 1_000_000), (-1, 0, 1))]
        pairs = (
            (metres_between(house.point, point), house.point, point)
            for house in self._on(one)
            for step in around
            for point in by_cell.get(cell_of(*house.point) + step, ())
        )
        apart, a, b = min(pairs, default=(metres + 1, Point(0, 0), Point(0, 0)))
        return Point.rounded((a.lat + b.lat) / 2, (a.lon + b.lon) / 2) if apart <= metres else None


def _around(point: Point, metres: float) -> tuple[Point, Point]:
    reach = metres / 100 * CELL
    return Point(point.lat - reach, point.lon - reach), Point(point.lat + reach, point.lon + reach)


def _in_cells(south_west: Point, north_east: Point) -> str:
    """Returns the SQL condition for the cells that cover a box."""
    first, last = cell_of(*south_west), cell_of(south_west.lat, north_east.lon)
    rows = range(0, cell_of(*north_east) - last + 1, 1_000_000)
    cells = (str(cell + row) for row in rows for cell in range(first, last + 1))
    return f"cell IN ({', '.join(cells)})"


def _by_section(houses: Iterable[House]) -> list[list[House]]:
    return [list(each) for _, each in groupby(houses, lambda house: house.spot.section)]


def _exact(spot: Spot, houses: list[House]) -> list[House]:
    """5號之2 is 5之2號 if there is such a doorplate, and otherwise a part of 5號."""
    numbered = [each for each in houses if each.spot.number == spot.number]
    for sub in dict.fromkeys((spot.sub or spot.flat, spot.sub)):
        alike = [each for each in numbered if each.spot.sub == sub]
        if found := [each for each in alike if each.spot.temporary == spot.temporary] or alike:
            return found
    return []


def _near(number: int, houses: list[House]) -> list[House]:
    """Returns the closest doorplate in each section, placed where the missing number would be.

    Odd and even numbers are on opposite sides, and the two sides can drift far apart.
    """

    def apart(house: House) -> int:
        gap = abs(house.spot.number - number)
        return gap + NEAR_NUMBERS // 2 * (gap % 2)

    found = []
    for section in _by_section(houses):
        closest = min(section, key=apart)
        if between := _between(number, section):
            found.append(closest._replace(point=between))
        elif apart(closest) <= NEAR_NUMBERS:
            found.append(closest)
    return sorted(found, key=apart)


def _between(number: int, houses: list[House]) -> Point | None:
    same_side = [each for each in houses if each.spot.number % 2 == number % 2]
    below = [each for each in same_side if each.spot.number < number][-1:]
    above = [each for each in same_side if each.spot.number > number][:1]
    if not (below and above) or any(each.spot.number == number for each in same_side):
        return None
    (low, high) = (*below, *above)
    if metres_between(low.point, high.point) > LONGEST_GAP:
        return None
    share = (number - low.spot.number) / (high.spot.number - low.spot.number)
    return Point.rounded(*(a + (b - a) * share for a, b in zip(low.point, high.point, strict=True)))
