"""A flight's values as people read them: with a label, and a unit where they have one."""

from typing import Any

from flights.fields import FIELDS, Field

# By legacy name. Any other is its own words, less its unit.
LABELS = {
    "aircraft_icao": "ICAO type",
    "aircraft_faa": "FAA type",
    "airline_icao": "Airline code",
    "flight_uid": "Number",
    "gcd_nm": "Great circle",
    "route_total_nm": "Total distance",
    "pct_complete": "Complete",
    "time_to_dest_min": "Time to touchdown",
    "etd": "Estimated off-block",
    "etd_runway": "Estimated take-off",
    "eta_runway": "Estimated touchdown",
    "eta": "Estimated in-block",
    "ete_minutes": "Time en route",
    "out": "Off-block (OUT)",
    "off": "Take-off (OFF)",
    "on": "Touchdown (ON)",
    "in": "In-block (IN)",
    "ctd": "Controlled take-off",
    "cta": "Controlled arrival",
    "lrtd": "Airline's take-off",
    "lrta": "Airline's touchdown",
    "lgtd": "Airline's off-block",
    "lgta": "Airline's in-block",
    "ertd": "Earliest take-off",
    "erta": "Earliest touchdown",
    "ground_stop_held": "Held by a ground stop",
    "gs_release": "Ground stop ends",
    "program_id": "Program number",
    "slot_id": "Slot number",
    "delay_status": "EDCT compliance",
    "delay_value": "Delay",
    "frozen_indicator": "Frozen",
}
ACRONYMS = {
    *("gufi", "cid", "artcc", "tracon", "eta", "etd", "sta", "edct"),
    *("tobt", "tsat", "ttot", "asat", "asrt", "exot"),
}
# By a word of the column's name.
UNITS = {
    "ft": " ft",
    "kts": " kt",
    "nm": " nm",
    "fpm": " ft/min",
    "min": " min",
    "minutes": " min",
    "metering_delay": " min",
    "deg": "°",
    "lat": "°",
    "lon": "°",
    "pct": "%",
}
UNIT_OF = {
    field.column: UNITS[word]
    for field in FIELDS
    for word in (field.column, *field.column.split("_"))
    if word in UNITS
}


def label_of(legacy_name: str) -> str:
    words = [word for word in legacy_name.split("_") if word not in (*UNITS, "", "is")]
    text = " ".join(word.upper() if word in ACRONYMS else word for word in words)
    return LABELS.get(legacy_name) or text[:1].upper() + text[1:]


def readable(field: Field, value: Any) -> Any:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, list):
        return ", ".join(map(_listed, value))
    if unit := UNIT_OF.get(field.column):
        return f"{round(value, 4 if unit == '°' else None):,}{unit}"
    return value


def _listed(entry: Any) -> str:
    if isinstance(entry, dict):
        return f"{entry['name']} ({entry['compliance'].lower().replace('_', '-')})"
    return str(entry)
