"""The hub at a glance. Every operator sees it, so it names no key."""

from datetime import timedelta
from typing import Any, NamedTuple

from django.db.models import Count, Q

from apikeys.models import AuditEntry, KeyRequest
from apikeys.portal.usage import SPANS, usage
from flights.models.swim import ACTIVE, SwimFlight
from flights.state import AIRBORNE
from ingest.activity import last_reports
from ingest.health import hub_health
from swim.core.times import utc_now
from swim.stream.stats import stream_totals
from tmi.demand.airports import busiest_airports
from tmi.models import Program


class Tile(NamedTuple):
    title: str
    value: str
    note: str
    is_alarming: bool = False


def dashboard() -> dict[str, Any]:
    checks, now = hub_health()["checks"], utc_now()
    last_minute = AuditEntry.objects.filter(time__gte=now - timedelta(minutes=1)).count()
    return {
        "faults": [check["message"] for check in checks.values() if check["message"]],
        "tiles": [
            _feed(checks["feed"]),
            _cycle(checks["cycle"]),
            _flights(),
            _sockets(),
            Tile("Requests", f"{last_minute:,}", "in the last minute"),
        ],
        "sources": [(name, time, _age(now - time)) for name, time in last_reports().items()],
        "programs": Program.objects.live().defer("stored_allocation"),
        "busiest": busiest_airports(),
        "waiting": KeyRequest.objects.filter(status=KeyRequest.Status.PENDING).count(),
        "usage": usage(AuditEntry.objects.all(), SPANS["hour"]),
    }


def _feed(check: dict[str, Any]) -> Tile:
    if check["status"] == "off":
        return Tile("Feed age", "Off", "no feed is polled")
    seconds = check["age_seconds"]
    age = "None" if seconds is None else _age(timedelta(seconds=seconds))
    return Tile("Feed age", age, f"{check['pilots']:,} pilots", check["status"] == "failing")


def _cycle(check: dict[str, Any]) -> Tile:
    seconds = check["duration_seconds"]
    took = "None" if seconds is None else f"{seconds:.2f} s"
    return Tile("Cycle time", took, "of the last cycle", check["status"] == "failing")


def _flights() -> Tile:
    counts = SwimFlight.objects.filter(ACTIVE).aggregate(
        active=Count("pk"), airborne=Count("pk", filter=Q(phase__in=AIRBORNE))
    )
    return Tile("Flights", f"{counts['active']:,}", f"{counts['airborne']:,} in the air")


def _sockets() -> Tile:
    totals = stream_totals()
    return Tile("Sockets", f"{totals.connected_clients:,}", f"{totals.messages_sent:,} messages")


def _age(elapsed: timedelta) -> str:
    seconds = max(int(elapsed.total_seconds()), 0)
    for unit, length in (("d", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds // length} {unit}"
    return f"{seconds} s"
