"""One station's own page at the EOC."""

from forms.fields.kinds import Json
from layouts.kit.actions import goes
from state.city.standing import page_of


def opens_station(station_id: str, spot: str = "") -> Json:
    """Returns the action that opens a station's page, and scrolls to `spot` if one is given."""
    return goes(page_of(station_id), spot)
