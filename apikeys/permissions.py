"""What a key may do beyond reading."""

from rest_framework.request import Request

from apikeys.models import ApiKey
from apikeys.tiers import SYSTEM
from swim.core.errors import ApiError
from swim.core.params import shown


def key_of(request: Request) -> ApiKey:
    assert isinstance(request.auth, ApiKey)
    return request.auth


def require_system(request: Request) -> ApiKey:
    key = key_of(request)
    if key.limits is not SYSTEM:
        raise ApiError(403, "NOT_AUTHORITATIVE", f"This takes a system key, not a {key.tier} key")
    return key


def require_writer(request: Request) -> ApiKey:
    key = key_of(request)
    if not key.may_write:
        message = "Writing takes a partner or system key with write access"
        raise ApiError(403, "WRITE_FORBIDDEN", message)
    return key


def speaking_source(request: Request, named: str | None = None) -> str:
    """The source of a write: the one named, or that in `X-SWIM-Source`, or the key's own."""
    key = require_writer(request)
    in_header = request.META.get("HTTP_X_SWIM_SOURCE")
    claims = [text.strip().lower() for text in (named, in_header) if text and text.strip()]
    for source in claims:
        if not key.may_speak_as(source):
            allowed = ", ".join(dict.fromkeys([key.source, *key.allowed_sources]))
            message = f"This key may not speak as {shown(source)}. It may speak as {allowed}."
            raise ApiError(403, "NOT_AUTHORITATIVE", message)
    return claims[0] if claims else key.source
