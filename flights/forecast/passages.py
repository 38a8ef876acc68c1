"""The stretches of paths that lie within a region, and within a band of levels."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from flights.forecast.paths import Paths
from flights.forecast.profiles import Profiles
from flights.geo.areas import REFINEMENTS, STEP_NM, Region
from flights.geo.circles import EARTH_RADIUS_NM
from flights.geo.vectors import Flags, Floats, Indexes, abeam, runs
from flights.state import Flight

SAMPLES_AT_ONCE = 100_000
FT_PER_LEVEL = 100
LEVEL_SLACK_FT = 499  # The feed gives true altitude, so a flight at FL350 shows some way off it.


class Levels(NamedTuple):
    """A band of flight levels, both included. None leaves that side open."""

    lowest: int | None = None
    highest: int | None = None


ALL_LEVELS = Levels()


class Passage(NamedTuple):
    """Shares of the time that the flight has still to fly: 0 is its start, and 1 its landing."""

    flight: Flight
    entry: float
    exit: float


class Stretches(NamedTuple):
    """Parts of paths, in order of flight and then of distance."""

    flight: Indexes
    from_nm: Floats
    to_nm: Floats


def stretches_within(paths: Paths, region: Region) -> Stretches:
    legs, from_nm, to_nm = _near(paths, region)
    if not legs.size:
        return Stretches(legs, from_nm, to_nm)
    # Whole flights at a time, and so many that the samples take little memory.
    batch = ((to_nm - from_nm) / STEP_NM + 2).cumsum() // SAMPLES_AT_ONCE
    flight = paths.owner[legs]
    cuts = np.flatnonzero(np.diff(batch[flight.searchsorted(flight)])) + 1
    parts = zip(*(np.split(each, cuts) for each in (legs, from_nm, to_nm)), strict=True)
    found = [_inside(paths, region.holds, *part) for part in parts]
    return Stretches(*map(np.concatenate, zip(*found, strict=True)))


def _near(paths: Paths, region: Region) -> tuple[Indexes, Floats, Floats]:
    """The legs that meet a circle around the region, and from where to where on each."""
    radius = region.radius + 2 * STEP_NM / EARTH_RADIUS_NM
    if radius >= np.pi / 2:
        return np.arange(len(paths.leg_nm)), 0 * paths.leg_nm, paths.leg_nm
    nearest_nm, aside_nm = abeam(paths.points, paths.direction, region.centre)
    half_turn_nm = np.pi * EARTH_RADIUS_NM
    nearest_nm += 2 * half_turn_nm * (nearest_nm < paths.leg_nm / 2 - half_turn_nm)
    chord = np.cos(radius) / np.maximum(np.cos(aside_nm / EARTH_RADIUS_NM), 1e-12)
    reach_nm = np.arccos(np.minimum(chord, 1)) * EARTH_RADIUS_NM
    from_nm = np.maximum(nearest_nm - reach_nm, 0)
    to_nm = np.minimum(nearest_nm + reach_nm, paths.leg_nm)
    legs = np.flatnonzero((chord <= 1) & (from_nm <= to_nm))
    return legs, from_nm[legs], to_nm[legs]


def _inside(
    paths: Paths,
    is_inside: Callable[[Floats], Flags],
    legs: Indexes,
    from_nm: Floats,
    to_nm: Floats,
) -> Stretches:
    """Each leg's end is the next one's start, and the last point has a leg of no length."""
    steps = np.maximum(np.ceil((to_nm - from_nm) / STEP_NM), 1).astype(np.intp)
    part, step = runs(steps)
    width_nm = ((to_nm - from_nm) / steps)[part]
    leg, nm = legs[part], from_nm[part] + step * width_nm
    inside, flight = is_inside(paths.on_legs(leg, nm)), paths.owner[leg]
    is_first, is_last = np.diff(flight, prepend=-1) != 0, np.diff(flight, append=-1) != 0

    def border_nm(sample: Indexes, is_end: Flags) -> Floats:
        """Where the border lies between each sample and the next."""
        low_nm, span_nm = nm[sample], width_nm[sample] * ~is_end
        for _ in range(REFINEMENTS):
            span_nm = span_nm / 2
            is_same = is_inside(paths.on_legs(leg[sample], low_nm + span_nm)) == inside[sample]
            low_nm = low_nm + span_nm * is_same
        return np.asarray(paths.along_nm[leg[sample]] + low_nm + span_nm / 2)

    entry = np.flatnonzero(inside & (is_first | ~np.roll(inside, 1)))
    exit_ = np.flatnonzero(inside & (is_last | ~np.roll(inside, -1)))
    entry_nm = border_nm(entry - ~is_first[entry], is_first[entry])
    return Stretches(flight[entry], entry_nm, border_nm(exit_, is_last[exit_]))


def in_band(stretches: Stretches, profiles: Profiles, levels: Levels) -> Stretches:
    """A flight that cruises above the band is in it twice: on the way up, and on the way down."""
    lowest_ft = -1e6 if not levels.lowest else levels.lowest * FT_PER_LEVEL - LEVEL_SLACK_FT
    highest_ft = 1e6 if levels.highest is None else levels.highest * FT_PER_LEVEL + LEVEL_SLACK_FT
    (rises, sinks), (leaves, returns) = profiles.above(lowest_ft), profiles.above(highest_ft)
    flight = stretches.flight.repeat(2)
    opens = np.column_stack([rises, np.maximum(returns, rises)])[stretches.flight].ravel()
    closes = np.column_stack([leaves, sinks])[stretches.flight].ravel()
    from_nm = np.maximum(stretches.from_nm.repeat(2), opens)
    to_nm = np.minimum(stretches.to_nm.repeat(2), closes)
    kept = from_nm < to_nm
    return Stretches(flight[kept], from_nm[kept], to_nm[kept])
