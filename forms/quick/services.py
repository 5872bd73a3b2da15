"""The services by which quick report A3a counts people."""

import re

from forms.fields import Labelled


class Service(Labelled):
    FIRE = "fire", "消防", "Fire"
    VOLUNTEER_FIRE = "volunteer_fire", "義消", "Volunteer fire"
    POLICE = "police", "警察", "Police"
    VOLUNTEER_POLICE = "volunteer_police", "義警", "Volunteer police"
    MILITARY = "military", "駐軍", "Military"
    CIVIL_DEFENCE = "civil_defence", "民防", "Civil defence"
    OTHER = "other_people", "其他", "Other"


# The first match wins, so 消防局義消總隊 counts as volunteer fire and not as fire.
_NAMES = {
    Service.VOLUNTEER_FIRE: "義消|義勇消防|volunteer fire",
    Service.VOLUNTEER_POLICE: "義警|義勇警察|義交|volunteer police",
    Service.CIVIL_DEFENCE: "民防|civil defen",
    Service.FIRE: "消防|fire",
    Service.POLICE: "警察|分局|派出所|保安大隊|police",
    Service.MILITARY: "國軍|[陸海空]軍|憲兵|軍團|工兵|指揮部|army|navy|military",
}


def service_of(name: str) -> Service:
    found = (each for each, pattern in _NAMES.items() if re.search(pattern, name, re.IGNORECASE))
    return next(found, Service.OTHER)
