"""The cluster opens these sockets at its start, so that their minute passes during other tests."""

from datetime import timedelta

import pytest

from swim.core.times import parse_time
from tests.stream.sockets import callsigns, push


@pytest.mark.cluster
def test_after_a_minute_an_idle_socket_works_and_a_paused_backlog_goes_on(cluster):
    idle, paused = cluster.waiting.idle, cluster.waiting.paused
    minute_ends = parse_time(idle.greeting["timestamp"]) + timedelta(seconds=59)
    while parse_time((beat := idle.next(heartbeats=True))["timestamp"]) < minute_ends:
        pass
    assert beat["type"] == "system.heartbeat"
    assert "seq" not in beat
    assert beat["data"]["connected_clients"] >= 2
    assert beat["data"]["uptime_seconds"] >= 59
    assert beat["data"]["seq"] >= idle.greeting["data"]["seq"]
    push(cluster, f"{cluster.waiting.airline}1")
    assert callsigns(idle.take(1)) == [f"{cluster.waiting.airline}1"]

    backlog = paused.take(cluster.waiting.backlog)
    assert [event["data"]["number"] for event in backlog] == list(range(len(backlog)))
    assert paused.ask("ping")["type"] == "pong"
