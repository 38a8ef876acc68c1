"""Readers that stall or are slow. These pin what `Wire` assumes of Daphne and Twisted."""

import psutil

from tests.stream.sockets import Socket, last_seq, only, publish_many, push

EVENTS = 30_000  # 30 MB, several times what may wait for a reader.


def numbers(events):
    return [event["data"]["number"] for event in events]


def test_stalled_readers_are_cut_off_cost_no_memory_and_resume(hub, airline):
    server = psutil.Process(hub.servers[0].child.pid)
    with Socket(hub) as healthy:
        healthy.subscribe("flight.updated", filters=only(f"{airline}00"))
        publish_many(hub, airline, 5000)
        assert len(healthy.through(last_seq(hub))) == 50
        stalled = [Socket(hub) for _ in range(10)]
        for socket in stalled:
            socket.subscribe("flight.updated", filters=only(airline))
        memory = server.memory_info().rss
        publish_many(hub, airline, EVENTS)
        assert numbers(healthy.through(last_seq(hub))) == list(range(0, EVENTS, 100))
        # Unchecked, they would hold 300 MB.
        assert server.memory_info().rss - memory < 30 * 2**20

    for socket in stalled:
        with socket:
            messages, code = socket.rest()
        assert code in (4004, None)
    events = [message for message in messages if "seq" in message]
    assert 0 < len(events) < EVENTS

    with Socket(hub) as socket:
        socket.subscribe(
            "flight.updated", "flight.created", filters=only(airline), since=events[-1]["seq"]
        )
        push(hub, f"{airline}1")  # It comes live while the backlog waits for the reader.
        *missed, live = socket.take(EVENTS - len(events) + 1)
        assert server.memory_info().rss - memory < 30 * 2**20
    assert numbers(events + missed) == list(range(EVENTS))
    assert live["type"] == "flight.created"
