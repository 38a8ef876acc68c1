"""Times as the hub keeps and writes them: UTC, in whole seconds."""

import time
from datetime import UTC, datetime, timedelta
from functools import lru_cache

EARLIEST_YEAR = 1990
LATEST_YEAR = 2100

_STEADY_FROM = datetime.now(UTC) - timedelta(seconds=time.monotonic())


def utc_now() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)


def steady_now() -> datetime:
    """For waiting: this process's start plus what has passed, so it is never set back."""
    return _STEADY_FROM + timedelta(seconds=time.monotonic())


def format_time(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


@lru_cache(maxsize=16384)  # The feed repeats each pilot's logon time in every snapshot.
def parse_time(text: str) -> datetime:
    """Read an ISO 8601 time with any offset or fraction. No offset means UTC."""
    try:
        moment = datetime.fromisoformat(text.strip().upper())
    except ValueError:
        raise ValueError("must be an ISO 8601 time, such as 2026-01-16T18:30:00Z") from None
    if not EARLIEST_YEAR <= moment.year <= LATEST_YEAR:
        raise ValueError(f"must be a time in the years {EARLIEST_YEAR} to {LATEST_YEAR}")
    if moment.tzinfo is None:
        return moment.replace(microsecond=0, tzinfo=UTC)
    return moment.astimezone(UTC).replace(microsecond=0)
