"""The one scenario that every SDK must pass against a real hub."""

from tests.sdk.traffic import departed, flight, issue_ground_stop, minutes_from_now, push, release
from tests.support.snapshots import pilot, snapshot


def callsigns(flights):
    return [each["identity"]["aircraft_identification"] for each in flights]


def test_query_page_push_subscribe_lose_the_connection_and_resume(start, hub, proxy, airline):
    sdk = start()
    fleet = [f"{airline}{number}" for number in range(1, 8)]
    rows = [flight(callsign, remarks="Zürich & <back>") for callsign in fleet]
    pushed = sdk("ingest_flights", {"rows": [*rows, flight("")]})["data"]
    assert (pushed["created"], pushed["errors"]) == (7, 1)

    query = {"callsign": airline, "dest_icao": ["KJFK", "KBOS"], "connected": False, "per_page": 3}
    page = sdk("flights", query)
    assert (callsigns(page["data"]), page["pagination"]["total"]) == (fleet[:3], 7)
    assert callsigns(sdk("all_flights", query)) == fleet
    assert sdk("all_flights", query | {"dest_icao": "EGLL"}) == []
    one = sdk("flight", {"gufi": page["data"][1]["gufi"]})["data"]
    assert (callsigns([one]), one["flight_plan"]["remarks"]) == ([fleet[1]], "Zürich & <back>")

    track = {"callsign": fleet[0], "latitude": 39.5, "longitude": -104.25, "altitude_ft": 35000}
    assert sdk("ingest_tracks", {"rows": [track]})["data"]["updated"] == 1
    [feature] = sdk("positions", {"callsign": airline})["features"]
    assert feature["geometry"]["coordinates"][:2] == [-104.25, 39.5]

    filters = {"airports": ["KJFK"], "callsign_prefix": [airline]}
    sdk("subscribe", {"channels": ["flight.departed"], **filters})
    sdk("connect")
    sdk.wait_for("subscribed")
    push(hub, departed(f"{airline}10", "KBOS"), departed(f"{airline}11"))
    sdk.wait_for("departed")

    proxy.cut()
    sdk.wait_for("disconnected", 3)
    for number, dest in ((12, "KJFK"), (13, "KBOS"), (14, "KJFK")):
        push(hub, departed(f"{airline}{number}", dest))
    proxy.mend()
    sdk.wait_for("subscribed", 2)
    push(hub, departed(f"{airline}15"))

    expected = [[f"{airline}{number}", "KLAX", "KJFK"] for number in (11, 12, 14, 15)]
    assert sdk.wait_for("departed", 4) == expected
    assert sdk.seen("gap") == []
    sdk("close")
    assert sdk.wait_for("finished") == [None]
    assert sdk.finish() == 0


def test_pages_go_by_cursor_where_there_is_one_and_warnings_are_logged(
    capfd, start, hub, proxy, airline
):
    sdk = start()
    fleet = [f"{airline}{number}" for number in range(1, 6)]
    soonest_last = enumerate(reversed(fleet), 1)
    push(hub, *(flight(name, etd_utc=minutes_from_now(60 * n)) for n, name in soonest_last))
    query = {"airline": airline, "airport": "KJFK", "per_page": 2}
    assert callsigns(sdk("all_flights", query | {"sort": "etd"})) == fleet[::-1]
    assert b"cursor=" not in proxy.asked
    assert callsigns(sdk("all_flights", query)) == fleet
    assert proxy.asked.count(b"cursor=") == 2
    sdk("flights", query | {"callsing": "A"})
    assert "Did you mean callsign?" in capfd.readouterr().err


def test_programs_are_read_and_heard_of(start, hub, airline):
    sdk = start()
    sdk("connect")
    sdk("subscribe", {"channels": ["tmi.*"]})
    sdk.wait_for("subscribed")
    push(hub, flight(f"{airline}1", "EGLL", etd_utc=minutes_from_now(20)))
    program = issue_ground_stop(hub, "EGLL")
    try:
        assert sdk.wait_for("issued") == [[program, "GROUND_STOP", "EGLL"]]
        [stop] = sdk("programs", {"airport": "EGLL"})["data"]["ground_stops"]
        assert stop["program_id"] == program
        held = sdk("controlled", {"airport": "EGLL"})["data"]
        assert f"{airline}1" in [each["callsign"] for each in held]
    finally:
        release(hub, program)


def test_positions_arrive_in_batches(start, hub, airline):
    sdk = start()
    sdk("subscribe", {"channels": ["flight.positions"], "callsign_prefix": [airline]})
    sdk("connect")
    sdk.wait_for("subscribed")
    # Enough for two messages, each larger than any client's read buffer.
    fleet = [f"{airline}{number}" for number in range(100, 400)]
    push(hub, *(flight(callsign, latitude=39.5, longitude=-104.25) for callsign in fleet))
    hub.play(snapshot([pilot()], time=hub.next_time()))
    first, second = sdk.wait_for("positions", 2)
    assert sorted(first + second) == [[callsign, 39.5] for callsign in fleet]
