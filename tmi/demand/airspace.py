"""An ARTCC's entries and peak occupancy in 15-minute bins, beside the rate that AFPs set."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import accumulate
from typing import NamedTuple

import msgspec
from django.db.models import Q
from shapely.geometry.base import BaseGeometry

from flights.forecast.network import Forecast
from flights.forecast.passages import Levels
from flights.forecast.profiles import time_at
from flights.geo.areas import Region
from flights.models.swim import SwimFlight
from flights.reference.current import current_reference
from flights.state import AIRBORNE
from flights.under_way import in_batches, under_way
from tmi.demand.bins import BIN, IN_DEMAND, bin_starts, limits_by_bin
from tmi.models.programs import Program
from tmi.scope.levels import overlap


class AirspaceBin(msgspec.Struct):
    """`entries` are those still to come. `program_rate` is by the hour, and `capacity` by bin."""

    start: datetime
    end: datetime
    entries: int
    entries_by_phase: dict[str, int]
    peak_occupancy: int
    program_id: str | None
    program_rate: int | None
    capacity: float | None


class _Stay(NamedTuple):
    entry: datetime
    exit: datetime
    phase: str
    is_entry: bool  # As an AFP counts: a flight's first, unless it is inside already.


def airspace_programs(artcc: str, levels: Levels) -> list[Program]:
    found = Program.objects.live().filter(fir=artcc).defer("stored_allocation")
    return [program for program in found if overlap(program.levels, levels)]


def airspace_demand(
    area: BaseGeometry, levels: Levels, programs: Sequence[Program], now: datetime, hours: int
) -> list[AirspaceBin]:
    """By trajectories, which follow any EDCT."""
    starts = bin_starts(now, hours)
    stays = sorted(_stays(area, levels, starts[-1] + BIN))
    entries = [stay for stay in stays if stay.is_entry]
    # An exit sorts before an entry of the same second.
    changes = sorted([(stay.entry, 1) for stay in stays] + [(stay.exit, -1) for stay in stays])
    times, occupancy = [time for time, _ in changes], [0, *accumulate(by for _, by in changes)]
    bins = []
    for start, limit in zip(starts, limits_by_bin(programs, starts), strict=True):
        end = start + BIN
        phases = sorted(stay.phase for stay in entries if start <= stay.entry < end)
        first = bisect_right(times, max(start, now))
        peak = max(occupancy[first : max(bisect_left(times, end), first) + 1])
        by_phase = {phase: phases.count(phase) for phase in dict.fromkeys(phases)}
        bins.append(AirspaceBin(start, end, len(phases), by_phase, peak, *limit))
    return bins


def _stays(area: BaseGeometry, levels: Levels, until: datetime) -> Iterator[_Stay]:
    reference, region, last_uid = current_reference(), Region(area), None
    in_time = Q(phase__in=AIRBORNE) | Q(etd_runway_utc__lt=until)
    flights = under_way(SwimFlight.objects.filter(IN_DEMAND, in_time))
    for batch in in_batches(list(flights.values_list("pk", flat=True))):
        for flight, entry, exit_ in Forecast(batch, reference).passages(region, levels):
            is_inside = entry == 0 and flight.phase in AIRBORNE
            is_entry = flight.flight_uid != last_uid and not is_inside
            last_uid = flight.flight_uid
            yield _Stay(time_at(flight, entry), time_at(flight, exit_), flight.phase, is_entry)
