"""X-Plane's fixes, navaids and airways, in the layout of 2013 and in that of X-Plane 11 and 12."""

import re
from collections.abc import Callable
from datetime import date
from itertools import islice

import numpy as np

from flights.reference.navigation.airac import cycle_start
from flights.reference.navigation.lines import Columns, LineParser, as_points, chunks
from flights.reference.navigation.opening import DataFile
from flights.reference.navigation.records import (
    BEACON,
    NAME,
    VOR,
    Records,
    Table,
    on_earth,
    unplaced_segments,
)

REGIONS_FROM_VERSION = 1100
NAVAID_TYPES = ("2", "3", "13")  # NDB, VOR, and a DME by itself.
VOR_TYPE = 3

_VERSION = re.compile(r"\D{0,8}(\d{3,4})\s+Version", re.IGNORECASE)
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
    effective, points = _read(file, _FIX, _FIX | {4: ("region", "S2")}, as_points)
    return Records(effective, points)


def read_navaids(file: DataFile) -> Records:
    columns = _NAVAID, _NAVAID | {9: ("region", "S2")}
    return Records(*_read(file, *columns, _navaids, _is_navaid))


def read_airways(file: DataFile) -> Records:
    effective, segments = _read(file, _SEGMENT_BY_POSITION, _SEGMENT_BY_REGION, _segments)
    return Records(effective, networks=[segments])


def _is_navaid(line: str) -> bool:
    return line.split(None, 1)[0] in NAVAID_TYPES


def _navaids(rows: Table) -> Table:
    points, is_vor = as_points(rows), rows["type"] == VOR_TYPE
    points["kind"] = np.where(is_vor, VOR, BEACON)
    points["variation"][~is_vor] = np.nan  # For the others, that column means something else.
    return points


def _segments(rows: Table) -> Table:
    """One row stands for all the airways that share the segment."""
    names = "-".join(rows["airways"]).encode("latin-1", "replace").split(b"-")
    rows = rows.repeat([airways.count("-") + 1 for airways in rows["airways"]])
    segments = unplaced_segments(len(rows))
    segments["name"] = names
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
        parser = LineParser(columns)
        tables: list[Table] = []
        for lines in chunks(text):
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
