"""Read the event log in pages that are ready to filter and send."""

from collections import deque
from collections.abc import Mapping, Sequence
from itertools import compress, islice
from typing import NamedTuple

import numpy as np

from swim.core import events
from swim.core.models import Event, HubState
from swim.stream.filters import Filters, Mask, Subjects
from swim.stream.messages import Batch, batch, frame, unframed
from swim.stream.subscriptions import Subscription, types_of
from swim.stream.threads import SharedRead, Thread

PAGE_EVENTS = 500
RECENT_EVENTS = 2000
NEVER = 2**62


class Entry(NamedTuple):
    seq: int
    type: str
    frame: bytes
    subject: events.Subject

    def as_logged(self) -> events.LoggedEvent:
        return events.LoggedEvent(self.seq, self.type, unframed(self.frame).decode(), self.subject)


class Extent(NamedTuple):
    """The log holds the events after `start`, up to and including `end`."""

    start: int
    end: int


class Page:
    """Consecutive events, at least one."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self.entries = entries
        self.start, self.end = entries[0].seq - 1, entries[-1].seq
        self.seqs = np.arange(self.start + 1, self.end + 1)
        self.types = {entry.type for entry in entries}
        self._subjects = Subjects([entry.subject for entry in entries])

    def matching(self, starts: Mapping[str, int], filters: Filters) -> Mask:
        """The events that pass the filters and come after their type's start."""
        mask: Mask = self.seqs > [starts.get(entry.type, NEVER) for entry in self.entries]
        return mask & self._subjects.matching(filters)

    def batch(self, mask: Mask) -> Batch:
        return batch([entry.frame for entry in compress(self.entries, mask.tolist())])

    def batch_for(self, subscription: Subscription) -> Batch:
        starts = dict.fromkeys(types_of(subscription.channels), self.start)
        return self.batch(self.matching(starts, subscription.filters))


def read_page(after: int) -> Page | None:
    """None if the log does not hold the very next event."""
    entries = [
        Entry(seq, type_, frame(text.encode()), subject)
        for due, (seq, type_, text, subject) in enumerate(
            events.read_after(after, PAGE_EVENTS), start=after + 1
        )
        if seq == due
    ]
    return Page(entries) if entries else None


def read_extent() -> Extent:
    end = HubState.read().last_seq
    oldest = Event.objects.order_by("seq").values_list("seq", flat=True).first()
    return Extent(end if oldest is None else min(oldest - 1, end), end)


class Log:
    """The log as far as this process has published it, with the newest events in memory."""

    def __init__(self) -> None:
        self.head = 0
        self._recent: deque[Entry] = deque(maxlen=RECENT_EVENTS)
        self._thread = Thread("backlog")
        self.extent = SharedRead(self._thread, read_extent)

    def restart_at(self, seq: int) -> None:
        self.head = seq
        self._recent.clear()

    def advance(self, page: Page) -> None:
        self.head = page.end
        self._recent.extend(page.entries)

    async def page_after(self, seq: int) -> Page | None:
        skipped = len(self._recent) - (self.head - seq)
        if skipped < 0:
            return await self._thread.run(read_page, seq)
        return Page(list(islice(self._recent, skipped, skipped + PAGE_EVENTS)))
