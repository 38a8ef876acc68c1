"""The names that existing programs read. They are spelled out so that none can change unseen."""

import pytest
from django.core.management import call_command

from flights import store
from flights.fields import FIELDS
from flights.models import SwimFlight
from flights.records import COLUMNS
from flights.state import Flight
from tests.support.data import ROOT
from tests.support.snapshots import feed, pilot

LEGACY = {
    "": """
        gufi flight_uid flight_key _source _first_seen _last_seen _logon_time
        _last_sync
    """,
    "identity": """
        callsign cid aircraft_type aircraft_icao aircraft_faa weight_class wake_category
        airline_icao airline_name
    """,
    "flight_plan": """
        departure destination alternate cruise_altitude cruise_speed route remarks flight_rules
        departure_artcc destination_artcc departure_tracon destination_tracon departure_fix
        departure_procedure arrival_fix arrival_procedure departure_runway arrival_runway
    """,
    "position": """
        latitude longitude altitude_ft heading ground_speed_kts true_airspeed_kts
        vertical_rate_fpm current_artcc current_tracon current_zone
    """,
    "progress": """
        phase is_active distance_remaining_nm distance_flown_nm gcd_nm route_total_nm pct_complete
        time_to_dest_min
    """,
    "times": """
        etd etd_runway eta eta_runway eta_source eta_method ete_minutes out off on in ctd cta edct
    """,
    "tmi": """
        is_controlled ground_stop_held gs_release control_type control_program control_element
        is_exempt exempt_reason delay_minutes delay_status slot_time program_id slot_id
    """,
}
FIXM = {
    "": """
        gufi flight_uid flight_key data_source first_tracked_time
        position_time logon_time last_sync_time
    """,
    "identity": """
        aircraft_identification pilot_cid aircraft_type aircraft_type_icao aircraft_type_faa
        weight_class wake_turbulence operator_icao operator_name
    """,
    "flight_plan": """
        departure_aerodrome arrival_aerodrome alternate_aerodrome cruising_level cruising_speed
        route_text remarks flight_rules_category departure_airspace arrival_airspace
        departure_tracon arrival_tracon departure_point sid arrival_point star departure_runway
        arrival_runway
    """,
    "position": """
        latitude longitude altitude track ground_speed true_airspeed vertical_rate
        current_airspace current_tracon current_airport_zone
    """,
    "progress": """
        flight_status is_active distance_to_destination distance_flown great_circle_distance
        total_flight_distance percent_complete time_to_destination
    """,
    "times": """
        estimated_off_block_time estimated_time_of_departure estimated_time_of_arrival
        estimated_runway_arrival eta_source eta_method estimated_elapsed_time
        actual_off_block_time actual_time_of_departure actual_landing_time actual_in_block_time
        controlled_time_of_departure controlled_time_of_arrival edct
    """,
    "tmi": """
        is_controlled ground_stop_held ground_stop_release_time control_type program_name
        control_element exempt_indicator exempt_reason delay_value delay_status slot_time
        program_id slot_id
    """,
}
POSITION = """
    flight_uid callsign aircraft departure destination phase altitude heading groundspeed
    vertical_rate distance_remaining_nm tmi_status flight_key weight_class wake_category dest_artcc
    current_artcc gcd_nm pct_complete eta ete_minutes
"""


def test_both_namings_give_every_value_under_its_name(api):
    feed(pilot())
    (legacy,), (fixm,), (both,) = (
        api.data("/flights", naming=naming) for naming in ("legacy", "fixm", "both")
    )
    for block in LEGACY:
        old, new, either = (record[block] if block else record for record in (legacy, fixm, both))
        for old_name, new_name in zip(LEGACY[block].split(), FIXM[block].split(), strict=True):
            assert old[old_name] == new[new_name] == either[old_name] == either[new_name]
    assert (legacy["identity"]["weight_class"], legacy["identity"]["wake_category"]) == ("L", "M")
    assert fixm["identity"]["operator_name"] == "United Airlines"
    assert (fixm["flight_plan"]["arrival_tracon"], fixm["data_source"]) == ("N90", "vatcscc")


@pytest.mark.parametrize(
    ("params", "headers", "name"),
    [
        ({}, {}, "aircraft_identification"),
        ({}, {"Accept": "application/vnd.vatcscc.swim.v2+json"}, "aircraft_identification"),
        ({"format": "JSON"}, {"Accept": "text/html"}, "callsign"),
        ({"format": "legacy", "naming": "camel"}, {}, "aircraftIdentification"),
    ],
)
def test_the_request_picks_the_naming(api, params, headers, name):
    feed(pilot())
    assert api.get("/flights", headers, **params).json()["data"][0]["identity"][name] == "UAL123"


def test_a_position(api):
    feed(pilot())
    collection = api.get("/positions", bounds="-110,39,-100,42").json()
    (feature,) = collection["features"]
    assert feature["properties"].keys() == set(POSITION.split())
    assert (feature["properties"]["tmi_status"], feature["properties"]["heading"]) == ("none", 85)
    assert collection["metadata"].keys() == {"count", "timestamp", "source", "bounds"}
    assert collection["metadata"]["bounds"]["min_lon"] == -110
    (feature,) = api.get("/positions", include_route="true").json()["features"]
    assert feature["properties"]["route_string"].startswith("DOTSS2")


def test_the_state_the_tables_and_the_field_table_agree():
    stored = {column for part in store.PARTS for column in part.columns}
    assert stored == set(Flight.__struct_fields__)
    swim = {field.name for field in SwimFlight._meta.fields}
    assert swim - set(COLUMNS) == {"completed_utc", "moved_in_cycle"}
    for naming in ("fixm", "legacy", "camel", "both"):
        names = [(field.block, name) for field in FIELDS for name in field.names(naming)]
        assert len(names) == len(set(names))


def test_the_field_reference_is_current(capsys):
    call_command("fieldtable")
    assert capsys.readouterr().out == (ROOT / "docs" / "fields.md").read_text()
