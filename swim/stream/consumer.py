"""The Channels consumer of one socket."""

from typing import Any
from urllib.parse import parse_qs

from channels.consumer import AsyncConsumer

from apikeys.keys import KeyRefused, check_key, presented_token
from apikeys.middleware import Visit
from swim.core import API_VERSION
from swim.core.addresses import client_address
from swim.core.reading.values import fold
from swim.core.times import utc_now
from swim.stream.actions import Conversation
from swim.stream.admission import Admission, NotAdmitted, Ticket
from swim.stream.client import Client
from swim.stream.handshakes import Handshake
from swim.stream.messages import message, unavailable
from swim.stream.service import service
from swim.stream.wire import Wire


class StreamConsumer(AsyncConsumer):
    """The stream, for holders of an API key.

    To admit others, override `credential` and `admit`, and route the subclass's `as_asgi()`:

        class MapConsumer(StreamConsumer):
            def credential(self) -> str:
                return parse_cookie(self.header("cookie")).get("sessionid", "")

            @staticmethod
            def admit(credential: str, address: str) -> Admission:
                user = ...  # Query freely, and raise Refused("Sign in") if there is none.
                return Admission(holder=f"user:{user.pk}", tier="map", limit=5)

    A browser sends its cookies from any site's page, so `credential` should then also check
    `self.header("origin")`. Use no middleware that wraps `send`, as Channels' session and
    authentication middleware do: the stream needs Daphne's own.
    """

    def credential(self) -> str:
        """What the caller presents. This runs on the event loop, so it must not block."""
        query = parse_qs(self.scope["query_string"].decode("latin-1"))
        in_header = presented_token(self.header("authorization"), self.header("x-api-key"))
        in_query = next((texts[0] for name, texts in query.items() if fold(name) == "apikey"), "")
        return in_query.strip() or in_header or self.header("x-swim-api-key").strip()

    @staticmethod
    def admit(credential: str, address: str) -> Admission:
        """Say who this is and what its limit is, or raise `Refused`.

        This runs in a thread: at the start, and then about every second while the socket is
        open, once for all sockets with the same arguments. A later refusal closes them. Let
        database errors pass: they turn a new socket away with 4003, and leave open ones open.
        """
        if not credential:
            raise NotAdmitted("Send an API key, as ?api_key=<key> or in a header")
        try:
            key = check_key(credential, address)
        except KeyRefused as refusal:
            raise NotAdmitted(str(refusal), refusal.key) from None
        return Admission(key.prefix, key.tier, key.limits.sockets, key)

    def header(self, name: str) -> str:
        return str(dict(self.scope["headers"]).get(name.encode(), b"").decode("latin-1"))

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        """Channels' own loop would give each socket a channel, and each message a thread hop."""
        self.scope = scope
        await receive()
        await send({"type": "websocket.accept"})
        peer = (scope.get("client") or [""])[0]
        address = client_address(peer, self.header("x-forwarded-for"))
        ticket = Ticket(self.admit, self.credential(), address)
        handshake = Handshake(scope["path"], self.header("user-agent"), Visit(address))
        wire, door = Wire(send), service().door
        try:
            if entrance := await door.enter(wire, ticket, handshake):
                await self._converse(wire, entrance.seq, receive)
        finally:
            door.leave(wire, ticket)
            wire.close(unavailable("The server is stopping"))
        # After a refusal, messages that still arrive must not pile up in Daphne's queue.
        while not entrance and (await receive())["type"] != "websocket.disconnect":
            pass

    async def _converse(self, wire: Wire, seq: int, receive: Any) -> None:
        fanout = service().fanout
        client = Client(wire, fanout.log, seq)
        conversation = Conversation(client, fanout.log)
        greeting = {"client_id": client.id, "server_time": utc_now(), "version": API_VERSION}
        wire.send(message("connected", greeting | {"seq": seq}))
        fanout.clients.add(client)
        try:
            while (event := await receive())["type"] == "websocket.receive":
                await conversation.hear(event.pop("bytes", b"") or event.pop("text", "").encode())
        finally:
            fanout.clients.remove(client)
            conversation.end()
