"""The FAA's NASR tables: the fixes, navaids, airways, SIDs and STARs of the United States."""

import re
from collections import defaultdict
from datetime import date
from itertools import groupby
from operator import itemgetter
from sys import intern

import numpy as np

from flights.reference.navigation.lines import LineParser, as_points, chunks
from flights.reference.navigation.opening import DataFile
from flights.reference.navigation.records import (
    BEACON,
    NAME,
    POINT,
    VOR,
    Body,
    Procedure,
    Records,
    Table,
    name_bytes,
    read_number,
    unplaced_segments,
    without_revision,
)
from flights.reference.tables import read_columns, read_point

NOT_FLOWN_TO = ("VOT", "FAN MARKER")
_DATE = re.compile(r"(\d{4})[/-](\d\d)[/-](\d\d)")


def read_fixes(file: DataFile) -> Records:
    columns = "fix_id", "lat_decimal", "long_decimal"
    next(read_columns(file, *columns), None)  # It names a column that is missing.
    with file.open(encoding="utf-8-sig", errors="replace", newline=None) as text:
        header = [name.strip() for name in text.readline().replace('"', "").lower().split(",")]
        indexes = map(header.index, columns)
        kinds = ("name", NAME), ("lat", "f8"), ("lon", "f8")
        parser = LineParser(dict(zip(indexes, kinds, strict=True)), ",")
        tables = [as_points(rows) for lines in chunks(text) for rows in parser.parse(lines)]
    points = np.concatenate([Records().points, *tables])
    points["name"] = np.strings.strip(points["name"])
    return Records(_effective(file), points)


def read_navaids(file: DataFile) -> Records:
    columns = "nav_id", "nav_type", "lat_decimal", "long_decimal", "mag_varn", "mag_varn_hemis"
    points = []
    for row in read_columns(file, *columns):
        name, kind, lat, lon, degrees, side = (cell.strip().upper() for cell in row)
        if kind not in NOT_FLOWN_TO and (place := read_point(lat, lon)):
            variation = read_number(degrees) * (-1 if side == "W" else 1)
            points.append(
                (name_bytes(name), *place, variation, b"", VOR if "VOR" in kind else BEACON, 0)
            )
    return Records(_effective(file), np.array(points, POINT))


def read_airways(file: DataFile) -> Records:
    """Alaska, Hawaii and the rest each have their own V1, so each is a network."""
    try:
        rows = _segment_rows(file, "seg_value", "next_seg")
    except ValueError:
        rows = _segment_rows(file, "from_point", "to_point")
    # A border crossing is no point of a route, so the airway runs on to the point beyond.
    beyond = {(*airway, start): end for *airway, start, end in rows if " " in start}
    networks = defaultdict(list)
    for location, airway, start, end in rows:
        while (location, airway, end) in beyond:
            end = beyond.pop((location, airway, end))
        if end and " " not in start + end:
            networks[location].append([name_bytes(airway), name_bytes(start), name_bytes(end)])
    return Records(_effective(file), networks=list(map(_network, networks.values())))


def _network(rows: list[list[bytes]]) -> Table:
    segments = unplaced_segments(len(rows))
    segments["name"], segments["start"]["name"], segments["end"]["name"] = np.array(rows, NAME).T
    return segments


def _segment_rows(file: DataFile, *ends: str) -> list[tuple[str, ...]]:
    rows = read_columns(file, "awy_seg_gap_flag", "awy_location", "awy_id", *ends)
    return [tuple(map(str.strip, row[1:])) for row in rows if row[0].strip().upper() != "Y"]


def read_sids(file: DataFile) -> Records:
    return Records(_effective(file), sids=_procedures(file, is_departure=True))


def read_stars(file: DataFile) -> Records:
    return Records(_effective(file), stars=_procedures(file, is_departure=False))


def _procedures(file: DataFile, *, is_departure: bool) -> dict[str, Procedure]:
    """The tables list points against the direction of flight, under DEEZZ5.DEEZZ or SIE.CAMRN4."""
    columns = (
        "dp_computer_code" if is_departure else "star_computer_code",
        "route_portion_type", "route_name", "body_seq", "transition_computer_code",
        "arpt_rwy_assoc", "point_seq", "point",
    )  # fmt: skip
    parts: defaultdict[tuple[str, ...], list[tuple[float, str]]] = defaultdict(list)
    for part, rows in groupby(read_columns(file, *columns), itemgetter(slice(-2))):
        parts[tuple(cell.strip().upper() for cell in part)] += [
            (read_number(row[-2]), intern(row[-1].strip().upper())) for row in rows
        ]
    procedures: dict[str, Procedure] = {}
    for (code, portion, *_, served), numbered in parts.items():
        name = without_revision(code.split(".")[0 if is_departure else -1])
        points = tuple(point for _, point in sorted(numbered, reverse=is_departure) if point)
        if name and points:
            procedure = procedures.setdefault(name, Procedure([], []))
            if portion == "BODY":
                serves = tuple(map(intern, served.replace(",", " ").split()))
                procedure.bodies.append(Body(points, serves))
            else:
                procedure.transitions.append(points)
    return procedures


def _effective(file: DataFile) -> date | None:
    try:
        text, _ = next(read_columns(file, "eff_date", "eff_date"), ("", ""))
        return date(*map(int, found.groups())) if (found := _DATE.search(text)) else None
    except ValueError:
        return None
