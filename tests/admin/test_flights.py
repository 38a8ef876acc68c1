import re
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apikeys import audit
from flights.models import SwimFlight
from swim.core.times import utc_now
from tests.support.snapshots import feed, pilot, plan, prefile

FLIGHTS = "/admin/flights/swimflight/"


@pytest.fixture(autouse=True)
def _traffic(db):
    feed(pilot(), prefiles=[prefile("DAL9", cid=1234567, flight_plan=plan("KATL", "KORD"))])


def found(client, **query):
    return [flight.callsign for flight in client.get(FLIGHTS, query).context["cl"].result_list]


def test_search(admin_client):
    flight = SwimFlight.objects.get(callsign="DAL9")
    for term in (" dal9 ", "DA", "kord", "ATL", "1234567", flight.gufi, flight.flight_key.lower()):
        assert found(admin_client, q=term) == ["DAL9"], term
    for term in ("%", "9" * 40, "²", "'"):
        assert found(admin_client, q=term) == [], term
    assert found(admin_client, status="completed") == []
    assert len(found(admin_client, status="active")) == 2


def test_a_flights_page_tells_its_story(admin_client, api):
    out = (utc_now() - timedelta(minutes=50)).replace(microsecond=0)
    messages = [
        {"callsign": "UAL123", "type": "oooi", "timestamp": out, "payload": {"event": "OUT"}},
        {"callsign": "UAL123", "type": "telex", "payload": {"message": "<b>REQUEST GATE</b>"}},
    ]
    api.post("/ingest/acars", {"source": "hoppie", "messages": messages})
    page = admin_client.get(f"{FLIGHTS}{SwimFlight.objects.get(callsign='UAL123').pk}/change/")
    assert f"<dd>{out:%Y-%m-%d %H:%M:%S}Z</dd>" in page.text
    assert dict(page.context["provenance"])["out"].source == "hoppie"
    assert "&lt;b&gt;REQUEST GATE" in page.text
    for shown in ("Cruise altitude</dt><dd>35,000 ft", "Ground speed</dt><dd>480 kt", "(OUT)</td>"):
        assert shown in page.text
    assert not re.search(r"<dt[^>]*>[^<]*_", page.text)
    assert page.context["places"][-1] == (-104.6737, 39.8561)


def test_not_even_a_superuser_edits_a_flight(admin_client):
    url = f"{FLIGHTS}{SwimFlight.objects.get(callsign='DAL9').pk}"
    assert "no position" in admin_client.get(f"{url}/change/").text
    for page in ("change", "delete"):
        assert admin_client.post(f"{url}/{page}/", {"post": "yes"}).status_code == 403


@pytest.mark.parametrize("url", [FLIGHTS, "/admin/apikeys/auditentry/"])
@pytest.mark.parametrize("query", ["", "?q=KJFK", "?_facets=True", "?all=", "?o=4", "?p=2"])
def test_long_lists_are_neither_counted_nor_read_whole(admin_client, api, url, query):
    api.get("/flights")
    audit.flush()
    with CaptureQueriesContext(connection) as queries:
        assert admin_client.get(url + query).status_code == 200
    long_tables = ('FROM "flights_swimflight"', 'FROM "apikeys_auditentry"')
    reads = [each["sql"] for each in queries if any(name in each["sql"] for name in long_tables)]
    assert reads
    assert not [sql for sql in reads if "COUNT(" in sql or not ("LIMIT" in sql or "MAX(" in sql)]


def test_the_dashboard(admin_client, api):
    end = utc_now() + timedelta(hours=1)
    api.post("/tmi/programs", {"type": "GS", "airport": "KORD", "end_time": end})
    api.post(
        "/ingest/track", {"tracks": [{"callsign": "UAL123", "latitude": 40, "longitude": -104}]}
    )
    audit.flush()
    page = admin_client.get("/admin/")
    tiles = {tile.title: tile.value for tile in page.context["tiles"]}
    assert tiles.items() >= {"Feed age": "Off", "Flights": "2", "Requests": "2"}.items()
    assert "GS_KORD" in page.text
    assert "<td>vatcscc</td>" in page.text
