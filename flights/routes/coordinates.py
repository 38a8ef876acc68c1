"""Points that a route gives by their position, and not by a name."""

import re

from flights.geo.circles import point_at
from flights.reference.navigation import Navigation, Place

_LAT, _LON = r"(\d{2}|\d{4}|\d{6})", r"(\d{2,7})"
_LETTERS_AFTER = re.compile(rf"{_LAT}([NS]){_LON}([EW])")  # 52N020W, 5230N02000W
_LETTERS_BEFORE = re.compile(rf"([NS]){_LAT}([EW]){_LON}")  # N52W020
_QUADRANT = re.compile(r"(\d\d)(?:(\d\d)([NESW])|([NESW])(\d\d))")  # 4930N, 29N40
_HALF_DEGREE = re.compile(r"H(\d\d)(\d\d)")  # H5912 is 59°30'N 12°W.
_RADIAL = re.compile(r"([A-Z]{2,5})([0-3]\d\d)(\d{3})")  # CMK132050
_SIGNS = {"N": (1, -1), "E": (1, 1), "S": (-1, 1), "W": (-1, -1)}


def read_position(word: str) -> Place | None:
    if match := _LETTERS_AFTER.fullmatch(word):
        return _place(match[1], match[2], match[3], match[4])
    if match := _LETTERS_BEFORE.fullmatch(word):
        return _place(match[2], match[1], match[4], match[3])
    if match := _QUADRANT.fullmatch(word):
        # The letter names the quadrant. In the middle, it also adds 100° of longitude.
        north, east = _SIGNS[match[3] or match[4]]
        return _on_earth(north * int(match[1]), east * int(match[2] or f"1{match[5]}"))
    if match := _HALF_DEGREE.fullmatch(word):
        return _on_earth(int(match[1]) + 0.5, -int(match[2]))
    return None


def radial_places(word: str, navigation: Navigation) -> list[Place]:
    """Where a magnetic bearing and a distance lead, from each point of that name."""
    match = _RADIAL.fullmatch(word)
    if not match or int(match[2]) > 360:
        return []
    return [
        Place(*point_at(place.lat, place.lon, int(match[2]) + variation, int(match[3])))
        for place in navigation.places(match[1])
        if (variation := navigation.variation_deg(place)) is not None
    ]


def _place(lat: str, north: str, lon: str, east: str) -> Place | None:
    lat_deg, lon_deg = _degrees(lat), _degrees(lon)
    if lat_deg is None or lon_deg is None:
        return None
    return _on_earth(lat_deg if north == "N" else -lat_deg, lon_deg if east == "E" else -lon_deg)


def _degrees(digits: str) -> float | None:
    """Two or three digits of degrees, then perhaps minutes, then perhaps seconds."""
    width = 2 + len(digits) % 2
    minutes, seconds = int(digits[width : width + 2] or 0), int(digits[width + 2 :] or 0)
    # Planners round 59.7 up to 60, and carry nothing.
    if max(minutes, seconds) > 60:
        return None
    return int(digits[:width]) + minutes / 60 + seconds / 3600


def _on_earth(lat: float, lon: float) -> Place | None:
    return Place(float(lat), float(lon)) if abs(lat) <= 90 and abs(lon) <= 180 else None
