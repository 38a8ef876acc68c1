"""The ARTCCs along one path, each named as it would be for an aircraft there."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from flights.geo.areas import REFINEMENTS, STEP_NM
from flights.geo.vectors import Floats, advance, lat_lon, toward
from flights.reference import Reference

MOST_SAMPLES = 4000  # Enough for a path around the world.


class Stay(NamedTuple):
    artcc: str
    from_nm: float
    to_nm: float


def artccs_along(points: Floats, reference: Reference, *, to_the_border: bool = True) -> list[Stay]:
    """Without `to_the_border` it is quicker, and the distances are right only to a step."""
    if not points.size:
        return []
    direction, leg_nm = toward(points, np.roll(points, -1, axis=1))
    along_nm = leg_nm.cumsum() - leg_nm

    def artccs_at(nm: Floats) -> list[str | None]:
        leg = along_nm.searchsorted(nm, side="right") - 1
        lat, lon = lat_lon(advance(points[:, leg], direction[:, leg], nm - along_nm[leg]))
        places = list(zip(lat.tolist(), lon.tolist(), strict=True))
        return [artcc for artcc, _ in reference.airspaces(places)]

    length_nm = float(along_nm[-1])
    samples_nm = np.linspace(0, length_nm, min(int(length_nm / STEP_NM) + 2, MOST_SAMPLES))
    codes = artccs_at(samples_nm)
    last = [index for index, (here, next_) in enumerate(pairwise(codes)) if here != next_]
    left = [codes[index] for index in last]
    low_nm, span_nm = samples_nm[last], samples_nm[1]
    for _ in range(REFINEMENTS if last and to_the_border else 0):
        span_nm /= 2
        low_nm += span_nm * (np.array(artccs_at(low_nm + span_nm)) == np.array(left))
    borders = [0.0, *(low_nm + span_nm / 2).tolist(), length_nm]
    stays = zip([*left, codes[-1]], pairwise(borders), strict=True)
    return [Stay(code, *span) for code, span in stays if code]
