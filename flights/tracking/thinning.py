"""Thin a track as it is flown: keep a fix where the path bends, and few where it does not."""

from math import radians, sin

from flights.geo.circles import bearing_deg, distance_nm, turn_deg
from flights.memory import Memory, Stage, seconds
from flights.reports import Fix
from flights.state import Flight, Phase
from flights.tracking.motion import STILL_NM, Move

GROUND_TOLERANCE_NM = 0.015
TERMINAL_TOLERANCE_NM = 0.1
CRUISE_TOLERANCE_NM = 0.4
TOLERANCE_FT = 400
LONGEST_S = 900


def thin(flight: Flight, move: Move, *, is_milestone: bool) -> list[Fix]:
    """The fixes to keep. A bend shows one fix late, so it is the fix before that is kept."""
    memory, kept = flight.memory, []
    if memory.kept is not None and move.start > memory.kept[0]:
        if is_milestone or _strays(flight, move):
            kept.append(_keep(memory, move.before))
            _strays(flight, move)
    elif memory.kept is not None:
        _strays(flight, move)
    if memory.kept is None or (is_milestone and seconds(move.fix.time) > memory.kept[0]):
        kept.append(_keep(memory, move.fix))
    return kept


def _keep(memory: Memory, fix: Fix) -> Fix:
    memory.kept = (seconds(fix.time), fix.lat, fix.lon, fix.altitude_ft)
    memory.course = memory.slope_fpm = None
    return fix


def _strays(flight: Flight, move: Move) -> bool:
    """Whether the fix is off the line on which it left the last kept one. Learns that line."""
    memory, fix = flight.memory, move.fix
    if memory.kept is None or (move.nm < STILL_NM / 10 and not move.climb_ft):
        return False
    at, lat, lon, altitude = memory.kept
    elapsed = move.end - at
    if memory.stage is not Stage.ALOFT:
        tolerance = GROUND_TOLERANCE_NM
    else:
        tolerance = CRUISE_TOLERANCE_NM if flight.phase == Phase.ENROUTE else TERMINAL_TOLERANCE_NM
        if altitude is not None and fix.altitude_ft is not None and elapsed >= 10:
            climbed = fix.altitude_ft - altitude
            if memory.slope_fpm is None:
                memory.slope_fpm = round(climbed * 60 / elapsed)
            elif abs(climbed - memory.slope_fpm * elapsed / 60) > TOLERANCE_FT:
                return True
    away = distance_nm(lat, lon, fix.lat, fix.lon)
    if away < 2 * tolerance and memory.course is None:
        return False
    course = bearing_deg(lat, lon, fix.lat, fix.lon)
    if memory.course is None:
        memory.course = round(course, 2)
    aside = away * sin(radians(min(turn_deg(memory.course, course), 90)))
    heading = fix.heading_deg
    turned_back = (
        move.before.heading_deg is not None
        and heading is not None
        and (turn_deg(heading, course) > 90 >= turn_deg(move.before.heading_deg, course))
    )
    return aside > tolerance or turned_back or elapsed > LONGEST_S
