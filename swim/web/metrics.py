"""/metrics, for Prometheus. Any process answers for the whole hub."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from itertools import accumulate

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.crypto import constant_time_compare
from django.views.decorators.http import require_safe
from prometheus_client import generate_latest
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector

from apikeys.keys import presented_token
from flights.adl import ACTIVE
from flights.models import AdlFlight
from ingest.health import hub_health
from swim.stream.stats import stream_totals
from swim.web.server import request_counts

TEXT_FORMAT = "text/plain; version=0.0.4; charset=utf-8"
SIZE_QUERIES = {
    "postgresql": "SELECT pg_database_size(current_database())",
    "sqlite": "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size",
}


@require_safe
def metrics(request: HttpRequest) -> HttpResponse:
    """Behind a token, not an API key: a key cannot be checked while the database is away."""
    if not settings.SWIM_METRICS_TOKEN:
        raise Http404
    token = presented_token(request.headers.get("Authorization", ""), "")
    if not constant_time_compare(token, settings.SWIM_METRICS_TOKEN):
        text = "Send SWIM_METRICS_TOKEN as 'Authorization: Bearer <token>'.\n"
        return HttpResponse(text, "text/plain", 401, headers={"WWW-Authenticate": "Bearer"})
    return HttpResponse(generate_latest(HubCollector()), TEXT_FORMAT)


class HubCollector(Collector):
    """What cannot be known in an outage is left out, never given as zero."""

    def collect(self) -> Iterator[Metric]:
        yield from _health()
        yield from _requests()
        with suppress(DatabaseError):
            yield from _stream()
            yield from _storage()


def _health() -> Iterator[Metric]:
    checks = hub_health()["checks"]
    passing = GaugeMetricFamily(
        "swim_check_ok", "Whether a check of /health passes", None, ["check"]
    )
    for name, check in checks.items():
        passing.add_metric([name], check["status"] != "failing")
    yield passing
    feed, cycle = checks["feed"], checks["cycle"]
    if feed["updated_at"]:
        yield GaugeMetricFamily("swim_feed_age_seconds", "Newest snapshot", feed["age_seconds"])
        records = GaugeMetricFamily("swim_feed_records", "In that snapshot", labels=["kind"])
        for kind in ("pilots", "prefiles", "skipped_records"):
            records.add_metric([kind.removesuffix("_records")], feed[kind])
        yield records
    if cycle["ended_at"]:
        ended, seconds = datetime.fromisoformat(cycle["ended_at"]), cycle["duration_seconds"]
        yield GaugeMetricFamily("swim_cycle_end_timestamp_seconds", "Last cycle", ended.timestamp())
        yield GaugeMetricFamily("swim_cycle_duration_seconds", "Last cycle", seconds)


def _requests() -> Iterator[Metric]:
    counts = request_counts.totals()
    answered = CounterMetricFamily("swim_requests", "HTTP replies", labels=["kind", "status"])
    for name, count in sorted(counts.items()):
        if " status " in name:
            answered.add_metric(name.split(" status "), count)
    yield answered
    durations = HistogramMetricFamily(
        "swim_request_duration_seconds", "From the whole request to its reply", labels=["kind"]
    )
    bounds = [*map(str, request_counts.BOUNDS_SECONDS), "+Inf"]
    for kind in sorted({name.split()[0] for name in counts}):
        within = accumulate(counts[f"{kind} bucket {index}"] for index in range(len(bounds)))
        buckets = list(zip(bounds, within, strict=True))
        durations.add_metric([kind], buckets, counts[f"{kind} microseconds"] / 1e6)
    yield durations


def _stream() -> Iterator[Metric]:
    totals = stream_totals()
    sockets = GaugeMetricFamily("swim_sockets", "Open WebSockets", labels=["tier"])
    for tier, count in totals.connections_by_tier.items():
        sockets.add_metric([tier], count)
    yield sockets
    yield CounterMetricFamily("swim_events", "Events logged", totals.events_published)


def _storage() -> Iterator[Metric]:
    active = AdlFlight.objects.filter(ACTIVE).count()
    yield GaugeMetricFamily("swim_active_flights", "Active flights", active)
    with connection.cursor() as cursor:
        cursor.execute(SIZE_QUERIES[connection.vendor])
        yield GaugeMetricFamily("swim_database_bytes", "The database's size", cursor.fetchone()[0])
