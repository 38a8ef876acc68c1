"""The network between an SDK and the hub: a TCP proxy on loopback that a test can break."""

import select
import socket
import threading
import time
from contextlib import contextmanager, suppress
from socketserver import BaseRequestHandler, ThreadingTCPServer


class Proxy(ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, hub_port):
        super().__init__(("127.0.0.1", 0), Link)
        self.hub_port = hub_port
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        self.links = []
        self.is_cut = False
        self.canned = []
        self.asked = b""

    def cut(self):
        """Drop every connection, and each new one until `mend`."""
        self.is_cut = True
        for link in self.links:
            with suppress(OSError):
                link.request.shutdown(socket.SHUT_RDWR)

    def mend(self):
        self.is_cut = False

    def stall(self):
        """Let today's connections go silent without closing, as when a router forgets them."""
        for link in self.links:
            link.is_stalled = True

    def answer_next(self, status, retry_after=None):
        """Answer one request as a gateway in front of the hub would: not in the hub's JSON."""
        wait = "" if retry_after is None else f"Retry-After: {retry_after}\r\n"
        head = f"HTTP/1.1 {status} No\r\n{wait}Content-Length: 7\r\nConnection: close\r\n\r\n"
        self.canned.append(f"{head}<html/>".encode())


class Link(BaseRequestHandler):
    is_stalled = False

    def handle(self):
        self.opened_at = time.monotonic()
        self.server.links.append(self)
        with suppress(OSError):
            if self.server.canned:
                self.answer(self.server.canned.pop(0))
            elif not self.server.is_cut:
                self.relay()

    def answer(self, reply):
        self.request.recv(65536)
        self.request.sendall(reply)
        # Closing with the body unread would reset the connection, and lose the reply.
        self.request.shutdown(socket.SHUT_WR)
        while self.request.recv(65536):
            pass

    def relay(self):
        with socket.create_connection(("127.0.0.1", self.server.hub_port)) as hub:
            other = {self.request: hub, hub: self.request}
            while True:
                for side in select.select(other, [], [])[0]:
                    if not (data := side.recv(65536)):
                        return
                    if side is self.request:
                        self.server.asked += data
                    if not self.is_stalled:
                        other[side].sendall(data)


@contextmanager
def running_proxy(hub_port):
    with Proxy(hub_port) as proxy:
        threading.Thread(target=proxy.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield proxy
        finally:
            proxy.cut()
            proxy.shutdown()
