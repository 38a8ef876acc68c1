"""The stream's totals over all processes."""

from collections import Counter
from collections.abc import Iterable, Mapping

import msgspec

from apikeys.tiers import TIERS
from swim.core.models import HubState
from swim.stream.socket_counts import socket_counts


class StreamTotals(msgspec.Struct):
    """`messages_sent` counts from each running process's start, so it falls when one ends."""

    connected_clients: int
    connections_by_tier: dict[str, int]
    messages_sent: int
    events_published: int
    uptime_seconds: int
    subscriptions: dict[str, int]


def stream_totals() -> StreamTotals:
    """Asks Redis and the database. While Redis is away, it counts this process alone."""
    reports = socket_counts.everyone()
    tiers = _summed(report.tiers for report in reports)
    return StreamTotals(
        connected_clients=sum(tiers.values()),
        connections_by_tier=dict.fromkeys(TIERS, 0) | tiers,
        messages_sent=sum(report.messages_sent for report in reports),
        events_published=HubState.read().last_seq,
        uptime_seconds=max(report.uptime_seconds for report in reports),
        subscriptions=_summed(report.subscriptions for report in reports),
    )


def _summed(counts: Iterable[Mapping[str, int]]) -> dict[str, int]:
    return dict(sorted(sum(map(Counter, counts), Counter[str]()).items()))
