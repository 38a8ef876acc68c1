import pytest

from tests.ingest.pushing import ahead, counts, flight, push_flights, push_metering


@pytest.fixture
def api(api):
    push_flights(api, flight())
    return api


def test_a_row_fills_the_metering_block(api):
    sta = ahead(300)
    row = {
        "gufi": api.flight("VPA123")["gufi"].lower(),
        "sequence_number": "4",
        "scheduled_time_of_arrival": sta,
        "metering_delay": 6,
        "metering_frozen": True,
        "metering_status": "frozen",
        "arrival_runway": "rw6r",
    }
    data = push_metering(api, row, airport="lax", metering_point="seavu", source="simtraffic")
    assert (counts(data), data["ignored"]) == ({"updated": 1}, [])
    record = api.flight("VPA123")
    assert record["flight_plan"]["arrival_runway"] == "06R"
    assert (
        record["metering"].items()
        >= {
            "sequence_number": 4,
            "scheduled_time_of_arrival": sta,
            "metering_point": "SEAVU",
            "delay_value": 6,
            "frozen_indicator": True,
            "metering_status": "FROZEN",
            "metering_source": "simtraffic",
        }.items()
    )


def test_an_outranked_row_changes_nothing(api):
    row = {"callsign": "VPA123", "sequence_number": 1, "arrival_runway": "24R"}
    push_metering(api, row, source="simtraffic")
    before = api.flight("VPA123")
    worse = row | {"sequence_number": 9, "arrival_runway": "25L"}
    assert counts(push_metering(api, worse, source="topsky")) == {"rejected": 1}
    assert api.flight("VPA123") == before


def test_a_row_needs_a_flight_that_is_bound_for_the_airport(api):
    rows = [{"callsign": "VPA123"}, {"gufi": "VAT-1"}, {}, {"callsign": "A", "timestamp": 1}]
    assert counts(push_metering(api, *rows, airport="KDEN")) == {"not_found": 2, "errors": 2}


def test_the_airport_is_required(api):
    assert api.post("/ingest/metering", {"metering": []}).json()["code"] == "MISSING_AIRPORT"
