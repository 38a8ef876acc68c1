"""Times as managers type them. All are UTC. A reader raises ValueError with what it takes."""

import re
from datetime import UTC, datetime, timedelta
from unicodedata import normalize

from swim.core.reading.values import shown
from swim.core.times import parse_time

DAY = timedelta(days=1)
EXAMPLES = "such as 0500, 18:30Z, +90 or 2027-01-16 18:30"
_CLOCK = (
    r"(?P<hour>\d{1,2})(?:[:.H]?(?P<minute>\d\d))(?::\d\d(?:\.\d+)?)?"
    r" ?(?P<half>[AP]M)? ?(?:Z|UTC|GMT)?"
)
_DATE = r"(?P<a>\d{1,4})[-/.](?P<b>\d{1,2})[-/.](?P<c>\d{1,4})"
_WRITTEN = re.compile(rf"(?:{_DATE}[ T,]+)?{_CLOCK}", re.ASCII)


def typed_time(text: str, day_from: datetime, minutes_from: datetime | None = None) -> datetime:
    """A time with no date lies in the 24 hours from `day_from`. +90 counts from `minutes_from`."""
    written = " ".join(normalize("NFKC", text).upper().split())
    if minutes_from and (minutes := re.fullmatch(r"\+ ?([0-9]{1,4})(?: ?M(?:IN)?)?", written)):
        return minutes_from.replace(second=0) + timedelta(minutes=int(minutes[1]))
    try:
        if (match := _WRITTEN.fullmatch(written)) is None:
            if not re.search(r"\d[T ]\d", written):  # A date alone is not midnight.
                raise ValueError
            return parse_time(written)
        clock = _since_midnight(match)
        if match["a"]:
            return _date(match, day_from) + clock
    except (ValueError, OverflowError):
        examples = EXAMPLES if minutes_from else EXAMPLES.replace(", +90", "")
        raise ValueError(f"must be a UTC time {examples}, not {shown(text)}") from None
    day_from = day_from.replace(second=0)
    return day_from + (day_from.replace(hour=0, minute=0) + clock - day_from) % DAY


def shown_time(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M}"


def _since_midnight(match: re.Match[str]) -> timedelta:
    hour, minute = int(match["hour"]), int(match["minute"])
    if minute > 59 or hour * 60 + minute > 24 * 60 or (match["half"] and not 1 <= hour <= 12):
        raise ValueError
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"] == "PM")
    return timedelta(hours=hour, minutes=minute)


def _date(match: re.Match[str], near: datetime) -> datetime:
    """01/02/2027 is taken only where one of its readings is about the day in question."""
    first, second, third = (int(match[part]) for part in "abc")
    if len(match["a"]) == 4:
        return parse_time(f"{first}-{second:02}-{third:02}")
    for day in (near.astimezone(UTC) + DAY * step for step in range(-1, 4)):
        if {first, second} == {day.day, day.month} and third in (day.year, day.year % 100):
            return day.replace(hour=0, minute=0, second=0)
    raise ValueError
