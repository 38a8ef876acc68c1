"""AIRAC cycles: aeronautical data changes on the same days the world over."""

from datetime import date, timedelta

CYCLE = timedelta(days=28)
_ONE_START = date(2020, 1, 2)


def cycle_on(day: date) -> date:
    """The first day of the cycle that is in force."""
    return day - (day - _ONE_START) % CYCLE


def cycle_start(year: int, number: int) -> date:
    return cycle_on(date(year - 1, 12, 31)) + CYCLE * number
