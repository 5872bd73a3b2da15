"""TWD97's two-degree transverse Mercator on 121° E (EPSG:3826), by Krüger's series.

Its datum is within a metre of WGS84, so no shift is applied. pyproj would do this, but under gevent
it frees its context when a greenlet ends, and the next use crashes the process. The tests check
these series against it.
"""

from math import asin, atan2, atanh, cos, cosh, degrees, hypot, radians, sin, sinh, sqrt

_MERIDIAN, _FALSE_EASTING = 121, 250_000
_N = 1 / (2 * 298.257222101 - 1)  # GRS80's third flattening
_ECCENTRICITY = 2 * sqrt(_N) / (1 + _N)
_SCALE = 0.9999 * 6_378_137 / (1 + _N) * (1 + _N**2 / 4)
_FORWARD = {2: _N / 2 - 2 * _N**2 / 3 + 5 * _N**3 / 16, 4: 13 * _N**2 / 48 - 3 * _N**3 / 5}
_BACKWARD = {2: _N / 2 - 2 * _N**2 / 3 + 37 * _N**3 / 96, 4: _N**2 / 48 + _N**3 / 15}
_LATITUDE = {
    2: 2 * _N - 2 * _N**2 / 3 - 2 * _N**3,
    4: 7 * _N**2 / 3 - 8 * _N**3 / 5,
    6: 56 * _N**3 / 15,
}


def _corrected(xi: float, eta: float, terms: dict[int, float], sign: int) -> tuple[float, float]:
    return (
        xi + sign * sum(term * sin(k * xi) * cosh(k * eta) for k, term in terms.items()),
        eta + sign * sum(term * cos(k * xi) * sinh(k * eta) for k, term in terms.items()),
    )


def to_grid(lat: float, lon: float) -> tuple[float, float]:
    """Converts a latitude and longitude to an easting and northing."""
    sine, away = sin(radians(lat)), radians(lon - _MERIDIAN)
    slope = sinh(atanh(sine) - _ECCENTRICITY * atanh(_ECCENTRICITY * sine))
    xi, eta = _corrected(atan2(slope, cos(away)), atanh(sin(away) / hypot(1, slope)), _FORWARD, 1)
    return _FALSE_EASTING + _SCALE * eta, _SCALE * xi


def from_grid(east: float, north: float) -> tuple[float, float]:
    """Converts an easting and northing to a latitude and longitude."""
    xi, eta = _corrected(north / _SCALE, (east - _FALSE_EASTING) / _SCALE, _BACKWARD, -1)
    conformal = asin(sin(xi) / cosh(eta))
    lat = conformal + sum(term * sin(k * conformal) for k, term in _LATITUDE.items())
    return degrees(lat), _MERIDIAN + degrees(atan2(sinh(eta), cos(xi)))


def from_twd67(east: float, north: float) -> tuple[float, float]:
    """Converts TWD67's grid to TWD97's by the usual four parameters, to within a few metres."""
    scale, turn = 0.00001549, 0.000006521
    return east + 807.8 + scale * east + turn * north, north - 248.6 + scale * north + turn * east
