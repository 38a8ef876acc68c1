"""Set aside a flight or program that fails, so that the write goes on for all the others."""

import logging
from collections.abc import Callable, Sequence
from typing import TypeVar

import msgspec
from django.db import InterfaceError, OperationalError

logger = logging.getLogger(__name__)

T = TypeVar("T")

OUTAGES = (OperationalError, InterfaceError)  # No record's fault, so they end the write.
MAX_TRACEBACKS = 20  # In one write.
MAX_REMEMBERED = 10_000


class SetAside(msgspec.Struct, frozen=True):
    """`name` is a callsign or a program's id, and it could not be `step`: "stored", say."""

    kind: str
    name: str
    step: str

    def __str__(self) -> str:
        return f"{self.kind} {self.name} could not be {self.step}"


_logged: set[SetAside] = set()


class Failures(list[SetAside]):
    def note(self, failure: SetAside, error: Exception) -> None:
        """It will fail again in every cycle, so a process logs it once."""
        if isinstance(error, OUTAGES):
            raise error
        self.append(failure)
        if failure not in _logged and len(self) <= MAX_TRACEBACKS:
            if len(_logged) >= MAX_REMEMBERED:
                _logged.clear()
            _logged.add(failure)
            logger.error("The %s", failure, exc_info=error)


def in_halves(
    work: Callable[[Sequence[T]], object], items: Sequence[T]
) -> list[tuple[T, Exception]]:
    """Do a batch's work, and find by halving the items for which it fails.

    `work` must be safe to repeat after it has failed. If it fails with no items at all, the
    fault is not in them, and is raised.
    """
    return _failing(work, items, is_whole=True)


def _failing(
    work: Callable[[Sequence[T]], object], part: Sequence[T], *, is_whole: bool = False
) -> list[tuple[T, Exception]]:
    """No closure: one that calls itself would keep the whole batch until the collector runs."""
    try:
        work(part)
    except OUTAGES:
        raise
    except Exception as error:
        if is_whole:
            work([])
        if len(part) == 1:
            return [(part[0], error)]
    else:
        return []
    middle = len(part) // 2
    return _failing(work, part[:middle]) + _failing(work, part[middle:])
