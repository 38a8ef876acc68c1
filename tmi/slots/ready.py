"""The ready time that the pilot or the airline gave."""

from datetime import datetime, timedelta
from typing import NamedTuple

from flights.state import Flight
from flights.tracking import timetable

DAY = timedelta(days=1)
SHORTEST_TAXI = timedelta(minutes=3)


class Ready(NamedTuple):
    off_block: datetime
    takeoff: datetime  # After the usual taxi.
    soonest_takeoff: datetime

    def is_later_than(self, earlier: datetime | None) -> bool:
        """A filed time has no date, so the same time on another day is no news."""
        if earlier is None:
            return True
        return self.off_block > earlier and bool((self.off_block - earlier) % DAY)


def ready_time(flight: Flight) -> Ready | None:
    off_block = timetable.stated_off_block(flight) or timetable.filed_off_block(flight)
    if off_block is None and flight.fp_dept_minute is not None:
        # It is too far ahead to be meant, so it is yesterday's.
        midnight = flight.as_of_utc.replace(hour=0, minute=0, second=0)
        off_block = midnight - DAY + timedelta(minutes=flight.fp_dept_minute)
    if off_block is None:
        return None
    takeoff = off_block + timetable.taxi_out(flight)
    is_runway_time = takeoff in (flight.ertd_utc, flight.lrtd_utc)
    is_firm = is_runway_time or flight.tobt_utc or flight.ttot_utc
    return Ready(off_block, takeoff, takeoff if is_firm else off_block + SHORTEST_TAXI)
