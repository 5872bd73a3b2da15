"""Takes rescuers' names and people's flats out of a bulletin or a detail as it leaves its station.

Casualties' names and phone numbers are masked in every letter, by `state.fold.veil`.
"""

import re

from forms.city.bulletins import Bulletin
from forms.fields.names import Masker, narrow
from state.incident import Incident, derived
from state.registers import CASUALTIES, CREWS, MEMBERS, UNITS

# A flat's own name, such as 502 or 5B, is masked only if it could hardly be a count or a word.
_DISTINCTIVE = re.compile(r"\d{3,}|(?=.*\d)(?=.*[A-Za-z])[A-Za-z\d-]+|\d+[之-]\d+")
# These match one flat or room. A floor or a block alone is nobody's home.
_NUMBER = r"(?:\d{1,4}|[一二兩三四五六七八九十廿卅]{1,4})"
_A_FLOOR = rf"(?:(?:(?<![a-z])b|地下室?)\s*{_NUMBER}\s*[樓層f]?|{_NUMBER}\s*(?:樓|層|f))"
_ON_IT = (
    rf"(?:\s*[之-]\s*(?:[a-z]\d{{0,3}}|{_NUMBER})(?![a-z\d樓層])"
    rf"|\s*[a-z]\d{{0,3}}(?![a-z\d]|\s*[棟區組]))"
)
_A_ROOM = r"(?:[a-z]?\d{1,4}[a-z]?\s*(?:室|號房|房)|(?<![a-z])[a-z]\d{0,3}\s*[室戶])"
_A_FLAT = re.compile(
    "|".join(
        (
            rf"{_A_FLOOR}(?:\s*{_A_ROOM}|\s*\d{{1,4}}\s*號|{_ON_IT})",  # 5樓之2, 5F-2, 5樓A戶
            rf"(?<=號)(?:之{_NUMBER}\s)?\s*{_A_FLOOR}{_ON_IT}?",  # A floor of a house is one flat.
            r"(?<=棟)\s*\d{1,3}\s*[之-]\s*[a-z\d]{1,3}(?![a-z\d樓層])",  # A棟5-2
            _A_ROOM,
            r"(?<![a-z])(?:flat|apt|apartment|room)\.?\s*#?[a-z]?\d[a-z\d-]*",
        )
    ),
    re.IGNORECASE,
)


def _masked(pattern: re.Pattern[str], text: str) -> str:
    """Masks a pattern at either character width, and leaves the rest as it was typed."""
    for found in reversed(list(pattern.finditer(narrow(text)))):
        text = f"{text[: found.start()]}○○○{text[found.end() :]}"
    return text


@derived
def _rescuers(whole: Incident) -> Masker:
    """Returns a masker of every name that a member or a unit's leader has been listed under."""
    members, crews = whole.entries(MEMBERS, struck=True), whole.entries(CREWS, struck=True)
    names = [each.record.name for entry in members for each in entry.versions()]
    names += (member.name for entry in crews for member in entry.record.members)
    units = whole.entries(UNITS, struck=True)
    return Masker([*names, *(each.record.leader for entry in units for each in entry.versions())])


@derived
def _listed_flats(whole: Incident) -> re.Pattern[str] | None:
    flats = {narrow(each.record.flat) for each in whole.entries(CASUALTIES, struck=True)}
    listed = "|".join(sorted(filter(_DISTINCTIVE.fullmatch, flats), key=len, reverse=True))
    pattern = rf"(?<![A-Za-z\d])(?:{listed})(?![A-Za-z\d]|\s*[人名位])"
    return re.compile(pattern, re.IGNORECASE) if listed else None


def masked_label(whole: Incident, text: str) -> str:
    """Masks rescuers' names and whatever reads as a flat. `whole` has nothing withheld."""
    return _masked(_A_FLAT, _rescuers(whole)(text))


def masked_prose(whole: Incident, text: str) -> str:
    """Also masks the flats on the roll, which in a label could be a count or a house number."""
    flats = _listed_flats(whole) if text else None
    return _masked(flats, masked_label(whole, text)) if flats else masked_label(whole, text)


def without_personal_data(whole: Incident, bulletin: Bulletin) -> Bulletin:
    """Returns a bulletin as it may be sent. `whole` is the station with nothing withheld."""
    texts = {name: masked_label(whole, getattr(bulletin, name)) for name in ("text", "english")}
    return bulletin.model_copy(update=texts | {"reason": masked_prose(whole, bulletin.reason)})
