import json
from datetime import timedelta

import pytest

from swim.core.times import format_time, utc_now
from tests.stream.sockets import Socket, callsigns, last_seq, only, push, seqs
from tests.support.processes import wait_until

BOX = {"north": 50, "south": 40, "east": -70, "west": -80}


@pytest.fixture
def socket(embedded):
    with Socket(embedded) as socket:
        yield socket


def subscribing(**fields):
    return json.dumps({"action": "subscribe", "channels": ["tmi.*"], **fields})


def test_the_greeting_and_status_describe_the_socket(embedded, airline):
    push(embedded, f"{airline}1")
    with Socket(embedded, path="/api/swim/v1/ws/") as socket:
        greeting = socket.greeting["data"]
        assert socket.greeting["type"] == "connected"
        assert set(greeting) == {"client_id", "server_time", "version", "seq"}
        assert greeting["seq"] == embedded.api.get("/flights").json()["meta"]["seq"]
        socket.subscribe("tmi.issued", filters={})
        status = socket.ask("status")["data"]
    assert status["client_id"] == greeting["client_id"]
    assert status["subscriptions"] == {"channels": ["tmi.issued"], "filters": {}}
    assert status["messages_sent"] >= 2


def test_channels_accumulate_and_filters_merge(socket):
    socket.subscribe("tmi.", filters={"airports": [" jfk", "KJFK"], "artccs": ["kzny"]})
    filters = {"artccs": None, "callsign_prefix": ["ual*"], "bbox": BOX | {"north": "50"}}
    reply = socket.subscribe(" Flight.Position", "tmi.*", filters=filters)
    expected = {
        "channels": ["tmi.*", "flight.positions"],
        "filters": {"airports": ["KJFK"], "callsign_prefix": ["UAL"], "bbox": BOX},
    }
    assert expected.items() <= reply.items()
    assert expected.items() <= reply["data"].items()
    assert "seq" not in reply


def test_unsubscribing(socket, airline):
    socket.subscribe("oooi.*", "tmi.issued", filters=only(airline))
    reply = socket.ask("unsubscribe", channels=["oooi.out", "tmi.*"])
    assert reply["channels"] == reply["data"]["channels"] == ["oooi.out", "tmi.*"]
    assert socket.ask("unsubscribe")["channels"] == ["oooi.off", "oooi.on", "oooi.in"]
    assert socket.ask("status")["data"]["subscriptions"] == {"channels": [], "filters": {}}


def test_each_channel_carries_its_events_once(hub, airline):
    now = format_time(utc_now())
    times = dict.fromkeys(["out_utc", "off_utc", "on_utc", "in_utc"], now)
    expected = {
        ("oooi.*", "oooi.in"): ["oooi.out", "oooi.off", "oooi.on", "oooi.in"],
        ("flight.",): ["flight.created", "flight.departed", "flight.arrived"],
        ("flight.arrived", "system.*", "tmi.*"): ["flight.arrived"],
    }
    sockets = {channels: Socket(hub, server=-1) for channels in expected}
    for channels, socket in sockets.items():
        socket.subscribe(*channels, filters=only(airline))
    push(hub, f"{airline}1")
    push(hub, f"{airline}1", **times)
    for channels, socket in sockets.items():
        with socket:
            events = [message for message in socket.through(last_seq(hub)) if "seq" in message]
        types = [event["type"] for event in events if event["type"] != "flight.deleted"]
        assert types == expected[channels]
        assert seqs(events) == sorted(seqs(events))


def test_programs_are_filtered_by_their_airport(embedded, socket, airline):
    socket.subscribe("tmi.*", filters={"airports": ["EHAM"], "bbox": BOX} | only(airline))
    end = format_time(utc_now() + timedelta(hours=1))
    for airport in "EGLL", "EHAM":
        stop = {"type": "GS", "airport": airport, "end_time": end, "reason": "Fog"}
        program = embedded.api.post("/tmi/programs", json=stop).raise_for_status().json()["data"]
        embedded.api.post(f"/tmi/programs/{program['program_id']}/release").raise_for_status()
    events = socket.through(last_seq(embedded))
    assert [(event["type"], event["data"]["airport"]) for event in events] == [
        ("tmi.issued", "EHAM"),
        ("tmi.released", "EHAM"),
    ]


def test_nothing_comes_after_unsubscribing(embedded, socket, airline):
    socket.subscribe("flight.created", filters=only(airline))
    push(embedded, f"{airline}1")
    assert callsigns(socket.take(1)) == [f"{airline}1"]
    socket.ask("unsubscribe", channels=["flight.*"])
    push(embedded, f"{airline}2")
    assert socket.through(last_seq(embedded)) == []


@pytest.mark.parametrize(
    ("sent", "code", "named"),
    [
        ("{", "INVALID_JSON", "JSON"),
        ("", "INVALID_JSON", "JSON"),
        ("[]", "INVALID_JSON", "object"),
        (b"\xff\xfe", "INVALID_JSON", "JSON"),
        ('{"action": "\\ud800"}', "INVALID_JSON", "JSON"),
        pytest.param('{"a":' + "[" * 30_000, "INVALID_JSON", "JSON", id="deep"),
        pytest.param(json.dumps({"a": "é" * 33_000}), "MESSAGE_TOO_LARGE", "65,536", id="large"),
        ("{}", "UNKNOWN_ACTION", "subscribe"),
        ('{"action": ["ping"]}', "UNKNOWN_ACTION", "subscribe"),
        ('{"action": "subscribe"}', "INVALID_SUBSCRIBE", "channels"),
        (subscribing(channels=[]), "INVALID_SUBSCRIBE", "channels"),
        (subscribing(since=-1), "INVALID_SUBSCRIBE", "since"),
        (subscribing(since=1.5), "INVALID_SUBSCRIBE", "since"),
        (subscribing(since=True), "INVALID_SUBSCRIBE", "since"),
        (subscribing(since=10**30), "INVALID_SUBSCRIBE", "since"),
        (subscribing(channels=["tmi.*", "flight.landed"]), "INVALID_CHANNEL", "flight.landed"),
        (subscribing(channels=[["tmi.*"]]), "INVALID_CHANNEL", "tmi.issued"),
        (subscribing(filters="KJFK"), "INVALID_FILTER", "object"),
        (subscribing(filters={"airport": ["KJFK"]}), "INVALID_FILTER", "airports"),
        (subscribing(filters={"airports": "KJFK"}), "INVALID_FILTER", "array"),
        (subscribing(filters={"callsign_prefix": [""]}), "INVALID_FILTER", "callsign_prefix"),
        (subscribing(filters={"bbox": {"north": 1}}), "INVALID_FILTER", "west"),
        (subscribing(filters={"bbox": BOX | {"south": 60}}), "INVALID_FILTER", "south"),
        (subscribing(filters={"bbox": BOX | {"east": "nan"}}), "INVALID_FILTER", "180"),
        pytest.param(
            subscribing(filters={"artccs": ["ZNY"] * 501}), "INVALID_FILTER", "500", id="many"
        ),
    ],
)
def test_a_bad_message_is_explained_and_changes_nothing(socket, sent, code, named):
    socket.connection.send(sent)
    error = socket.next()
    assert (error["type"], error["code"]) == ("error", code)
    assert named in error["message"]
    assert error["data"] == {"code": code, "message": error["message"]}
    assert socket.ask("status")["data"]["subscriptions"]["channels"] == []


@pytest.mark.parametrize(
    "sent",
    [
        '\ufeff{"action": " PING "}\r\n',
        b'{"action": "ping"}',
        pytest.param('{"action": "ping"}'.ljust(65_536), id="largest"),
    ],
)
def test_untidy_messages_are_understood(socket, sent):
    socket.connection.send(sent)
    assert socket.next()["type"] == "pong"


def test_ten_messages_a_second(socket):
    for _ in range(150):
        socket.send("ping")
    answers = [message.get("code", message["type"]) for message in socket.take(150)]
    assert answers[:10] == ["pong"] * 10
    assert set(answers) == {"pong", "RATE_LIMITED"}
    wait_until(lambda: socket.ask("ping")["type"] == "pong", "the limit to lift")
