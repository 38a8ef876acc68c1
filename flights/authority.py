"""Who may write which value, and who wins when two sources disagree."""

from collections.abc import Mapping
from enum import Enum
from typing import NamedTuple

from swim.core import sources


class Behaviour(Enum):
    MONOTONIC = "monotonic"  # Never back in time; a better source holds it while it reports.
    VARIABLE = "variable"  # The newer report wins.
    PRIORITY = "priority"  # The better source wins, then the newer report.
    IMMUTABLE = "immutable"  # One source alone may write.
    LATEST = "latest"  # The last write wins.


class Rule(NamedTuple):
    behaviour: Behaviour
    ranks: Mapping[str, int] | None = None  # The sources that may write. None admits all.
    feed_owns: bool = False  # Once the feed has the flight, no other source may write.


POSITION = "position"
OOOI = ("out_utc", "off_utc", "on_utc", "in_utc")
CONTROL = (
    "ctd_utc", "cta_utc", "edct_utc", "gs_held", "gs_release_utc", "ctl_type", "ctl_prgm",
    "ctl_element", "is_exempt", "exempt_reason", "slot_time_utc", "delay_minutes", "delay_status",
)  # fmt: skip
PLAN = (
    "aircraft_type", "aircraft_faa", "fp_dept_icao", "fp_dest_icao", "fp_alt_icao",
    "fp_altitude_ft", "fp_tas_kts", "fp_route", "fp_remarks", "fp_rule", "fp_dept_minute",
    "fp_enroute_minutes",
)  # fmt: skip
FILED = frozenset({*PLAN, "fp_wake"})  # A plan gives the last only where it is needed.
PRESENCE = ("cid", "logon_time_utc", "phase", "is_active")
SCHEDULE = ("lrtd_utc", "lrta_utc", "lgtd_utc", "lgta_utc", "ertd_utc", "erta_utc", "flight_number")
METERING = (
    "sequence_number", "scheduled_time_of_arrival", "scheduled_time_of_departure",
    "metering_point", "metering_time", "metering_delay", "metering_frozen", "metering_status",
    "arrival_stream", "undelayed_eta", "eta_vertex", "sta_vertex", "vertex_point",
)  # fmt: skip
OPERATIONS = (
    "reported_etd_utc", "reported_eta_utc", "registration", "dep_stand", "arr_stand",
    "dep_runway", "arr_runway", "dep_taxi_route", "arr_taxi_route", "dp_name", "star_name",
    "approach_name", "squawk", "true_airspeed_kts", "airline_icao",
)  # fmt: skip
READINESS = ("tobt_utc", "readiness_state")
CDM = (*READINESS, "tsat_utc", "ttot_utc", "asat_utc", "asrt_utc", "exot_minutes")
ATC_SOURCES = ("vnas", "crc", "euroscope", "topsky", "simtraffic", sources.COMMAND_CENTER)

RULES: dict[str, Rule] = {
    POSITION: Rule(Behaviour.MONOTONIC, sources.POSITION_RANKS),
    **dict.fromkeys(OOOI, Rule(Behaviour.PRIORITY, sources.OOOI_RANKS)),
    **dict.fromkeys(SCHEDULE, Rule(Behaviour.PRIORITY, sources.SCHEDULE_RANKS)),
    **dict.fromkeys(METERING, Rule(Behaviour.PRIORITY, sources.METERING_RANKS)),
    **dict.fromkeys(CDM, Rule(Behaviour.PRIORITY, sources.CDM_RANKS)),
    **dict.fromkeys(READINESS, Rule(Behaviour.PRIORITY, sources.READINESS_RANKS)),
    **dict.fromkeys(CONTROL, Rule(Behaviour.IMMUTABLE, {sources.COMMAND_CENTER: 1})),
    **dict.fromkeys((*FILED, *PRESENCE), Rule(Behaviour.LATEST, feed_owns=True)),
    "current_sector": Rule(Behaviour.VARIABLE, dict.fromkeys(ATC_SOURCES, 1)),
    **dict.fromkeys(OPERATIONS, Rule(Behaviour.VARIABLE)),
}
