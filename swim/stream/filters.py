"""A subscriber's filters: reading them, and matching many subjects at once."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Self

import msgspec
import numpy as np
from numpy.typing import NDArray

from flights.api.filters import read_airport
from flights.reference.current import codes_of
from swim.core.events import Subject
from swim.core.reading.places import read_artcc
from swim.core.reading.values import MAX_LIST_ITEMS, shown
from swim.stream.messages import StreamError

Mask = NDArray[np.bool_]


class Box(msgspec.Struct, frozen=True):
    north: float
    south: float
    east: float
    west: float


class Filters(msgspec.Struct, frozen=True, omit_defaults=True, cache_hash=True):
    airports: tuple[str, ...] | None = None
    artccs: tuple[str, ...] | None = None
    callsign_prefix: tuple[str, ...] | None = None
    bbox: Box | None = None

    @property
    def airport_codes(self) -> list[str]:
        return [code for icao in self.airports or () for code in codes_of(icao)]

    def merged(self, given: object) -> Self:
        """Each filter given replaces its kind, and an empty one removes it. May read files."""
        if not isinstance(given, dict):
            raise StreamError("INVALID_FILTER", "filters must be an object")
        changes = {}
        for name, value in given.items():
            if name not in _READERS:
                text = f"There is no filter {shown(name)}. There are {', '.join(_READERS)}."
                raise StreamError("INVALID_FILTER", text)
            try:
                changes[name] = None if value in (None, [], {}) else _READERS[name](value)
            except ValueError as error:
                raise StreamError("INVALID_FILTER", f"{name} {error}") from None
        return msgspec.structs.replace(self, **changes)


def _codes(read: Callable[[str], str]) -> Callable[[object], tuple[str, ...]]:
    def read_all(value: object) -> tuple[str, ...]:
        if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
            raise ValueError("must be an array of strings")
        if len(value) > MAX_LIST_ITEMS:
            raise ValueError(f"may list at most {MAX_LIST_ITEMS} values")
        return tuple(dict.fromkeys(read(item.strip()) for item in value))

    return read_all


def _prefix(text: str) -> str:
    if not re.fullmatch(r"[^\x00-\x20\x7f*,]{1,32}\*?", text):
        raise ValueError(f"must list the starts of callsigns, such as UAL, not {shown(text)}")
    return text.removesuffix("*").upper()


def _box(value: object) -> Box:
    try:
        box = msgspec.convert(value, Box, strict=False)
    except msgspec.ValidationError:
        raise ValueError("must be an object of the numbers north, south, east and west") from None
    if not (-90 <= box.south <= box.north <= 90 and abs(box.west) <= 180 >= abs(box.east)):
        raise ValueError(
            "must have longitudes within ±180, latitudes within ±90, and south not above north"
        )
    return box


_READERS: Mapping[str, Callable[[object], Any]] = {
    "airports": _codes(read_airport),
    "artccs": _codes(read_artcc),
    "callsign_prefix": _codes(_prefix),
    "bbox": _box,
}


class Lookup:
    """Which rows have each code. A row with None for its codes passes any filter."""

    def __init__(self, codes_by_row: Sequence[Iterable[str] | None]) -> None:
        self._exempt = np.array([codes is None for codes in codes_by_row], dtype=bool)
        self._rows: defaultdict[str, list[int]] = defaultdict(list)
        for row, codes in enumerate(codes_by_row):
            for code in codes or ():
                self._rows[code].append(row)

    def any_of(self, codes: Iterable[str]) -> Mask:
        mask = self._exempt.copy()
        mask[[row for code in codes for row in self._rows.get(code, ())]] = True
        return mask


class Subjects:
    """Indexed, since thousands of different filters may each be put to thousands of rows."""

    def __init__(self, subjects: Sequence[Subject]) -> None:
        self._subjects = subjects

    def matching(self, filters: Filters) -> Mask:
        mask = np.ones(len(self._subjects), dtype=bool)
        if filters.airports:
            mask &= self._airports.any_of(filters.airport_codes)
        if filters.artccs:
            mask &= self._artccs.any_of(filters.artccs)
        if filters.callsign_prefix:
            mask &= self._prefixes.any_of(filters.callsign_prefix)
        if box := filters.bbox:
            lat, lon = self._places
            west, east = lon >= box.west, lon <= box.east
            between = west & east if box.west <= box.east else west | east
            mask &= np.isnan(lat) | (between & (lat >= box.south) & (lat <= box.north))
        return mask

    @cached_property
    def _airports(self) -> Lookup:
        return Lookup([subject.airports for subject in self._subjects])

    @cached_property
    def _artccs(self) -> Lookup:
        return Lookup([subject.artccs for subject in self._subjects])

    @cached_property
    def _prefixes(self) -> Lookup:
        callsigns = (subject.callsign for subject in self._subjects)
        return Lookup([each and [each[: n + 1] for n in range(len(each))] for each in callsigns])

    @cached_property
    def _places(self) -> NDArray[np.float64]:
        rows = self._subjects
        return np.array([[row.lat for row in rows], [row.lon for row in rows]], dtype=float)
