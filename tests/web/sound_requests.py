"""A hub with something behind every route, and a request that each route accepts."""

from swim.core.times import utc_now
from tests.ingest.pushing import ago, ahead, data_of, flight, oooi, track
from tests.support.snapshots import feed, pilot, prefile
from tests.tmi.traffic import noon
from tmi.models.incidents import Incident
from tmi.models.reroutes import Reroute, RerouteStatus
from tmi.models.splits import SplitPreset


def bodies():
    """By operation."""
    pushed = flight(
        dept_icao="KLAX", dest_icao="KJFK", aircraft_type="B738", route="DCT", cruise_altitude=35000
    )
    pushed |= {"etd_utc": ahead(30), "eta_utc": ahead(300), "cid": 1234567}
    metered = {
        "callsign": "UAL123",
        "sequence_number": 1,
        "scheduled_time_of_arrival": ahead(200),
        "metering_delay": 4,
        "metering_status": "METERED",
        "arrival_runway": "31L",
    }
    leg = {
        "flightId": "BAW12",
        "flightNumber": "12",
        "from": {"ETD": ahead(60), "icao": "KLAX", "stand": {"name": "B1"}},
        "to": {"ETA": ahead(360), "icao": "KJFK"},
    }
    position = {"latitude": 40, "longitude": -98, "altitude_ft": 35000}
    messages = [
        oooi("OUT", ago(1), gate="B1"),
        {"type": "position", "callsign": "UAL123", "payload": position},
        {"type": "telex", "callsign": "UAL123", "payload": {"text": "HELLO"}},
        {"callsign": "UAL123", "packet": "KLAX/KJFK OUT/1200 OFF/1210"},
    ]
    program = {
        "type": "GDP",
        "airport": "KJFK",
        "start_time": ago(),
        "end_time": ahead(600),
        "reason": "Wind",
        "program_rate": 12,
        "delay_limit_minutes": 180,
        "scope": {"origin_airports": ["KLAX"]},
    }
    measure = {
        "external_id": "1",
        "ctl_element": "KLAX",
        "measure_type": "MDI",
        "measure_value": 90,
    }
    measure |= {"start_utc": ago(), "end_utc": ahead(60), "filters_json": {"adep": ["KL**"]}}
    area = {"type": "AFP", "airport": None, "polygon": [[-100, 30], [-90, 30], [-95, 50]]}
    return {
        "ingestFlights": {"flights": [pushed]},
        "ingestTracks": {"tracks": [track("UAL123", heading_deg=85, timestamp=ago())]},
        "ingestVnasHandoffs": {
            "facility_id": "ZDV",
            "handoffs": [{"callsign": "UAL123", "to_sector": "09", "status": "ACCEPTED"}],
        },
        "ingestMetering": {"airport": "KJFK", "metering_point": "LENDY", "metering": [metered]},
        "ingestSchedule": {
            "timestamp": ago(1),
            "name": "Update",
            "fwot": {"reg": "G-ABCD"},
            "schedule": [leg],
        },
        "ingestAcars": {"source": "hoppie", "messages": messages},
        "ingestCdm": {"updates": [{"callsign": "DAL456", "tobt": ahead(30), "exot": 9}]},
        "ingestFlowMeasures": {"measures": [measure]},
        "issueProgram": program | {"airport": "KLAX"},
        "previewProgram": program | area,
        "reviseProgram": {name: program[name] for name in ("end_time", "program_rate", "scope")},
    }


def populate(api):
    """Return what the routes' parameters can name."""
    feed(pilot("UAL123"), prefiles=[prefile("DAL456")])
    sound = bodies()
    data_of(api.post("/ingest/adl", sound["ingestFlights"]))
    data_of(api.post("/ingest/metering", sound["ingestMetering"]))
    data_of(api.post("/ingest/acars", sound["ingestAcars"]))
    program = api.post("/tmi/programs", sound["issueProgram"] | {"airport": "KJFK"}).json()["data"]
    reroute = Reroute.objects.create(
        name="West", status=RerouteStatus.ACTIVE, start_time=utc_now(), end_time=noon()
    )
    Incident.objects.create(
        facility="ZNY", facility_type="ARTCC", incident_type="ATC_ZERO", summary="Staffing"
    )
    SplitPreset.objects.create(preset_name="Night", artcc="ZNY")
    webhook = api.post("/webhooks", {"url": "https://va.example/in", "channels": ["tmi.*"]})
    return {
        "id": webhook.json()["data"]["id"],
        "airport": "KJFK",
        "artcc": "ZDV",
        "callsign": "UAL123",
        "code": "KJFK",
        "reroute_id": reroute.pk,
        "program_id": program["program_id"],
        "flight_uid": api.flight("UAL123")["flight_uid"],
    }
