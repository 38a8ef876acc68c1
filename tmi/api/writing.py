"""What the routes that change programs and reroutes share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ObjectDoesNotExist
from rest_framework.request import Request

from swim.core.bodies import read_json
from swim.core.errors import ApiError, not_found
from tmi.programs.slot_editor import NotInProgram
from tmi.terms import Missing, Refused


def terms_in(request: Request, of: str = "a program's terms") -> dict[str, Any]:
    if not isinstance(body := read_json(request), dict):
        raise ApiError(400, "INVALID_JSON", f"The body must be a JSON object of {of}")
    return body


@contextmanager
def refusals(sought: str = "") -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        code = "MISSING_PARAM" if isinstance(refusal, Missing) else "INVALID_PARAMETER"
        raise ApiError(400, code, str(refusal)) from None
    except NotInProgram as error:
        raise not_found(str(error)) from None
    except ObjectDoesNotExist:
        raise not_found(f"There is no {sought}") from None
