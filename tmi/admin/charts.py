"""Chart.js data for the theme's bar chart: flights in 15-minute bins, against a rate."""

import json
from collections import Counter
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from flights.state import AFTER_LANDING, AIRBORNE, BEFORE_TAKEOFF
from tmi.demand.airports import DemandBin
from tmi.demand.airspace import AirspaceBin
from tmi.demand.bins import BIN, BINS_AN_HOUR, bin_start
from tmi.models.programs import Program, ProgramType
from tmi.slots.allocation import minutes_late
from tmi.slots.figures import airborne_queue

GREY, BLUE, GREEN, AMBER, RED = "#9ca3af", "#3b82f6", "#10b981", "#f59e0b", "#ef4444"
MAX_BINS = 96
DEMAND_HOURS = 6


class Chart(NamedTuple):
    title: str
    data: str
    options: str


def demand_chart(airport: str, bins: Sequence[DemandBin]) -> Chart:
    def arrivals(phases: Collection[str]) -> list[int]:
        return [sum(each.arrivals_by_phase.get(phase, 0) for phase in phases) for each in bins]

    series = [
        _bars("Landed", GREY, arrivals(AFTER_LANDING)),
        _bars("Airborne", GREEN, arrivals(AIRBORNE)),
        _bars("Not yet departed", BLUE, arrivals(BEFORE_TAKEOFF)),
        _rate([each.capacity for each in bins]),
    ]
    return _chart(f"Arrivals at {airport}", [each.start for each in bins], series, stacked=True)


def airspace_chart(name: str, bins: Sequence[AirspaceBin]) -> Chart:
    def entries(phases: Collection[str]) -> list[int]:
        return [sum(each.entries_by_phase.get(phase, 0) for phase in phases) for each in bins]

    series = [
        _bars("Airborne", GREEN, entries(AIRBORNE)),
        _bars("Not yet departed", BLUE, entries(BEFORE_TAKEOFF)),
        _line("Most inside at once", AMBER, [each.peak_occupancy for each in bins]),
        _rate([each.capacity for each in bins]),
    ]
    return _chart(f"Entries into {name}", [each.start for each in bins], series, stacked=True)


def program_chart(program: Program) -> Chart:
    allocation = program.allocation
    slots = [*allocation.flown, *allocation.slots]
    before = Counter(bin_start(slot.due) for slot in slots)
    if program.is_ground_stop:
        queue, times = [], [slot.time for slot in slots]
        times += [slot.off for slot in allocation.violated if slot.off]
    else:
        queue = airborne_queue(allocation.slots, program.capacity)
        others = [*allocation.flown, *(slot for slot in allocation.slots if not slot.is_airborne)]
        times = [slot.expected or slot.time for slot in others] + [lands for _, lands in queue]
    after = Counter(map(bin_start, times))
    holding = Counter(
        bin_start(eta) + BIN * step
        for eta, lands in queue
        if minutes_late(lands, eta)
        for step in range((bin_start(lands) - bin_start(eta)) // BIN + 1)
    )
    first = bin_start(program.start_time)
    count = (max([program.end_time, *after]) - first) // BIN + 1
    starts = [first + BIN * step for step in range(min(count, MAX_BINS))]
    capacity = program.capacity
    series = [
        _bars("Without the program", GREY, [before[start] for start in starts]),
        _bars("With it", BLUE, [after[start] for start in starts]),
        _bars("Holding in the air", AMBER, [holding[start] for start in starts]),
        _rate([capacity.per_hour_at(start) / BINS_AN_HOUR for start in starts]),
    ]
    if program.type == ProgramType.MDI:
        return _chart("Take-offs", starts, series, stacked=False)
    what = "Take-offs for" if program.is_ground_stop else "Flights at"
    return _chart(f"{what} {program.element}", starts, series, stacked=False)


def _bars(label: str, colour: str, counts: list[int]) -> dict[str, Any]:
    return {"label": label, "data": counts, "backgroundColor": colour, "order": 1}


def _rate(capacities: list[float | None]) -> dict[str, Any]:
    return _line("Rate", RED, capacities)


def _line(label: str, colour: str, values: Sequence[float | None]) -> dict[str, Any]:
    # In a stack of its own, or it would be drawn on top of another line.
    line = {"type": "line", "stack": label, "stepped": "middle", "pointRadius": 0, "borderWidth": 2}
    return {"label": label, "data": values, "borderColor": colour, "backgroundColor": colour} | line


def _chart(
    title: str, starts: Sequence[datetime], series: list[dict[str, Any]], *, stacked: bool
) -> Chart:
    data = {
        "labels": [f"{start:%H:%M}" for start in starts],
        "datasets": [each for each in series if any(each["data"])],
    }
    ticks = {"color": GREY, "precision": 0, "maxRotation": 0, "autoSkipPadding": 16}
    options = {
        "animation": False,
        "maintainAspectRatio": False,
        "interaction": {"mode": "index", "intersect": False},
        "plugins": {"legend": {"labels": {"color": GREY, "boxWidth": 12}}},
        "scales": {
            "x": {"stacked": stacked, "ticks": ticks, "grid": {"display": False}},
            "y": {"stacked": stacked, "ticks": ticks, "beginAtZero": True, "grace": 1},
        },
    }
    return Chart(f"{title}, in each 15 minutes (UTC)", json.dumps(data), json.dumps(options))
