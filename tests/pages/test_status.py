from datetime import timedelta

import pytest

from apikeys.models import VatsimIdentity
from flights.adl import editing
from flights.reports import Kind, Report
from swim.core.times import utc_now
from swim.web import viewers
from tests.pages.reading import words
from tests.portal.visitors import signed_in, visitor
from tests.support.snapshots import KLAX, feed, pilot, plan, prefile
from tests.tmi.traffic import MINUTE, cycle, gdp, ground_stop, stored

BRIEFING = "//article[contains(@class, 'briefing')]"
CID = 1234567


@pytest.fixture
def filed(api, settings):
    """Three flights for one runway time, of which the last is a prefile."""
    settings.SWIM_PUBLIC_STATUS = True
    soon = plan(deptime=f"{utc_now() + 40 * MINUTE:%H%M}")
    pilots = [pilot(name, KLAX, flight_plan=soon) for name in ("AAL1", "AAL2")]
    feed(*pilots, pilot(), prefiles=[prefile("BAW9", cid=CID, flight_plan=soon)])
    return pilots


@pytest.fixture
def delayed(api, filed):
    terms = gdp(utc_now(), end_time=utc_now() + timedelta(hours=9), program_rate=2, reason="<b>Fog")
    assert api.post("/tmi/programs", terms).status_code == 201


def member(cid=CID):
    client = signed_in(f"vatsim-{cid}")
    VatsimIdentity.objects.create(cid=cid, user=client.user)
    return client


def briefing(q):
    return words(visitor().get("/status/", {"q": q}), BRIEFING)


def test_a_prefile_finds_its_edct_however_it_is_typed(delayed):
    edct = stored("BAW9").edct_utc
    window = f"Window {edct - 5 * MINUTE:%H:%M} to {edct + 5 * MINUTE:%H:%M} UTC"
    for typed in ("BAW9", " baw 9\u200b", "\uff22AW9", str(CID)):
        assert f"(EDCT) {edct:%H:%M} UTC {window}" in briefing(typed)
    assert "Ground delay program for KJFK Reason <b>Fog" in briefing("BAW9")
    assert "Airborne" in briefing("UAL123")
    for typed in ("BAW", "\0", "9" * 5000, "²", "%"):
        assert "There is no flight" in words(visitor().get("/status/", {"q": typed}))


def test_a_pilot_who_waits_offline_still_finds_it(filed, delayed):
    edct, later = stored("AAL2").edct_utc, utc_now() + 7 * MINUTE
    feed(filed[0], time=utc_now() + MINUTE)
    feed(filed[0], time=later)
    cycle(later)
    assert not stored("AAL2").is_active
    assert f"{edct:%H:%M} UTC" in briefing("AAL2")


def test_a_hold_and_what_else_is_in_force_are_put_in_plain_words(api, filed):
    assert "No delay" in briefing("AAL1")
    end = utc_now() + timedelta(hours=2)
    api.post("/tmi/programs", ground_stop(end, scope={"origin_airports": ["KLAX", "KSFO"]}))
    reroute = {"name": "North", "dest_airports": ["KJFK"], "avoid_fixes": ["GIJ"]}
    reroute["end_time"] = end + 60 * MINUTE
    assert api.post("/tmi/reroutes", reroute).status_code == 201
    assert f"hold until {end:%H:%M} UTC" in briefing("AAL1")
    assert "North: file the route given below" in briefing("AAL1")
    page = words(visitor().get("/status/"))
    assert "Flights from KLAX or KSFO to KJFK may not take off. Flights held: 3." in page
    assert "Flights to KJFK must file as follows. Avoid: GIJ" in page
    assert "CDM GROUND STOP" in page


@pytest.mark.parametrize(
    ("kind", "value", "effect"),
    [
        ("minimum_departure_interval", 90, "take off at least 90 s apart."),
        ("mandatory_route", ["GIJ", "JHW"], "must fly GIJ or JHW."),
        ("max_mach", 78, "may fly at Mach 0.78 at most."),
        ("level_cap", 240, "are subject to: level cap 240."),
    ],
)
def test_a_flow_measure_is_not_passed_off_as_no_delay(api, filed, kind, value, effect):
    measure = {"external_id": "7", "ident": "ZNY01", "ctl_element": "KJFK", "measure_type": kind}
    measure |= {"measure_value": value, "start_utc": utc_now(), "end_utc": utc_now() + 200 * MINUTE}
    measure["filters_json"] = {"adep": ["KL**"], "ades": ["KJFK"]}
    api.post("/tmi/flow/ingest", {"measures": [measure]})
    assert f"ZNY01, from vATCSCC: Flights from KL** to KJFK {effect}" in briefing("BAW9")
    assert "No delay" not in briefing("BAW9")
    assert effect in words(visitor().get("/status/"))


@pytest.mark.parametrize(
    ("setting", "statuses"),
    [("DEBUG", [302, 302]), ("SWIM_PUBLIC_STATUS", [200, 302]), ("SWIM_PUBLIC_MAP", [200, 200])],
)
def test_who_may_look(db, settings, setting, statuses):
    setattr(settings, setting, setting != "DEBUG")
    assert [visitor().get(page).status_code for page in ("/status/", "/airports/KJFK/")] == statuses
    assert signed_in("anyone").get("/airports/KJFK/").status_code == 200


def test_it_is_rate_limited_and_owns_up_to_stale_data(filed, monkeypatch):
    monkeypatch.setattr(viewers, "PAGES_PER_MINUTE", 1)
    client = visitor()
    assert "no fresh data" in words(client.get("/status/"))
    refusal = client.get("/status/")
    assert (refusal.status_code, "Retry-After" in refusal) == (429, True)
    assert visitor().get("/status/").status_code == 200


def give(client, time, callsign="BAW9"):
    form = {"flight": stored(callsign).flight_uid, "time": time}
    return client.post("/status/ready", form, follow=True)


def test_a_members_late_ready_time_moves_their_edct(delayed):
    client = member()
    assert "BAW9" in words(client.get("/status/"), BRIEFING)
    ready = stored("BAW9").edct_utc + 45 * MINUTE
    assert f"Ready {ready:%H:%M} UTC" in words(give(client, f" {ready:%H%M}z"))
    assert stored("BAW9").edct_utc > ready


def test_only_its_pilot_gives_a_ready_time_and_only_a_sound_one(filed):
    client = member()
    assert give(signed_in("local"), "+20").status_code == 403
    assert "not a flight of yours" in words(give(client, "+20", "AAL1"))
    assert "such as 18:30" in words(give(client, "soon"))
    assert "next 12 hours" in words(give(client, f"{utc_now() - 60 * MINUTE:%H:%M}"))
    assert stored("BAW9").tobt_utc is stored("AAL1").tobt_utc is None

    theirs = utc_now() + 50 * MINUTE
    with editing() as adl:
        adl.apply([Report("vacdm", Kind.LIVE, adl.now, "BAW9", {"tobt_utc": theirs})])
    assert "CDM system" in words(give(client, "now"))
    assert stored("BAW9").tobt_utc == theirs
