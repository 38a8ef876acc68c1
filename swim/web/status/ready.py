"""A pilot's own word on when they will be ready: the flight's TOBT."""

from datetime import timedelta

from django.core.exceptions import ValidationError

from flights.models import SwimFlight
from flights.reports import Kind, Report, Status
from flights.state import Phase
from swim.core.reading.typed_times import typed_time
from swim.core.sources import PILOT
from swim.core.times import utc_now
from tmi.settle import settling

LATE_TYPING = timedelta(minutes=15)  # A time this far in the past means now, and not tomorrow.
MOST_AHEAD = timedelta(hours=12)


def may_give_ready_time(flight: SwimFlight, cid: int | None) -> bool:
    is_own = cid is not None and flight.cid == cid
    return is_own and flight.is_active and flight.phase == Phase.PREFLIGHT


def set_ready_time(flight: SwimFlight, typed: str) -> None:
    now = utc_now()
    try:
        time = typed_time("+0" if typed.strip().lower() == "now" else typed, now - LATE_TYPING, now)
    except ValueError:
        raise ValidationError("Give a UTC time such as 18:30, or minutes such as +20.") from None
    if not now - LATE_TYPING - timedelta(minutes=1) <= time <= now + MOST_AHEAD:
        raise ValidationError(f"Give a time in the next 12 hours. It is now {now:%H:%M} UTC.")
    values = {"tobt_utc": max(time, now.replace(second=0))}
    with settling() as adl:
        report = Report(PILOT, Kind.LIVE, adl.now, flight.callsign, values, gufi=flight.gufi)
        (outcome,) = adl.apply([report])
        if outcome.flight is None or outcome.flight.flight_uid != flight.flight_uid:
            raise ValidationError("Another flight is using your callsign, so nothing was changed.")
        if outcome.status is not Status.UPDATED or outcome.refusals:
            raise ValidationError(
                "Your airport's CDM system sets your ready time: change it there."
            )
