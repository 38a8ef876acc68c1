"""A row of /ingest/adl: anything that a source knows of one flight."""

import re
from functools import partial

from flights.authority import OOOI
from flights.phase_names import read_phase
from flights.reports import Kind
from flights.routes.grammar import spaced_words
from ingest.parsers.fields import Fields, field
from ingest.parsers.rows import CALLSIGN, FIX_FIELDS, TIMESTAMP, Context, Row, make_row
from swim.core.reading import aviation, places, values

CDM_TIMES = ("lrtd_utc", "lrta_utc", "lgtd_utc", "lgta_utc", "ertd_utc", "erta_utc")
CONTROL_TIMES = ("ctd_utc", "cta_utc", "edct_utc", "gs_release_utc", "slot_time_utc")
TIMES = (*OOOI, *CDM_TIMES, *CONTROL_TIMES)
OTHER_NAMES = {"lgtd_utc": ("std_utc",), "lgta_utc": ("sta_utc",)}
AIRPORTS = {"fp_dept_icao": "dept_icao", "fp_dest_icao": "dest_icao"}
# The hub keeps one reported time for each end: the stand's, or else the runway's.
ESTIMATES = {
    "reported_etd_utc": ("etd_runway_utc", "etd_utc"),
    "reported_eta_utc": ("eta_runway_utc", "eta_utc"),
}

_label = partial(values.label, limit=64)


def _route(value: object) -> str:
    return spaced_words(values.text(value))


def _airline(value: object) -> str:
    if not re.fullmatch(r"[A-Z]{3}", written := values.label(value)):
        raise ValueError("must be an airline's three-letter ICAO code")
    return written


FLIGHT = Fields(
    CALLSIGN,
    field("fp_dept_icao", values.text, "dept_icao"),
    field("fp_dest_icao", values.text, "dest_icao"),
    field("fp_alt_icao", values.text, "alternate", "alt_icao"),
    TIMESTAMP,
    field("cid", aviation.cid),
    field("aircraft_type", aviation.aircraft),
    field("aircraft_icao", aviation.aircraft),
    field("airline_icao", _airline, "operator_icao"),
    field("registration", values.label),
    field("flight_number", values.label),
    field("fp_route", _route, "route"),
    field("fp_remarks", values.text, "remarks"),
    field("fp_rule", values.one_of("IVYZ", IFR="I", VFR="V"), "flight_rules"),
    field("fp_altitude_ft", aviation.filed_altitude_ft, "cruise_altitude"),
    field("fp_tas_kts", aviation.speed_kts, "cruise_speed"),
    field("dep_stand", values.label, "departure_stand", "departure_gate"),
    field("arr_stand", values.label, "arrival_stand", "arrival_gate"),
    field("dep_runway", places.runway, "departure_runway"),
    field("arr_runway", places.runway, "arrival_runway"),
    field("dp_name", values.label, "sid"),
    field("star_name", values.label, "star"),
    field("phase", read_phase),
    field("is_active", values.boolean),
    *FIX_FIELDS,
    field("true_airspeed_kts", aviation.speed_kts),
    field("squawk", aviation.squawk),
    *(field(column, values.time, column, *OTHER_NAMES.get(column, ())) for column in TIMES),
    *(field(column, values.time) for columns in ESTIMATES.values() for column in columns),
    field("gs_held", values.boolean),
    field("ctl_type", values.label),
    field("ctl_prgm", _label),
    field("ctl_element", _label),
    field("is_exempt", values.boolean),
    field("exempt_reason", partial(values.text, limit=200)),
    field("delay_minutes", aviation.delay_minutes),
    field("delay_status", values.label),
    required=("callsign",),
    blocks=("tmi", "identity", "flight_plan", "position", "progress", "times"),
)


def read_flight(index: int, row: object, context: Context) -> Row:
    reading = FLIGHT.read(row)
    found, spelling = reading.values, reading.spelling
    if found.get("fp_alt_icao", "").upper() in places.NO_AIRPORT:
        del found["fp_alt_icao"]
    reading.resolve_airports(context.reference, "fp_dept_icao", "fp_dest_icao", "fp_alt_icao")
    if "aircraft_icao" in found:  # Beside it, the type is often a name such as "Boeing 737".
        found["aircraft_type"] = found.pop("aircraft_icao")
        spelling["aircraft_type"] = spelling["aircraft_icao"]
    if aircraft := found.get("aircraft_type"):
        found["aircraft_type"] = aircraft.designator
        if aircraft.faa:
            found["aircraft_faa"], spelling["aircraft_faa"] = (
                aircraft.faa,
                spelling["aircraft_type"],
            )
    for reported, columns in ESTIMATES.items():
        for column, time in reading.take(*columns).items():
            found[reported], spelling[reported] = time, spelling[column]
    missing = [name for column, name in AIRPORTS.items() if column not in found]
    row = make_row(index, Kind.LIVE if missing else Kind.FLIGHT, reading, context)
    if missing:
        row.lack = f"{missing[0]} is required, since this callsign has no such active flight"
    return row
