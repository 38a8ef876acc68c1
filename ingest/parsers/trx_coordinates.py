"""TRX's coordinates: packed [D]DDMMSS[.s], whose seconds may pass 59."""

import re

_PACKED = re.compile(r"([+-]?)([0-9]{1,7})(\.[0-9]*)?([NSEW]?)")


def latitude(text: str) -> float:
    degrees, side = _unpack(text, "NS", 90)
    return -degrees if side == "S" else degrees


def longitude(text: str, positive: str = "E") -> float:
    """In degrees east. `positive` is the side of a number that has no letter."""
    degrees, side = _unpack(text, "EW", 360)
    east = -degrees if (side or positive) == "W" else degrees
    return east if abs(east) <= 180 else round((east + 180) % 360 - 180, 7)


def _unpack(text: str, sides: str, limit: int) -> tuple[float, str]:
    match = _PACKED.fullmatch(text)
    if match and match[4] in sides and not (match[4] and match[1] == "-"):
        whole, fraction = int(match[2]), float(f"0{match[3] or ''}")
        degrees = round(
            whole // 10_000 + whole // 100 % 100 / 60 + (whole % 100 + fraction) / 3600, 7
        )
        if degrees <= limit:
            return -degrees if match[1] == "-" else degrees, match[4]
    raise ValueError(f"must be packed as DDMMSS, such as 373638, and at most {limit} degrees")
