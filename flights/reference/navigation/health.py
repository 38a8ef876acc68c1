"""What navigation data is loaded, and how old it is, for /health."""

from datetime import date
from typing import Literal

import msgspec

from flights.reference.navigation.chart import Navigation


class NavigationFile(msgspec.Struct):
    """Where a file states no date, `effective_date` is the day on which it was saved."""

    source: str
    file: str
    effective_date: date
    age_days: int
    records: int


class NavigationCheck(msgspec.Struct):
    """`files` are in the order in which they are believed."""

    status: Literal["ok", "failing"]
    message: str | None
    files: list[NavigationFile]


def navigation_check(navigation: Navigation, today: date) -> NavigationCheck:
    files = [
        NavigationFile(source, str(file), effective, max((today - effective).days, 0), records)
        for source, file, effective, records in navigation.editions
    ]
    message = "; ".join(navigation.problems) or None
    return NavigationCheck("failing" if message else "ok", message, files)
