from flights.authority import RULES, Behaviour
from flights.state import Flight
from tests.ingest.pushing import (
    ago,
    ahead,
    flight,
    oooi,
    push_flights,
    push_messages,
    push_tracks,
    track,
)
from tests.support.snapshots import feed, pilot


def test_the_table_names_real_fields_and_uses_every_behaviour():
    assert RULES.keys() - set(Flight.__struct_fields__) == {"position"}
    assert {rule.behaviour for rule in RULES.values()} == set(Behaviour)


def test_each_contested_value_shows_its_source_and_time(api):
    feed(pilot())
    out, now = ago(100), ago()
    progress = {"type": "progress", "callsign": "UAL123", "eta_destination": ahead(90)}
    push_messages(api, oooi("OUT", out, "UAL123"), progress, source="phpvms")
    push_tracks(api, track("UAL123", timestamp=now), source="crc")
    lookup = {"flight_uid": api.flight("UAL123")["flight_uid"], "format": "legacy"}
    assert "provenance" not in api.data("/flight", **lookup)
    provenance = api.data("/flight", include="provenance", **lookup)["provenance"]
    assert provenance["out"] == {"source": "phpvms", "time": out}
    assert provenance["position"] == {"source": "crc", "time": now}
    assert [provenance[name]["source"] for name in ("route", "reported_eta")] == [
        "vatsim",
        "phpvms",
    ]
    assert not any(name.startswith("fp_") for name in provenance)


def test_a_new_source_of_the_same_value_is_not_hidden_by_the_cache(api):
    row = flight(out_utc=ago(5))
    for source in ("simulator", "acars"):
        push_flights(api, row, source=source)
        served = api.data("/flight", flight_uid=1, include="provenance")["provenance"]
        assert served["actual_off_block_time"]["source"] == source
