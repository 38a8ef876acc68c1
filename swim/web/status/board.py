"""An airport's arrivals, departures and demand, as its board shows them."""

import math
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import Q

from flights.models.swim import ACTIVE, SwimFlight
from flights.state import AFTER_LANDING, AIRBORNE, BEFORE_TAKEOFF, Phase
from tmi.demand.airports import DemandBin

LINGER = timedelta(minutes=30)  # How long a flight stays on the board after it has moved.
MAX_ROWS = 300
SHOWN = (
    "callsign", "aircraft_type", "phase", "lat", "is_overdue", "gs_held", "edct_utc",
    "fp_dept_icao", "dept_name", "fp_dest_icao", "dest_name", "diverted_icao",
    "etd_runway_utc", "off_utc", "eta_runway_utc", "on_utc",
)  # fmt: skip
PHASES: dict[str, str] = {
    Phase.PREFLIGHT: "At the gate",
    Phase.DEPARTING: "Taxiing",
    Phase.CLIMBING: "Climbing",
    Phase.ENROUTE: "En route",
    Phase.DESCENDING: "Descending",
    Phase.APPROACH: "On approach",
    Phase.LANDED: "Landed",
    Phase.ARRIVED: "Arrived",
}


class Row(NamedTuple):
    """`time` is at the runway: an estimate until it has happened."""

    flight: SwimFlight
    place: str | None
    place_name: str | None
    time: datetime | None
    status: str
    tone: str


class Column(NamedTuple):
    """A bar of the chart. Heights are per cent of the plot."""

    bin: DemandBin
    airborne: float
    total: float
    capacity: float | None
    is_over: bool


def arrivals(codes: Sequence[str], now: datetime) -> list[Row]:
    coming = ACTIVE & Q(fp_dest_icao__in=codes) & ~Q(phase__in=AFTER_LANDING)
    lately = (ACTIVE | Q(completed_utc__gte=now - LINGER)) & Q(on_utc__gte=now - LINGER)
    landed = lately & (Q(fp_dest_icao__in=codes) | Q(diverted_icao__in=codes))
    return _in_order(
        Row(
            each,
            each.fp_dept_icao,
            each.dept_name,
            each.on_utc or each.eta_runway_utc,
            *_status(each),
        )
        for each in SwimFlight.objects.only(*SHOWN).filter(coming | landed)
    )


def departures(codes: Sequence[str], now: datetime) -> list[Row]:
    shown = Q(phase__in=BEFORE_TAKEOFF) | Q(off_utc__gte=now - LINGER)
    return _in_order(
        Row(
            each,
            each.fp_dest_icao,
            each.dest_name,
            each.off_utc or each.etd_runway_utc,
            *_status(each),
        )
        for each in SwimFlight.objects.only(*SHOWN).filter(ACTIVE, shown, fp_dept_icao__in=codes)
    )


def _in_order(rows: Iterable[Row]) -> list[Row]:
    """Those that have not turned up come last: their times mean little."""

    def place(row: Row) -> tuple[bool, float]:
        return row.flight.is_overdue, row.time.timestamp() if row.time else math.inf

    return sorted(rows, key=place)[:MAX_ROWS]


def _status(flight: SwimFlight) -> tuple[str, str]:
    if flight.diverted_icao:
        return f"Diverted to {flight.diverted_icao}", "wait"
    if flight.phase not in BEFORE_TAKEOFF:
        return PHASES[flight.phase], "go" if flight.phase in AIRBORNE else "quiet"
    if flight.gs_held:
        return "Ground stop", "hold"
    if flight.edct_utc:
        return f"EDCT {flight.edct_utc:%H:%M}", "wait"
    if flight.is_overdue:
        return "Overdue", "quiet"
    is_filed = flight.phase == Phase.PREFLIGHT and flight.lat is None
    return ("Filed", "quiet") if is_filed else (PHASES[flight.phase], "plain")


def columns(bins: Sequence[DemandBin]) -> list[Column]:
    top = max(4, *(max(each.arrivals, each.capacity or 0) for each in bins))

    def height(flights: float) -> float:
        return round(100 * flights / top, 1)

    return [
        Column(
            each,
            height(
                sum(n for phase, n in each.arrivals_by_phase.items() if phase not in BEFORE_TAKEOFF)
            ),
            height(each.arrivals),
            height(each.capacity) if each.capacity else None,
            each.capacity is not None and each.arrivals > math.ceil(each.capacity),
        )
        for each in bins
    ]
