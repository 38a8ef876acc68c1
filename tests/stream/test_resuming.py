import random
from contextlib import suppress

from websockets.exceptions import ConnectionClosed

from tests.stream.sockets import (
    Socket,
    callsigns,
    in_shell,
    last_seq,
    new_airline,
    only,
    publish_many,
    push,
    seqs,
)
from tests.support.hubs import EmbeddedHub

RESTORE_AN_OLD_COPY = """
from swim.core.locks import write_lock
with write_lock():
    Event.objects.all().delete()
    HubState.objects.update(last_seq=7)
"""


def test_missed_events_come_exactly_as_first_sent_and_then_live_ones(hub, airline):
    since = hub.api.get("/flights").json()["meta"]["seq"]
    with Socket(hub) as first, Socket(hub, server=-1) as second:
        first.subscribe("flight.created", filters=only(airline))
        push(hub, f"{airline}1")
        first.next()
        reply = second.subscribe("flight.created", filters=only(airline), since=str(since))
        assert reply["recovered"] is reply["data"]["recovered"] is True
        second.next()
        assert second.text == first.text
        push(hub, f"{airline}2")
        assert callsigns(second.through(last_seq(hub))) == [f"{airline}2"]


def test_the_first_subscribe_starts_at_the_greeting(embedded, airline):
    push(embedded, f"{airline}1")
    with Socket(embedded) as socket:
        push(embedded, f"{airline}2")
        assert socket.through(last_seq(embedded)) == []
        reply = socket.subscribe("flight.created", filters=only(airline))
        assert reply["data"]["seq"] == socket.greeting["data"]["seq"]
        assert callsigns(socket.through(last_seq(embedded))) == [f"{airline}2"]


def test_a_second_since_sends_only_what_the_socket_lacks(embedded, airline):
    other, since = new_airline(), last_seq(embedded)
    push(embedded, f"{airline}1", f"{other}1")
    with Socket(embedded) as socket:
        socket.subscribe("flight.created", filters=only(airline))
        push(embedded, f"{airline}2", f"{other}2")
        assert callsigns(socket.take(1)) == [f"{airline}2"]
        both = {"callsign_prefix": [airline, other]}
        assert socket.subscribe("flight.created", filters=both, since=since)["recovered"]
        missed = callsigns(socket.through(last_seq(embedded)))
        assert missed == [f"{airline}1", f"{other}1", f"{other}2"]
        socket.subscribe("flight.created", since=since)
        assert socket.through(last_seq(embedded)) == []


def test_a_since_ahead_of_the_log_is_not_recovered_and_hides_nothing(embedded, airline):
    with Socket(embedded) as socket:
        ahead = last_seq(embedded) + 1000
        reply = socket.subscribe("flight.created", filters=only(airline), since=ahead)
        assert reply["recovered"] is False
        push(embedded, f"{airline}1")
        assert callsigns(socket.take(1)) == [f"{airline}1"]


def test_a_narrow_filter_still_learns_where_to_resume(embedded, airline):
    with Socket(embedded) as socket:
        socket.subscribe("flight.*", filters=only(airline))
        push(embedded, f"{new_airline()}1")
        assert socket.through(last_seq(embedded)) == []
        assert socket.ask("status")["data"]["seq"] > socket.greeting["data"]["seq"]


def test_a_log_that_has_lost_events_says_so(tmp_path, airline):
    models = "from swim.core.models import Event, HubState\n"
    with EmbeddedHub(tmp_path) as hub:
        publish_many(hub, airline, 20_000)
        with Socket(hub) as overtaken:
            assert overtaken.subscribe("flight.updated", since=0)["recovered"]
            in_shell(hub, models + "Event.objects.filter(seq__lte=19_990).delete()")
            (*events, error), code = overtaken.rest()
        assert seqs(events) == list(range(1, len(events) + 1))
        assert (error["code"], code) == ("LOG_GAP", 4005)

        for since, recovered in (19_990, True), (19_989, False):
            with Socket(hub) as socket:
                assert socket.subscribe("flight.updated", since=since)["recovered"] is recovered
                assert seqs(socket.through(20_000)) == list(range(19_991, 20_001))

        with Socket(hub) as socket:
            socket.subscribe("flight.created")
            in_shell(hub, models + RESTORE_AN_OLD_COPY)
            assert socket.refusal() == ("LOG_GAP", 4005)
        with Socket(hub) as socket:
            assert socket.subscribe("flight.created", since=20_000)["recovered"] is False
            push(hub, f"{airline}1")
            assert seqs(socket.take(1)) == [8]


def test_drops_kills_and_restarts_lose_and_repeat_nothing(hub, airline):
    chance = random.Random(4)
    api = hub.client(server=-1)
    pushed, received, since = [], [], last_seq(hub)

    def push_some():
        new = [f"{airline}{len(pushed) + n}" for n in range(chance.randint(1, 20))]
        push(hub, *new, api=api)
        pushed.extend(new)

    def resume(server):
        socket = Socket(hub, server=server)
        seq = received[-1]["seq"] if received else since
        assert socket.subscribe("flight.created", filters=only(airline), since=seq)["recovered"]
        return socket

    for turn in range(24):
        push_some()
        with resume(0 if turn == 8 else chance.randrange(len(hub.servers))) as socket:
            push_some()
            if turn == 8:
                hub.servers[0].kill()
                with suppress(ConnectionClosed):
                    while True:
                        received.append(socket.next())
                hub.servers[0].start()
            elif turn == 16 and hasattr(hub, "redis"):
                hub.redis.kill()
                try:
                    push_some()
                    received += socket.take(len(pushed) - len(received))
                finally:
                    hub.redis.start()
                push_some()
                received += socket.take(len(pushed) - len(received))
            else:
                received += socket.take(chance.randint(0, len(pushed) - len(received)))
    with resume(0) as socket:
        received += socket.through(last_seq(hub))
    assert callsigns(received) == pushed
    assert seqs(received) == sorted(set(seqs(received)))


def test_stopping_the_server_invites_a_reconnect(hub):
    with Socket(hub) as socket:
        try:
            hub.servers[0].stop()
            _, code = socket.rest()
        finally:
            hub.servers[0].start()
    assert code in (4003, None)
    assert "Traceback" not in hub.servers[0].output
