"""One signed POST, to an address that was checked, within a limit on its whole time."""

import asyncio
import hashlib
import hmac
import json
import math
import os
import socket
import ssl
import time
from contextlib import aclosing, suppress
from functools import cache
from ipaddress import ip_address
from typing import NamedTuple

import httpx

from swim.core.formats import plain_text
from swim.webhooks.destinations import Networks, may_connect

TIMEOUT_SECONDS = 10
CONNECT_SECONDS = 4  # For each address but the last, so that a dead one leaves time for the next.
MAX_QUOTED = 200


class Answer(NamedTuple):
    status: int | None = None
    error: str | None = None
    wait_seconds: float = 0  # What the receiver asks for before the next request.
    duration_ms: int = 0


def signature(secret: str, timestamp: str, body: bytes) -> str:
    digest = hmac.new(secret.encode(), f"{timestamp}.".encode() + body, hashlib.sha256)
    return f"sha256={digest.hexdigest()}"


async def post(url: str, secret: str, body: bytes, networks: Networks) -> Answer:
    """An error's text is for the webhook's owner, and tells nothing of the hub's network."""
    started, timestamp = time.monotonic(), str(int(time.time()))
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "VATSWIM",
        "X-VATSWIM-Timestamp": timestamp,
        "X-VATSWIM-Signature": signature(secret, timestamp, body),
    }
    try:
        async with asyncio.timeout(TIMEOUT_SECONDS):
            outcome = await _post(httpx.URL(url), headers, body, networks)
    except TimeoutError:
        outcome = Answer(error=f"No answer in {TIMEOUT_SECONDS:g} s")
    except (socket.gaierror, UnicodeError):
        outcome = Answer(error="The host name does not resolve")
    except (httpx.TransportError, OSError) as error:
        outcome = Answer(error=_explained(error))
    return outcome._replace(duration_ms=round((time.monotonic() - started) * 1000))


async def _post(url: httpx.URL, headers: dict[str, str], body: bytes, networks: Networks) -> Answer:
    name = url.raw_host.decode()
    found = await asyncio.get_running_loop().getaddrinfo(name, None, type=socket.SOCK_STREAM)
    addresses = dict.fromkeys(str(place[0]) for *_, place in found)
    allowed = [each for each in addresses if may_connect(ip_address(each), url.scheme, networks)]
    if not allowed:
        return Answer(error="Not sent: the URL must be HTTPS and resolve to a public address")

    async def post_to(address: str, connect_seconds: float | None) -> Answer:
        request = httpx.Request(
            "POST",
            url.copy_with(host=address),
            headers=headers | {"Host": url.netloc.decode()},
            content=body,
            extensions={"sni_hostname": name, "timeout": {"connect": connect_seconds}},
        )
        # A bare transport takes no proxy, follows no redirect and logs no URL.
        async with (
            httpx.AsyncHTTPTransport(verify=_certificates()) as transport,
            aclosing(await transport.handle_async_request(request)) as response,
        ):
            return await _outcome(response)

    for address in allowed[:-1]:
        with suppress(httpx.ConnectError, httpx.ConnectTimeout):
            return await post_to(address, CONNECT_SECONDS)
    return await post_to(allowed[-1], None)


async def _outcome(response: httpx.Response) -> Answer:
    status, headers = response.status_code, response.headers
    is_spent = headers.get("X-RateLimit-Remaining") == "0"
    wait = _seconds(headers.get("X-RateLimit-Reset-After")) if is_spent else 0
    if response.is_success:
        return Answer(status, None, wait)
    if response.is_redirect:
        return Answer(status, f"HTTP {status}: redirects are not followed, so give the final URL")
    start = b""
    with suppress(httpx.TransportError):
        start = await anext(response.aiter_raw(), b"")
    wait = max(wait, _seconds(headers.get("Retry-After")))
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        wait = max(wait, _seconds(json.loads(start)["retry_after"]))  # Discord's.
    quoted = " ".join(plain_text(start[:MAX_QUOTED].decode(errors="replace")).split())
    return Answer(status, f"HTTP {status}: {quoted}" if quoted else f"HTTP {status}", wait)


def _seconds(given: object) -> float:
    with suppress(ValueError):
        if 0 < (seconds := float(str(given))) < math.inf:
            return seconds
    return 0


def _explained(error: BaseException) -> str:
    cause: BaseException | None = error
    while cause is not None:
        if isinstance(cause, ssl.SSLCertVerificationError):
            return f"The certificate is not valid: {cause.verify_message}"
        if isinstance(cause, ssl.SSLError):
            return "The server does not speak TLS, or broke it off"
        if isinstance(cause, OSError) and cause.errno:
            return os.strerror(cause.errno)
        cause = cause.__cause__ or cause.__context__
    if isinstance(error, httpx.ConnectError):
        return "No connection could be made"
    return "The connection ended without an HTTP answer"


@cache
def _certificates() -> ssl.SSLContext:
    return httpx.create_ssl_context()
