import json
import sqlite3
from contextlib import ExitStack, closing

from websockets.sync.client import connect

from apikeys.tiers import PUBLIC
from swim.core import API_ROOT
from tests.sdk.traffic import departed, push
from tests.support.processes import wait_until


def listen(sdk, airline, **options):
    sdk("subscribe", {"channels": ["flight.departed"], "callsign_prefix": [airline], **options})
    sdk("connect")
    sdk.wait_for("subscribed")
    return sdk


def heard(sdk, count):
    return [callsign for callsign, _, _ in sdk.wait_for("departed", count)]


def expire_the_log(hub):
    [database] = (hub.folder / "data").glob("*.sqlite3")
    with closing(sqlite3.connect(database, timeout=60)) as connection, connection:
        assert connection.execute("DELETE FROM core_event").rowcount


def test_a_refused_key_is_not_retried(start, proxy):
    sdk = start(SWIM_API_KEY="swim_dev_wrong")
    refusal = sdk("connect")
    assert (refusal["raised"], refusal["code"]) == ("Auth", "AUTH_FAILED")
    assert (len(proxy.links), sdk.seen("disconnected")) == (1, [])
    assert sdk("flights") == refusal | {"status": 401}
    assert sdk.finish() == 0


def test_a_refused_subscription_ends_the_stream(start, proxy):
    sdk = start()
    sdk("connect")
    sdk("subscribe", {"channels": ["flight.departd"]})
    [refusal] = sdk.wait_for("finished")
    assert (refusal["raised"], refusal["code"]) == ("InvalidRequest", "INVALID_CHANNEL")
    assert len(proxy.links) == 1


def test_a_full_hub_is_tried_again(start, hub):
    key = hub.new_key("public")
    url = f"{hub.url().replace('http', 'ws')}{API_ROOT}/ws?api_key={key}"
    sdk = start(SWIM_API_KEY=key)
    with ExitStack() as others:
        for _ in range(PUBLIC.sockets):
            assert json.loads(others.enter_context(connect(url)).recv())["type"] == "connected"
        sdk("subscribe", {"channels": ["tmi.*"]})
        sdk.send("connect")
        wait_until(lambda: "CONNECTION_LIMIT" in sdk.seen("disconnected"), "a refusal")
    assert sdk.wait_for("subscribed") == [["tmi.*"]]


def test_a_gap_is_told_once_and_the_stream_goes_on(start, hub, proxy, airline):
    sdk = listen(start(), airline)
    proxy.cut()
    sdk.wait_for("disconnected")
    before = sdk("last_seq")
    push(hub, departed(f"{airline}1"))
    expire_the_log(hub)
    proxy.mend()
    assert sdk.wait_for("gap") == [before]

    # No event has come since the gap, and yet the next resume must start after it.
    proxy.cut()
    push(hub, departed(f"{airline}2"))
    proxy.mend()
    assert heard(sdk, 1) == [f"{airline}2"]
    assert sdk.seen("gap") == [before]


def test_a_silent_connection_is_found_by_pings_and_replaced(start, hub, proxy, airline):
    sdk = listen(start(ping_ms=500), airline)
    sdk.wait_for("pong")
    proxy.stall()
    push(hub, departed(f"{airline}1"))
    assert heard(sdk, 1) == [f"{airline}1"]
    assert sdk.seen("disconnected")[0] == "CONNECTION_FAILED"


def test_a_quiet_channel_keeps_its_place_up_to_date(start, hub, airline):
    sdk = listen(start(ping_ms=500), airline)
    push(hub, departed(f"X{airline}"))
    newest = hub.api.get("/flights").json()["meta"]["seq"]
    wait_until(lambda: sdk("last_seq") >= newest, "a pong")
    assert sdk.seen("departed") == []


def test_another_process_resumes_from_last_seq(start, hub, airline):
    first = listen(start(), airline)
    push(hub, departed(f"{airline}1"))
    first.wait_for("departed")
    since = first("last_seq")
    first.kill()
    missed = [f"{airline}{number}" for number in range(100, 400)]
    push(hub, *map(departed, missed))
    assert sorted(heard(listen(start(), airline, since=since), 300)) == missed


def test_changes_of_subscription_outlive_a_reconnect(start, hub, proxy, airline):
    sdk = listen(start(), airline)
    sdk("subscribe", {"channels": ["tmi.issued", "oooi.off"]})
    sdk("unsubscribe", {"channels": ["flight.departed", "oooi.*"]})
    count = len(sdk.wait_for("subscribed", 2))
    proxy.cut()
    proxy.mend()
    assert sdk.wait_for("subscribed", count + 1)[-1] == ["tmi.issued"]


def test_close_ends_the_attempts_to_reconnect(start, proxy, airline):
    sdk = listen(start(), airline)
    proxy.cut()
    sdk.wait_for("disconnected")
    sdk("close")
    assert sdk.wait_for("finished") == [None]
    assert sdk.finish() == 0
