"""An ARTCC's demand, for the Demand page and for the form of an AFP."""

from collections.abc import Mapping
from typing import Any

from django.utils.http import urlencode

from flights.forecast.passages import Levels
from flights.reference import artcc_code
from flights.reference.current import current_reference
from swim.core.reading.places import read_level
from swim.core.times import utc_now
from tmi.admin.charts import DEMAND_HOURS, airspace_chart
from tmi.demand.airspace import airspace_demand, airspace_programs
from tmi.scope.levels import LEVEL_NAMES, UPSIDE_DOWN, band_text, is_upside_down

TERMS = ("fir", *LEVEL_NAMES)


def airspace_context(given: Mapping[str, Any]) -> dict[str, Any]:
    """`given` has an AFP's terms, as they were typed."""
    typed = {term: str(given.get(term) or "").strip() for term in TERMS}
    if not typed["fir"]:
        return {"airspace": typed}
    artcc = artcc_code(typed["fir"])
    try:
        levels = _levels(typed)
        if (area := current_reference().boundary(artcc)) is None:
            raise ValueError(f"The hub has no boundary for “{artcc[:20]}”.")
    except ValueError as error:
        return {"airspace": typed, "airspace_problem": str(error)}
    programs = airspace_programs(artcc, levels)
    bins = airspace_demand(area, levels, programs, utc_now(), DEMAND_HOURS)
    return {
        "airspace": typed,
        "chart": airspace_chart(f"{artcc} {band_text(levels)}".strip(), bins),
        "programs": programs,
        "new_program": urlencode({"type": "AFP"} | typed),
    }


def _levels(typed: Mapping[str, str]) -> Levels:
    try:
        levels = Levels(*(read_level(typed[name]) if typed[name] else None for name in LEVEL_NAMES))
    except ValueError as error:
        raise ValueError(f"A level {error}.") from None
    if is_upside_down(levels):
        raise ValueError(f"The highest level {UPSIDE_DOWN}.")
    return levels
