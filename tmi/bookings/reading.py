"""Bookings as the API takes them. A reader raises ValueError with what it takes."""

from typing import Any

import msgspec

from swim.core.reading import values
from swim.core.reading.values import shown
from tmi.bookings.matching import Booking

MAX_BOOKINGS = 2000
MEMBERS = ("cid", "callsign", "edct")
_READERS = {
    "cid": values.whole_within(1, 999_999_999),
    "callsign": values.code,
    "edct": values.time,
}


def read_bookings(value: Any) -> list[dict[str, Any]]:
    """As a program stores them: in order of time."""
    if not isinstance(value, list) or len(value) > MAX_BOOKINGS:
        raise ValueError(f"must be a list of at most {MAX_BOOKINGS:,} objects")
    bookings: dict[int | str | None, Booking] = {}
    for number, row in enumerate(value, start=1):
        try:
            booking = read_booking(row)
        except ValueError as error:
            raise ValueError(f"has a fault in entry {number}: {error}") from None
        pilot = booking.cid or booking.callsign
        if bookings.setdefault(pilot, booking) != booking:
            raise ValueError(f"names {pilot} twice, and a pilot can have one booking in a program")
    stored: list[dict[str, Any]] = msgspec.to_builtins(
        sorted(bookings.values(), key=lambda booking: booking.edct)
    )
    return stored


def read_booking(row: Any) -> Booking:
    if not isinstance(row, dict):
        raise ValueError("it must be an object with cid or callsign, and edct")
    found: dict[str, Any] = {}
    for member, value in row.items():
        if member not in MEMBERS:
            raise ValueError(f"{shown(member)} is none of {', '.join(MEMBERS)}")
        try:
            if value is not None and str(value).strip():
                found[member] = _READERS[member](value)
        except ValueError as error:
            raise ValueError(f"{member} {error}") from None
    if "edct" not in found or len(found) < 2:
        raise ValueError("it needs an edct, and a cid or a callsign")
    return Booking(**found | {"edct": found["edct"].replace(second=0)})
