"""The one poller: when a source is due, who asks it, and what a failure costs."""

import logging
import time
from abc import ABC, abstractmethod
from datetime import datetime
from typing import Any, Generic, Protocol, TypeVar

from flights.adl import Adl
from ingest.feed.faults import kind_of
from swim.core.fetch import FetchError
from swim.core.locks import alone, write_lock
from swim.core.times import utc_now
from tmi.settle import settling

logger = logging.getLogger(__name__)

MAX_FAULT = 200


class Row(Protocol):
    """What a source stores between polls, so that any process can poll it or tell how it is."""

    fault: Any  # Text.

    def save(self) -> None: ...


State = TypeVar("State", bound=Row)
News = TypeVar("News")


class Polled(ABC, Generic[State, News]):
    """What the poller needs. Only the feed implements it alone: any other is a `Source`."""

    name: str
    faults: tuple[type[Exception], ...] = (FetchError,)
    longest_pause: float  # Seconds.
    patience = 0.0  # It sleeps for a poll that is due within so many seconds.

    @abstractmethod
    def read_state(self) -> State: ...

    @abstractmethod
    def due(self, state: State) -> float | None:
        """In Unix seconds. None is at once."""

    @abstractmethod
    def ask(self, state: State, now: datetime) -> News:
        """Download and parse, outside the write lock. Raises one of `faults`."""

    @abstractmethod
    def receive(self, state: State, news: News | None, fault: str, now: datetime | None) -> bool:
        """Returns False if it had nothing to do, and so may be asked again."""

    def begin(self, state: State, now: datetime) -> None:
        """Just before it is asked."""


class Source(Polled[State, News]):
    """One whose news is committed with its state. When it fails, what we have of it stays."""

    title: str  # A fault is text that follows this.

    @property
    @abstractmethod
    def is_on(self) -> bool: ...

    @abstractmethod
    def plan(self, state: State, now: datetime) -> None:
        """Note on the state when the next poll is due."""

    @abstractmethod
    def commit(self, adl: Adl, state: State, news: News) -> str:
        """Returns what was wrong with any part of it."""

    def poll_if_due(self, now: datetime | None = None) -> None:
        if self.is_on:
            poll(self, now)

    def complaint(self, state: State) -> str | None:
        """For /health and the log."""
        return f"{self.title} {state.fault}" if state.fault else None

    def begin(self, state: State, now: datetime) -> None:
        self.plan(state, now)
        with write_lock():  # First, so that no failure later makes us ask too often.
            state.save()

    def receive(self, state: State, news: News | None, fault: str, now: datetime | None) -> bool:
        earlier = state.fault
        if news is None:
            state.fault = " ".join(fault.replace("\x00", "").split())[:MAX_FAULT]
            with write_lock():
                state.save()
        else:
            with settling(now) as adl:
                state.fault = self.commit(adl, state, news)
                state.save()
        if state.fault and kind_of(state.fault) != kind_of(earlier):
            logger.warning("%s. The hub keeps what it has, and retries.", self.complaint(state))
        return True


def poll(source: Polled[State, News], now: datetime | None = None) -> bool:
    """Ask it if it is due, and no one else is asking. Says whether anything came of it."""
    with alone(source.name) as is_alone:
        while is_alone:
            state = source.read_state()
            wait = _seconds_until(source, source.due(state), now)
            if wait > source.patience:
                break
            time.sleep(wait)
            asked_at = now or utc_now()
            source.begin(state, asked_at)
            try:
                news, fault = source.ask(state, asked_at), ""
            except source.faults as error:
                news, fault = None, str(error)
            if source.receive(state, news, fault, now):
                return True
    return False


# By source: a due time as it is stored, and the same by the monotonic clock.
_deadlines: dict[str, tuple[float, float]] = {}


def _seconds_until(source: Polled[State, News], due: float | None, now: datetime | None) -> float:
    """A stored time is the host's, so each process counts down to it by its monotonic clock."""
    left = 0 if due is None else due - (now.timestamp() if now else time.time())
    if due is None or not 0 < left <= source.longest_pause:  # Any further, and it was set back.
        return 0
    if source.name not in _deadlines or _deadlines[source.name][0] != due:
        _deadlines[source.name] = due, time.monotonic() + left
    return max(min(left, _deadlines[source.name][1] - time.monotonic()), 0)
