"""One HTTP request, bounded in total time and in size."""

import asyncio
import ssl
from collections.abc import Mapping
from functools import cache

import httpx

HEADERS = {"User-Agent": "VATSWIM", "Accept-Encoding": "gzip"}
LOOPBACK = frozenset({"127.0.0.1", "::1", "localhost"})


class FetchError(Exception):
    """The message follows the name of what was asked for, and never holds its URL."""


def fetch(
    url: str, *, seconds: float, max_bytes: int, form: Mapping[str, str] | None = None
) -> bytes:
    """A GET, or a POST of `form`. A form may hold a secret, so it follows no redirect."""
    # httpx's own timeouts are per read, so a server that drips bytes would outlast them.
    try:
        return asyncio.run(asyncio.wait_for(_request(url, max_bytes, form), seconds))
    except TimeoutError:
        raise FetchError(f"is too slow: no whole answer in {seconds:g} s") from None
    except (httpx.RemoteProtocolError, httpx.ReadError, httpx.DecodingError) as error:
        raise FetchError(f"is truncated: {str(error) or 'the connection was lost'}") from None
    except (httpx.HTTPError, httpx.InvalidURL, OSError) as error:
        raise FetchError(f"cannot be reached: {error}") from None


async def _request(url: str, max_bytes: int, form: Mapping[str, str] | None) -> bytes:
    client = httpx.AsyncClient(
        headers=HEADERS,
        follow_redirects=form is None,
        timeout=None,
        verify=_certificates(),
        trust_env=httpx.URL(url).host not in LOOPBACK,  # A proxy cannot reach our loopback.
    )
    async with client, client.stream("GET" if form is None else "POST", url, data=form) as response:
        if response.status_code != httpx.codes.OK:
            raise FetchError(f"answers with an error: HTTP {response.status_code}")
        content = bytearray()
        async for chunk in response.aiter_bytes():
            if len(content) + len(chunk) > max_bytes:
                raise FetchError(f"is too large: over {max_bytes:,} bytes")
            content += chunk
        return bytes(content)


@cache
def _certificates() -> ssl.SSLContext:
    return httpx.create_ssl_context()
