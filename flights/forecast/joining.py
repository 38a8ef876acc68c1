"""Which waypoint each aircraft is flying to. Pilots take shortcuts, so it may be any ahead."""

from typing import NamedTuple

import numpy as np

from flights.geo.vectors import Floats, Indexes, abeam, dot, runs, toward

# What a leg that runs across its course counts for, against being this far from the leg.
ACROSS_NM = 25
ON_LINE_NM = 4
FACING_DEG = 12
SKIP_DEG_PER_100_NM = 1  # Of two points that it faces about as well, the nearer is meant.
ASIDE_DEG = 75  # Off the line, it will not turn further than this for a point.
BEHIND_DEG = 100
HOLDING_NM = 15
REACHED_NM = 1
# One that faces no point is most likely flying to a point that we do not know.
ASTRAY_DEG = 3
ONWARD_NM = 100
ONWARD_SHARE = 0.3


class Joins(NamedTuple):
    waypoint: Indexes  # Within each route.
    onward_nm: Floats  # How far it keeps its course before it turns for that waypoint.


def join(points: Floats, counts: Indexes, position: Floats, course: Floats) -> Joins:
    """For routes of `counts` points each, laid end to end. An unknown course is all zeros."""
    flight, index = runs(counts)
    firsts = counts.cumsum() - counts
    position, course = position.repeat(counts, axis=1), course.repeat(counts, axis=1)
    bearing, away_nm = toward(position, points)
    off_deg = np.degrees(np.arccos(np.clip(dot(bearing, course), -1, 1)))

    # Each point's leg is the one that leads to it, measured back from the point.
    back, leg_nm = toward(points, np.roll(points, 1, axis=1))
    short_nm, aside_nm = abeam(points, back, position)
    beyond_nm = np.maximum(np.maximum(-short_nm, short_nm - leg_nm), 0)
    leg_away_nm = np.where(leg_nm > REACHED_NM / 100, np.hypot(aside_nm, beyond_nm), away_nm)
    misfit = leg_away_nm + (1 + dot(back, course)) * (ACROSS_NM + leg_away_nm / 2)
    misfit[firsts[counts > 1]] = np.inf
    leg = _least(misfit, flight, firsts)

    is_on_line = leg_away_nm[leg] < ON_LINE_NM
    is_last = index == (counts - 1)[flight]
    is_left = (index >= index[leg][flight]) & (away_nm > REACHED_NM)
    widest_deg = np.where(leg_away_nm[leg] < HOLDING_NM, BEHIND_DEG, ASIDE_DEG)
    is_ahead = is_left & ((off_deg < widest_deg[flight]) | ~course.any(axis=0))
    following = _least(np.where(is_ahead | is_last, index, np.inf), flight, firsts)
    misfit = np.where(is_ahead, off_deg + away_nm * SKIP_DEG_PER_100_NM / 100, np.inf)
    faced = _least(misfit, flight, firsts)
    keeps_line = is_on_line & (off_deg[following] < 2 * FACING_DEG)
    chosen = np.where(
        is_ahead[faced] & (off_deg[faced] < FACING_DEG) & ~keeps_line, faced, following
    )
    # One that has turned away beside its route, as in a hold, still has all the rest to fly.
    is_holding = (leg_away_nm[leg] < HOLDING_NM) & (off_deg[leg] >= BEHIND_DEG)
    unpassed = np.minimum(leg + (short_nm[leg] < REACHED_NM), firsts + counts - 1)
    chosen = np.where(is_holding, unpassed, chosen)

    is_astray = ~is_on_line & (off_deg[chosen] > ASTRAY_DEG) & (off_deg[chosen] < ASIDE_DEG)
    return Joins(index[chosen], np.minimum(away_nm[chosen] * ONWARD_SHARE, ONWARD_NM) * is_astray)


def _least(values: Floats, run: Indexes, firsts: Indexes) -> Indexes:
    """The index of the first least value in each run."""
    hits = np.flatnonzero(values == np.minimum.reduceat(values, firsts)[run])
    return hits[hits.searchsorted(firsts)]
