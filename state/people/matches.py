"""Finds listings that may be one person. Only a person merges them, since names are shared."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations
from typing import Annotated, NamedTuple

from forms.fields import Count, Line, Record, Text
from forms.fields.names import is_a_name, match_key, name_key, plain
from forms.scene.casualties import is_own_number
from forms.scene.persons import Listing, Person
from state.decision import Decision, Target
from state.incident import Incident, anonymous
from state.refusal import Conflict, NotFound
from state.registers import CASUALTIES
from state.scene.duplicates import join
from state.scene.listings import personal_command
from state.scene.toll import census

_MASKED = re.compile(r"(?<=^[^\x00-\x7f])[○〇◯o0x*](?=[^\x00-\x7f]$)")
_AGES_APART = 3
# Among more namesakes than this, a name says nothing, and comparing every pair would be slow.
_MOST_NAMESAKES = 40


class Match(NamedTuple):
    ranks: tuple[tuple[int, str], ...]  # of the one who was listed later, and then of the other
    strong: bool  # More than the name agrees: the flat, the phone or the ID number does too.

    @property
    def ids(self) -> tuple[str, str]:
        return self.ranks[0][1], self.ranks[1][1]


def spelling(name: str) -> str:
    """Returns a key for a person's name, in which a masked character such as ○ is a `?`."""
    packed = re.sub(r"\s", "", plain(name))
    if _MASKED.search(packed):
        return _MASKED.sub("?", packed)
    return (
        "".join(sorted(map(name_key, re.split(r"[\s,]+", name))))
        if name.isascii()
        else name_key(name)
    )


def family_of(name: str) -> str:
    """Returns a key that 王小明 shares with 王○明."""
    key = spelling(name)
    return f"{key[0]}?{key[2]}" if len(key) == 3 and not key.isascii() else key


def may_be_the_name(one: str, other: str) -> bool:
    keys = spelling(one), spelling(other)
    return family_of(one) == family_of(other) and (keys[0] == keys[1] or "?" in "".join(keys))


def _id_number(person: Person) -> str:
    return re.sub(r"[^a-z0-9]", "", plain(person.fact("id_number") or ""))


def likenesses(person: Person) -> Iterator[str]:
    names = {each.casualty.name for each in person.listings}
    yield from (family_of(name) for name in names if is_a_name(name))
    if len(number := _id_number(person)) >= 8:
        yield f"#{number}"


def _list_of(listing: Listing) -> object:
    """Identifies the import that a listing came in with. A typed listing is a list of its own."""
    return listing.listed[1], listing.casualty.source


def _cannot_be_one(one: Person, other: Person) -> bool:
    for a, b in ((a, b) for a in one.listings for b in other.listings):
        if (
            _list_of(a) == _list_of(b)
            or a.id in b.casualty.apart_ids
            or b.id in a.casualty.apart_ids
        ):
            return True
    sexes, ages = ([each.fact(name) for each in (one, other)] for name in ("sex", "age"))
    numbers = sorted(map(_id_number, (one, other)), key=len)
    return (
        (None not in sexes and sexes[0] != sexes[1])
        or (None not in ages and abs(ages[0] - ages[1]) > _AGES_APART)
        or (len(numbers[0]) >= 8 and numbers[0] != numbers[1])
    )


def _match(one: Person, other: Person) -> Match | None:
    names = [each.fact("name") or "" for each in (one, other)]
    same_number = len(_id_number(one)) >= 8 and _id_number(one) == _id_number(other)
    if not (same_number or may_be_the_name(*names)) or _cannot_be_one(one, other):
        return None
    homes = [each.home.key for each in (one, other)]
    blocks_agree = homes[0].block == homes[1].block or not all(each.block for each in homes)
    same_flat = bool(homes[0].floor) and homes[0][1:] == homes[1][1:] and blocks_agree
    sites = {each.fact("site_id") for each in (one, other)} - {None}
    phones = [match_key(each.fact("phone") or "") for each in (one, other)]
    strong = same_number or (same_flat and len(sites) < 2) or ("" != phones[0] == phones[1])
    # Many people fit a masked name, so it is offered only if their flats do not differ.
    masked = any("?" in spelling(each) for each in names)
    if masked and not strong and all(each.floor for each in homes):
        return None
    return Match(tuple(sorted((one.rank, other.rank), reverse=True)), strong)


def _matches_among(alike: Mapping[str, Person]) -> list[Match]:
    pairs = combinations(alike.values(), 2) if len(alike) <= _MOST_NAMESAKES else ()
    return list(filter(None, (_match(*pair) for pair in pairs)))


def _latest_first(found: Iterable[list[Match]]) -> list[Match]:
    return sorted(set[Match]().union(*found), reverse=True)


@anonymous
def matches(incident: Incident) -> list[Match]:
    """Returns every pair that may be one person, the latest first."""
    return census(incident).groups(likenesses).overall(_matches_among, _latest_first)


def _precedence(person: Person) -> tuple[bool, tuple[int, str]]:
    return not person.tag or is_own_number(person.tag), person.rank


def principal_first(one: Person, other: Person) -> tuple[Person, Person]:
    """Puts first the one that should stay: the one with a real tag, or else the earlier one."""
    first, second = sorted((one, other), key=_precedence)
    return first, second


class Other(Record):
    other: Annotated[
        str, Line("另一筆", "The other listing", required=True, hidden=True, limit=200)
    ]


@personal_command("keep_apart", "kept_apart", Text("不是同一人", "Not the same"), Target, Other)
def keep_apart(decision: Decision) -> None:
    entry, other = decision.target(CASUALTIES), decision.given(Other).other
    if decision.incident.entry(CASUALTIES, other) is None:
        raise NotFound("找不到這筆資料", "there is no such entry", "other")
    decision.set_fields(entry, apart_ids=tuple(dict.fromkeys((*entry.record.apart_ids, other))))


def _strong_among(alike: Mapping[str, Person]) -> dict[Match, list[Person]]:
    strong = (each for each in _matches_among(alike) if each.strong)
    return {each: [alike[id] for id in each.ids] for each in strong}


def _certain_of(found: Iterable[dict[Match, list[Person]]]) -> list[Match]:
    strong = {match: pair for each in found for match, pair in each.items()}
    alike: dict[Person, set[Person]] = defaultdict(set)
    for pair in strong.values():
        for person in pair:
            alike[person].update(pair)

    def is_certain(pair: list[Person]) -> bool:
        people = alike[pair[0]]
        return (
            all(alike[each] == people for each in people)
            and sum(each.heard_of for each in people) <= 1
            and min(people, key=_precedence) in pair
        )

    return sorted((match for match, pair in strong.items() if is_certain(pair)), reverse=True)


@anonymous
def certain(incident: Incident) -> list[Match]:
    """Returns the strong matches that can all be merged at once.

    Those join listings that all match each other strongly and match nobody else so, as when three
    lists name one resident. At most one of them may have been heard of, so that there is no status
    to choose between. Each match that is returned includes the listing that will stay.
    """
    return census(incident).groups(likenesses).overall(_strong_among, _certain_of)


class Pairs(Record):
    pairs: Annotated[int, Count("組數", "Pairs", required=True, hidden=True)]


@personal_command("merge_all", "all_merged", Text("合併相符的人", "Merge those that agree"), Pairs)
def merge_all(decision: Decision) -> None:
    found, everybody = certain(decision.incident), census(decision.incident).items
    if len(found) != decision.given(Pairs).pairs:
        raise Conflict(
            f"名冊剛有變動，現在相符的是 {len(found)} 組。請再看一次",
            f"The roll has changed, and {len(found)} pairs agree now. Look again",
            "pairs",
        )
    for match in found:
        principal, duplicate = principal_first(*(everybody[id] for id in match.ids))
        join(decision, duplicate, principal)
