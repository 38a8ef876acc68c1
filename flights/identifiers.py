"""A flight's GUFI and flight key. They follow the plan until take-off, and are unique."""

import re
import uuid
from collections.abc import Sequence
from itertools import count, islice

from flights.models import SwimFlight
from flights.state import BEFORE_TAKEOFF, Flight
from swim.core.bulk import MAX_PARAMETERS

UNKNOWN_AIRPORT = "XXXX"
SUFFIXES_A_QUERY = 100
FLIGHT_KEY = re.compile(r"(.+)[-_|]([^-_|]+)[-_|]([^-_|]+)[-_|](\d{8}(?:-\d+)?)")


def assign_identifiers(pairs: Sequence[tuple[Flight | None, Flight]]) -> None:
    unnamed = [after for before, after in pairs if _needs_name(before, after)]
    wanted = [_gufi(flight) for flight in unnamed]
    taken: set[str] = set()
    for start in range(0, len(wanted), MAX_PARAMETERS):
        taken |= _stored_gufis(gufi__in=wanted[start : start + MAX_PARAMETERS])
    for flight, gufi in zip(unnamed, wanted, strict=True):
        suffix = ""
        if gufi in taken:
            suffix = _free_suffix(gufi, taken)
        taken.add(gufi + suffix)
        day, departure, destination = _elements(flight)
        flight.gufi = gufi + suffix
        flight.flight_key = f"{flight.callsign}_{departure}_{destination}_{day}{suffix}"
        flight.fixm_uuid = flight.fixm_uuid or str(uuid.uuid4())


def stored_flight_key(text: str) -> str:
    """Look-ups may join the elements with hyphens or bars."""
    elements = FLIGHT_KEY.fullmatch(text)
    return "_".join(elements.groups()) if elements else text


def _needs_name(before: Flight | None, after: Flight) -> bool:
    if before is None:
        return True
    if before.phase not in BEFORE_TAKEOFF or before.off_utc is not None:
        return False
    return (before.fp_dept_icao, before.fp_dest_icao) != (after.fp_dept_icao, after.fp_dest_icao)


def _elements(flight: Flight) -> tuple[str, str, str]:
    # Only the callsign may hold a separator, or two flights could have the same key.
    departure, destination = (
        re.sub(r"[^A-Z0-9]", "", code or "")[:4] or UNKNOWN_AIRPORT
        for code in (flight.fp_dept_icao, flight.fp_dest_icao)
    )
    return f"{flight.first_seen_utc:%Y%m%d}", departure, destination


def _gufi(flight: Flight) -> str:
    day, departure, destination = _elements(flight)
    return f"VAT-{day}-{flight.callsign}-{departure}-{destination}"


def _free_suffix(gufi: str, taken: set[str]) -> str:
    """Asks by whole names, not by callsign: X-KBOS, KJFK to 10 spells X's tenth KBOS to KJFK."""
    suffixes = (f"-{repeat}" for repeat in count(2))
    while True:
        names = {gufi + suffix: suffix for suffix in islice(suffixes, SUFFIXES_A_QUERY)}
        if not names.keys() <= taken:
            taken |= _stored_gufis(gufi__in=list(names))
        for name, suffix in names.items():
            if name not in taken:
                return suffix


def _stored_gufis(**lookup: object) -> set[str]:
    return set(SwimFlight.objects.filter(**lookup).order_by().values_list("gufi", flat=True))
