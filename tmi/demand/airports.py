"""An airport's arrivals and departures in 15-minute bins, beside the rate that programs set."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime

import msgspec
from django.db.models import Count

from flights.models.swim import SwimFlight
from flights.reference.current import current_reference
from flights.state import AFTER_LANDING
from tmi.demand.bins import BIN, IN_DEMAND, bin_start, bin_starts, covers_bin, limits_by_bin
from tmi.models.programs import Program

BUSIEST_SHOWN = 8


class DemandBin(msgspec.Struct):
    """`program_rate` is by the hour, and `capacity` is this bin's share of it."""

    start: datetime
    end: datetime
    arrivals: int
    departures: int
    arrivals_by_phase: dict[str, int]
    departures_by_phase: dict[str, int]
    program_id: str | None
    program_rate: int | None
    capacity: float | None
    ground_stop: bool


def airport_programs(airport: str) -> list[Program]:
    """The live programs that limit all of this airport's arrivals."""
    codes = current_reference().airport_codes(airport)
    found = Program.objects.live().filter(airport__in=codes).defer("stored_allocation")
    return [program for program in found if program.limits_arrivals]


def airport_demand(
    airport: str, programs: Sequence[Program], now: datetime, hours: int
) -> list[DemandBin]:
    """By runway times, which follow any EDCT."""
    codes = current_reference().airport_codes(airport)
    arrivals = _phases_by_bin("eta_runway_utc", fp_dest_icao__in=codes)
    departures = _phases_by_bin("etd_runway_utc", fp_dept_icao__in=codes)
    starts, stops = bin_starts(now, hours), [each for each in programs if each.is_ground_stop]
    bins = []
    for start, limit in zip(starts, limits_by_bin(programs, starts), strict=True):
        landing, leaving = arrivals.get(start, Counter()), departures.get(start, Counter())
        bins.append(
            DemandBin(
                start,
                start + BIN,
                landing.total(),
                leaving.total(),
                dict(sorted(landing.items())),
                dict(sorted(leaving.items())),
                *limit,
                ground_stop=any(covers_bin(stop, start) for stop in stops),
            )
        )
    return bins


def busiest_airports() -> list[tuple[str | None, int]]:
    """Those with the most inbound flights, and how many each has."""
    inbound = SwimFlight.objects.filter(IN_DEMAND, dest_name__isnull=False)
    counted = inbound.exclude(phase__in=AFTER_LANDING).order_by().values_list("fp_dest_icao")
    reference, counts = current_reference(), Counter[str | None]()
    for code, count in counted.annotate(count=Count("pk")):
        counts[reference.present_code(code)] += count
    return sorted(counts.items(), key=lambda each: (-each[1], each[0]))[:BUSIEST_SHOWN]


def _phases_by_bin(column: str, **lookup: Sequence[str]) -> dict[datetime, Counter[str]]:
    counts: dict[datetime, Counter[str]] = {}
    flights = SwimFlight.objects.filter(IN_DEMAND, **lookup).order_by()
    for time, phase in flights.values_list(column, "phase"):
        if time is not None:
            counts.setdefault(bin_start(time), Counter())[phase] += 1
    return counts
