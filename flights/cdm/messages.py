"""The lines for a pilot that the difference between two states of a flight implies."""

from collections.abc import Iterator
from datetime import datetime
from operator import attrgetter
from typing import Any

from flights.authority import CDM
from flights.fields import BY_COLUMN
from flights.state import BEFORE_TAKEOFF, Flight
from swim.core.event_types import EventType
from swim.core.times import utc_now

_watched = attrgetter("edct_utc", "gs_held", "gs_release_utc", *CDM)
_NOTHING = (None, False, None, *(None for _ in CDM))
_SPOKEN = ("tobt", "tsat", "ttot")


def pilot_messages(before: Flight | None, after: Flight) -> list[tuple[EventType, dict[str, Any]]]:
    """Each event's channel and data."""
    if _watched(after) == (_watched(before) if before else _NOTHING):
        return []
    earlier = before or Flight(after.flight_uid, after.callsign, after.as_of_utc, after.as_of_utc)
    times = {BY_COLUMN[column].legacy: getattr(after, column) for column in CDM}
    shared = {"time_utc": utc_now(), "edct": after.edct_utc, **times}
    return [
        (channel, {"message_type": kind, "message_body": f"{after.callsign} {body}", **shared})
        for channel, kind, body in _lines(earlier, after)
    ]


def _lines(before: Flight, after: Flight) -> Iterator[tuple[EventType, str, str]]:
    pushed = (column for column in CDM if column in after.provenance)
    if any(getattr(before, column) != getattr(after, column) for column in pushed):
        times = ((name.upper(), getattr(after, f"{name}_utc")) for name in _SPOKEN)
        said = [f"{name} {_clock(time)}" for name, time in times if time]
        yield (
            EventType.CDM_UPDATED,
            "CDM_UPDATE",
            " ".join(filter(None, ["CDM", *said, after.readiness_state])),
        )
    # Once it has left, or gone, there is no one to tell.
    if not after.is_active or after.phase not in BEFORE_TAKEOFF:
        return
    destination = f" TO {after.fp_dest_icao}" if after.fp_dest_icao else ""
    if before.gs_held and not after.gs_held:
        yield EventType.CDM_GS, "GS_RELEASE", f"RELEASED FROM THE GROUND STOP{destination}"
    if after.edct_utc and after.edct_utc != before.edct_utc:
        edct = _clock(after.edct_utc)
        cause = " ".join(filter(None, [after.ctl_type, after.ctl_element]))
        rest = f", START UP {_clock(after.tsat_utc)}" if after.tsat_utc else ""
        rest += f" ({cause})" if cause else ""
        if before.edct_utc is None:
            yield EventType.CDM_EDCT, "EDCT", f"EDCT {edct}{rest}"
        else:
            yield (
                EventType.CDM_EDCT,
                "EDCT_AMENDED",
                f"NEW EDCT {edct}, WAS {_clock(before.edct_utc)}{rest}",
            )
    elif before.edct_utc and not after.edct_utc:
        yield EventType.CDM_EDCT, "EDCT_CANCEL", f"EDCT {_clock(before.edct_utc)} IS CANCELLED"
    if after.gs_held and (not before.gs_held or before.gs_release_utc != after.gs_release_utc):
        until = f" UNTIL {_clock(after.gs_release_utc)}" if after.gs_release_utc else ""
        yield EventType.CDM_GS, "GS_HOLD", f"HOLD FOR THE GROUND STOP{destination}{until}"


def _clock(time: datetime) -> str:
    return f"{time:%H%M}Z"
