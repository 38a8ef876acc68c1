"""The values of a plan that mean something only beside its others."""

import re
from unicodedata import normalize

from flights.reference import AircraftType, Reference
from swim.core.reading import aviation, places, values

SLOWEST_JET_KTS = 100  # Below this it is a Mach number: 82.
FASTEST_KTS = {"JET": 680, "TURBOPROP": 520, "PISTON": 450}  # Above this, km/h or another field.

_ICAO_WAKE = re.compile(r"[^/]{2,}/\s*([LMHJ])\s*-")


def airport(value: object, reference: Reference) -> str:
    """A code that two airports share is left for the tracker, which knows the flight."""
    icao = places.filed_airport(value, reference)
    written = normalize("NFKC", values.text(value)).upper().rstrip(".,")
    return written if written in reference.shared_codes else icao


def wake(written: object) -> str | None:
    """The H of CONC/H-SDFG/C. In the FAA's B738/L, the letter is equipment."""
    text = (values.or_none(values.text, written) or "").upper()
    match = _ICAO_WAKE.match(text)
    return match[1] if match else None


def cruise_kts(written: object, kind: AircraftType | None) -> int | None:
    """None for a figure that cannot be this type's speed in knots."""
    speed = values.or_none(aviation.speed_kts, written)
    if not speed or kind is None:
        return speed or None
    too_slow = kind.engine == "JET" and speed < SLOWEST_JET_KTS
    too_fast = speed > FASTEST_KTS[kind.engine] and not kind.is_supersonic
    return None if too_slow or too_fast else speed
