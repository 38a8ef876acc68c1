"""The two shapes of capacity: slots at a rate, and a least gap between flights."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

SECOND = timedelta(seconds=1)
HOUR_S = 3600


class Rate(NamedTuple):
    """Slots 3600/rate seconds apart, numbered from 1. They run on without end."""

    start: datetime
    per_hour: int

    def first_free(self, earliest: datetime, taken: Sequence[datetime]) -> datetime:
        """`taken` is sorted, and holds slots of this rate only."""
        first = self.number(earliest)
        offset = bisect_left(taken, self._time(first))
        # Taken slots match the numbers one for one up to the first gap, so it can be bisected.
        run = bisect_left(
            range(len(taken) - offset),
            True,
            key=lambda step: taken[offset + step] != self._time(first + step),
        )
        return self._time(first + run)

    def number(self, time: datetime) -> int:
        """The first slot that is not before this time."""
        elapsed_s = max((time - self.start) // SECOND, 0)
        return -(-elapsed_s * self.per_hour // HOUR_S) + 1

    def _time(self, number: int) -> datetime:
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

    def number(self, time: datetime) -> None:
        return None


Capacity = Rate | Trail
