"""Airports, centres, fixes, runways and levels. They read as those of `values` do."""

import re
from collections.abc import Callable, Sequence
from sys import intern
from typing import Protocol

from swim.core.reading.values import capitals, code, label, shown

FAA_CODES = {"PAZA": "ZAN", "PHZH": "ZHN", "TJZS": "ZSU", "PGZU": "ZUA"}
NO_AIRPORT = frozenset({"NONE", "NIL", "NA", "N/A", "NULL"})
HIGHEST_LEVEL = 999

_AIRPORT = re.compile(r"[A-Z0-9]{2,7}")
_RUNWAY = re.compile(r"(?:RWY?)? *([0-9]{1,2}) *([LRC]?)")


class Gazetteer(Protocol):
    """What these readers need of the reference data."""

    @property
    def problems(self) -> Sequence[str]: ...
    def airport_code(self, text: str, faa_first: bool = False) -> str: ...
    def airport(self, code: str | None) -> object | None: ...
    def boundary(self, artcc: str) -> object | None: ...
    def is_artcc(self, artcc: str) -> bool: ...


def airport(value: object, codes: Gazetteer, faa_first: bool = False) -> str:
    """An airport's ICAO code where it has one. A former code, or an unknown one, is kept."""
    typed = capitals(value)
    try:
        written = code(typed.rstrip(".,"))
    except ValueError:
        raise ValueError("must be an airport code, such as KJFK or JFK") from None
    return codes.airport_code(written, faa_first)


def filed_airport(value: object, reference: Gazetteer, faa_first: bool = False) -> str:
    """For a plan, in which pilots also write that there is none."""
    found = airport(value, reference, faa_first)
    if capitals(value).rstrip(".,") in NO_AIRPORT or not _AIRPORT.fullmatch(found):
        raise ValueError("must be an airport code, such as KJFK or JFK")
    return found


def known_airport(reference: Gazetteer) -> Callable[[object], str]:
    def read(value: object) -> str:
        if reference.airport(found := airport(value, reference)) is None:
            raise ValueError(f"must name a known airport, not {shown(str(value))}")
        return found

    return read


def airport_or_pattern(reference: Gazetteer) -> Callable[[object], str]:
    def read(value: object) -> str:
        if "*" not in (written := capitals(value, 64)):
            return known_airport(reference)(value)
        if not re.fullmatch(r"[A-Z0-9*]{4}", written):
            raise ValueError(f"must have four characters, such as EG**, not {shown(written)}")
        return written

    return read


def artcc_code(text: str) -> str:
    """The hub's name for a FIR or one of its sectors: KZNY, kzny-w and ZNY are all ZNY."""
    name = text.strip().upper().partition("-")[0]
    if len(name) == 4 and name.startswith("KZ"):
        return intern(name[1:])
    return FAA_CODES.get(name) or intern(name)


def read_artcc(text: object) -> str:
    return artcc_code(code(text))


def known_artcc(reference: Gazetteer) -> Callable[[object], str]:
    """A misspelt centre would exempt its flights, but without reference files we cannot tell."""

    def read(value: object) -> str:
        if not (reference.problems or reference.is_artcc(code(value))):
            raise ValueError(f"must name a known ARTCC or FIR, not {shown(str(value))}")
        return read_artcc(value)

    return read


def bounded_artcc(reference: Gazetteer) -> Callable[[object], str]:
    def read(value: object) -> str:
        if reference.boundary(code(value)) is None:
            given = shown(str(value))
            raise ValueError(f"must name an ARTCC or FIR with a known boundary, not {given}")
        return read_artcc(value)

    return read


def fix(value: object) -> str:
    if not re.fullmatch(r"[A-Z0-9]{2,15}", name := capitals(value)):
        raise ValueError(f"must be the name of a fix or navaid, such as KOK, not {shown(name)}")
    return name


def runway(value: object) -> str:
    """4L, RW04L and RWY 04L are all 04L. Any other name is kept."""
    written = label(value)
    match = _RUNWAY.fullmatch(written)
    return match[1].zfill(2) + match[2] if match else written


def read_level(value: object) -> int:
    """245, FL245 or F245."""
    text = str(int(value) if isinstance(value, float) and value.is_integer() else value)
    if not (match := re.fullmatch(r"(?:FL? ?)?0*([0-9]{1,3})", capitals(text))):
        takes = f"a flight level up to {HIGHEST_LEVEL}, such as 245"
        raise ValueError(f"must be {takes}, not {shown(text)}")
    return int(match[1])
