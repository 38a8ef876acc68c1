"""Read a query's parameters, with the readers of `swim.core.reading.values`."""

from collections.abc import Callable
from typing import TypeVar

from rest_framework.request import Request

from swim.core.errors import invalid_parameter
from swim.core.reading import values
from swim.core.reading.values import MAX_LIST_ITEMS, list_of, one_of, shown

__all__ = ["MAX_LIST_ITEMS", "boolean", "code", "integer", "list_of", "one_of", "param", "shown"]

T = TypeVar("T")

MAX_INTEGER = 2**53


def param(request: Request, name: str, read: Callable[[str], T], default: T) -> T:
    text = request.query_params.get(name, "").strip()
    try:
        return read(text) if text else default
    except ValueError as error:
        raise invalid_parameter(name, str(error)) from None


def boolean(text: str) -> bool:
    return values.boolean(text)


def integer(text: str) -> int:
    try:
        return values.whole(text, -MAX_INTEGER, MAX_INTEGER)
    except ValueError:
        raise ValueError(
            f"must be a whole number of at most 15 digits, not {shown(text)}"
        ) from None


def code(text: str) -> str:
    return values.code(text)
