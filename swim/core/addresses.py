"""Who is calling: the peer, or what a trusted proxy says of its own."""

from functools import lru_cache
from ipaddress import IPv4Address, IPv6Address, ip_address

from django.conf import settings
from django.http import HttpRequest


@lru_cache(maxsize=4096)
def parse_address(text: str) -> IPv4Address | IPv6Address | None:
    try:
        address = ip_address(text.strip())
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def is_trusted_proxy(text: str) -> bool:
    address = parse_address(text)
    return address is not None and any(address in net for net in settings.SWIM_TRUSTED_PROXIES)


def client_address(peer: str, forwarded_for: str) -> str:
    """Walk `X-Forwarded-For` from its end: a client can write all that comes before our proxy."""
    hops = forwarded_for.split(",") if forwarded_for else []
    while hops and is_trusted_proxy(peer):
        peer = hops.pop()
    return str(parse_address(peer[:64]) or "")


def request_address(request: HttpRequest) -> str:
    meta = request.META
    return client_address(meta.get("REMOTE_ADDR", ""), meta.get("HTTP_X_FORWARDED_FOR", ""))
