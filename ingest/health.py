"""How the hub is, as any of its processes can tell."""

import logging
from datetime import datetime
from typing import Any, Literal

import msgspec
from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection
from redis import RedisError

from flights.merge import FUTURE_LIMIT
from flights.reference.current import current_reference
from flights.reference.download import download_failures
from flights.reference.navigation.health import NavigationCheck, navigation_check
from ingest.feed.faults import STALLED_AFTER
from ingest.models import FeedState
from ingest.sources.ecfmp import Ecfmp
from ingest.sources.hoppie import Hoppie
from swim.core.counters import RedisCounters, counters
from swim.core.times import utc_now

logger = logging.getLogger(__name__)

MISSED_CYCLES = 3
MAX_NAMED = 20


class HealthCheck(msgspec.Struct, kw_only=True):
    status: Literal["ok", "failing", "off"]
    message: str | None


class DatabaseCheck(HealthCheck):
    engine: str


class FeedCheck(HealthCheck):
    traffic: Literal["live", "generated", "replay"]
    updated_at: datetime | None
    age_seconds: int | None
    pilots: int
    prefiles: int
    skipped_records: int


class CycleCheck(HealthCheck):
    ended_at: datetime | None
    duration_seconds: float | None


class RecordsCheck(HealthCheck):
    """The flights and programs that the last cycle failed on. All others were served."""

    set_aside: int


class EcfmpCheck(HealthCheck):
    updated_at: datetime | None


class HealthChecks(msgspec.Struct, omit_defaults=True):
    database: DatabaseCheck
    feed: FeedCheck
    cycle: CycleCheck
    reference: HealthCheck
    redis: HealthCheck | None = None
    records: RecordsCheck | None = None
    hoppie: HealthCheck | None = None
    navigation: NavigationCheck | None = None
    ecfmp: EcfmpCheck | None = None


class Health(msgspec.Struct):
    status: Literal["healthy", "degraded", "unhealthy"]
    checks: HealthChecks


def hub_health() -> dict[str, Any]:
    """The reply of /health. Unhealthy means that reads fail; degraded, that they may be stale."""
    try:
        feed, outage = FeedState.read(), None
    except DatabaseError as error:
        # Anyone may ask, and the error names hosts and users, so it goes to the log alone.
        logger.warning("The database is unavailable: %s", error)
        feed, outage = FeedState(), "The database is unavailable"
    now = utc_now()
    checks = HealthChecks(
        DatabaseCheck(connection.vendor, **_verdict(outage)),
        _feed(feed, now, outage),
        CycleCheck(
            feed.cycle_ended_at, feed.cycle_seconds, **_verdict(outage or _cycle_fault(feed, now))
        ),
        _reference(),
        _redis(),
        None if outage else _records(feed),
        None if outage else _hoppie(),
        navigation_check(current_reference().navigation, now.date()),
        None if outage else _ecfmp(),
    )
    failing = any(check and check.status == "failing" for check in msgspec.structs.astuple(checks))
    health = Health("unhealthy" if outage else "degraded" if failing else "healthy", checks)
    reply: dict[str, Any] = msgspec.to_builtins(health)
    return reply


def _verdict(fault: str | None) -> dict[str, Any]:
    return {"status": "failing" if fault else "ok", "message": fault or None}


def _is_overdue(moment: datetime, now: datetime) -> bool:
    patience: float = MISSED_CYCLES * settings.SWIM_FEED_INTERVAL
    return (now - moment).total_seconds() > max(patience, STALLED_AFTER.total_seconds())


def _feed(feed: FeedState, now: datetime, outage: str | None) -> FeedCheck:
    time = feed.snapshot_time
    age = None if time is None else max(0, int((now - time).total_seconds()))
    if settings.SWIM_FEED_URL is None:
        verdict: dict[str, Any] = {"status": "off", "message": None}
    elif outage or feed.fault:
        verdict = _verdict(outage or f"The feed {feed.fault}")
    elif time is None:
        verdict = _verdict("No snapshot has arrived yet")
    elif time > now + FUTURE_LIMIT:
        verdict = _verdict(
            f"This machine's clock is {(time - now).total_seconds():.0f} s behind the feed's"
        )
    else:
        verdict = _verdict(
            f"The newest snapshot is {age} s old" if _is_overdue(time, now) else None
        )
    traffic: Any = settings.SWIM_TRAFFIC
    return FeedCheck(traffic, time, age, feed.pilots, feed.prefiles, feed.skipped, **verdict)


def _cycle_fault(feed: FeedState, now: datetime) -> str | None:
    if feed.cycle_ended_at is None:
        return "No cycle has ended yet"
    if _is_overdue(*sorted([feed.cycle_ended_at, now])):  # The clock may have been set back since.
        return "No cycle has ended lately: see that the worker and beat run, and read their log"
    return None


def _reference() -> HealthCheck:
    problems = current_reference().problems
    # An old file that could not be refreshed still serves.
    message = "; ".join(problems + download_failures()) or None
    return HealthCheck(status="failing" if problems else "ok", message=message)


def _records(feed: FeedState) -> RecordsCheck:
    named = "; ".join(feed.set_aside[:MAX_NAMED])
    return RecordsCheck(len(feed.set_aside), **_verdict(named and f"The {named}. See the log."))


def _hoppie() -> HealthCheck | None:
    source = Hoppie()
    return HealthCheck(**_verdict(source.complaint(source.read_state()))) if source.is_on else None


def _ecfmp() -> EcfmpCheck | None:
    if not (source := Ecfmp()).is_on:
        return None
    state = source.read_state()
    return EcfmpCheck(state.updated_at, **_verdict(source.complaint(state)))


def _redis() -> HealthCheck | None:
    shared = counters()
    if not isinstance(shared, RedisCounters):
        return None
    try:
        shared.client.ping()
    except RedisError:
        return HealthCheck(**_verdict("Redis does not answer"))
    return HealthCheck(**_verdict(None))
