"""Which pages are one tap away for each role, group and level, and how More groups the rest."""

from forms.fields import Text
from forms.incident import Level
from forms.organisation import Group
from layouts.kit.viewer import Viewer
from state.roles import Role

# The destination that holds forms 1 to 9. It has no address of its own.
FORMS = "forms"
# More is not counted in these, so the wide desk has eight buttons in all.
ON_A_TABLET, ON_THE_DESK = 5, 7

# Each list has the most used first, and follows Home. A tablet shows its beginning.
_BY_ROLE = {
    Role.PLANNING: (FORMS, "map", "casualties", "cycle", "crews", "reports"),
    Role.COMMANDER: ("map", "crews", "casualties", "cycle", FORMS, "reports"),
    Role.CHECK_IN: (FORMS, "crews", "map"),
    Role.EOC: ("reports", "map", "casualties", FORMS, "supply", "damage"),
    Role.CONTROLLER: ("drill", "map", "crews", FORMS, "casualties", "cycle"),
    Role.WALL: ("map", "crews", "casualties", FORMS, "cycle"),
}
_BY_GROUP = {
    Group.PLANNING: (FORMS, "map", "cycle", "reports", "damage", "quick"),
    Group.EMERGENCY_SERVICES: ("crews", "casualties", "map", FORMS, "supply", "gauges"),
    Group.ENGINEERING: ("gauges", "map", "damage", FORMS, "crews", "supply"),
    Group.HUMANITARIAN: ("casualties", "quick", "map", FORMS, "supply", "lists"),
    Group.LOGISTICS: ("supply", "lists", "map", FORMS, "cycle", "handover"),
}
_BY_LEVEL = {
    Level.SCENE_STATION: ("forms/8", "forms/1", "forms/9"),
    Level.STAGING_BASE: ("teams", "map", "supply", FORMS, "cycle", "reports"),
    Level.EOC: ("totals", "inbox", "supply", "quick", "bulletins", "damage"),
}

# The groups of More. A page that is in none of them joins the first.
SECTIONS: dict[Text, tuple[str, ...]] = {
    Text("現場", "Scene"): ("teams", "map", "crews", "casualties", "gauges", "damage"),
    Text("幕僚作業", "Staff work"): (FORMS, "cycle", "handover", "supply", "records"),
    Text("對外通報", "Reporting"): ("reports", "inbox", "quick", "alerts", "link"),
    Text("準備與設定", "Setting up"): ("lists", "drill", "devices"),
}
_SECTIONS_AT_THE_EOC: dict[Text, tuple[str, ...]] = {
    Text("全市狀況", "The city"): ("totals", "damage", "shelters", "alerts"),
    Text("值勤作業", "Duty"): ("bulletins", "supply", "inbox", "quick", "forms/9", "records"),
    Text("準備與設定", "Setting up"): ("link", "lists", "drill", "devices"),
}


def sections_of(viewer: Viewer) -> dict[Text, tuple[str, ...]]:
    return _SECTIONS_AT_THE_EOC if viewer.at_the_eoc else SECTIONS


def preferred(viewer: Viewer) -> tuple[str, ...]:
    """Returns the destinations that a viewer uses most, starting with Home."""
    if viewer.level is Level.FORWARD_POST:
        return ("", *(_BY_GROUP[viewer.group] if viewer.group else _BY_ROLE.get(viewer.role, ())))
    drill = ("drill",) if viewer.role is Role.CONTROLLER else ()
    return ("", *drill, *_BY_LEVEL[viewer.level])


def first_form(viewer: Viewer) -> int:
    """Returns the form that Forms opens until the viewer has chosen another."""
    if viewer.role is Role.CHECK_IN or viewer.at_a_base:
        return 8
    if viewer.group is Group.LOGISTICS:
        return 6
    return 7 if viewer.group else 1
