from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest

from swim.core.times import utc_now
from tests.ingest.pushing import ago, data_of, flight, oooi
from tests.support.hubs import ClusterHub, EmbeddedHub
from tests.support.snapshots import pilot, snapshot

CALLSIGNS = [f"VPA{number}" for number in range(6)]
MIN_CYCLES = 3


@pytest.mark.parametrize("kind", [EmbeddedHub, pytest.param(ClusterHub, marks=pytest.mark.cluster)])
def test_pushes_during_feed_cycles_lose_no_update(kind, tmp_path):
    """Three senders and the feed write different fields of the same flights, all at once."""
    start, out = utc_now() - timedelta(minutes=4), ago(100)
    crowd = [pilot(f"UAL{number}") for number in range(100)]

    def cycle(number):
        pilots = [pilot(callsign, altitude=30000 + number) for callsign in CALLSIGNS]
        hub.play(snapshot(pilots + crowd, time=start + timedelta(seconds=number)))

    def bodies(callsign, lap):
        row = flight(callsign, dept_icao="KLAX", dest_icao="KJFK", registration=f"N{lap}")
        metering = [{"callsign": callsign, "sequence_number": lap}]
        return {
            "adl": {"flights": [row]},
            "metering": {"airport": "KJFK", "metering": metering},
            "acars": {"source": "hoppie", "messages": [oooi("OUT", out, callsign, gate=lap)]},
        }

    def send(client, route):
        lap = 0
        while not lap or cycles < MIN_CYCLES:
            lap += 1
            for callsign in CALLSIGNS:
                data = data_of(client.post(f"/ingest/{route}", json=bodies(callsign, lap)[route]))
                assert (data["processed"], data["rejected"], data["not_found"]) == (1, 0, 0)
        return lap

    with kind(tmp_path, SWIM_FEED_INTERVAL=0.2) as hub, ThreadPoolExecutor() as pool:
        cycle(cycles := 0)
        senders = [
            pool.submit(send, hub.client(server=number % len(hub.servers)), route)
            for number, route in enumerate(("adl", "metering", "acars"))
        ]
        try:
            while not all(sender.done() for sender in senders):
                cycle(cycles := cycles + 1)
        finally:
            last, cycles = cycles, MIN_CYCLES  # Ends the senders if a cycle has failed.
        adl, metering, acars = (sender.result() for sender in senders)
        records = data_of(hub.api.get("/flights", params={"callsign": "VPA", "format": "legacy"}))

    assert len(records) == len(CALLSIGNS)
    for record in records:
        assert record["position"]["altitude_ft"] == 30000 + last
        assert record["identity"]["registration"] == f"N{adl}"
        assert record["metering"]["sequence_number"] == metering
        assert record["flight_plan"]["departure_stand"] == str(acars)
        assert record["times"]["out"] == out
