"""Where a webhook may post. No message here repeats the URL, which may be a secret."""

import re
import socket
from collections.abc import Sequence
from contextlib import suppress
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address, ip_network

import httpx

Address = IPv4Address | IPv6Address
Networks = Sequence[IPv4Network | IPv6Network]

MAX_URL_LENGTH = 2000
HOST_NAME = re.compile(rb"(?:[\w-]{1,63}\.)*[\w-]{1,63}\.?")
GLOBAL_UNICAST = ip_network("2000::/3")
# Relays and tunnels, which can lead to any address. Some versions of Python call them global.
INDIRECT = tuple(map(ip_network, ("192.0.0.0/24", "192.88.99.0/24", "2001::/23", "2002::/16")))


def is_public(address: Address) -> bool:
    if address.version == 6 and address not in GLOBAL_UNICAST:
        return False
    is_indirect = any(address in network for network in INDIRECT)
    return address.is_global and not address.is_multicast and not is_indirect


def may_connect(address: Address, scheme: str, networks: Networks) -> bool:
    """Public addresses take HTTPS alone, and the operator's `networks` plain HTTP too."""
    address = getattr(address, "ipv4_mapped", None) or address
    if any(address in network for network in networks):
        return True
    return scheme == "https" and is_public(address)


def read_url(given: object, networks: Networks) -> str:
    """Refuse what can be known to fail without a look-up. Each delivery checks the rest."""
    if not isinstance(given, str) or len(given) > MAX_URL_LENGTH:
        raise ValueError(f"must be a text of at most {MAX_URL_LENGTH:,} characters")
    try:
        url = httpx.URL(given.strip()).copy_with(fragment=None)
        address = _evident_address(url.host)
    except (httpx.InvalidURL, ValueError):
        raise ValueError("is not a valid URL") from None
    if url.scheme != "https" and not (url.scheme == "http" and networks):
        raise ValueError("must start with https://")
    if not (address or HOST_NAME.fullmatch(url.raw_host)):
        raise ValueError("must have a host name")
    if url.port is not None and not 0 < url.port < 2**16:
        raise ValueError("must have a port from 1 to 65535")
    if url.userinfo:
        raise ValueError("may not hold a user name or password: check the signature instead")
    if address and not may_connect(address, url.scheme, networks):
        raise ValueError("must start with https:// and lead to a public address")
    return str(url)


def _evident_address(host: str) -> Address | None:
    if f".{host}".rstrip(".").endswith(".localhost"):
        return ip_address("127.0.0.1")
    with suppress(ValueError):
        return ip_address(host)
    with suppress(OSError):
        return ip_address(socket.inet_aton(host))  # As in 127.1 or 0x7f000001.
    return None
