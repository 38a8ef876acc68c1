"""Single values, as people and programs really write them. No Django here.

Each reader takes anything that JSON can hold. It returns the clean value, or raises a ValueError
that says what it takes, to follow the value's name: "latitude must be a number from -90 to 90".
"""

import re
from collections.abc import Callable, Collection
from datetime import datetime, timedelta
from typing import TypeVar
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


MAX_INTEGER = 2**53


CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def shown(text: str) -> str:
    """A caller's text, cut to a length that suits a message."""
    return repr(text if len(text) <= 40 else text[:40] + "…")


def fold(name: str) -> str:
    """`ground_speed`, `groundSpeed`, `ground-speed` and `GROUNDSPEED` are one name."""
    return name.strip().lower().replace("_", "").replace("-", "")


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def or_none(read: Callable[[object], T], value: object) -> T | None:
    """For a source that cannot be told of its mistakes: a bad value is an unknown one."""
    try:
        return read(value)
    except ValueError:
        return None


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


def prose(longest: int) -> Callable[[object], str]:
    """A reader of text that will be shown, with a space for each control character."""
    return lambda value: CONTROL_CHARACTERS.sub(" ", text(value, longest)).strip()


def capitals(value: object, limit: int = MAX_TEXT) -> str:
    """Also from the full-width letters of an East Asian keyboard."""
    return normalize("NFKC", text(value, limit)).upper()


def code(value: object) -> str:
    """An airport, a centre or the like, in capitals."""
    if not re.fullmatch(r"[\w./-]{1,64}", written := capitals(value)) or "\x00" in str(value):
        raise ValueError(f"must be a code of letters and digits, not {shown(str(value))}")
    return written


def label(value: object, limit: int = 16) -> str:
    """A short name in capitals that need not be a code, such as that of a stand."""
    cleaned = text(value, limit).upper()
    if not (0 < len(cleaned) <= limit and cleaned.isprintable()):
        raise ValueError(f"must be 1 to {limit} printable characters")
    return cleaned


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


def rounded(value: object, low: int, high: int) -> int:
    """For a measurement, which may come with a fraction."""
    if type(value) is int and low <= value <= high:
        return value
    return round(number(value, low, high))


def whole(value: object, low: int, high: int) -> int:
    digits = re.fullmatch(r"([+-]?[0-9]{1,16})(?:\.0*)?", normalize("NFKC", str(value)).strip())
    if digits is None or not low <= int(digits[1]) <= high:
        raise ValueError(f"must be a whole number from {low} to {high}, not {shown(str(value))}")
    return int(digits[1])


def whole_within(least: int, most: int) -> Callable[[object], int]:
    return lambda value: whole(value, least, most)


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


def integer(text: str) -> int:
    try:
        return whole(text, -MAX_INTEGER, MAX_INTEGER)
    except ValueError:
        raise ValueError(
            f"must be a whole number of at most 15 digits, not {shown(text)}"
        ) from None


def codes(read_code: Callable[[object], str]) -> Callable[[object], list[str]]:
    """A reader of a list of codes, or of a text that has them. Each is kept once."""

    def read(value: object) -> list[str]:
        items = re.findall(r"[^\s,;]+", value) if isinstance(value, str) else value
        if not isinstance(items, list) or len(items) > MAX_LIST_ITEMS:
            raise ValueError(f"must be a list of at most {MAX_LIST_ITEMS} codes")
        return list(dict.fromkeys(map(read_code, items)))

    return read
