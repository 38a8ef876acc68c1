"""Keep the log readable in an outage, when every request and task fails for the same reason."""

import logging
import time
from collections import Counter
from copy import copy
from typing import TextIO

import redis
from celery.beat import SchedulingError
from django.db import InterfaceError, OperationalError
from kombu.exceptions import OperationalError as BrokerError

OUTAGES = (
    *(OperationalError, InterfaceError),
    *(redis.ConnectionError, redis.TimeoutError, BrokerError, SchedulingError),
)
QUIET_SECONDS = 30


class ConsoleHandler(logging.StreamHandler[TextIO]):
    """A record of an outage becomes one line, and its repeats are counted for a while."""

    def __init__(self) -> None:
        super().__init__()
        self._quiet_until: dict[tuple[str, int], float] = {}
        self._repeats: Counter[tuple[str, int]] = Counter()

    def emit(self, record: logging.LogRecord) -> None:
        raised = record.exc_info[1] if record.exc_info else None
        named = record.args if isinstance(record.args, tuple) else ()
        cause = next((each for each in (raised, *named) if isinstance(each, OUTAGES)), None)
        if cause is None:
            super().emit(record)
            return
        origin, now = (record.pathname, record.lineno), time.monotonic()
        if now < self._quiet_until.get(origin, 0):
            self._repeats[origin] += 1
            return
        self._quiet_until[origin] = now + QUIET_SECONDS
        line, reason = (str(text).partition("\n")[0] for text in (record.getMessage(), cause))
        if reason not in line:
            line += f": {reason}"
        if repeats := self._repeats.pop(origin, 0):
            line += f" ({repeats:,} more since the last such line)"
        brief = copy(record)
        brief.msg, brief.args, brief.exc_info, brief.exc_text = line, None, None, None
        super().emit(brief)
