"""The working state of one flight: what merging, tracking and traffic management act on."""

from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

import msgspec

from flights.memory import Memory


class Phase(StrEnum):
    PREFLIGHT = "PREFLIGHT"
    DEPARTING = "DEPARTING"
    CLIMBING = "CLIMBING"
    ENROUTE = "ENROUTE"
    DESCENDING = "DESCENDING"
    APPROACH = "APPROACH"
    LANDED = "LANDED"
    ARRIVED = "ARRIVED"


BEFORE_TAKEOFF = frozenset({Phase.PREFLIGHT, Phase.DEPARTING})
AIRBORNE = frozenset({Phase.CLIMBING, Phase.ENROUTE, Phase.DESCENDING, Phase.APPROACH})
AFTER_LANDING = frozenset({Phase.LANDED, Phase.ARRIVED})


class Origin(NamedTuple):
    """Who set a value, and the time of the report that did."""

    source: str
    time: datetime


class AppliedReroute(msgspec.Struct, frozen=True):
    """A reroute that applies to a flight, and whether the filed route follows it."""

    reroute_id: int
    name: str
    compliance: str


class Flight(msgspec.Struct, gc=False):
    """One leg. Each attribute is an ADL column of the same name; times are whole UTC seconds."""

    flight_uid: int
    callsign: str
    first_seen_utc: datetime
    # The flight's own "now": the feed's clock while the feed alone reports it, otherwise ours.
    as_of_utc: datetime

    # Core
    gufi: str = ""
    flight_key: str = ""
    fixm_uuid: str = ""
    cid: int | None = None
    phase: str = Phase.PREFLIGHT
    is_active: bool = True
    is_connected: bool = False
    is_closed: bool = False  # A later leg took over, so this one cannot resume.
    has_started: bool = False  # More than a prefile or a schedule.
    logon_time_utc: datetime | None = None
    completed_utc: datetime | None = None
    retired_utc: datetime | None = None  # When it became inactive, by our clock.
    dormant_until_utc: datetime | None = None  # A leg days away: cycles skip it until then.
    is_overdue: bool = False
    announced: int = 0  # One bit for each event that fires once a flight.
    provenance: dict[str, Origin] = {}  # Replace it, never change it in place.

    # Aircraft
    aircraft_type: str | None = None
    aircraft_icao: str | None = None
    aircraft_faa: str | None = None
    weight_class: str | None = None
    wake_category: str | None = None
    engine_type: str | None = None
    airline_icao: str | None = None
    airline_name: str | None = None
    registration: str | None = None

    # Plan
    fp_dept_icao: str | None = None
    fp_dest_icao: str | None = None
    fp_alt_icao: str | None = None
    fp_altitude_ft: int | None = None
    fp_tas_kts: int | None = None
    fp_route: str | None = None
    fp_remarks: str | None = None
    fp_rule: str | None = None
    fp_dept_minute: int | None = None  # Filed off-block time, in minutes after 00:00 UTC.
    fp_enroute_minutes: int | None = None
    fp_wake: str | None = None  # The filed wake letter, kept for a type that we do not know.
    fp_dept_artcc: str | None = None
    fp_dest_artcc: str | None = None
    fp_dept_tracon: str | None = None
    fp_dest_tracon: str | None = None
    dept_name: str | None = None
    dest_name: str | None = None
    dfix: str | None = None
    dp_name: str | None = None
    afix: str | None = None
    star_name: str | None = None
    approach_name: str | None = None
    dep_runway: str | None = None
    arr_runway: str | None = None
    dep_stand: str | None = None
    arr_stand: str | None = None
    dep_taxi_route: str | None = None
    arr_taxi_route: str | None = None
    flight_number: str | None = None
    diverted_icao: str | None = None
    gcd_nm: float | None = None

    # Position, and all else that changes with every fix
    lat: float | None = None
    lon: float | None = None
    altitude_ft: int | None = None
    heading_deg: int | None = None
    groundspeed_kts: int | None = None
    true_airspeed_kts: int | None = None
    vertical_rate_fpm: int | None = None
    squawk: str | None = None
    current_artcc: str | None = None
    current_tracon: str | None = None
    current_sector: str | None = None
    current_zone: str | None = None
    dist_to_dest_nm: float | None = None
    dist_flown_nm: float | None = None
    route_total_nm: float | None = None
    pct_complete: float | None = None
    time_to_dest_min: float | None = None
    last_seen_utc: datetime | None = None  # The time of the position.
    position_source: str | None = None
    listed_utc: datetime | None = None  # The last snapshot that listed it, as pilot or prefile.
    pushed_utc: datetime | None = None  # When we last received a push for it.
    write_id: int = 0  # New with each write that changes any of the flight.
    memory: Memory = msgspec.field(default_factory=Memory)

    # Estimates
    etd_utc: datetime | None = None  # Off-block
    etd_runway_utc: datetime | None = None
    eta_runway_utc: datetime | None = None
    eta_utc: datetime | None = None  # In-block
    eta_source: str | None = None
    eta_method: str | None = None
    ete_minutes: int | None = None
    uncontrolled_off_utc: datetime | None = None  # The runway estimates, were there no control.
    uncontrolled_on_utc: datetime | None = None

    # Actual, reported and scheduled times
    out_utc: datetime | None = None
    off_utc: datetime | None = None
    on_utc: datetime | None = None
    in_utc: datetime | None = None
    reported_etd_utc: datetime | None = None
    reported_eta_utc: datetime | None = None
    lrtd_utc: datetime | None = None  # T1
    lrta_utc: datetime | None = None  # T2
    lgtd_utc: datetime | None = None  # T3, and a schedule's departure
    lgta_utc: datetime | None = None  # T4, and a schedule's arrival
    ertd_utc: datetime | None = None  # T7
    erta_utc: datetime | None = None  # T8

    # Traffic management
    ctd_utc: datetime | None = None
    cta_utc: datetime | None = None
    edct_utc: datetime | None = None
    gs_held: bool = False
    gs_release_utc: datetime | None = None
    ctl_type: str | None = None
    ctl_prgm: str | None = None
    ctl_element: str | None = None
    is_exempt: bool = False
    exempt_reason: str | None = None
    slot_time_utc: datetime | None = None
    slot_status: str | None = None
    program_id: int | None = None
    slot_id: int | None = None
    delay_minutes: int | None = None
    delay_status: str | None = None
    reroutes: tuple[AppliedReroute, ...] = ()
    flow_measures: tuple[str, ...] = ()

    # Airport CDM
    tobt_utc: datetime | None = None
    tsat_utc: datetime | None = None
    ttot_utc: datetime | None = None
    asat_utc: datetime | None = None
    asrt_utc: datetime | None = None
    exot_minutes: int | None = None
    readiness_state: str | None = None
    ready_utc: datetime | None = None  # When the pilot said READY, unless a TOBT came after.

    # Metering
    sequence_number: int | None = None
    scheduled_time_of_arrival: datetime | None = None
    scheduled_time_of_departure: datetime | None = None
    metering_point: str | None = None
    metering_time: datetime | None = None
    metering_delay: int | None = None
    metering_frozen: bool | None = None
    metering_status: str | None = None
    arrival_stream: str | None = None
    undelayed_eta: datetime | None = None
    eta_vertex: datetime | None = None
    sta_vertex: datetime | None = None
    vertex_point: str | None = None
    metering_source: str | None = None
    metering_updated_time: datetime | None = None

    @property
    def is_controlled(self) -> bool:
        return self.gs_held or self.ctl_type is not None
