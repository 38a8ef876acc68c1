"""Which events a socket is still owed, so that `since` misses none and repeats none."""

from collections.abc import Mapping, Set
from typing import NamedTuple

from swim.stream.filters import Filters, Mask
from swim.stream.log import Page

MAX_REMEMBERED = 32


class Stretch(NamedTuple):
    """What an earlier subscription of the socket has sent."""

    starts: Mapping[str, int]
    filters: Filters
    end: int


class Progress:
    def __init__(self, seq: int) -> None:
        self.seq = seq  # Nothing up to here is owed, so it is the place to resume from.
        self.floor = 0  # What was sent up to here is forgotten, so it cannot be replayed.
        self._starts: dict[str, int] = {}
        self._filters = Filters()
        self._has_sent = False
        self._earlier: list[Stretch] = []
        self._plain_from = seq

    @property
    def wants_events(self) -> bool:
        return bool(self._starts)

    def change(self, types: Set[str], filters: Filters, asked: Mapping[str, int]) -> None:
        """Follow `types`: those in `asked` from no later than that, the others as they were."""
        if self._has_sent:
            self._earlier.append(Stretch(self._starts, self._filters, self.seq))
            if len(self._earlier) > MAX_REMEMBERED:
                self.floor = max(self.floor, self._earlier.pop(0).end)
        starts = {name: max(seq, self.seq) for name, seq in self._starts.items() if name in types}
        starts |= {name: min(seq, starts.get(name, seq)) for name, seq in asked.items()}
        self._plain_from = max(self._plain_from, self.seq, *starts.values())
        self._starts, self._filters, self._has_sent = starts, filters, False
        self.seq = min(starts.values(), default=self.seq)

    def is_plain(self, page: Page) -> bool:
        """Whether it is owed just what any socket with its subscription is."""
        return self._plain_from <= self.seq == page.start

    def owed(self, page: Page) -> Mask:
        mask = page.matching(self._starts, self._filters) & (page.seqs > self.seq)
        for starts, filters, end in self._earlier:
            if end > page.start:
                mask &= ~(page.matching(starts, filters) & (page.seqs <= end))
        return mask

    def advance(self, seq: int, has_sent: bool) -> None:
        self.seq = max(self.seq, seq)
        self._has_sent |= has_sent
