"""Which leg a pilot or a prefile in the feed belongs to."""

from collections.abc import Sequence
from datetime import timedelta

from msgspec.structs import replace

from flights.authority import FILED
from flights.memory import Stage
from flights.merge import position_objection
from flights.reference import Reference
from flights.reports import Report
from flights.state import AFTER_LANDING, Flight, Phase
from flights.tracking import arrival, jumps
from flights.tracking.activity import FEED_SILENCE
from flights.tracking.airfield import FIELD_RADIUS_NM, distance_to
from flights.tracking.motion import FLYING_KTS, Move, has_lifted, move_to
from flights.tracking.pairs import due_in, same_destination, same_origin, same_pair
from flights.tracking.plan import origin_of
from swim.core.sources import FEED

RETURN_WITHIN = {
    Stage.UNSEEN: timedelta(hours=2),
    Stage.OUTBOUND: timedelta(hours=2),
    Stage.ALOFT: timedelta(hours=8),
    Stage.INBOUND: timedelta(minutes=30),
}
CLAIM_WITHIN = timedelta(hours=6)
LEFT_BEHIND = timedelta(hours=3)  # VATSIM lists a plan as a prefile after its pilot has gone.
TURNAROUND = timedelta(minutes=10)


def find_pilot(report: Report, siblings: Sequence[Flight], reference: Reference) -> Flight | None:
    own = last_flown(report, siblings)
    siblings = _in_reach(siblings, own)
    if own is None or not _continues(report, own, reference):
        return _claim(report, siblings, reference)
    # A pilot who files only after connecting may be naming a leg that waits for them.
    if len(siblings) > 1 and own.phase == Phase.PREFLIGHT and own.pushed_utc is None:
        named = report.values.get("fp_dest_icao")
        if named is not None and (own.fp_dest_icao is None or not same_pair(report, own)):
            return _claim(report, siblings, reference) or own
    return own


def find_prefile(report: Report, siblings: Sequence[Flight]) -> Flight | None:
    """A snapshot lists its pilots first, so a connected leg has been heard by now."""
    live = last_flown(report, siblings)
    if live and live.listed_utc:
        away = report.time - live.listed_utc
        same_plan = same_pair(report, live)
        if away <= (FEED_SILENCE if same_plan else timedelta()):
            return live
        same_time = report.values.get("fp_dept_minute") == live.fp_dept_minute
        if same_plan and same_time and away <= LEFT_BEHIND:
            return live
    siblings = _in_reach(siblings, live)
    cid = report.values.get("cid")
    waiting = [leg for leg in siblings if _is_waiting(report, leg) and leg.cid in (None, cid)]
    if matching := [leg for leg in waiting if same_pair(report, leg)]:
        return min(matching, key=lambda leg: (not leg.is_active, not leg.listed_utc, due_in(leg)))
    refiled = (leg for leg in waiting if leg.is_active and leg.listed_utc)
    return next((leg for leg in refiled if leg.listed_utc != report.time), None)


def last_flown(report: Report, siblings: Sequence[Flight]) -> Flight | None:
    """The leg that this member last flew under this callsign, unless another has replaced it."""
    cid = report.values.get("cid")
    for leg in reversed(siblings):
        if leg.cid == cid and leg.memory.piloted and not leg.is_closed:
            return leg
    return None


def is_next_plan(report: Report, leg: Flight, reference: Reference | None = None) -> bool:
    """Whether a pilot who is still in the air has filed the leg after this one."""
    memory, arriving_at = leg.memory, leg.fp_dest_icao
    if same_origin(report, leg):
        return False
    codes = reference.airport_codes(arriving_at) if reference and arriving_at else [arriving_at]
    if report.values.get("fp_dept_icao") not in codes:
        return False
    if memory.stage is not Stage.ALOFT:
        # Or else this is the snapshot that landed it, again.
        return memory.next_filed and leg.listed_utc == report.time
    arriving = leg.phase in (Phase.DESCENDING, Phase.APPROACH)
    return memory.next_filed or arriving or memory.field == leg.fp_dept_icao


def hold_plan(report: Report, leg: Flight) -> Report:
    """Keep the leg on its own plan until it has landed."""
    leg.memory = replace(leg.memory, next_filed=True)
    presence = {name: value for name, value in report.values.items() if name not in FILED}
    return replace(report, values=presence)


def _in_reach(siblings: Sequence[Flight], own: Flight | None) -> Sequence[Flight]:
    """The store loads no ended legs for a connected pilot, so none may decide anything."""
    if own and own.is_connected and len(siblings) > 1:
        return [leg for leg in siblings if leg.is_active]
    return siblings


def _continues(report: Report, leg: Flight, reference: Reference) -> bool:
    stage, fix = leg.memory.stage, report.fix
    away = report.time - (leg.listed_utc or report.time)
    logon = report.values.get("logon_time_utc", leg.logon_time_utc)
    reconnected = not leg.is_connected or logon != leg.logon_time_utc
    flying = fix is not None and (fix.groundspeed_kts or 0) > FLYING_KTS / 2
    long_wait = not reconnected or (flying and stage is Stage.OUTBOUND)
    if away > RETURN_WITHIN[Stage.ALOFT if long_wait else stage] or leg.memory.restarted:
        return False
    same_plan = same_pair(report, leg)
    if not same_plan and not away and is_next_plan(report, leg, reference):
        return True
    if leg.in_utc and stage is not Stage.INBOUND and not same_plan:
        return False
    if fix is None or position_objection(leg, FEED, fix):
        return same_plan or not (reconnected or stage is Stage.INBOUND)
    if stage is Stage.ALOFT and same_plan and (fix.groundspeed_kts or 0) >= FLYING_KTS:
        return True  # Most of the feed, so it is settled before any geometry.
    if stage <= Stage.OUTBOUND and same_plan and not reconnected:
        return True

    move = move_to(leg, fix)
    if stage is Stage.ALOFT:
        if leg.position_source == FEED and jumps.was_moved(
            leg, move, reference, reconnected=reconnected
        ):
            return same_plan and jumps.never_left(leg, move)
        if same_origin(report, leg):
            return same_destination(report, leg) or move.could_fly(4)
        return not reconnected and away <= TURNAROUND and move.could_fly(16)
    if stage is Stage.INBOUND:
        return _stays_arrived(report, leg, move, reference, reconnected=reconnected)
    elsewhere = move.nm > FIELD_RADIUS_NM
    if same_plan:
        return not elsewhere or "fp_dest_icao" in report.values or has_lifted(leg, move, reference)
    was_ready = leg.phase != Phase.PREFLIGHT or leg.memory.field == leg.fp_dept_icao
    return not reconnected and not (elsewhere and was_ready and not same_origin(report, leg))


def _stays_arrived(
    report: Report, leg: Flight, move: Move, reference: Reference, *, reconnected: bool
) -> bool:
    named = report.values.get("fp_dest_icao")
    if named is not None and (leg.fp_dest_icao is None or not same_pair(report, leg)):
        # Naming the airport where it landed amends this leg. Any other plan is the next one.
        here = reference.airport_codes(leg.memory.field or "")
        from_here = report.values.get("fp_dept_icao") in here
        if named not in here or from_here or not same_origin(report, leg):
            return False
    if has_lifted(leg, move, reference):
        return arrival.may_fly_on(leg, move.start)
    # Moved elsewhere, it is still the aircraft that arrived. Back at the start, it will fly again.
    return move.nm <= FIELD_RADIUS_NM or not (reconnected or _is_at_origin(report, leg, reference))


def _claim(report: Report, siblings: Sequence[Flight], reference: Reference) -> Flight | None:
    """The prefiled, scheduled or pushed leg that a pilot has come to fly."""
    waiting = [leg for leg in siblings if _is_waiting(report, leg)]
    cid = report.values.get("cid")
    if "fp_dest_icao" in report.values:
        # A prefile is its member's own. A push may have had the member wrong.
        named = [
            leg
            for leg in waiting
            if same_pair(report, leg) and (leg.cid == cid or not leg.listed_utc)
        ]
        if named:
            return min(named, key=lambda leg: (not leg.is_active, leg.cid != cid, due_in(leg)))
    likely = [leg for leg in waiting if leg.is_active and _is_likely(report, leg, reference)]
    return min(likely, key=lambda leg: (leg.cid != cid, due_in(leg)), default=None)


def _is_likely(report: Report, leg: Flight, reference: Reference) -> bool:
    """Whether a pilot with no plan, or with other airports, is this leg's all the same."""
    if leg.cid not in (None, report.values.get("cid")):
        return False
    expected = leg.cid is not None or leg.has_started
    if "fp_dest_icao" not in report.values:
        return expected or _is_at_origin(report, leg, reference)
    shares_end = same_origin(report, leg) or same_destination(report, leg)
    return leg.listed_utc is not None or (expected and shares_end)


def _is_waiting(report: Report, leg: Flight) -> bool:
    if leg.memory.piloted or leg.is_closed or leg.phase in AFTER_LANDING:
        return False
    if leg.listed_utc is not None:
        return report.time - leg.listed_utc <= RETURN_WITHIN[Stage.UNSEEN] or leg.is_active
    return leg.is_active and (leg.has_started or due_in(leg) <= CLAIM_WITHIN)


def _is_at_origin(report: Report, leg: Flight, reference: Reference) -> bool:
    origin = origin_of(leg, reference)
    return bool(origin and report.fix and distance_to(origin, report.fix) <= FIELD_RADIUS_NM)
