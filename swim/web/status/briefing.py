"""What one pilot needs to know: may I go, when, and why not sooner."""

import re
from datetime import datetime
from typing import NamedTuple
from unicodedata import normalize

from django.db.models import Q

from flights.models.swim import ACTIVE, SwimFlight
from flights.state import AFTER_LANDING, BEFORE_TAKEOFF
from tmi.flow.models import FlowMeasure
from tmi.flow.wording import measure_notice
from tmi.models import Program
from tmi.notices import Notice
from tmi.programs.controls import VIOLATED
from tmi.programs.wording import program_title
from tmi.slots.allocation import TOLERANCE, Exemption

MAX_FLIGHTS = 5
# A pilot who waits offline for an EDCT is no longer an active flight.
AWAITED = ACTIVE | Q(is_controlled=True, program_id__isnull=False, phase__in=BEFORE_TAKEOFF)
EXEMPTIONS: dict[str | None, str] = {
    Exemption.OUT_OF_SCOPE: "your airport is outside its scope",
    Exemption.DEPARTING: "you were already taxiing",
    Exemption.MANAGER: "a traffic manager has said so",
}


class Briefing(NamedTuple):
    flight: SwimFlight
    tone: str  # hold, wait, go or plain
    headline: str
    time: datetime | None = None
    advice: str = ""
    program: Program | None = None

    @property
    def window(self) -> tuple[datetime, datetime] | None:
        edct = self.time if self.tone == "wait" else None
        return (edct - TOLERANCE, edct + TOLERANCE) if edct else None

    @property
    def measures(self) -> list[Notice]:
        named = FlowMeasure.objects.live().filter(ident__in=self.flight.flow_measures)
        return list(map(measure_notice, named))

    @property
    def cause(self) -> str:
        return program_title(self.program) if self.program else self.flight.ctl_prgm or ""


def search_term(typed: str) -> str:
    """A callsign or CID as people type it, or nothing if it cannot be one."""
    term = re.sub(r"[\s\u200b\ufeff]", "", normalize("NFKC", typed[:100])).upper()
    return term if term.isprintable() else ""


def flights_named(term: str) -> list[SwimFlight]:
    is_cid = re.fullmatch("[0-9]{1,9}", term)
    return _awaited(Q(callsign=term) | Q(cid=int(term)) if is_cid else Q(callsign=term))


def flights_of(cid: int) -> list[SwimFlight]:
    return _awaited(Q(cid=cid))


def _awaited(which: Q) -> list[SwimFlight]:
    found = SwimFlight.objects.filter(which, AWAITED)
    return list(found.order_by("-is_connected", "etd_utc", "pk")[:MAX_FLIGHTS])


def brief(flight: SwimFlight) -> Briefing:
    programs = Program.objects.defer("stored_allocation")
    program = programs.filter(pk=flight.program_id).first() if flight.program_id else None
    if flight.phase not in BEFORE_TAKEOFF:
        return _under_way(flight)
    if flight.gs_held:
        release = flight.gs_release_utc
        headline = "Ground stop: hold until" if release else "Ground stop: hold"
        advice = "Do not take off. The stop may be lifted early or extended."
        return Briefing(flight, "hold", headline, release, advice, program)
    if flight.slot_status == "SUSPENDED":
        advice = "You have no take-off time while you are not connected. Connect to get one."
        return Briefing(flight, "hold", "Slot suspended", None, advice, program)
    if flight.edct_utc:
        return Briefing(flight, "wait", "Take off at (EDCT)", flight.edct_utc, "", program)
    if flight.flow_measures:
        advice = "The hub gives you no take-off time, but your controller may: ask before you push."
        return Briefing(flight, "wait", "A flow measure applies", None, advice)
    if flight.is_exempt:
        why = EXEMPTIONS.get(flight.exempt_reason)
        advice = f"You are exempt, because {why}." if why else "You are exempt."
        return Briefing(flight, "go", "No delay", None, advice, program)
    if flight.is_overdue:
        advice = (
            "Your filed time has passed. If a program applies, you get a time when you connect."
        )
        return Briefing(flight, "plain", "Not connected", None, advice)
    return Briefing(flight, "go", "No delay", None, "No program holds this flight at present.")


def _under_way(flight: SwimFlight) -> Briefing:
    if flight.phase in AFTER_LANDING:
        return Briefing(flight, "plain", "Landed", flight.on_utc)
    advice = "It took off during a ground stop." if flight.slot_status == VIOLATED else ""
    headline = "Airborne, landing at about" if flight.eta_runway_utc else "Airborne"
    return Briefing(flight, "plain", headline, flight.eta_runway_utc, advice)
