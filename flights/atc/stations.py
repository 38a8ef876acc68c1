"""One connection of a controller or an ATIS, as the feed lists it."""

from collections.abc import Sequence
from datetime import datetime

import msgspec

ATIS = "ATIS"
# From the ground up.
TYPES = ("DEL", "GND", "TWR", "DEP", "APP", "CTR", "FSS")


class Station(msgspec.Struct, frozen=True, gc=False):
    callsign: str
    cid: int | None
    frequency: float | None  # MHz
    rating: int | None
    logon_time: datetime | None
    atis_code: str | None = None
    atis_text: str | None = None


# Each with the time of its last update, which alone changes in every snapshot.
Roll = Sequence[tuple[Station, datetime]]


def suffix_of(callsign: str) -> str:
    return callsign.rstrip("_").rpartition("_")[2]


def prefixes_of(callsign: str) -> list[str]:
    """LON_S_1_CTR has LON_S_1, LON_S and LON. A relief doubles an underscore."""
    parts = [part for part in callsign.split("_") if part][:-1]
    return ["_".join(parts[:length]) for length in range(len(parts), 0, -1)]


def atis_direction(callsign: str) -> str | None:
    """A or D, for the ATIS of arrivals or of departures alone."""
    return next((letter for letter in "AD" if callsign.endswith(f"_{letter}_{ATIS}")), None)
