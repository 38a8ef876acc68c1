"""The layout of an advisory: upper case, UTC, 68 columns."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from textwrap import wrap
from typing import NamedTuple

WIDTH = 68
CONDITIONS = ("WEATHER", "VOLUME", "RUNWAY", "EQUIPMENT", "STAFFING", "OTHER")
ROUTE_INDENT = 16


Pairs = list[tuple[str, object]]


class Wording(NamedTuple):
    """What stands between the header and the footer, and what they need."""

    place: str
    title: str
    lines: Sequence[str]
    valid_from: datetime
    valid_until: datetime


def body_text(wording: Wording, issuer: str, number: int, now: datetime) -> str:
    header = f"{issuer} ADVZY {number:03} {wording.place} {now:%m/%d/%Y} {wording.title}"
    footer = [f"{wording.valid_from:%d%H%M}-{wording.valid_until:%d%H%M}", f"{now:%y/%m/%d %H:%M}"]
    return "\n".join([*_wrapped(header), *wording.lines, "", *footer])


def labelled(*pairs: tuple[str, object]) -> list[str]:
    """A label whose value is None is left out."""
    given = (f"{label}: {value}" for label, value in pairs if value is not None)
    return [line for text in given for line in _wrapped(text)]


def period(start: datetime, end: datetime) -> str:
    return f"{start:%d/%H%M}Z - {end:%d/%H%M}Z"


def route_table(rows: Iterable[tuple[str, str, str]]) -> list[str]:
    lines = ["ORIG    DEST    ROUTE", "----    ----    -----"]
    for origin, destination, route in rows:
        columns = [origin.split(), destination.split(), _wrapped(route, WIDTH - ROUTE_INDENT, "")]
        for row in range(max(map(len, columns))):
            first, second, third = (each[row] if row < len(each) else "" for each in columns)
            lines.append(f"{first:7.7} {second:7.7} {third}".rstrip())
    return lines


def condition(reason: str) -> str:
    """The first of the usual conditions that a reason names."""
    words = re.findall(r"[A-Z]+", reason.upper())
    return next((word for word in words if word in CONDITIONS), "OTHER")


def _wrapped(text: str, width: int = WIDTH, indent: str = "  ") -> list[str]:
    """Continued lines are indented, so that no one's text can pass for a label."""
    words = " ".join(text.upper().split())
    return wrap(words, width, subsequent_indent=indent, break_on_hyphens=False)


def short_code(airport: str) -> str:
    """JFK for KJFK. Elsewhere an airport goes by its four letters."""
    return airport.removeprefix("K") if len(airport) == 4 else airport
