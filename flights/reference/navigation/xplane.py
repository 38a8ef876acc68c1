"""X-Plane's fixes, navaids and airways, in the layout of 2013 and in that of X-Plane 11 and 12."""

import re
from collections.abc import Callable, Iterator, Mapping
from datetime import date
from itertools import islice

import numpy as np

from flights.reference.navigation.airac import cycle_start
from flights.reference.navigation.opening import DataFile
from flights.reference.navigation.records import (
    BEACON,
    NAME,
    POINT,
    SEGMENT,
    VOR,
    Records,
    Table,
    on_earth,
)

Columns = Mapping[int, tuple[str, str]]  # The name and type of the word at each index.

REGIONS_FROM_VERSION = 1100
NAVAID_TYPES = ("2", "3", "13")  # NDB, VOR, and a DME by itself.
VOR_TYPE = 3
CHUNK_LINES = 4096
MAX_BAD_LINES = 500

_VERSION = re.compile(r"\s*(\d{3,4}) +Version", re.IGNORECASE)
_CYCLE = re.compile(r"cycle (?:20)?(\d\d)\.?(0[1-9]|1[0-4])\b", re.IGNORECASE)
_FIX = {0: ("lat", "f8"), 1: ("lon", "f8"), 2: ("name", NAME)}
_NAVAID = {
    0: ("type", "i4"), 1: ("lat", "f8"), 2: ("lon", "f8"), 6: ("variation", "f4"), 7: ("name", NAME)
}  # fmt: skip
_SEGMENT_BY_POSITION = {
    0: ("start name", NAME), 1: ("start lat", "f4"), 2: ("start lon", "f4"),
    3: ("end name", NAME), 4: ("end lat", "f4"), 5: ("end lon", "f4"), 9: ("airways", "O"),
}  # fmt: skip
_SEGMENT_BY_REGION = {
    0: ("start name", NAME), 1: ("start region", "S2"),
    3: ("end name", NAME), 4: ("end region", "S2"), 10: ("airways", "O"),
}  # fmt: skip


def read_fixes(file: DataFile) -> Records:
    effective, points = _read(file, _FIX, _FIX | {4: ("region", "S2")}, _points)
    return Records(effective, points)


def read_navaids(file: DataFile) -> Records:
    columns = _NAVAID, _NAVAID | {9: ("region", "S2")}
    return Records(*_read(file, *columns, _navaids, _is_navaid))


def read_airways(file: DataFile) -> Records:
    effective, segments = _read(file, _SEGMENT_BY_POSITION, _SEGMENT_BY_REGION, _segments)
    return Records(effective, networks=[segments])


def _is_navaid(line: str) -> bool:
    return line.split(None, 1)[0] in NAVAID_TYPES


def _points(rows: Table) -> Table:
    points = np.zeros(len(rows), POINT)
    points["variation"] = np.nan
    for column in set(POINT.names or ()).intersection(rows.dtype.names or ()):
        points[column] = rows[column]
    return points


def _navaids(rows: Table) -> Table:
    points, is_vor = _points(rows), rows["type"] == VOR_TYPE
    points["kind"] = np.where(is_vor, VOR, BEACON)
    points["variation"][~is_vor] = np.nan  # For the others, that column means something else.
    return points


def _segments(rows: Table) -> Table:
    """One row stands for all the airways that share the segment."""
    names = "-".join(rows["airways"]).encode("latin-1", "replace").split(b"-")
    rows = rows.repeat([airways.count("-") + 1 for airways in rows["airways"]])
    segments = np.zeros(len(rows), SEGMENT)
    segments["name"] = names
    segments["start"]["lat"] = segments["end"]["lat"] = np.nan
    for column in (rows.dtype.names or ())[:-1]:
        end, member = column.split()
        segments[end][member] = rows[column]
    if "start lat" in (rows.dtype.names or ()):
        return segments[on_earth(segments["start"]) & on_earth(segments["end"])]
    return segments


def _read(
    file: DataFile,
    old: Columns,
    new: Columns,
    convert: Callable[[Table], Table],
    is_wanted: Callable[[str], bool] | None = None,
) -> tuple[date | None, Table]:
    with file.open(encoding="latin-1", errors="replace", newline=None) as text:
        header = next(filter(_VERSION.match, islice(text, 3)), "")
        if not (version := _VERSION.match(header)):
            raise ValueError("it does not start with X-Plane's line that gives the version")
        columns = new if int(version[1]) >= REGIONS_FROM_VERSION else old
        parser, tables = _Parser(columns), []
        while lines := list(filter(None, map(str.strip, islice(text, CHUNK_LINES)))):
            is_last = "99" in lines
            lines = lines[: lines.index("99")] if is_last else lines
            tables += map(convert, parser.parse(list(filter(is_wanted, lines))))
            if is_last:
                return _effective(header), np.concatenate(tables) if tables else Records().points
    raise ValueError("it is cut short: its last line is not 99")


def _effective(header: str) -> date | None:
    if not (cycle := _CYCLE.search(header)):
        return None
    return cycle_start(2000 + int(cycle[1]), int(cycle[2]))


class _Parser:
    """numpy reads lines several times faster than Python does, but stops at a bad one."""

    def __init__(self, columns: Columns) -> None:
        self._columns, self._bad_lines = columns, 0

    def parse(self, lines: list[str]) -> Iterator[Table]:
        if not lines:
            return
        try:
            kinds = list(self._columns.values())
            yield np.loadtxt(lines, kinds, comments=None, usecols=list(self._columns), ndmin=1)
        except ValueError:
            if len(lines) > 1:
                yield from self.parse(lines[: len(lines) // 2])
                yield from self.parse(lines[len(lines) // 2 :])
                return
            self._bad_lines += 1
            if self._bad_lines > MAX_BAD_LINES:
                raise ValueError(f"over {MAX_BAD_LINES} of its lines cannot be read") from None
