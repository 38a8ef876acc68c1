"""Single values, as people and programs really write them. No Django here.

Each reader takes anything that JSON can hold. It returns the clean value, or raises a ValueError
that says what it takes, to follow the value's name: "latitude must be a number from -90 to 90".
"""

import re
from collections.abc import Callable, Collection
from datetime import datetime, timedelta
from typing import Protocol, TypeVar
from unicodedata import normalize

from swim.core.times import parse_time

T = TypeVar("T")

MAX_TEXT = 4000
MAX_LIST_ITEMS = 500
TRUE, FALSE = ("true", "1", "yes", "on"), ("false", "0", "no", "off")

_UNSTORABLE = re.compile("[\x00\ud800-\udfff\ufeff]")
# In a URL, the + of an offset arrives as a space unless it was escaped.
_LOST_PLUS = re.compile(r"(:\d\d(?:\.\d+)?) (\d\d:?\d\d)$")
_DATE = re.compile(r"\d{4}-?\d\d-?\d\d")


class AirportCodes(Protocol):
    def airport_code(self, text: str, faa_first: bool = False) -> str: ...


def shown(text: str) -> str:
    """A caller's text, cut to a length that suits a message."""
    return repr(text if len(text) <= 40 else text[:40] + "…")


def fold(name: str) -> str:
    """`ground_speed`, `groundSpeed`, `ground-speed` and `GROUNDSPEED` are one name."""
    return name.strip().lower().replace("_", "").replace("-", "")


def text(value: object, limit: int = MAX_TEXT) -> str:
    """Trimmed, and without what a database or an encoder would refuse."""
    if isinstance(value, int) and not isinstance(value, bool):
        value = str(value)
    if not isinstance(value, str):
        raise ValueError("must be text")
    if not value.isascii() or "\x00" in value:
        value = _UNSTORABLE.sub("", value)
    value = value.strip()
    if len(value) > limit:
        raise ValueError(f"must be at most {limit} characters long")
    return value


def capitals(value: object, limit: int = MAX_TEXT) -> str:
    """Also from the full-width letters of an East Asian keyboard."""
    return normalize("NFKC", text(value, limit)).upper()


def code(value: object) -> str:
    """An airport, a centre or the like, in capitals."""
    if not re.fullmatch(r"[\w./-]{1,64}", written := capitals(value)) or "\x00" in str(value):
        raise ValueError(f"must be a code of letters and digits, not {shown(str(value))}")
    return written


def callsign(value: object) -> str:
    """With no check of its form, which a search and a new flight each have their own of."""
    return "".join(capitals(value).split())


def airport(value: object, codes: AirportCodes, faa_first: bool = False) -> str:
    """An airport's ICAO code where it has one. An airport that we do not know is kept."""
    typed = capitals(value)
    try:
        written = code(typed.rstrip(".,"))
    except ValueError:
        raise ValueError("must be an airport code, such as KJFK or JFK") from None
    return codes.airport_code(written, faa_first)


def number(value: object, low: float, high: float) -> float:
    if isinstance(value, str):
        try:
            value = float(value)
        except ValueError:
            value = None
    # The comparison also refuses NaN.
    if isinstance(value, float | int) and not isinstance(value, bool) and low <= value <= high:
        return float(value)
    raise ValueError(f"must be a number from {low} to {high}")


def whole(value: object, low: int, high: int) -> int:
    digits = re.fullmatch(r"([+-]?[0-9]{1,16})(?:\.0*)?", normalize("NFKC", str(value)).strip())
    if digits is None or not low <= int(digits[1]) <= high:
        raise ValueError(f"must be a whole number from {low} to {high}, not {shown(str(value))}")
    return int(digits[1])


def boolean(value: object) -> bool:
    word = capitals(str(value)).lower() if isinstance(value, str | int) else ""
    if word not in TRUE + FALSE:
        raise ValueError(f"must be true or false, not {shown(str(value))}")
    return word in TRUE


def time(value: object) -> datetime:
    """A date alone is the start of that day."""
    written = normalize("NFKC", str(value)).strip() if isinstance(value, str | datetime) else ""
    return parse_time(_LOST_PLUS.sub(r"\1+\2", written) if " " in written else written)


def end_time(value: object) -> datetime:
    """The end of a period, in which a date alone is the whole of that day."""
    is_day = _DATE.fullmatch(str(value).strip())
    return time(value) + (timedelta(days=1, seconds=-1) if is_day else timedelta())


def one_of(choices: Collection[str], **synonyms: str) -> Callable[[object], str]:
    meanings = {fold(word): meant for word, meant in synonyms.items()}
    meanings |= {fold(choice): str(choice) for choice in choices}

    def read(value: object) -> str:
        if (word := fold(capitals(value).replace(" ", ""))) not in meanings:
            raise ValueError(f"must be one of {', '.join(choices)}, not {shown(str(value))}")
        return meanings[word]

    return read


def list_of(read_item: Callable[[str], T]) -> Callable[[str], list[T]]:
    def read(text: str) -> list[T]:
        items = [item.strip() for item in text.split(",") if item.strip()]
        if len(items) > MAX_LIST_ITEMS:
            raise ValueError(f"may list at most {MAX_LIST_ITEMS} values")
        return [read_item(item) for item in items]

    return read
