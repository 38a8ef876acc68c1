"""Flights as plain, nine-field TRX records."""

import re
from collections.abc import Iterable
from itertools import pairwise

from flights.records import Row
from flights.routes.grammar import route_points
from swim.core.guards.budgets import ReplyBuffer
from swim.core.replies import Reply

TRX = "text/plain"
UNKNOWN = "NONE"
UNKNOWN_HEADING = 999
TICKS = 10_000  # To a second of arc.

_DOTTED = re.compile(r"([A-Z0-9]+)\*?\.(?:(?:[A-Z0-9./*+_-]|<\.?>)*\.)?([A-Z0-9]+)\*?(?:/\d+)?")
_FIX = re.compile(r"[A-Z]+|\d.*|[A-Z]{3}\d{6}")


def trx_reply(rows: Iterable[Row]) -> Reply:
    """A flight with no position has no record."""
    out = ReplyBuffer()
    for row in rows:
        if row.last_seen_utc and row.lat is not None and row.lon is not None:
            record = (
                f"TRACK_TIME {int(row.last_seen_utc.timestamp())}\n"
                f"TRACK {_track(row, row.lat, row.lon)}\n"
                f"    FP_ROUTE {_route(row)}\n"
            )
            out.write((f"\n{record}" if out.tell() else record).encode())
    return Reply(out.getvalue(), f"{TRX}; charset=utf-8")


def _track(row: Row, lat: float, lon: float) -> str:
    fields = (
        row.callsign,
        _word(row.aircraft_type),
        _packed(abs(lat)) + ("S" if lat < 0 else ""),
        _packed(-lon % 360),  # Degrees west.
        row.groundspeed_kts or 0,
        f"{(row.altitude_ft or 0) / 100:g}",
        UNKNOWN_HEADING if row.heading_deg is None else row.heading_deg,
        _word(row.current_artcc),
        _word(row.current_sector),
    )
    return " ".join(map(str, fields))


def _packed(degrees: float) -> str:
    seconds, ticks = divmod(round(degrees * 3600 * TICKS), TICKS)
    whole = f"{seconds // 3600:02}{seconds // 60 % 60:02}{seconds % 60:02}"
    return f"{whole}.{ticks:04}".rstrip("0") if ticks else whole


def _word(text: str | None) -> str:
    return re.sub(r"[^A-Z0-9-]+", "_", text or "").strip("_") or UNKNOWN


def _route(row: Row) -> str:
    departure, destination = _word(row.fp_dept_icao), _word(row.fp_dest_icao)
    dotted = _DOTTED.fullmatch(row.fp_route or "")
    if dotted and departure.endswith(dotted[1]) and destination.endswith(dotted[2]):
        return dotted[0]
    points = [
        point for point in route_points(row.fp_route or "") if point not in (departure, destination)
    ]
    # Two dots mean direct. One joins a fix to an airway or a procedure.
    return departure + "".join(
        (".." if _FIX.fullmatch(before) and _FIX.fullmatch(point) else ".") + point
        for before, point in pairwise([departure, *points, destination])
    )
