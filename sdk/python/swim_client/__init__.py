"""Clients for VATSWIM: `SWIMRestClient` asks and pushes, `SWIMClient` listens."""

from swim_client.errors import (
    AuthError,
    InvalidRequestError,
    NotFoundError,
    RateLimitError,
    SWIMError,
    TransportError,
)
from swim_client.events import Event
from swim_client.rest import SWIMRestClient
from swim_client.stream import SWIMClient

__all__ = [
    "AuthError",
    "Event",
    "InvalidRequestError",
    "NotFoundError",
    "RateLimitError",
    "SWIMClient",
    "SWIMError",
    "SWIMRestClient",
    "TransportError",
]
