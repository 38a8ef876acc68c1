"""Read a query's parameters, with the readers of `swim.core.reading.values`."""

from collections.abc import Callable
from typing import TypeVar

from rest_framework.request import Request

from swim.core.errors import invalid_parameter

T = TypeVar("T")


def param(request: Request, name: str, read: Callable[[str], T], default: T) -> T:
    text = request.query_params.get(name, "").strip()
    try:
        return read(text) if text else default
    except ValueError as error:
        raise invalid_parameter(name, str(error)) from None
