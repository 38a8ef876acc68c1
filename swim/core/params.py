"""Read query parameters as people type them. A reader raises ValueError with what it takes."""

import re
from collections.abc import Callable, Collection
from typing import TypeVar

from rest_framework.request import Request

from swim.core.errors import invalid_parameter

T = TypeVar("T")

MAX_LIST_ITEMS = 500
MAX_INTEGER = 2**53
TRUE, FALSE = ("true", "1", "yes", "on"), ("false", "0", "no", "off")


def param(request: Request, name: str, read: Callable[[str], T], default: T) -> T:
    text = request.query_params.get(name, "").strip()
    try:
        return read(text) if text else default
    except ValueError as error:
        raise invalid_parameter(name, str(error)) from None


def boolean(text: str) -> bool:
    if text.lower() not in TRUE + FALSE:
        raise ValueError(f"must be true or false, not {shown(text)}")
    return text.lower() in TRUE


def integer(text: str) -> int:
    if not re.fullmatch(r"[+-]?[0-9]{1,16}", text) or abs(int(text)) > MAX_INTEGER:
        raise ValueError(f"must be a whole number of at most 15 digits, not {shown(text)}")
    return int(text)


def code(text: str) -> str:
    """An airport, a centre or the like, in upper case."""
    if not re.fullmatch(r"[\w./-]{1,64}", text):
        raise ValueError(f"must be a code of letters and digits, not {shown(text)}")
    return text.upper()


def one_of(choices: Collection[str]) -> Callable[[str], str]:
    spellings = {choice.lower(): choice for choice in choices}

    def read(text: str) -> str:
        if text.lower() not in spellings:
            raise ValueError(f"must be one of {', '.join(choices)}, not {shown(text)}")
        return spellings[text.lower()]

    return read


def list_of(read_item: Callable[[str], T]) -> Callable[[str], list[T]]:
    def read(text: str) -> list[T]:
        items = [item.strip() for item in text.split(",") if item.strip()]
        if len(items) > MAX_LIST_ITEMS:
            raise ValueError(f"may list at most {MAX_LIST_ITEMS} values")
        return [read_item(item) for item in items]

    return read


def shown(text: str) -> str:
    """A caller's text, cut to a length that suits a message."""
    return repr(text if len(text) <= 40 else text[:40] + "…")
