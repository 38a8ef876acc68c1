"""Readers that the traffic-management routes share."""

from flights.api.filters import read_airport
from flights.reference.current import current_reference
from swim.core.errors import invalid_parameter, not_found
from swim.core.reading.values import one_of
from swim.core.times import utc_now
from tmi.models.programs import ProgramType

ALL = "ALL"
TYPES_HELP = "all, gs, gdp, afp, mit, minit or mdi."
_read_type = one_of([ALL, *ProgramType.values, "GROUND_STOP"])


def read_type(text: str) -> str:
    return _read_type(text).replace("GROUND_STOP", ProgramType.GS.value)


def airport_in_path(text: str, *, must_be_known: bool = False) -> str:
    try:
        icao = read_airport(text.strip())
    except ValueError as error:
        raise invalid_parameter("airport", str(error)) from None
    if must_be_known and current_reference().airport(icao) is None:
        raise not_found(f"There is no airport {icao}")
    return icao


def this_minute() -> str:
    """The cache variant of a reply that time alone can change."""
    return f"{utc_now():%Y%m%d%H%M}"
