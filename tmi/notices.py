"""What a program, reroute or flow measure says in plain words, for pages and chat."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple


class Notice(NamedTuple):
    title: str
    effect: str
    start: datetime
    end: datetime
    reason: str
    details: list[str]
    is_stop: bool = False


def flights_between(origins: Iterable[str | None], destinations: Iterable[str | None]) -> str:
    ends = {"from": either(origins), "to": either(destinations)}
    return " ".join(["Flights", *(f"{word} {codes}" for word, codes in ends.items() if codes)])


def either(names: Iterable[object]) -> str:
    *others, last = dict.fromkeys(map(str, filter(None, names))) or [""]
    return f"{', '.join(others)} or {last}" if others else last
