"""The demo's controllers and ATIS. Shifts end and letters advance, so there is news to hear."""

from datetime import datetime, timedelta
from string import ascii_uppercase
from typing import Any

from ingest.demo.world import Field, fields
from swim.core.times import format_time

FIRST_CID = 200_000  # Members' numbers start at 800000.
ROTA_S, SHIFT_S, LETTER_S = 3600, 2700, 1800
STAGGER_S = 437
TOWER, APPROACH, CENTRE = 4, 5, 6
ALWAYS_STAFFED = ("KJFK", "KORD")

Row = dict[str, Any]


def on_duty(start: datetime, at: datetime) -> tuple[list[Row], list[Row]]:
    """The feed's `controllers` and `atis`."""
    controllers: dict[str, Row] = {}
    atis = []
    for number, field in enumerate(fields().values()):
        clock_s = int((at - start).total_seconds()) + number * STAGGER_S
        is_permanent = field.icao in ALWAYS_STAFFED
        on_for_s = clock_s if is_permanent else clock_s % ROTA_S
        if on_for_s >= SHIFT_S and not is_permanent:
            continue
        logon = start + timedelta(seconds=clock_s - on_for_s - number * STAGGER_S)
        shift = {"logon_time": format_time(logon), "last_updated": format_time(at)}
        positions = [(f"{field.icao[1:]}_TWR", TOWER)]
        if number % 2 == 0 or is_permanent:
            positions.append((f"{field.tracon}_APP", APPROACH))
        if number % 5 == 0 or is_permanent:
            positions.append((f"{field.artcc}_CTR", CENTRE))
        for callsign, facility in positions:
            controllers.setdefault(callsign, _row(callsign, number, facility) | shift)
        letter = ascii_uppercase[clock_s // LETTER_S % 26]
        broadcast = {"atis_code": letter, "text_atis": _text(field, letter), "frequency": "128.725"}
        atis.append(_row(f"{field.icao}_ATIS", number, TOWER) | shift | broadcast)
    return list(controllers.values()), atis


def _row(callsign: str, number: int, facility: int) -> Row:
    return {
        "cid": FIRST_CID + 10 * number + facility,
        "callsign": callsign,
        "frequency": f"{102 + 4 * facility + number / 10:.3f}",
        "facility": facility,
        "rating": facility - 1,
    }


def _text(field: Field, letter: str) -> list[str]:
    runway = f"{round(field.runway_deg / 10) or 36:02}"
    return [
        f"{field.icao} ATIS INFO {letter}. GENERATED FOR THE DEMO. WIND CALM.",
        f"LANDING AND DEPARTING RWY {runway}. ADVISE YOU HAVE INFO {letter}.",
    ]
