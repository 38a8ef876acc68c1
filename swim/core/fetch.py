"""One HTTP request, bounded in total time and in size."""

import asyncio
import ssl
from collections.abc import Mapping
from contextlib import closing
from functools import cache

import httpx
import socksio

HEADERS = {"User-Agent": "VATSWIM", "Accept-Encoding": "gzip"}
LOOPBACK = frozenset({"127.0.0.1", "::1", "localhost"})
MAX_ERROR_BYTES = 4096


class FetchError(Exception):
    """The message follows the name of what was asked for, and never holds its URL."""

    def __init__(self, message: str = "", content: bytes = b"") -> None:
        super().__init__(message)
        self.content = content  # The start of an error's body.


def fetch(
    url: str,
    *,
    seconds: float,
    max_bytes: int,
    form: Mapping[str, str] | None = None,
    headers: Mapping[str, str] | None = None,
) -> bytes:
    """A GET, or a POST of `form`. A form or header may be secret, so it follows no redirect."""
    # httpx's own timeouts are per read, so a server that drips bytes would outlast them.
    request = asyncio.wait_for(_request(url, max_bytes, form, headers), seconds)
    try:
        # Not `asyncio.run`, which would wait for a look-up of the name that hangs.
        with closing(asyncio.new_event_loop()) as loop:
            try:
                return loop.run_until_complete(request)
            finally:
                loop.run_until_complete(loop.shutdown_asyncgens())
    except TimeoutError:
        raise FetchError(f"is too slow: no whole answer in {seconds:g} s") from None
    except (httpx.RemoteProtocolError, httpx.ReadError, httpx.DecodingError) as error:
        raise FetchError(f"is truncated: {str(error) or 'the connection was lost'}") from None
    except (httpx.HTTPError, httpx.InvalidURL, OSError, UnicodeError, OverflowError) as error:
        raise FetchError(f"cannot be reached: {error}") from None
    except socksio.SOCKSError:
        raise FetchError("cannot be reached: the proxy does not speak SOCKS 5") from None


async def _request(
    url: str, max_bytes: int, form: Mapping[str, str] | None, headers: Mapping[str, str] | None
) -> bytes:
    client = _client(url, follow_redirects=form is None and headers is None)
    method = "GET" if form is None else "POST"
    async with client, client.stream(method, url, data=form, headers=headers) as response:
        if response.status_code != httpx.codes.OK:
            start = await anext(response.aiter_bytes(MAX_ERROR_BYTES), b"")
            raise FetchError(f"answers with an error: HTTP {response.status_code}", start)
        content = bytearray()
        async for chunk in response.aiter_bytes():
            if len(content) + len(chunk) > max_bytes:
                raise FetchError(f"is too large: over {max_bytes:,} bytes")
            content += chunk
        return bytes(content)


def _client(url: str, follow_redirects: bool) -> httpx.AsyncClient:
    may_use_proxy = httpx.URL(url).host not in LOOPBACK  # A proxy cannot reach our loopback.
    try:
        return httpx.AsyncClient(
            headers=HEADERS,
            follow_redirects=follow_redirects,
            timeout=None,
            verify=_certificates(),
            trust_env=may_use_proxy,
        )
    except (ValueError, httpx.InvalidURL):  # Its text may hold the proxy's password.
        raise FetchError(
            "cannot be reached: ALL_PROXY, HTTP_PROXY and HTTPS_PROXY must be http://, https:// "
            "or socks5:// addresses, and NO_PROXY a list of hosts"
        ) from None


@cache
def _certificates() -> ssl.SSLContext:
    return httpx.create_ssl_context()
