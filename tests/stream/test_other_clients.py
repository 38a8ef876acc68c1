"""The stream, as programs written for the PHP service use it."""

import pytest
from websockets.exceptions import InvalidStatus

from apikeys.redaction import redact
from swim.core import API_ROOT
from tests.stream.sockets import Socket, after_last_snapshot, callsigns, only, push
from tests.support.snapshots import KLAX, pilot, plan, snapshot


def test_each_place_of_the_key_and_each_path(embedded):
    key = embedded.key
    for options in (
        {"path": "/ws/swim/v1", "additional_headers": {"X-SWIM-API-Key": key}},
        {"path": f"/ws/swim/v1/?apiKey={key}"},
        {"path": f"{API_ROOT}/ws.php?apikey={key}"},
    ):
        with Socket(embedded, key="", **options) as socket:
            assert socket.greeting["type"] == "connected"
    assert key not in embedded.servers[0].output
    assert "mistyped" not in redact("/ws/swim/v1?apiKey=mistyped")


def test_a_path_that_is_no_socket_is_refused(embedded):
    with pytest.raises(InvalidStatus, match="403"):
        Socket(embedded, path="/ws/other")


def test_channels_that_we_lack_are_named_and_the_rest_holds(embedded, airline):
    silent = ["aman.*", "splits.updated", "ctp.*"]
    with Socket(embedded) as socket:
        reply = socket.subscribe("flight.created", "cdm.*", *silent, filters=only(airline))
        assert [name for name in reply["warnings"] if name != "cdm.*"] == silent
        socket.ask("unsubscribe", channels=["cdm.*", *silent])
        assert "warnings" not in socket.subscribe("flight.created")
        push(embedded, f"{airline}1")
        assert callsigns(socket.take(1)) == [f"{airline}1"]
        too_many = socket.ask("subscribe", channels=[f"ctp.{n}" for n in range(101)])
        assert too_many["code"] == "INVALID_SUBSCRIBE"


@pytest.mark.parametrize("place", [{"airports": ["KJFK"]}, {"artccs": ["ZNY"]}])
def test_a_refile_reaches_those_who_followed_the_old_plan(embedded, airline, place):
    with Socket(embedded) as socket:
        socket.subscribe("flight.created", "flight.updated", filters=only(airline) | place)
        for destination in ("KJFK", "KDEN"):
            parked = pilot(f"{airline}1", KLAX, flight_plan=plan("KLAX", destination))
            parked["logon_time"] = "2020-12-31T00:00:00Z"
            embedded.play(snapshot([parked], time=after_last_snapshot(embedded, 15)))
        heard = [(event["type"], event["data"]["arr"]) for event in socket.take(2)]
    assert heard == [("flight.created", "KJFK"), ("flight.updated", "KDEN")]
