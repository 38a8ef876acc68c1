"""What only the Python SDK offers."""

import asyncio
import sys
from datetime import UTC, datetime, timedelta

import pytest
from swim_client import SWIMClient, SWIMRestClient, TransportError

from tests.sdk import builds
from tests.sdk.traffic import departed, flight, push
from tests.support.processes import PATIENCE_SECONDS


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (None, "ws://127.0.0.1:8000"),
        (" https://swim.example/ ", "wss://swim.example"),
        ("HTTP://swim.example:81/api/swim/v1/", "ws://swim.example:81"),
        ("wss://swim.example/hub/api/swim/v1/ws", "wss://swim.example/hub"),
    ],
)
def test_any_of_the_hubs_addresses_will_do(monkeypatch, given, expected):
    monkeypatch.delenv("SWIM_URL", raising=False)
    assert SWIMClient("key", url=given).url == f"{expected}/api/swim/v1/ws"


@pytest.mark.parametrize(
    ("key", "url", "cause"),
    [(" ", None, "key"), ("a\nb", None, "key"), ("key", "swim.example", "address")],
)
def test_a_bad_key_or_address_is_refused_at_once(key, url, cause):
    with pytest.raises(ValueError, match=cause):
        SWIMRestClient(key, base_url=url)


def test_part_of_a_family_cannot_be_left():
    client = SWIMClient("key")
    client.subscribe(["flight.*"])
    with pytest.raises(ValueError, match="part of flight"):
        client.unsubscribe(["flight.positions"])


def test_it_imports_nothing_of_the_hub(env):
    check = "import sys, swim_client; assert not {'django', 'swim', 'msgspec'} & set(sys.modules)"
    builds.run(sys.executable, "-c", check, env=env)


def test_times_and_reserved_words_as_parameters(hub, airline):
    soon = datetime.now(UTC).replace(microsecond=0) + timedelta(hours=1)
    with SWIMRestClient(f"{hub.key}\n", base_url=hub.url()) as rest:
        rest.ingest_flights([flight(f"{airline}1", etd_utc=soon)])
        [found] = rest.iter_all_flights(callsign=airline, from_=soon - timedelta(1), naming="camel")
        assert found["identity"]["aircraftIdentification"] == f"{airline}1"
        assert rest.get_flights(callsign=airline, to=soon - timedelta(1))["data"] == []


def test_a_list_that_shifts_between_pages_repeats_no_flight(hub, airline):
    push(hub, *(flight(f"{airline}{number}") for number in (2, 3, 4)))
    with SWIMRestClient(hub.key, base_url=hub.url()) as rest:
        flights = rest.iter_all_flights(callsign=airline, per_page=2, naming="legacy")
        first = next(flights)
        push(hub, flight(f"{airline}1"))
        assert [each["identity"]["callsign"][-1] for each in (first, *flights)] == ["2", "3", "4"]


def test_async_handlers_run_in_order_and_outlast_one_that_fails(hub, airline, caplog):
    client, heard = SWIMClient(hub.key, url=hub.url()), []

    @client.on("subscribed")
    async def fly(event, timestamp):
        for number in (1, 2):
            await asyncio.to_thread(push, hub, departed(f"{airline}{number}"))

    @client.on("flight.departed")
    def fail(event, timestamp):
        raise RuntimeError(f"no runway, {event.runway}")

    @client.on("flight.*")
    async def note(event, timestamp):
        if event.callsign.endswith("2"):
            client.close()
        await asyncio.sleep(0)
        heard.append(event["callsign"])

    async def main():
        client.subscribe("flight.departed", callsign_prefix=airline)
        await client.connect()
        await asyncio.wait_for(client.run_async(), PATIENCE_SECONDS)

    asyncio.run(main())
    assert heard == [f"{airline}1", f"{airline}2"]
    assert "no runway, None" in caplog.text


def test_the_wait_doubles_up_to_its_limit(proxy):
    proxy.cut()
    client = SWIMClient("key", proxy.url, reconnect_interval=0.01, max_reconnect_interval=0.04)
    waits = []

    @client.on("disconnected")
    def note(event, timestamp):
        waits.append(event.retry_in)
        if len(waits) == 5:
            client.close()

    client.run()
    for wait, longest in zip(waits, (0.01, 0.02, 0.04, 0.04, 0.04), strict=True):
        assert longest / 2 <= wait <= longest


def test_without_reconnect_a_loss_is_raised(hub, proxy):
    client = SWIMClient(hub.key, url=proxy.url, reconnect=False)
    client.on("connected")(lambda info, timestamp: proxy.cut())
    with pytest.raises(TransportError):
        client.run()
