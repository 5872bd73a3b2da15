"""Answers "where is this?" for an address, a crossing, a landmark, coordinates or a map link."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import product
from pathlib import Path

from forms.addresses import LONGEST, AddressReader, Match, Precision, Spot, Written, each_house
from forms.fields import Problem
from forms.fields.coordinates import Point, read_point, wgs84
from forms.fields.districts import DISTRICTS, district_name
from forms.fields.names import plain
from forms.people.flats import Flat
from state.addresses.doorplates import Doorplates
from state.addresses.index import Index, landmark_key, metres_between

MOST_MATCHES = 6
# A tap is given the address of a doorplate that is no further away than this, in metres.
NEAREST_WITHIN = 150
# A point of the basemap that is this far from every doorplate may be in another city.
IN_THE_CITY = 400
# Matches that are closer together than this are one place.
ONE_PLACE = 250
_DISTRICTS = frozenset(each.zh for each in DISTRICTS)
# The address box adds a suggestion's coordinates if its words alone could mean another place.
_CHOSEN = re.compile(r"\((2\d\.\d+, 1\d\d\.\d+)\)")
LISTS = ("hospitals", "shelters", "stations")

# These are an incident's own places: for each `landmark_key`, a name and a position.
Places = Mapping[str, tuple[str, Point]]


class Gazetteer:
    """Reads whichever indexes a folder has. With no folder it knows only coordinates."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder
        self.doorplates = Doorplates(self._file("addresses"))
        self._basemap = Index(self._file("basemap"))
        self._named = [*(Index(self._file(each)) for each in LISTS), self._basemap]
        self._known: tuple[object, list[tuple[str, str]], AddressReader] | None = None

    def _file(self, name: str) -> Path:
        return (self.folder or Path("no standing data")) / f"{name}.sqlite"

    @property
    def prepared(self) -> bool:
        return any(each.edition for each in (self.doorplates, *self._named))

    def _streets(self) -> tuple[list[tuple[str, str]], AddressReader]:
        """Returns the streets and sections that have doorplates, and a reader of all streets."""
        editions = (self.doorplates.edition, self._basemap.edition)
        if not self._known or self._known[0] != editions:
            query = "SELECT street, section FROM streets"
            housed, drawn = self.doorplates.rows(query), self._basemap.rows(query)
            self._known = editions, housed, AddressReader(name for name, _ in (*housed, *drawn))
        return self._known[1:]

    def search(self, text: str, places: Places | None = None) -> list[Match]:
        """Returns what a text may mean, the best first."""
        return self._search(text, places or {}, "", completing=True)

    def locate(self, text: str, district: str = "", places: Places | None = None) -> Match | None:
        """Returns the one place that a text must mean, if it is more exact than a whole street."""
        district = district_name(district) if plain(district) != "臺北市" else ""
        if district and district not in _DISTRICTS:
            return None  # The entry's own district is in another city.
        return the_one(self._search(text, places or {}, district, completing=False))

    def flats_at(self, text: str) -> list[Flat]:
        """Returns the flats that have doorplates at an address, with each number as a block."""
        flats: list[Flat] = []
        for address in each_house(text):
            written = self._streets()[1].read(address)
            spot = next((each for each in written.spots if each.number), None)
            if spot and not written.elsewhere:
                flats += self.doorplates.flats(spot, written.district)
        return list(dict.fromkeys(flats))

    def nearest(self, point: Point) -> Match | None:
        house = self.doorplates.nearest(point, NEAREST_WITHIN)
        return house.match(Precision.NEAR) if house else None

    def _search(self, text: str, places: Places, district: str, *, completing: bool) -> list[Match]:
        written = self._streets()[1].read(text)
        written = written._replace(district=written.district or district)
        if point := _point_in(text, written):
            return [Match(wgs84(point), point, Precision.POINT, self._district_at(point))]
        found = self._spoken_crossings(written.words)
        if not found and (written.elsewhere or len(text) > LONGEST):
            return []
        found = found or self._on_streets(written)
        if not found or found[0].precision not in (Precision.HOUSE, Precision.CROSSING):
            found += self._landmarks(written, places, found, completing=completing)
        if completing and not written.spots:
            found += self._streets_beginning(written.words)
        order = list(Precision)

        def rank(each: Match) -> tuple[bool, bool, int, bool]:
            vague, other = each.precision is Precision.STREET, each.district != written.district
            return (
                not each.sure,
                each.sure and vague,
                order.index(each.precision) * each.sure,
                other,
            )

        found.sort(key=rank)
        named = [each for each in found if each.district == written.district]
        if named and named[0] is found[0]:  # A namesake in another district is then not meant.
            found = [each._replace(sure=each.sure and each in named) for each in found]
        elif written.district:
            found = [self._doubted(each, written.district) for each in found]
        return list({(each.address, each.point): each for each in found}.values())[:MOST_MATCHES]

    def _doubted(self, match: Match, district: str) -> Match:
        """People often name the wrong side of a border, but a distant district means a mistake."""
        agrees = match.district in ("", district) or self.doorplates.borders_on(
            match.point, district
        )
        return match._replace(sure=match.sure and agrees)

    def _on_streets(self, written: Written) -> list[Match]:
        spots = written.spots
        spot = next((each for each in spots if each.number), spots[0] if spots else None)
        if spot is None:
            return []
        found = self.doorplates.find(spot) if spot.number or len(spots) < 2 else []
        housed = any(each.precision is Precision.HOUSE for each in found)
        if len(spots) > 1 and not housed and (crossings := self._crossings(*spots[:2])):
            return crossings
        found = found or self.doorplates.find(spot) or self._drawn(spot)
        return [each._replace(rest=written.rest if spot is spots[0] else "") for each in found]

    def _district_at(self, point: Point) -> str:
        house = self.doorplates.nearest(point, IN_THE_CITY)
        return house.district if house else ""

    def _in_the_city(self, name: str, point: Point, precision: Precision) -> Iterator[Match]:
        """The basemap reaches into New Taipei, whose streets have many of the same names."""
        district = self._district_at(point)
        if district or not self.doorplates.edition:
            yield Match(f"臺北市{district}" * bool(district) + name, point, precision, district)

    def _crossings(self, one: Spot, other: Spot) -> list[Match]:
        if one.road == other.road:
            return []
        points = []
        if self._basemap.edition:
            from state.addresses.roads import Roads  # Shapely is loaded only when it is needed.

            points = Roads(self._basemap.path).crossings(one, other)
        if not points and (between := self.doorplates.closest_pair(one, other, 60)):
            points = [between]
        name = f"{one.road}與{other.road}口"
        found = [e for at in points for e in self._in_the_city(name, at, Precision.CROSSING)]
        return found if len(found) < 2 else list(map(self._told_apart, found))

    def _told_apart(self, match: Match) -> Match:
        house = self.doorplates.nearest(match.point, NEAREST_WITHIN)
        beside = f"（近{house.spot.road}{house.spot.doorplate}）" if house else ""
        return match._replace(address=match.address + beside)

    def _spoken_crossings(self, words: str) -> list[Match]:
        """Dispatchers say 忠孝復興路口 for the crossing of 忠孝東路 and 復興南路."""
        if not (spoken := re.fullmatch(r"(\w\w)[、/]?(\w\w)路口", words)):
            return []
        ones, others = (self._streets()[1].named(each) for each in spoken.groups())
        pairs = product(map(Spot, ones), map(Spot, others))
        return [each for pair in pairs for each in self._crossings(*pair)]

    def _drawn(self, spot: Spot) -> list[Match]:
        """Finds a road that has no doorplates on the basemap."""
        if not self._basemap.edition:
            return []
        from state.addresses.roads import Roads

        roads = Roads(self._basemap.path)
        for road in (spot, spot._replace(alley=""), spot._replace(lane="", alley="")):
            precision = Precision.LANE if road.lane else Precision.STREET
            for point in roads.along(road, 4):
                for match in self._in_the_city(road.road, point, precision):
                    return [match]
        return []

    def _streets_beginning(self, words: str) -> list[Match]:
        streets = (each for each in self._streets()[0] if words and each[0].startswith(words))
        spots = [Spot(*each) for each in streets][:3]
        return [each._replace(sure=False) for spot in spots for each in self.doorplates.find(spot)]

    def _landmarks(
        self, written: Written, places: Places, on_streets: list[Match], *, completing: bool
    ) -> list[Match]:
        """A landmark is meant if the text is its name, or holds it and gives a nearby street."""
        key = landmark_key(written.words)[:40]
        inner = {key[a:b] for a in range(len(key)) for b in range(a + 4, len(key) + 1)} | {key}
        rows = [(each, *places[each]) for each in inner if each in places]
        columns = "SELECT key, name, lat, lon FROM landmarks WHERE"
        for index in self._named:
            named = index.rows(f"{columns} key IN ({','.join('?' * len(inner))}) LIMIT 8", *inner)
            rows += [(each, name, Point(lat, lon)) for each, name, lat, lon in named]
        rows.sort(key=lambda row: -len(row[0]))
        longest = len(rows[0][0]) if rows else 0
        if completing and len(key) > 1 and not written.spots:
            rows += [(each, *places[each]) for each in places if key in each][:MOST_MATCHES]
            for index in self._named:
                query = f"{columns} instr(key, ?) ORDER BY rank, length(key) LIMIT {MOST_MATCHES}"
                rows += [(e, name, Point(lat, lon)) for e, name, lat, lon in index.rows(query, key)]
        found: dict[tuple[str, str], Match] = {}
        for each, name, point in rows[: 2 * MOST_MATCHES]:
            district = self._district_at(point)
            sure = each in inner and len(each) == longest and written.district in ("", district)
            if sure and each != key:
                by_its_street = any(metres_between(point, e.point) < 1000 for e in on_streets)
                sure = by_its_street or not written.spots
            sure = sure and bool(district or not self.doorplates.edition or each in places)
            label = name if district in name else district + name
            match = Match(label, point, Precision.LANDMARK, district, sure=sure)
            same = found.setdefault((each, district), match)
            if metres_between(same.point, point) >= ONE_PLACE:  # It is a chain, or a common name.
                found[each, district] = same._replace(sure=False)
        return sorted(found.values(), key=lambda each: not each.district)


def the_one(matches: list[Match]) -> Match | None:
    """Returns the match that needs no choosing, if it is more exact than a whole street."""
    found = [each for each in matches if each.sure]
    found = [each for each in found if each.precision is found[0].precision]
    if not found or found[0].precision is Precision.STREET:
        return None
    alone = all(metres_between(each.point, found[0].point) < ONE_PLACE for each in found)
    return found[0] if alone else None


def _point_in(text: str, written: Written) -> Point | None:
    if chosen := _CHOSEN.search(text):
        text = chosen[1]
    if "://" in text or not written.spots or re.search(r"\d\.\d{3}", text):
        with suppress(Problem):
            return read_point(text)
    return None
