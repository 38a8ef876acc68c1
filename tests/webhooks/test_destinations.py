"""The address rule as a function. Nothing here opens a socket."""

from ipaddress import ip_address, ip_network

import pytest

from swim.webhooks.destinations import may_connect, read_url

OFFICE = [ip_network("10.1.0.0/16")]
NOT_PUBLIC = """
    0.0.0.0 127.0.0.1 10.0.0.1 172.16.0.1 192.168.1.1 169.254.0.1 100.64.0.1 192.0.0.100 198.18.0.1
    192.0.2.1 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 fe80::1 fc00::1 fec0::1 ff0e::1 2001:db8::1
    ::ffff:10.0.0.1 ::10.0.0.1 64:ff9b::10.0.0.1 2002:a00:1:: 2001::1
"""


@pytest.mark.parametrize("address", NOT_PUBLIC.split())
def test_only_public_addresses_are_reached(address):
    assert not may_connect(ip_address(address), "https", OFFICE)


@pytest.mark.parametrize("address", ["93.184.215.14", "2606:2800::1", "::ffff:93.184.215.14"])
def test_a_public_address_takes_https_alone(address):
    assert may_connect(ip_address(address), "https", [])
    assert not may_connect(ip_address(address), "http", OFFICE)


def test_the_operators_networks_take_plain_http():
    assert may_connect(ip_address("10.1.2.3"), "http", OFFICE)
    assert read_url("http://10.1.2.3:8080/in", OFFICE) == "http://10.1.2.3:8080/in"


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        (" HTTPS://VA.Example/Hook?t=A#top\n", "https://va.example/Hook?t=A"),
        ("https://bücher.example/a b", "https://xn--bcher-kva.example/a%20b"),
    ],
)
def test_a_url_is_read_as_people_paste_it(typed, read):
    assert read_url(typed, []) == read


@pytest.mark.parametrize(
    ("url", "problem"),
    [
        ("http://va.example/hush", "https://"),
        ("va.example/hush", "https://"),
        ("https:///hush", "host name"),
        ("https://va..example/hush", "host name"),
        ("https://va.example:99999/hush", "port"),
        ("https://me:hush@va.example/", "password"),
        ("https://va.example/hush\0", "valid"),
        ("https://va.example/" + "hush" * 500, "2,000"),
        *((f"https://{host}/hush", "public") for host in ("localhost.", "127.1", "0x7f000001")),
        *((f"https://{host}/hush", "public") for host in ("[::1]", "[::ffff:7f00:1]", "10.0.0.1")),
    ],
)
def test_a_bad_url_is_refused_without_being_repeated(url, problem):
    with pytest.raises(ValueError, match=problem) as refusal:
        read_url(url, [])
    assert "hush" not in str(refusal.value)
