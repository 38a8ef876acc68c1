"""Which leg a pushed flight, schedule or message belongs to."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from flights.authority import OOOI
from flights.reports import Report
from flights.state import AFTER_LANDING, AIRBORNE, BEFORE_TAKEOFF, Flight
from flights.tracking import timetable
from flights.tracking.pairs import due_in, same_destination, same_origin, same_pair

LATE = timedelta(minutes=30)  # How long after a leg has ended its reports still come in.
CLOCKS_DIFFER = timedelta(minutes=10)
SILENT_RETURN = timedelta(hours=8)
RESCHEDULED = timedelta(hours=12)  # Any further, and it is nearer to another day's leg.
FLOWN_AS_SCHEDULED = timedelta(hours=3)
DEPARTURES = ("reported_etd_utc", "lgtd_utc", "lrtd_utc", "ertd_utc")
ARRIVALS = ("lgta_utc", "lrta_utc", "erta_utc")


def find_live(siblings: Sequence[Flight]) -> Flight | None:
    """The active leg: one with a pilot, or else under way, or else the next one due."""
    active = [leg for leg in reversed(siblings) if leg.is_active]
    if len(active) < 2:
        return active[0] if active else None
    return min(
        active,
        key=lambda leg: (
            not leg.is_connected,
            not leg.has_started,
            leg.phase in BEFORE_TAKEOFF,
            due_in(leg),
        ),
    )


def find_message(report: Report, siblings: Sequence[Flight]) -> Flight | None:
    """The first leg that had not ended at the message's time, or else the active one."""
    times = _times(report)
    time = min(times.values(), default=report.time)
    arriving = bool(times) and times.keys() <= {"on_utc", "in_utc"}
    legs = [leg for leg in siblings if not _is_after(times, leg)]
    live = find_live(legs)
    ended = [leg for leg in legs if leg.has_started and not leg.is_active]
    if not ended or (live and _has_begun(live, time)):
        return live
    ended.sort(key=_end)
    for leg in ended:
        if time < _end(leg) or (arriving and leg.in_utc and time <= leg.in_utc + CLOCKS_DIFFER):
            return leg
    last = ended[-1]
    since = time - (last.completed_utc or time)
    if live is not None:
        is_its_arrival = live.phase in BEFORE_TAKEOFF and last.phase not in BEFORE_TAKEOFF
        return last if arriving and is_its_arrival and since <= LATE else live
    unfinished = not last.is_closed and last.in_utc is None and since <= SILENT_RETURN
    if times:
        return last if unfinished or since <= LATE else None
    belongs = report.gufi or since <= timedelta() or (unfinished and last.listed_utc is None)
    return last if belongs else None


def find_flight(report: Report, siblings: Sequence[Flight]) -> Flight | None:
    times = _times(report)
    matching = [leg for leg in siblings if same_pair(report, leg) and not _is_after(times, leg)]
    ended = [leg for leg in reversed(matching) if not leg.is_active]
    for leg in ended:
        if _is_dated_within(report, times, leg):
            return leg
    if live := find_live([leg for leg in matching if _is_due(report, leg)]):
        return live
    for leg in ended:
        if _is_late_news(report, times, leg):
            return leg
    live = find_live(siblings)
    if live is None or live.phase in AFTER_LANDING or not _is_due(report, live):
        return None
    # Other airports are another leg, unless the aircraft itself reports, as it diverts.
    shares_end = same_origin(report, live) or same_destination(report, live)
    is_flying = report.fix is not None or report.values.get("phase") in AIRBORNE
    return live if is_flying and shares_end and live.has_started else None


def find_scheduled(report: Report, siblings: Sequence[Flight]) -> Flight | None:
    """The leg between these airports whose departure is nearest to the one in the schedule."""
    due = report.values.get("lgtd_utc")
    if due is None:
        return find_live([leg for leg in siblings if same_pair(report, leg)])
    ranked = []
    for leg in siblings:
        planned = leg.lgtd_utc or leg.out_utc or leg.off_utc or leg.etd_utc or leg.first_seen_utc
        apart = abs(due - planned)
        if not (same_pair(report, leg) or (leg.lgtd_utc == due and same_origin(report, leg))):
            continue
        if leg.lgtd_utc == due:
            fits = True
        elif leg.is_closed or (leg.has_started and not leg.is_active):
            fits = apart <= FLOWN_AS_SCHEDULED and due <= (leg.completed_utc or due)
        elif leg.phase in BEFORE_TAKEOFF:
            fits = apart < RESCHEDULED and (leg.is_active or leg.listed_utc is None)
        else:
            fits = apart <= FLOWN_AS_SCHEDULED or (
                leg.lgtd_utc is None and due <= leg.as_of_utc and apart < RESCHEDULED
            )
        if fits:
            ranked.append((apart, not leg.is_active, -leg.flight_uid, leg))
    return min(ranked)[-1] if ranked else None


def _times(report: Report) -> dict[str, datetime]:
    return {field: report.values[field] for field in OOOI if report.values.get(field)}


def _is_after(times: dict[str, datetime], leg: Flight) -> bool:
    """Whether a report tells of a departure that came after this leg had landed."""
    left, landed = times.get("out_utc") or times.get("off_utc"), leg.on_utc or leg.in_utc
    return left is not None and landed is not None and left > landed + CLOCKS_DIFFER


def _end(leg: Flight) -> datetime:
    return leg.in_utc or leg.completed_utc or leg.as_of_utc


def _has_begun(leg: Flight, time: datetime) -> bool:
    left = leg.out_utc or leg.off_utc
    return left is not None and left <= time


def _is_due(report: Report, leg: Flight) -> bool:
    """Whether a pushed flight can be this leg, and not the same flight on another day."""
    planned = timetable.stated_off_block(leg)
    leaves = planned or leg.out_utc or leg.off_utc or leg.etd_utc
    if leaves is None and leg.phase not in BEFORE_TAKEOFF:
        leaves = leg.first_seen_utc - RESCHEDULED / 2  # So from 18 hours before it was first seen.
    arrives = leg.lgta_utc or leg.lrta_utc or leg.erta_utc or leg.eta_utc
    for columns, own in (DEPARTURES, leaves), (ARRIVALS, arrives):
        if own and (stated := next(filter(None, map(report.values.get, columns)), None)):
            return bool(abs(own - stated) < RESCHEDULED)
    return leg.has_started or planned is None or abs(planned - leg.as_of_utc) < RESCHEDULED


def _is_dated_within(report: Report, times: dict[str, datetime], leg: Flight) -> bool:
    """Whether the report's own times put it in a leg that has ended."""
    if any(getattr(leg, field) == time for field, time in times.items()):
        return True
    seen = leg.last_seen_utc
    return seen is not None and leg.first_seen_utc <= report.time < seen


def _is_late_news(report: Report, times: dict[str, datetime], leg: Flight) -> bool:
    """Whether a report repeats, corrects or resumes an ended leg, and does not start the next."""
    if leg.retired_utc is None or leg.completed_utc is None:
        return False
    if report.time <= (leg.last_seen_utc or leg.first_seen_utc) and report.time < leg.retired_utc:
        return True
    if times and min(times.values()) <= leg.completed_utc:
        return True
    since = report.time - leg.retired_utc
    if report.values.get("is_active") is False or report.values.get("phase") in AFTER_LANDING:
        return not times or min(times.values()) <= leg.completed_utc + LATE
    over = leg.is_closed or leg.memory.cancelled or leg.phase in AFTER_LANDING
    if leg.listed_utc is None and not over:
        return since <= SILENT_RETURN
    news = (field for field, value in report.values.items() if getattr(leg, field) != value)
    return since <= LATE and set(news) <= {"phase", "is_active"}
