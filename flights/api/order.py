"""The orders of a list of flights, and the cursor that holds a place in one."""

import base64
from typing import Annotated, NamedTuple

import msgspec
from django.db.models import F, Q, QuerySet

from flights.models import SwimFlight
from swim.core.reading.values import one_of

COLUMNS = {
    "callsign": "callsign",
    "eta": "eta_utc",
    "etd": "etd_utc",
    "distance": "dist_to_dest_nm",
}
SORT_HELP = f"{', '.join(COLUMNS)}. A leading - reverses it. Nulls come last."
MAX_CURSOR = 200

_read_name = one_of(COLUMNS)


class Order(NamedTuple):
    column: str = "callsign"
    is_reversed: bool = False

    @property
    def is_stable(self) -> bool:
        """Whether a flight keeps its place. The other columns change in every cycle."""
        return self.column == "callsign"


class Cursor(msgspec.Struct, array_like=True):
    """The last flight of a page. What comes and goes before it moves nothing after it."""

    callsign: Annotated[str, msgspec.Meta(pattern=r"\A[ -~]{1,32}\Z")]
    flight_uid: Annotated[int, msgspec.Meta(ge=-(2**53), le=2**53)]
    page: Annotated[int, msgspec.Meta(ge=1, le=2**53)]
    is_reversed: bool

    def __str__(self) -> str:
        return base64.urlsafe_b64encode(msgspec.json.encode(self)).decode().rstrip("=")

    def precedes(self, callsign: str, flight_uid: int) -> bool:
        own, other = (self.callsign, self.flight_uid), (callsign, flight_uid)
        return own > other if self.is_reversed else own < other

    def rest(self) -> Q:
        """`precedes`, in SQL."""
        way = "lt" if self.is_reversed else "gt"
        later = Q(**{f"callsign__{way}": self.callsign})
        return later | Q(callsign=self.callsign, **{f"flight_uid__{way}": self.flight_uid})


def read_order(text: str) -> Order:
    return Order(COLUMNS[_read_name(text.lstrip("+-"))], text.startswith("-"))


def read_cursor(text: str) -> Cursor:
    try:
        return msgspec.json.decode(base64.urlsafe_b64decode(text[:MAX_CURSOR] + "=="), type=Cursor)
    except ValueError:
        raise ValueError("must be the next_cursor of an earlier reply") from None


def in_order(flights: QuerySet[SwimFlight], name: str, order: Order) -> QuerySet[SwimFlight]:
    sign = "-" if order.is_reversed else ""
    ties = f"{sign}callsign", f"{sign}flight_uid"
    if order.is_stable:
        return flights.order_by(*ties)
    column = F(order.column)
    first = column.desc(nulls_last=True) if order.is_reversed else column.asc(nulls_last=True)
    return flights.order_by(first, *ties)
