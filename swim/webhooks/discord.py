"""Events as short lines for people, in the shape that a Discord webhook takes."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import msgspec

from swim.core.event_types import EventType
from swim.core.times import parse_time
from tmi.flow.records import MeasureRecord
from tmi.flow.wording import measure_in_words
from tmi.programs.wording import NAMES, figures_in_words

Data = Mapping[str, Any]
Events = Sequence[tuple[str, Data]]

MAX_CONTENT = 2000  # In UTF-16 units.
MAX_LINE = 900  # Characters, so that any one line fits.
MAX_VALUE = 300
SUPPRESS_EMBEDS = 4
MARKUP = re.compile(r"[\\*_~`|<>\[\]#]")
ARRIVALS = (EventType.FLIGHT_ARRIVED, EventType.OOOI_IN, EventType.OOOI_ON)
CHANGES = {
    "dep": "now from {}",
    "arr": "now to {}",
    "alternate": "alternate {}",
    "equipment": "aircraft {}",
    "cruise_altitude": "cruising at {} ft",
    "cruise_speed": "at {} kt",
    "route": "route {}",
    "control_program": "under {}",
}


def message(events: Events) -> dict[str, Any]:
    content = _content([line(*event) for event in events])
    return {"content": content, "allowed_mentions": {"parse": []}, "flags": SUPPRESS_EMBEDS}


def fitting(events: Events) -> int:
    """How many of the first events one message holds."""
    lines = [line(*event) for event in events]
    while len(_content(lines).encode("utf-16-le")) > 2 * MAX_CONTENT:
        lines.pop()
    return len(lines)


def line(type_: str, data: Data) -> str:
    if type_ == EventType.TMI_MEASURE:
        data = _flattened(data)
    safe = {name: _as_text(value) for name, value in data.items() if value not in (None, "")}
    write = _WRITERS.get(type_) or _WRITERS.get(type_.partition(".")[0], _anything)
    text = write(type_, safe)
    return text if len(text) <= MAX_LINE else text[: MAX_LINE - 1].rstrip("\\") + "…"


def _content(lines: list[str]) -> str:
    """Two channels can tell of one thing, as `oooi.off` and `flight.departed` do."""
    return "\n".join(dict.fromkeys(lines))


def _as_text(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    text = " ".join(value.split())
    text = text if len(text) <= MAX_VALUE else text[: MAX_VALUE - 1] + "…"
    return MARKUP.sub(r"\\\g<0>", text).replace("@", "@\N{ZERO WIDTH SPACE}")


def _clock(time: str) -> str:
    return f"{parse_time(time):%H:%M}Z"


def _at(data: Data, name: str) -> str:
    return f" at {_clock(data[name])}" if name in data else ""


def _span(label: str, data: Data, start: str, end: str) -> str:
    if start not in data or end not in data:
        return ""
    minutes = round((parse_time(data[end]) - parse_time(data[start])).total_seconds() / 60)
    return f", {label} {minutes // 60}:{minutes % 60:02}" if minutes > 0 else ""


def _flight(type_: str, data: Data) -> str:
    pair = f"{data.get('dep', '?')} → {data.get('arr', '?')}" if {"dep", "arr"} & {*data} else ""
    about = ", ".join(filter(None, [data.get("aircraft") or data.get("equipment"), pair]))
    place = f", diverted to {data['diverted_to']}" if "diverted_to" in data else ""
    match type_:
        case EventType.FLIGHT_FILED:
            news = "filed" + (f", to leave{_at(data, 'etd')}" if "etd" in data else "")
        case EventType.FLIGHT_CREATED:
            news = "is back online" if data.get("resumed") else "is online"
        case EventType.FLIGHT_DELETED:
            news = "is no longer active"
        case EventType.OOOI_OUT:
            news = f"left the gate{_at(data, 'out_utc')}"
        case EventType.FLIGHT_DEPARTED | EventType.OOOI_OFF:
            news = f"took off{_at(data, 'off_utc')}"
        case EventType.OOOI_ON:
            news = f"landed{_at(data, 'on_utc')}{_span('flight time', data, 'off_utc', 'on_utc')}"
        case EventType.FLIGHT_ARRIVED | EventType.OOOI_IN:
            block = _span("block time", data, "out_utc", "in_utc")
            news = f"arrived{_at(data, 'in_utc')}{block}{place}"
        case _:
            news = "changed: " + (", ".join(_changes(data)) or "its plan or control")
    return " ".join(filter(None, [f"**{data.get('callsign')}**", about and f"({about})", news]))


def _changes(data: Data) -> Iterator[str]:
    changed = data.get("changed", ())
    if "ground_stop_held" in changed:
        yield "held by a ground stop" if data.get("ground_stop_held") else "no longer held"
    if "edct" in changed:
        yield f"EDCT {_clock(data['edct'])}" if "edct" in data else "no EDCT"
    for name, wording in CHANGES.items():
        if name in changed and name in data:
            yield wording.format(data[name])


def _period(data: Data) -> list[str]:
    times = [_clock(data[name]) for name in ("start_time", "end_time") if name in data]
    return [" to ".join(times)] if len(times) == 2 else []


def _notice(title: str, data: Data, facts: list[str]) -> str:
    action = data.get("action") or data.get("status", "")
    text = f"**{title}** {action.lower()}".rstrip() + (f": {', '.join(facts)}" if facts else "")
    return text + (f". Reason: {data['reason']}" if "reason" in data else "")


def _program(type_: str, data: Data) -> str:
    kind = NAMES.get(data.get("program_type", "").replace("\\", ""), "Program")
    place = data.get("airport") or data.get("element") or data.get("artcc")
    title = f"{kind} for {place}" if place else kind
    if type_ == EventType.TMI_RELEASED:
        return f"**{title}** has ended"
    return _notice(title, data, _period(data) + figures_in_words(data))


def _reroute(type_: str, data: Data) -> str:
    return _notice(f"Reroute {data.get('name')}", data, _period(data))


def _flattened(data: Data) -> Data:
    """Only texts at the top level are made safe."""
    period = {f"{edge}_time": time for edge, time in data["timeRange"].items()}
    return {**data, **period, "effect": measure_in_words(msgspec.convert(data, MeasureRecord))}


def _measure(type_: str, data: Data) -> str:
    facts = [*_period(data), data["effect"].removesuffix(".").replace("Flights", "flights", 1)]
    return _notice(f"Flow measure {data['ident']}", data, facts)


def _controller(type_: str, data: Data) -> str:
    if type_ == EventType.ATC_OFFLINE:
        return f"**{data.get('callsign')}** has closed"
    frequency = f" on {data['frequency']:.3f}" if "frequency" in data else ""
    return f"**{data.get('callsign')}** is online{frequency}"


def _atis(type_: str, data: Data) -> str:
    code = f" information {data['code']}" if "code" in data else ""
    return f"**{data.get('callsign')}**{code}: {data.get('text', 'no text')}"


def _for_the_pilot(type_: str, data: Data) -> str:
    callsign = data.get("callsign", "")
    return f"**{callsign}** {data.get('message_body', '').removeprefix(callsign).strip()}"


def _test(type_: str, data: Data) -> str:
    return "**VATSWIM test**: this webhook works."


def _anything(type_: str, data: Data) -> str:
    return f"**{data.get('callsign', 'VATSWIM')}**: {type_}"


_WRITERS: dict[str, Callable[[str, Data], str]] = {
    "flight": _flight,
    "oooi": _flight,
    EventType.TMI_ISSUED: _program,
    EventType.TMI_MODIFIED: _program,
    EventType.TMI_RELEASED: _program,
    EventType.TMI_REROUTE: _reroute,
    EventType.TMI_MEASURE: _measure,
    "cdm": _for_the_pilot,
    "atc": _controller,
    "atis": _atis,
    "webhook": _test,
}
