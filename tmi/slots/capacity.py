"""The two shapes of capacity: slots at a rate, and a least gap between flights."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

SECOND, MINUTE = timedelta(seconds=1), timedelta(minutes=1)
HOUR_S = 3600


class Rate(NamedTuple):
    """Slots 3600/rate seconds apart, numbered from 1. They run on until the rate of `then`."""

    start: datetime
    per_hour: int
    then: "Rate | None" = None

    def first_free(self, earliest: datetime, taken: Sequence[datetime]) -> datetime:
        """`taken` is sorted, and holds slots of this rate only, each once."""
        first = self.number(earliest)
        offset = bisect_left(taken, self._time(first))
        # Taken slots match the numbers one for one up to the first gap, so it can be bisected.
        run = bisect_left(
            range(len(taken) - offset),
            True,
            key=lambda step: taken[offset + step] != self._time(first + step),
        )
        return self._time(first + run)

    def first_release(self, earliest: datetime, taken: Sequence[datetime]) -> datetime:
        return self.first_free(earliest, taken)

    def number(self, time: datetime) -> int:
        """The first slot that is not before this time."""
        if self.then and time > self.then.start:
            return self._count_before(self.then.start) + self.then.number(time)
        return self._count_before(time) + 1

    def has_slot(self, time: datetime) -> bool:
        return self._time(self.number(time)) == time

    def per_hour_at(self, time: datetime) -> int:
        if self.then and time >= self.then.start:
            return self.then.per_hour_at(time)
        return self.per_hour

    def gap_at(self, time: datetime) -> timedelta:
        return SECOND * (HOUR_S // self.per_hour_at(time))

    def _count_before(self, time: datetime) -> int:
        elapsed_s = max((time - self.start) // SECOND, 0)
        return -(-elapsed_s * self.per_hour // HOUR_S)

    def _time(self, number: int) -> datetime:
        if self.then and number > (own := self._count_before(self.then.start)):
            return self.then._time(number - own)
        return self.start + SECOND * ((number - 1) * HOUR_S // self.per_hour)


class Trail(NamedTuple):
    """Any time will do that is `gap` clear of all others, so a lone flight never waits."""

    gap: timedelta

    def first_free(self, earliest: datetime, taken: Sequence[datetime]) -> datetime:
        time, gap = earliest, self.gap
        for other in taken[bisect_right(taken, earliest - gap) :]:
            if other - time >= gap:
                break
            time = other + gap
        return time

    def first_release(self, earliest: datetime, taken: Sequence[datetime]) -> datetime:
        """A whole minute, for an EDCT that was rounded afterwards would not keep the gap."""
        time = self.first_free(minute_up(earliest), taken)
        while time.second:
            time = self.first_free(minute_up(time), taken)
        return time

    def number(self, time: datetime) -> None:
        return None

    def has_slot(self, time: datetime) -> bool:
        return True

    def per_hour_at(self, time: datetime) -> int:
        return SECOND * HOUR_S // self.gap

    def gap_at(self, time: datetime) -> timedelta:
        return self.gap


Capacity = Rate | Trail


def minute_up(time: datetime) -> datetime:
    return time.replace(second=0) + MINUTE if time.second else time
