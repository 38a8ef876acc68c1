"""One request, to servers of our own on loopback."""

import asyncio
import socket
import ssl
import subprocess
from ipaddress import ip_network

import pytest

from swim.webhooks import posting
from tests.support.loopback import drip
from tests.support.processes import free_port
from tests.support.services import installed
from tests.webhooks.conftest import Receiver

LOOPBACK = [ip_network("127.0.0.0/8")]


def post(url, networks=LOOPBACK):
    return asyncio.run(posting.post(url, "secret", b"{}", networks))


@pytest.fixture
def lookups(monkeypatch):
    """Every name is first an address where nothing listens, and then ours."""
    asked, real = [], socket.getaddrinfo

    def look_up(name, *arguments, **options):
        asked.append(name)
        return [real(each, *arguments, **options)[0] for each in ("127.0.0.2", "127.0.0.1")]

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    return asked


def test_a_name_that_leads_inside_gets_nothing(receiver, lookups):
    assert "public address" in post(receiver.url.replace("127.0.0.1", "va.test"), []).error
    assert not receiver.requests


def test_tls_is_pinned_to_the_checked_address_and_verified_by_name(
    site, receiver, lookups, tmp_path, monkeypatch
):
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert"
    names = ["-subj", "/CN=va.test", "-addext", "subjectAltName=DNS:va.test"]
    command = [installed("openssl"), *request.split(), *names]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    tls.load_cert_chain(tmp_path / "cert", tmp_path / "key")
    site.socket = tls.wrap_socket(site.socket, server_side=True)
    url = receiver.url.replace("http://127.0.0.1", "https://va.test")
    assert "certificate is not valid" in post(url).error

    trusting = ssl.create_default_context(cafile=tmp_path / "cert")
    monkeypatch.setattr(posting, "_certificates", lambda: trusting)
    assert "mismatch" in post(url.replace("va.test", "other.test")).error
    lookups.clear()
    assert post(url).error is None
    assert lookups == ["va.test"]
    assert receiver.requests[0].headers["Host"] == f"va.test:{site.server_address[1]}"


def test_no_redirect_and_no_proxy_is_followed(site, receiver, monkeypatch):
    monkeypatch.setenv("ALL_PROXY", f"http://127.0.0.1:{free_port()}")
    elsewhere = Receiver(site, "/elsewhere")
    receiver.answers = [(b"", 307, {"Location": elsewhere.url})]
    assert "redirects are not followed" in post(receiver.url).error
    assert not elsewhere.requests


def test_failures_say_why(site, receiver, monkeypatch):
    receiver.answers = [(b"Fatal\0 error:\n line 3" + b"." * 5000, 500)]
    assert post(receiver.url).error == "HTTP 500: Fatal error: line 3".ljust(208, ".")
    assert post(f"http://127.0.0.1:{free_port()}/").error == "Connection refused"
    monkeypatch.setattr(posting, "TIMEOUT_SECONDS", 0.2)
    site.pages["/drip"] = drip
    assert post(f"{site.url}/drip").error == "No answer in 0.2 s"
