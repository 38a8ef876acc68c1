class SWIMError(Exception):
    """`code` is the hub's, such as `NOT_FOUND`. `status` is None outside HTTP."""

    def __init__(
        self, code: str, message: str, status: int | None = None, retry_after: int | None = None
    ) -> None:
        super().__init__(code, message)
        self.code, self.message, self.status, self.retry_after = code, message, status, retry_after

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


class AuthError(SWIMError):
    """The key was refused, or may not do this."""


class InvalidRequestError(SWIMError):
    """A parameter, body, channel or filter was refused."""


class NotFoundError(SWIMError):
    """There is no such flight or route."""


class RateLimitError(SWIMError):
    """Too many requests, messages or connections. `retry_after` is in seconds."""


class TransportError(SWIMError):
    """The hub could not be reached, or the connection was lost."""


BY_STATUS: dict[int, type[SWIMError]] = {
    400: InvalidRequestError,
    401: AuthError,
    403: AuthError,
    404: NotFoundError,
    413: InvalidRequestError,
    429: RateLimitError,
}
BY_STREAM_CODE: dict[str, type[SWIMError]] = {
    "AUTH_FAILED": AuthError,
    "CONNECTION_LIMIT": RateLimitError,
    "RATE_LIMITED": RateLimitError,
    "INVALID_CHANNEL": InvalidRequestError,
    "INVALID_FILTER": InvalidRequestError,
    "INVALID_SUBSCRIBE": InvalidRequestError,
    "MESSAGE_TOO_LARGE": InvalidRequestError,
}


def connection_failed(cause: object) -> TransportError:
    return TransportError("CONNECTION_FAILED", f"No connection to the hub: {cause}")
