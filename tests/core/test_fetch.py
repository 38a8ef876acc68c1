"""Proxies and name look-ups. The name here is never looked up for real."""

import os
import socket
import threading

import pytest

from swim.core.fetch import FetchError, fetch
from tests.support.loopback import Handler, running_site

URL = "http://feed.invalid/data"


@pytest.fixture(autouse=True)
def _no_proxy(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


class Socks(Handler):
    """Grants any SOCKS 5 request, and then answers it itself."""

    def handle(self):
        self.rfile.read(3)
        self.wfile.write(b"\5\0")
        self.rfile.read(self.rfile.read(5)[4] + 2)
        self.wfile.write(b"\5\0\0\1" + bytes(6))
        super().handle()


class Babbler(Handler):
    def handle(self):
        self.rfile.read(3)
        self.wfile.write(b"HTTP/1.1 400 Bad Request\r\n\r\n")


def test_a_socks_proxy_is_used(monkeypatch):
    with running_site() as proxy:
        proxy.RequestHandlerClass, proxy.pages["/data"] = Socks, b"content"
        monkeypatch.setenv("ALL_PROXY", proxy.url.replace("http", "socks5"))
        assert fetch(URL, seconds=30, max_bytes=100) == b"content"
        proxy.RequestHandlerClass = Babbler
        with pytest.raises(FetchError, match="cannot be reached"):
            fetch(URL, seconds=30, max_bytes=100)


def test_a_proxy_that_we_cannot_use_is_named_without_its_password(monkeypatch):
    monkeypatch.setenv("ALL_PROXY", "socks4://me:s3cret@127.0.0.1:1")
    with pytest.raises(FetchError, match="ALL_PROXY") as raised:
        fetch(URL, seconds=30, max_bytes=100)
    assert "s3cret" not in str(raised.value)


def test_a_look_up_that_hangs_is_left_behind(monkeypatch):
    release, ended = threading.Event(), threading.Event()

    def hang(*_, **__):
        release.wait(20)
        ended.set()
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", hang)
    with pytest.raises(FetchError, match="too slow"):
        fetch(URL, seconds=0.5, max_bytes=100)
    assert not ended.is_set()
    release.set()
