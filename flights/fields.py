"""The field table. Every output format, the OpenAPI schema and docs/fields.md derive from it."""

from typing import NamedTuple

ROOT = ""


class Field(NamedTuple):
    block: str
    column: str
    legacy: str
    fixm: str
    meaning: str
    camel_name: str = ""  # Only where it is not `fixm` in camelCase.

    @property
    def camel(self) -> str:
        first, *others = self.fixm.split("_")
        return self.camel_name or first + "".join(word.title() for word in others)

    def names(self, naming: str) -> tuple[str, ...]:
        if naming == "both":
            return tuple(dict.fromkeys((self.fixm, self.legacy)))
        return (getattr(self, naming),)


def _block(name: str, *rows: tuple[str, ...]) -> list[Field]:
    return [Field(name, *row) for row in rows]


# fmt: off
FIELDS = (
    # SWIM column, legacy name, FIXM name, meaning, camelCase name
    *_block(
        ROOT,
        ("gufi", "gufi", "gufi", "Unique name. It follows the plan until take-off."),
        ("flight_uid", "flight_uid", "flight_uid", "Number that never changes.", "flight_uid"),
        ("flight_key", "flight_key", "flight_key", "Unique name, callsign first.", "flight_key"),
    ),
    *_block(
        "identity",
        ("callsign", "callsign", "aircraft_identification", "Callsign."),
        ("cid", "cid", "pilot_cid", "The pilot's VATSIM id."),
        ("aircraft_type", "aircraft_type", "aircraft_type", "Type as filed, without its equipment."),
        ("aircraft_icao", "aircraft_icao", "aircraft_type_icao", "ICAO type designator."),
        ("aircraft_faa", "aircraft_faa", "aircraft_type_faa", "Type in the FAA's form.", "otherAircraftType"),
        ("weight_class", "weight_class", "weight_class", "S small, L large, H heavy or J super."),
        ("wake_category", "wake_category", "wake_turbulence", "L light, M medium, H heavy or J super."),
        ("airline_icao", "airline_icao", "operator_icao", "Airline code.", "operatorIcaoDesignator"),
        ("airline_name", "airline_name", "operator_name", "Airline name."),
        ("engine_type", "engine_type", "engine_type", "JET, TURBOPROP or PISTON."),
        ("registration", "registration", "registration", "Tail number."),
        ("flight_number", "flight_number", "flight_number", "Commercial flight number."),
    ),
    *_block(
        "flight_plan",
        ("fp_dept_icao", "departure", "departure_aerodrome", "Departure airport."),
        ("fp_dest_icao", "destination", "arrival_aerodrome", "Destination airport."),
        ("fp_alt_icao", "alternate", "alternate_aerodrome", "Alternate airport."),
        ("fp_altitude_ft", "cruise_altitude", "cruising_level", "Filed altitude, in feet."),
        ("fp_tas_kts", "cruise_speed", "cruising_speed", "Filed true airspeed, in knots."),
        ("fp_route", "route", "route_text", "Filed route."),
        ("fp_remarks", "remarks", "remarks", "Filed remarks."),
        ("fp_rule", "flight_rules", "flight_rules_category", "I or V."),
        ("fp_dept_artcc", "departure_artcc", "departure_airspace", "ARTCC or FIR of the departure."),
        ("fp_dest_artcc", "destination_artcc", "arrival_airspace", "ARTCC or FIR of the destination."),
        ("fp_dept_tracon", "departure_tracon", "departure_tracon", "TRACON of the departure."),
        ("fp_dest_tracon", "destination_tracon", "arrival_tracon", "TRACON of the destination."),
        ("dfix", "departure_fix", "departure_point", "The SID's fix, or the route's first."),
        ("dp_name", "departure_procedure", "sid", "SID.", "standardInstrumentDeparture"),
        ("afix", "arrival_fix", "arrival_point", "The STAR's fix, or the route's last."),
        ("star_name", "arrival_procedure", "star", "STAR.", "standardInstrumentArrival"),
        ("dep_runway", "departure_runway", "departure_runway", "Runway used, or planned."),
        ("arr_runway", "arrival_runway", "arrival_runway", "Runway used, or planned."),
        ("dept_name", "departure_name", "departure_name", "Name of the departure airport."),
        ("dest_name", "destination_name", "arrival_name", "Name of the destination airport."),
        ("diverted_icao", "diverted_to", "diversion_aerodrome", "Where it landed instead."),
        ("approach_name", "approach_procedure", "approach_procedure", "Planned approach."),
        ("dep_stand", "departure_stand", "departure_stand", "Stand or gate."),
        ("arr_stand", "arrival_stand", "arrival_stand", "Stand or gate."),
        ("dep_taxi_route", "departure_taxi_route", "departure_taxi_route", "Taxi plan."),
        ("arr_taxi_route", "arrival_taxi_route", "arrival_taxi_route", "Taxi plan."),
    ),
    *_block(
        "position",
        ("lat", "latitude", "latitude", "Degrees north."),
        ("lon", "longitude", "longitude", "Degrees east."),
        ("altitude_ft", "altitude_ft", "altitude", "Feet above sea level."),
        ("heading_deg", "heading", "track", "Degrees true."),
        ("groundspeed_kts", "ground_speed_kts", "ground_speed", "Knots."),
        ("true_airspeed_kts", "true_airspeed_kts", "true_airspeed", "Knots."),
        ("vertical_rate_fpm", "vertical_rate_fpm", "vertical_rate", "Feet a minute."),
        ("current_artcc", "current_artcc", "current_airspace", "ARTCC or FIR that it is in."),
        ("current_tracon", "current_tracon", "current_tracon", "TRACON that it is in."),
        ("current_sector", "current_sector", "current_sector", "Sector that a hand-off or a TRX file named, such as ZDV09."),
        ("current_zone", "current_zone", "current_airport_zone", "Where it is on an airport."),
        ("squawk", "squawk", "squawk", "Transponder code."),
    ),
    *_block(
        "progress",
        ("phase", "phase", "flight_status", "One of the eight phases."),
        ("is_active", "is_active", "is_active", "False once it is completed."),
        ("dist_to_dest_nm", "distance_remaining_nm", "distance_to_destination", "Nautical miles."),
        ("dist_flown_nm", "distance_flown_nm", "distance_flown", "Nautical miles."),
        ("gcd_nm", "gcd_nm", "great_circle_distance", "Between the airports, in nautical miles."),
        ("route_total_nm", "route_total_nm", "total_flight_distance", "Flown plus remaining."),
        ("pct_complete", "pct_complete", "percent_complete", "0 to 100."),
        ("time_to_dest_min", "time_to_dest_min", "time_to_destination", "Minutes to touchdown."),
        ("is_connected", "is_connected", "is_connected", "The pilot is in the feed."),
        ("is_overdue", "is_overdue", "is_overdue", "Not connected 15 minutes after its off-block time, so it is no demand."),
    ),
    *_block(
        "times",
        ("etd_utc", "etd", "estimated_off_block_time", "Off-block estimate."),
        ("etd_runway_utc", "etd_runway", "estimated_time_of_departure", "Take-off estimate."),
        ("eta_utc", "eta", "estimated_time_of_arrival", "In-block estimate."),
        ("eta_runway_utc", "eta_runway", "estimated_runway_arrival", "Touchdown estimate."),
        ("eta_source", "eta_source", "eta_source", "Whose estimate it is."),
        ("eta_method", "eta_method", "eta_method", "How it was made."),
        ("ete_minutes", "ete_minutes", "estimated_elapsed_time", "Minutes from take-off to touchdown."),
        ("out_utc", "out", "actual_off_block_time", "OUT."),
        ("off_utc", "off", "actual_time_of_departure", "OFF."),
        ("on_utc", "on", "actual_landing_time", "ON."),
        ("in_utc", "in", "actual_in_block_time", "IN."),
        ("ctd_utc", "ctd", "controlled_time_of_departure", "Take-off that meets the slot."),
        ("cta_utc", "cta", "controlled_time_of_arrival", "Arrival that meets the slot."),
        ("edct_utc", "edct", "edct", "Cleared take-off time.", "expectedDepartureClearanceTime"),
        ("lrtd_utc", "lrtd", "airline_runway_time_of_departure", "CDM T1."),
        ("lrta_utc", "lrta", "airline_runway_time_of_arrival", "CDM T2."),
        ("lgtd_utc", "lgtd", "airline_gate_time_of_departure", "CDM T3, or the schedule."),
        ("lgta_utc", "lgta", "airline_gate_time_of_arrival", "CDM T4, or the schedule."),
        ("ertd_utc", "ertd", "earliest_runway_time_of_departure", "CDM T7."),
        ("erta_utc", "erta", "earliest_runway_time_of_arrival", "CDM T8."),
    ),
    *_block(
        "tmi",
        ("is_controlled", "is_controlled", "is_controlled", "A program applies to it."),
        ("gs_held", "ground_stop_held", "ground_stop_held", "A ground stop holds it."),
        ("gs_release_utc", "gs_release", "ground_stop_release_time", "When that ends."),
        ("ctl_type", "control_type", "control_type", "GS, GDP, AFP, MIT or MINIT."),
        ("ctl_prgm", "control_program", "program_name", "The program's id, as text."),
        ("ctl_element", "control_element", "control_element", "Its airport, airspace or fix."),
        ("is_exempt", "is_exempt", "exempt_indicator", "The program does not delay it."),
        ("exempt_reason", "exempt_reason", "exempt_reason", "Why not."),
        ("delay_minutes", "delay_minutes", "delay_value", "Assigned delay, in minutes."),
        ("delay_status", "delay_status", "delay_status", "Whether the take-off met the EDCT."),
        ("slot_time_utc", "slot_time", "slot_time", "Its slot."),
        ("program_id", "program_id", "program_id", "The program's number."),
        ("slot_id", "slot_id", "slot_id", "The slot's number."),
        ("reroutes", "reroutes", "reroutes", "The reroutes that apply: reroute_id, name and compliance of each."),
        ("flow_measures", "flow_measures", "flow_measures", "The idents of the flow measures that apply."),
    ),
    *_block(
        "cdm",
        ("tobt_utc", "tobt", "tobt", "Target off-block time: when the pilot will be ready."),
        ("tsat_utc", "tsat", "tsat", "Target start-up time: as pushed, or else the EDCT less taxi."),
        ("ttot_utc", "ttot", "ttot", "Target take-off time."),
        ("asat_utc", "asat", "asat", "When start-up was approved."),
        ("asrt_utc", "asrt", "asrt", "When start-up was requested."),
        ("exot_minutes", "exot", "exot", "Expected taxi-out time, in minutes."),
        ("readiness_state", "readiness_state", "readiness_state", "PLANNING, BOARDING, READY, TAXIING or CANCELLED."),
    ),
    *_block(
        "metering",
        ("sequence_number", "sequence_number", "sequence_number", "Place in the arrival sequence."),
        ("scheduled_time_of_arrival", "scheduled_time_of_arrival", "scheduled_time_of_arrival", "At the runway."),
        ("scheduled_time_of_departure", "scheduled_time_of_departure", "scheduled_time_of_departure", "From the runway."),
        ("metering_point", "metering_point", "metering_point", "Meter fix."),
        ("metering_time", "metering_time", "metering_time", "Scheduled time at that fix."),
        ("metering_delay", "delay_value", "delay_value", "Minutes to absorb."),
        ("metering_frozen", "frozen_indicator", "frozen_indicator", "The sequence is fixed."),
        ("metering_status", "metering_status", "metering_status", "UNMETERED, METERED, FROZEN, SUSPENDED or EXEMPT."),
        ("arrival_stream", "arrival_stream", "arrival_stream", "Arrival stream."),
        ("undelayed_eta", "undelayed_eta", "undelayed_eta", "Arrival with no metering."),
        ("eta_vertex", "eta_vertex", "eta_vertex", "Estimated time at the vertex."),
        ("sta_vertex", "sta_vertex", "sta_vertex", "Scheduled time at the vertex."),
        ("vertex_point", "vertex_point", "vertex_point", "Vertex fix."),
        ("metering_source", "metering_source", "metering_source", "Who metered it."),
        ("metering_updated_time", "metering_updated_time", "metering_updated_time", "When."),
    ),
    *_block(
        ROOT,
        ("data_source", "_source", "data_source", "Always vatcscc."),
        ("first_seen_utc", "_first_seen", "first_tracked_time", "First report."),
        ("last_seen_utc", "_last_seen", "position_time", "Time of the position."),
        ("logon_time_utc", "_logon_time", "logon_time", "When the pilot connected."),
        ("last_sync_utc", "_last_sync", "last_sync_time", "When this record last changed."),
    ),
)
# fmt: on
BY_COLUMN = {field.column: field for field in FIELDS}
