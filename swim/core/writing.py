"""The one way to change what the API serves: a change and its events commit together."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from swim.core import events, version, wakeup
from swim.core.locks import write_lock
from swim.core.models import HubState


class Write:
    """What one transaction has done."""

    def __init__(self, state: HubState) -> None:
        self.state = state
        self.events: list[events.NewEvent] = []
        self.changed = False  # Set it to retire cached replies. An event does so too.
        self.ends_cycle = False

    def next_version(self) -> int:
        """From the clock, so that a restored or new database repeats none."""
        return max(self.state.version + 1, time.time_ns() // 1000)

    def publish(self, event: events.NewEvent) -> None:
        self.events.append(event)


@contextmanager
def writing() -> Iterator[Write]:
    """Hold the write lock, then commit and tell every process. Do not nest it."""
    with write_lock():
        write = Write(HubState.read())
        yield write
        state = write.state
        changed = write.changed or bool(write.events)
        state.last_seq = events.append(write.events, after=state.last_seq)
        state.cycle += write.ends_cycle
        if changed:
            state.version = write.next_version()
        if changed or write.ends_cycle:
            state.save()
    if changed:
        version.announce()
    if write.events or write.ends_cycle:
        wakeup.wake_streams()
