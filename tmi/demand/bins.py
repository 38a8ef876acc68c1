"""The bins, the flights that count in them, and the rate that programs allow in each."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import Q

from flights.models.swim import ACTIVE
from tmi.models.programs import Program

BIN = timedelta(minutes=15)
BINS_AN_HOUR = 4
# A pilot may wait out a ground stop offline.
IN_DEMAND = ACTIVE & (Q(is_overdue=False) | Q(gs_held=True))


class Limit(NamedTuple):
    program_id: str | None = None
    program_rate: int | None = None
    capacity: float | None = None


def bin_start(time: datetime) -> datetime:
    return time.replace(minute=time.minute - time.minute % 15, second=0)


def bin_starts(now: datetime, hours: int) -> list[datetime]:
    return [bin_start(now) + BIN * step for step in range(hours * BINS_AN_HOUR)]


def limits_by_bin(programs: Sequence[Program], starts: Sequence[datetime]) -> Iterator[Limit]:
    """That of the strictest program in each."""
    capacities = {each: each.capacity for each in programs if not each.is_ground_stop}
    for start in starts:
        rates = {
            each.name: capacity.per_hour_at(start)
            for each, capacity in capacities.items()
            if covers_bin(each, start)
        }
        name = min(rates, key=rates.__getitem__, default=None)
        yield Limit(name, rates[name], rates[name] / BINS_AN_HOUR) if name else Limit()


def covers_bin(program: Program, start: datetime) -> bool:
    return program.start_time - BIN < start < program.end_time
