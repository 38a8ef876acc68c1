"""Stored data opens whole: each released commit fills a hub, and today's code takes it over."""

import json
import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing
from datetime import timedelta
from types import SimpleNamespace

import httpx
import psycopg
import pytest

from flights.state import Phase
from swim.core.times import utc_now
from tests.ingest.pushing import ago, ahead, data_of, flight, oooi
from tests.stream.sockets import Socket, last_seq
from tests.support.data import ROOT
from tests.support.hubs import EmbeddedHub
from tests.support.loopback import running_site
from tests.support.processes import wait_until
from tests.support.released import RELEASES, released_tree
from tests.support.services import running_services
from tests.support.snapshots import KLAX, pilot, plan, prefile, snapshot

PEOPLE = """
from django.contrib.auth.models import User
from django.test import Client
from apikeys.keys import issue_key
owner = User.objects.create_user("owner", password="holding-short")
issue_key("public", "Operator's limit", owner=owner, allowed_ips=["192.0.2.1"])
client = Client(headers={"Host": "127.0.0.1"})
client.force_login(owner, "django.contrib.auth.backends.ModelBackend")
own = {"name": "Own limit", "tier": "public", "allowed_ips": "192.0.2.2"}
client.post("/portal/apikeys/apikey/add/", own)
print(client.cookies["sessionid"].value)
"""
OWNERS_LIMITS = """
from apikeys.models import ApiKey
print(*ApiKey.objects.filter(ips_set_by_owner=True).values_list("name", flat=True))
"""
TABLES = {
    "sqlite": "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'",
    "postgresql": "SELECT tablename FROM pg_tables WHERE schemaname = 'public'",
}
UPGRADES = [
    pytest.param((release, vendor), id=f"{release}-{vendor}", marks=marks)
    for release in RELEASES
    for vendor, marks in (("sqlite", ()), ("postgresql", pytest.mark.cluster))
]
# What the second release added.
LATER_READS = (
    "/tmi/advisories",
    "/tmi/reroutes?flights=true",
    "/tmi/flow/measures",
    "/controllers",
)
LATER_TABLES = ("tmi_advisory", "flow_flowmeasure", "webhooks_webhook", "atc_controller")
FLIGHTS, TRACK = "/flights?status=all", "/flight/track?flight_uid=1"
CHANNELS = ("flight.*", "oooi.*", "tmi.*")


def traffic(start, step):
    """The feed, `step` times 15 s after `start`."""
    filed = plan(deptime=f"{start + timedelta(minutes=40):%H%M}")
    pilots = [pilot("UAL1", longitude=-104.67 + step * 0.04, heading=90)]
    pilots += [pilot(f"DAL{n}", KLAX, flight_plan=filed) for n in range(1, 5)]
    pilots.append(pilot("SWA1", KLAX, flight_plan=plan("KLAX", "KDEN")))
    prefiles = [prefile("BAW1", flight_plan=plan("EGLL", "KLAX"))]
    content = json.loads(snapshot(pilots, prefiles, start + timedelta(seconds=15 * step)))
    tower = {"callsign": "JFK_TWR", "cid": 1, "frequency": "119.100", "facility": 4}
    return json.dumps(content | {"controllers": [tower]}).encode()


def fill(hub, start):
    for step in range(2):
        hub.play(traffic(start, step))
    aloft = {"lat": 40, "lon": -98, "altitude": 20000, "ground_speed": 300}
    rows = [flight(f"VPA{n}", phase=phase, dest_icao="KSFO") for n, phase in enumerate(Phase)]
    rows += [flight("VPA90", **aloft), flight("VPA91", off_utc=ago(300), in_utc=ago(9))]
    telex = {"type": "telex", "callsign": "UAL1", "payload": {"text": "HELLO"}}
    sequence = [{"callsign": "UAL1", "sequence_number": 1}]
    program = {"airport": "KJFK", "end_time": ahead(600)}
    for path, body in [
        ("/ingest/adl", {"flights": rows}),
        ("/ingest/acars", {"source": "hoppie", "messages": [oooi("OUT", ago(1), "VPA1"), telex]}),
        ("/ingest/metering", {"airport": "KJFK", "metering": sequence}),
        ("/tmi/programs", program | {"type": "GDP", "program_rate": 4}),
        ("/tmi/programs", program | {"type": "GS", "airport": "KDEN"}),
    ]:
        assert not hub.api.post(path, json=body).raise_for_status().json()["data"].get("errors")


def fill_later_features(hub, receiver):
    period = {"start_time": ago(), "end_time": ahead(600)}
    measure = {
        "external_id": "1",
        "ctl_element": "KLAX",
        "measure_type": "MDI",
        "measure_value": 90,
    }
    afp = {"type": "AFP", "fir": "ZAU", "program_rate": 200, "min_level": 100}
    for path, body in [
        ("/webhooks", {"url": receiver, "channels": ["tmi.released"]}),
        ("/tmi/programs", period | afp | {"bookings": [{"callsign": "BAW9", "edct": ahead(90)}]}),
        ("/tmi/reroutes", period | {"name": "North", "avoid_fixes": ["GIJ"]}),
        ("/tmi/flow/ingest", [measure | {"start_utc": ago(), "end_utc": ahead(600)}]),
        ("/ingest/cdm", {"updates": [{"callsign": "DAL4", "tobt": ahead(45)}]}),
    ]:
        assert not hub.api.post(path, json=body).raise_for_status().json()["data"].get("errors")


def stored(connect, vendor, like=None):
    """By table, its columns and rows: all of them, or those that `like` has."""
    tables = {}
    with closing(connect()) as database:
        for table in like or [name for (name,) in database.execute(TABLES[vendor])]:
            columns = ", ".join(f'"{name}"' for name in like[table][0]) if like else "*"
            cursor = database.execute(f"SELECT {columns} FROM {table}")
            tables[table] = [each[0] for each in cursor.description], set(map(repr, cursor))
    return tables


def has_all(new, old):
    """Whether a reply says all that the release's did."""
    if isinstance(old, dict):
        return all(name in new and has_all(new[name], old[name]) for name in old)
    if isinstance(old, list):
        return len(new) == len(old) and all(map(has_all, new, old))
    return new == old


def logged(socket, hub):
    return [message for message in socket.through(last_seq(hub)) if "seq" in message]


@pytest.fixture(scope="module", params=UPGRADES)
def upgrade(request, tmp_path_factory):
    folder, (release, vendor) = tmp_path_factory.mktemp("upgrade"), request.param
    was = SimpleNamespace(start=utc_now() - timedelta(seconds=45), tree=released_tree(release))
    was.is_later = release != RELEASES[0]
    with ExitStack() as stack:
        was.site = stack.enter_context(running_site())
        was.site.pages["/hook"] = b""
        settings = {"SWIM_WEBHOOK_NETWORKS": "127.0.0.1/32"}
        if vendor == "postgresql":
            postgres, redis = stack.enter_context(running_services(folder))
            settings |= {"DATABASE_URL": postgres.url, "REDIS_URL": redis.url}

        def connect():
            if vendor == "postgresql":
                return psycopg.connect(postgres.url)
            return sqlite3.connect(folder / "data" / "vatswim.sqlite3")

        old = EmbeddedHub(folder, **settings)
        old.tree = was.tree
        with old:
            was.session = old.shell(PEOPLE).strip()
            was.partner = old.new_key("partner", "--prefix", "VPA")
            fill(old, was.start)
            paths = (FLIGHTS, "/acars/messages", "/tmi/programs")
            if was.is_later:
                fill_later_features(old, f"{was.site.url}/hook")
                old.play(traffic(was.start + timedelta(seconds=1), 1))
                paths += LATER_READS
            was.replies = {path: data_of(old.api.get(path)) for path in paths}
            was.track = old.api.get(TRACK).json()
            with Socket(old) as socket:
                socket.subscribe(*CHANNELS, since=0)
                was.events = logged(socket, old)
            assert old.servers[0].stop() == 0
        was.rows = stored(connect, vendor)

        hub = EmbeddedHub(folder, **settings)
        hub.command("migrate")
        was.rows_after = stored(connect, vendor, was.rows)
        with hub:
            yield hub, was
            assert "Traceback" not in hub.servers[0].output


def test_every_row_is_as_it_was(upgrade):
    _, was = upgrade
    for table in ("flights_trackpoint", "tmi_program", "ingest_acarsmessage", "apikeys_auditentry"):
        assert was.rows[table][1], table
    for table in LATER_TABLES if was.is_later else ():
        assert was.rows[table][1], table
    for table, (_, rows) in was.rows.items():
        assert was.rows_after[table][1] >= rows, table


def test_reads_say_what_they_said(upgrade):
    hub, was = upgrade
    flights = was.replies[FLIGHTS]
    assert {each["progress"]["flight_status"] for each in flights} == set(Phase)
    blocks = ("gufi", "flight_uid", "identity", "position", "metering")
    said = [{name: each[name] for name in blocks} for each in flights]
    assert has_all(data_of(hub.api.get(FLIGHTS)), said)
    assert has_all(data_of(hub.api.get("/acars/messages")), was.replies["/acars/messages"])
    assert has_all(hub.api.get(TRACK).json(), was.track)
    for path in LATER_READS if was.is_later else ():
        assert was.replies[path], path
        assert has_all(data_of(hub.api.get(path)), was.replies[path]), path


def test_keys_and_sign_ins_still_work_with_their_limits(upgrade):
    hub, was = upgrade
    rows = [flight("VPA99"), flight("UAL99")]
    pushed = data_of(hub.client(was.partner).post("/ingest/adl", json={"flights": rows}))
    assert (pushed["created"], pushed["errors"]) == (1, 1)
    page = httpx.get(f"{hub.url()}/portal/apikeys/apikey/", cookies={"sessionid": was.session})
    assert "Own limit" in page.text
    assert hub.shell(OWNERS_LIMITS) == "Own limit\n"


def test_flights_programs_and_a_socket_carry_on(upgrade):
    hub, was = upgrade

    def controls(flights):
        return {
            each["identity"]["aircraft_identification"]: (
                each["flight_uid"],
                each["tmi"]["ground_stop_held"],
                each["times"]["edct"] and each["tmi"]["slot_time"],
            )
            for each in flights
            if each["progress"]["is_connected"]
        }

    before = controls(was.replies[FLIGHTS])
    assert before["SWA1"][1]
    assert len({before[f"DAL{n}"][2] for n in range(1, 5)} - {None}) == 4
    with Socket(hub) as socket:
        assert socket.subscribe(*CHANNELS, since=3)["recovered"]
        hub.play(traffic(was.start, 2))
        assert controls(data_of(hub.api.get("/flights"))) == before
        moved = data_of(hub.api.get("/flight?flight_uid=1"))
        assert moved["position"]["longitude"] == pytest.approx(-104.59)
        assert moved["progress"]["flight_status"] == "ENROUTE"
        (stop,) = was.replies["/tmi/programs"]["ground_stops"]
        hub.api.post(f"/tmi/programs/{stop['program_id']}/release").raise_for_status()
        events = logged(socket, hub)
    missed = [event for event in was.events if event["seq"] > 3]
    assert events[: len(missed)] == missed
    assert "tmi.released" in [each["type"] for each in events[len(missed) :]]
    assert hub.health()["checks"]["records"]["status"] == "ok"
    if was.is_later:
        wait_until(lambda: was.site.requests == ["/hook"], "the stored webhook's delivery")


def test_the_released_python_sdk_works(upgrade):
    hub, was = upgrade
    sdk = was.tree / "sdk" / "python"
    command = [sys.executable, ROOT / "tests/release/released_client.py", hub.url(), hub.key]
    seen = json.loads(subprocess.check_output(command, env=hub.env | {"PYTHONPATH": str(sdk)}))
    assert seen.pop("sdk").startswith(str(sdk))
    callsigns = ["SDK0", "SDK1", "SDK2"]
    assert seen == {
        "created": 3,
        "events": callsigns,
        "paged": callsigns,
        "latitude": 40.7,
        "located": 1,
        "programs": 1,
        "controlled": True,
        "error": "NOT_FOUND",
    }
