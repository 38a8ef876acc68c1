"""What a key may do beyond reading. A view that names no permission class lets no key write."""

from typing import Any

from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from apikeys.models import ApiKey
from apikeys.throttling import KeyThrottle
from apikeys.tiers import SYSTEM
from swim.core.errors import ApiError
from swim.core.reading.source_names import known_source
from swim.core.reading.values import shown
from swim.core.sources import COMMAND_CENTER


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


def speaking_source(request: Request, named: str | None = None, usual: str | None = None) -> str:
    """The source of a write: the one named, or that in `X-SWIM-Source`, or else the key's own.

    A name that we do not know claims nothing. `usual` is the route's, for a key that may be it.
    """
    key = require_writer(request)
    in_header = request.META.get("HTTP_X_SWIM_SOURCE")
    claims = [source for text in (named, in_header) if (source := known_source(text or ""))]
    for source in claims:
        if not key.may_speak_as(source):
            allowed = ", ".join(dict.fromkeys([key.source, *key.allowed_sources]))
            message = f"This key may not speak as {shown(source)}. It may speak as {allowed}."
            raise ApiError(403, "NOT_AUTHORITATIVE", message)
    if claims:
        return claims[0]
    return usual if usual and key.may_speak_as(usual) else key.source


class ReadOnly(BasePermission):
    """Any key may read. A subclass says in `check_write` which keys may do more."""

    def has_permission(self, request: Request, view: Any) -> bool:
        # A method that the route lacks is a 405, whoever asks.
        if request.method not in SAFE_METHODS and request.method in view.allowed_methods:
            try:
                self.check_write(request)
            except ApiError:
                KeyThrottle().allow_request(request, view)  # DRF counts only what it permits.
                raise
        return True

    def check_write(self, request: Request) -> None:
        raise ApiError(403, "WRITE_FORBIDDEN", "No key may write to this route")


class AnyKeyPosts(ReadOnly):
    """For a POST that changes nothing, or only what is the key's own."""

    def check_write(self, request: Request) -> None:
        key_of(request)


class WriterKeyWrites(ReadOnly):
    def check_write(self, request: Request) -> None:
        require_writer(request)


class SystemKeyWrites(ReadOnly):
    def check_write(self, request: Request) -> None:
        require_writer(request)
        require_system(request)


class CommandCenterWrites(ReadOnly):
    def check_write(self, request: Request) -> None:
        speaking_source(request, COMMAND_CENTER)
