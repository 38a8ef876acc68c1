"""The format and the naming that a request asks for."""

from collections.abc import Collection

from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request

from apikeys.models import NAMINGS
from swim.core.params import param
from swim.core.reading.values import boolean, one_of

LEGACY_FORMATS = ("json", "legacy")
JSON_FORMATS = ("fixm", *LEGACY_FORMATS)
NAMING_PARAMETER = OpenApiParameter(
    "naming", enum=NAMINGS, description="The field names, whatever the format."
)
RFC_7946_PARAMETER = OpenApiParameter(
    "rfc7946",
    bool,
    default=False,
    description="GeoJSON altitudes in metres in place of feet, and lines cut at 180°.",
)


def wants_rfc_7946(request: Request) -> bool:
    return param(request, "rfc7946", boolean, False)


def format_parameter(formats: Collection[str], default: str = "fixm") -> OpenApiParameter:
    return OpenApiParameter("format", enum=list(formats), default=default)


def requested_format(request: Request, formats: Collection[str], default: str = "fixm") -> str:
    return param(request, "format", one_of(formats), default)


def key_naming(request: Request) -> str:
    """All that a reply depends on beside its URL. The map's requests have no key."""
    return getattr(request.auth, "default_naming", "")


def requested_naming(request: Request) -> str:
    if naming := param(request, "naming", one_of(NAMINGS), ""):
        return naming
    of_key = key_naming(request)
    if param(request, "format", str.lower, "") in LEGACY_FORMATS and of_key != "both":
        return "legacy"
    return of_key or "fixm"
