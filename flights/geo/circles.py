"""Great circles, a point at a time."""

from math import asin, atan2, cos, degrees, radians, sin, sqrt

EARTH_RADIUS_NM = 3440.065
_DIAMETER_NM = 2 * EARTH_RADIUS_NM
_DEGREE, _HALF_DEGREE = radians(1), radians(0.5)  # A product costs less than a call.


def distance_nm(lat1: float, lon1: float, lat2: float, lon2: float) -> float:
    north, east = sin((lat2 - lat1) * _HALF_DEGREE), sin((lon2 - lon1) * _HALF_DEGREE)
    haversine = north * north + cos(lat1 * _DEGREE) * cos(lat2 * _DEGREE) * east * east
    return _DIAMETER_NM * asin(sqrt(haversine) if haversine < 1 else 1.0)


def bearing_deg(lat1: float, lon1: float, lat2: float, lon2: float) -> float:
    """The true course on leaving the first point for the second."""
    start, end, apart = lat1 * _DEGREE, lat2 * _DEGREE, (lon2 - lon1) * _DEGREE
    east = sin(apart) * cos(end)
    north = cos(start) * sin(end) - sin(start) * cos(end) * cos(apart)
    return (atan2(east, north) / _DEGREE + 360) % 360


def point_at(lat: float, lon: float, bearing: float, nm: float) -> tuple[float, float]:
    """The latitude and longitude reached after `nm` on the great circle that starts so."""
    start, course, arc = radians(lat), radians(bearing), nm / EARTH_RADIUS_NM
    height = sin(start) * cos(arc) + cos(start) * sin(arc) * cos(course)
    height = max(-1.0, min(1.0, height))
    apart = atan2(sin(course) * sin(arc) * cos(start), cos(arc) - sin(start) * height)
    return degrees(asin(height)), (lon + degrees(apart) + 540) % 360 - 180


def turn_deg(first: float, second: float) -> float:
    """The smaller angle between two directions, from 0 to 180."""
    return abs((second - first + 180) % 360 - 180)
