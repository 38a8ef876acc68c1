"""A flight's own values. They read as those of `values` do."""

import re
from typing import Annotated, NamedTuple

from msgspec import Meta

from swim.core.reading.values import capitals, number, rounded, text

MAX_CALLSIGN = 32
MAX_CID = 2**31 - 1
MIN_ALTITUDE_FT = -2000
MAX_ALTITUDE_FT = 200_000
MAX_FILED_ALTITUDE_FT = 99_000
MAX_FLIGHT_LEVEL = 660
MAX_SPEED_KTS = 5000
MAX_VERTICAL_RATE_FPM = 100_000
MAX_DELAY_MINUTES = 7 * 24 * 60
MAX_ENROUTE_MINUTES = 30 * 60
FEET_PER_METRE = 3.28084

_CALLSIGN = re.compile(r"[A-Z0-9][A-Z0-9_-]*")
_SQUAWK = re.compile(r"[0-7]{1,4}")
_HHMM = re.compile(r"([0-9]{0,2}?):?([0-9]{1,2})Z?")
_LEVEL = re.compile(r"(?:VFR/?|OTP/?)?(FL|F|A|S|M)?([0-9]{1,6})(?:\.0*)?(FT|M)?")
_AIRCRAFT = re.compile(r"(?:[0-9]{0,2}[A-Z]?/)?([^/]*)(?:/(.*))?", re.DOTALL)


# Values that their readers would return as they are, for msgspec to check.
TidyCallsign = Annotated[str, Meta(pattern=r"\A[A-Z0-9]+\Z", max_length=MAX_CALLSIGN)]
TidyLatitude = Annotated[float, Meta(ge=-90, le=90)]
TidyLongitude = Annotated[float, Meta(ge=-180, le=180)]
TidySquawk = Annotated[str, Meta(pattern=r"\A[0-7]{4}\Z")]


class Aircraft(NamedTuple):
    designator: str
    faa: str | None  # The whole string, if it is in the FAA's form: H/B77W/L.


def typed_callsign(value: object) -> str:
    """With no check of its form, as a search takes it."""
    return "".join(capitals(value).split())


def callsign(value: object) -> str:
    cleaned = typed_callsign(value)
    if len(cleaned) > MAX_CALLSIGN or not _CALLSIGN.fullmatch(cleaned):
        raise ValueError(f"must be 1 to {MAX_CALLSIGN} letters, digits, hyphens or underscores")
    return cleaned


def latitude(value: object) -> float:
    return number(value, -90, 90)


def longitude(value: object) -> float:
    return number(value, -180, 180)


def altitude_ft(value: object) -> int:
    return rounded(value, MIN_ALTITUDE_FT, MAX_ALTITUDE_FT)


def speed_kts(value: object) -> int:
    return rounded(value, 0, MAX_SPEED_KTS)


def heading_deg(value: object) -> int:
    return rounded(value, 0, 360) % 360


def vertical_rate_fpm(value: object) -> int:
    return rounded(value, -MAX_VERTICAL_RATE_FPM, MAX_VERTICAL_RATE_FPM)


def delay_minutes(value: object) -> int:
    """A flight that must gain time has a negative delay."""
    return rounded(value, -MAX_DELAY_MINUTES, MAX_DELAY_MINUTES)


def cid(value: object) -> int:
    return rounded(value, 1, MAX_CID)


def squawk(value: object) -> str:
    digits = text(value)
    if not _SQUAWK.fullmatch(digits):
        raise ValueError("must be four digits from 0 to 7")
    return digits.zfill(4)


def minute_of_day(value: object) -> int:
    """HHMM as minutes after midnight, which 2400 is too."""
    match = _HHMM.fullmatch(text(value).upper())
    if match:
        hours, minutes = int(match[1] or 0), int(match[2])
        if minutes < 60 and hours * 60 + minutes <= 24 * 60:
            return hours % 24 * 60 + minutes
    raise ValueError("must be a time of day as HHMM")


def duration_minutes(value: object) -> int:
    """HHMM as minutes. Pilots also write 0073 for 73 minutes."""
    match = _HHMM.fullmatch(text(value))
    if match and (minutes := int(match[1] or 0) * 60 + int(match[2])) <= MAX_ENROUTE_MINUTES:
        return minutes
    raise ValueError(f"must be a duration as HHMM, up to {MAX_ENROUTE_MINUTES // 60} hours")


def filed_altitude_ft(value: object) -> int | None:
    """35000, FL350, F350, 350, A045, VFR/015 or the metric S1130. VFR, 0 and blank are None."""
    written = text(str(value) if isinstance(value, float) else value)
    written = written.upper().replace(" ", "").replace(",", "")
    if written in ("", "VFR", "OTP"):
        return None
    if match := _LEVEL.fullmatch(written):
        prefix, feet, unit = match[1], int(match[2]), match[3]
        if unit == "M" or prefix in ("S", "M"):
            feet = int(round(feet * (1 if unit else 10) * FEET_PER_METRE, -2))
        elif not unit and feet <= (999 if prefix else MAX_FLIGHT_LEVEL):
            feet *= 100
        if feet <= MAX_FILED_ALTITUDE_FT:
            return feet or None
    raise ValueError(f"must be an altitude such as 35000 or FL350, up to {MAX_FILED_ALTITUDE_FT}")


def aircraft(value: object) -> Aircraft:
    """B738, H/B77W/L or A320/M-SDE3FGHIRWY/LB1. A name such as CESSNA 172 stands as the type."""
    written = text(value, 200).upper()
    match = _AIRCRAFT.fullmatch(written)
    designator = match[1].strip() if match else ""
    if not (match and designator[:1].isalnum() and designator.isprintable()):
        raise ValueError("must be an aircraft type, such as B738, H/B77W/L or A320/M-SDE3FG/LB1")
    is_faa = len(match[2] or "") == 1 and match[2].isalpha() and len(designator) <= 4
    return Aircraft(designator[:32].rstrip(), written if is_faa else None)
