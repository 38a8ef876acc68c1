import csv
import gzip
import io
import json
from uuid import UUID

import pytest
from lxml import etree

from flights.fields import FIELDS
from flights.models import SwimFlight
from tests.support.data import data_path
from tests.support.snapshots import apply_snapshot, feed, pilot, plan, prefile

KML = {"k": "http://www.opengis.net/kml/2.2"}
REMARK = "=cmd() <b>bold</b> & \x01\x85\ufffe done"


@pytest.fixture
def traffic(db):
    feed(pilot(flight_plan=plan(remarks=REMARK)), prefiles=[prefile("DAL1")])


def test_csv_keeps_text_as_text_and_numbers_as_numbers(api, traffic):
    response = api.get("/flights", format="csv", callsign="UAL123")
    (row,) = csv.DictReader(io.StringIO(response.text))
    assert response["Content-Disposition"].startswith("attachment")
    assert len(row) == len(FIELDS)
    assert row["flight_plan.remarks"].startswith("'=cmd() <b>bold</b> &")
    assert row["flight_plan.remarks"].isprintable()
    assert (row["position.longitude"], row["times.actual_landing_time"]) == ("-104.6737", "")


def test_csv_has_a_header_with_no_rows(api):
    (header,) = api.get("/flights", format="csv", naming="legacy").text.splitlines()
    assert "identity.callsign" in header.split(",")


def test_xml(api, traffic):
    root = etree.fromstring(api.get("/flights", format="xml").content)
    assert root.tag == "swim_flights"
    assert [child.tag for child in root] == ["success", "data", "pagination", "timestamp"]
    filed, flying = root.findall("data/flight")
    assert filed.find("position/latitude").text is None
    assert flying.findtext("flight_plan/remarks").startswith("=cmd() <b>bold</b> &")
    assert root.find(".//b") is None


def test_kml_has_the_located_flights_in_metres(api, traffic):
    root = etree.fromstring(api.get("/flights", format="kml").content)
    (mark,) = root.iterfind(".//k:Placemark", KML)
    assert mark.findtext("k:name", namespaces=KML) == "UAL123"
    assert mark.findtext(".//k:coordinates", namespaces=KML) == "-104.67370,39.85610,10668.0"
    assert "<b>" in mark.findtext(".//k:Data[@name='flight_plan.remarks']/k:value", namespaces=KML)


def test_ndjson_and_geojson_hold_the_same_records(api, traffic):
    records = api.data("/flights")
    lines = api.get("/flights", format="ndjson").content.splitlines()
    assert [json.loads(line) for line in lines] == records
    (feature,) = api.get("/flights", format="geojson").json()["features"]
    assert feature["properties"] == records[1]
    assert feature["geometry"] == {"type": "Point", "coordinates": [-104.6737, 39.8561, 35000]}


@pytest.mark.parametrize("format_", ["xml", "csv", "kml", "ndjson", "geojson"])
def test_every_route_has_every_format(api, traffic, format_):
    uid = api.flight("UAL123")["flight_uid"]
    for route in ("/flights", "/flight", "/positions"):
        assert "UAL123" in api.get(route, format=format_, flight_uid=uid).text


def test_fixm_xml_has_a_version_4_gufi_and_harmless_remarks(api, traffic):
    uid = api.flight("UAL123")["flight_uid"]
    root = etree.fromstring(api.get("/flight", flight_uid=uid, format="fixm-xml").content)
    assert UUID(root.findtext(".//{*}gufi")).version == 4
    assert root.findtext("{*}remarks").startswith("=cmd() <b>")


def test_every_flight_of_a_real_snapshot_is_valid_fixm(api, real_reference):
    schema = etree.XMLSchema(file=str(data_path("fixm", "Fixm.xsd")))
    recorded = next(data_path("feed", "2025-08-06").glob("*.gz"))
    apply_snapshot(gzip.decompress(recorded.read_bytes()))
    uids = SwimFlight.objects.values_list("pk", flat=True)
    assert len(uids) > 400
    for uid in uids:
        document = api.get("/flight", flight_uid=uid, format="fixm-xml").content
        schema.assertValid(etree.fromstring(document))
