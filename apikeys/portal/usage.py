"""Requests over time, from the audit log."""

import json
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils import timezone

from apikeys.models import FAILED, AuditEntry


class Span(NamedTuple):
    title: str
    bins: int
    step: timedelta
    label_format: str


SPANS = {
    "hour": Span("Last hour", 30, timedelta(minutes=2), "%H:%MZ"),
    "day": Span("Last 24 hours", 24, timedelta(hours=1), "%H:%MZ"),
    "fortnight": Span("Last 14 days", 14, timedelta(days=1), "%d %b"),
}
TICKS = {"color": "#7b8494", "precision": 0, "maxTicksLimit": 8}  # Legible on light and dark.
CHART_OPTIONS = {
    "color": TICKS["color"],
    "animation": False,
    "maintainAspectRatio": False,
    "interaction": {"mode": "index", "intersect": False},
    "plugins": {"legend": {"align": "end", "labels": {"boxWidth": 12}}},
    "scales": {
        "x": {"stacked": True, "grid": {"display": False}, "ticks": TICKS},
        "y": {"stacked": True, "ticks": TICKS},
    },
}


class Usage(NamedTuple):
    span: Span
    requests: int
    errors: int
    chart: str
    options: str = json.dumps(CHART_OPTIONS)


def usage(entries: QuerySet[AuditEntry], span: Span) -> Usage:
    now = timezone.now()
    newest = now - (now - datetime.fromtimestamp(0, UTC)) % span.step
    starts = [newest - span.step * back for back in reversed(range(span.bins))]
    # A count for each bin reads only an index. Grouping would read every row.
    bins = [entries.filter(time__gte=start, time__lt=start + span.step) for start in starts]
    errors = [each.filter(FAILED).count() for each in bins]
    totals = [each.count() for each in bins]
    answered = [total - failed for total, failed in zip(totals, errors, strict=True)]
    chart = {
        "labels": [start.strftime(span.label_format) for start in starts],
        "datasets": [
            {"label": "Answered", "data": answered, "backgroundColor": "var(--color-primary-500)"},
            {"label": "Errors", "data": errors, "backgroundColor": "#ef4444"},
        ],
    }
    return Usage(span, sum(totals), sum(errors), json.dumps(chart))
