"""The data's version, as this process knows it. It keys every cached reply."""

import time
from typing import NamedTuple

from django.http import HttpRequest

from swim.core.counters import counters
from swim.core.models import HubState

CHECK_SECONDS = 1.0
MARK_SEEN = "swim.mark"  # In `request.META`, if counting the request has brought it.


class _Known(NamedTuple):
    version: int
    checked_at: float
    marks: tuple[object, object]


_known = _Known(0, 0.0, (None, None))
_own_mark = object()


def current(request: HttpRequest) -> int:
    """No SQL, unless a writer has left a mark or a second has passed."""
    global _known
    # The marks are read before the version, so a write in between is seen on the next call.
    shared_mark = request.META.get(MARK_SEEN) or counters().last_mark()
    known, marks, now = _known, (_own_mark, shared_mark), time.monotonic()
    if marks != known.marks or now - known.checked_at > CHECK_SECONDS:
        known = _known = _Known(HubState.read().version, now, marks)
    return known.version


def announce() -> None:
    global _own_mark
    _own_mark = object()
    counters().mark()
