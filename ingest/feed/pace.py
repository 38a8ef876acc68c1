"""When to ask the feed next, so that a snapshot is fetched just after it is published.

All times are our own, in Unix seconds: the feed's clock only tells how far apart snapshots are.
The next snapshot is expected within a window, which is polled at each of its thirds. The third in
which it comes is the next window, until that is as narrow as the feed's jitter allows.
"""

from statistics import median

import msgspec

TICK_SECONDS = 1  # How often beat has us look whether a poll is due.
PACED_FROM_SECONDS = 3  # With a shorter interval, a poll at each is prompt enough.
USUAL_PERIOD = 15.0
TRIES = 3
NARROWEST = 0.22  # Of a period: three tries 1.1 s apart.
NUDGE = 0.027  # Of a period: 0.4 s.
DRIFT = 0.08  # The share of a nudge that is put down to the period's length.
LOST_EARLY, LOST_LATE = 5, 2  # After this many surprises in a row, the phase has changed.
GAPS_KEPT = 5


def is_paced(url: str | None, interval: float) -> bool:
    return url is not None and interval >= PACED_FROM_SECONDS


class Pace(msgspec.Struct, omit_defaults=True):
    due: float = 0.0
    period: float = 0.0
    opens: float = 0.0
    width: float = 0.0
    misses: int = 0  # Tries since the window opened.
    polled_at: float = 0.0
    surprises: int = 0  # In a row: negative if at the first try, and positive if after the last.
    gaps: tuple[float, ...] = ()

    def found(self, at: float, gap: float | None, interval: float) -> None:
        """A poll at `at` brought a snapshot that is dated `gap` after the last."""
        is_first = not self.period or self.misses > TRIES + 1
        is_retimed = self._learn_period(gap, interval)
        early, late = not self.misses, self.misses >= TRIES
        step = late - early
        self.surprises = self.surprises + step if self.surprises * step > 0 else step
        narrowest = self.period * NARROWEST
        if is_first or is_retimed or self.surprises <= -LOST_EARLY or at < self.opens:
            self._expect(at - self.period, at)
        elif self.width > narrowest * 1.01 or self.surprises >= LOST_LATE:
            self._expect(self.polled_at if self.misses else self.opens, at)
        else:
            nudge = (min(self.misses, TRIES) - 1) * NUDGE * self.period
            self.period = max(self.period + nudge * DRIFT, min(USUAL_PERIOD, interval) * 0.95)
            self.opens += self.period + nudge
            self.width = self.period * NARROWEST
        self.misses = 0
        self._plan(at, interval)

    def found_nothing(self, at: float, interval: float) -> None:
        # After our clock was set back the window lies far ahead, and no try would count as a miss.
        self.misses = TRIES + 2 if at < self.polled_at else self.misses + (at >= self._next_try())
        self._plan(at, interval)

    def failed(self, at: float, interval: float) -> None:
        self.misses = TRIES + 2
        self._plan(at, interval)

    def _learn_period(self, gap: float | None, interval: float) -> bool:
        """Say whether it has changed. A snapshot is dated in whole seconds, so only roughly."""
        # No shorter than usual, or a source that dates each answer anew would be asked ever faster.
        usual = min(USUAL_PERIOD, interval)
        self.period = self.period or usual
        if gap:
            self.gaps = (*self.gaps, max(gap, usual))[-GAPS_KEPT:]
        if len(self.gaps) < 3 or abs(median(self.gaps) - self.period) <= self.period / 4:
            return False
        self.period = median(self.gaps)
        return True

    def _expect(self, after: float, by: float) -> None:
        """This snapshot came between these times, so the next should a period later."""
        after = max(after, by - self.period)
        self.width = max(by - after, self.period * NARROWEST)
        self.opens = (after + by - self.width) / 2 + self.period
        self.surprises = 0

    def _next_try(self) -> float:
        if self.misses < TRIES:
            return self.opens + self.width * (self.misses + 1) / TRIES
        # One more, before the following snapshot replaces a late one.
        return self.polled_at + self.period / 2 if self.misses == TRIES else 0.0

    def _plan(self, at: float, interval: float) -> None:
        self.polled_at = at
        is_hopeful = self.period and self.misses <= TRIES
        self.due = min(at + interval, self._next_try()) if is_hopeful else at + interval
