"""An HTTP client that costs a small part of what the server does. httpx costs more than it."""

import asyncio
import re
import time
from collections.abc import AsyncIterator, Iterable, Sequence
from contextlib import asynccontextmanager
from typing import NamedTuple

from swim.core import API_ROOT

PATIENCE_SECONDS = 60
LENGTH = re.compile(rb"content-length: (\d+)", re.IGNORECASE)


class Reply(NamedTuple):
    status: int
    body: bytes


class Timings(NamedTuple):
    seconds: list[float]
    errors: int


def request(path: str, key: str, body: bytes = b"", *, gzip: bool = False) -> bytes:
    lines = [f"{'POST' if body else 'GET'} {API_ROOT}{path} HTTP/1.1", "Host: 127.0.0.1"]
    lines.append(f"Authorization: Bearer {key}")
    if gzip:
        lines.append("Accept-Encoding: gzip")
    if body:
        lines += ["Content-Type: application/json", f"Content-Length: {len(body)}"]
    return "\r\n".join([*lines, "", ""]).encode() + body


class Connection(NamedTuple):
    reader: asyncio.StreamReader
    writer: asyncio.StreamWriter

    async def ask(self, question: bytes) -> Reply:
        self.writer.write(question)
        async with asyncio.timeout(PATIENCE_SECONDS):
            head = await self.reader.readuntil(b"\r\n\r\n")
            length = LENGTH.search(head)
            body = await self.reader.readexactly(int(length[1]) if length else 0)
        return Reply(int(head[9:12]), body)


@asynccontextmanager
async def connected(port: int) -> AsyncIterator[Connection]:
    connection = Connection(*await asyncio.open_connection("127.0.0.1", port, limit=2**22))
    try:
        yield connection
    finally:
        connection.writer.close()


async def fetch(port: int, question: bytes) -> bytes:
    async with connected(port) as connection:
        return _body_of(await connection.ask(question))


async def in_turn(port: int, questions: Iterable[bytes]) -> list[float]:
    """Ask one after the other. Return how long each took."""
    seconds = []
    async with connected(port) as connection:
        for question in questions:
            started = time.perf_counter()
            _body_of(await connection.ask(question))
            seconds.append(time.perf_counter() - started)
    return seconds


async def at_rate(port: int, questions: Sequence[bytes], rate: float, clients: int) -> Timings:
    """Each is timed from when it was due, so a stall counts against all that it holds up."""
    seconds: list[float] = []
    start = time.perf_counter() + 0.2

    async def client(first: int) -> None:
        async with connected(port) as connection:
            for number in range(first, len(questions), clients):
                due = start + number / rate
                await asyncio.sleep(due - time.perf_counter())
                if (await connection.ask(questions[number])).status == 200:
                    seconds.append(time.perf_counter() - due)

    await asyncio.gather(*map(client, range(clients)), return_exceptions=True)
    return Timings(seconds, len(questions) - len(seconds))


def _body_of(reply: Reply) -> bytes:
    if reply.status != 200:
        raise RuntimeError(f"The server answered {reply.status}: {reply.body[:300]!r}")
    return reply.body
