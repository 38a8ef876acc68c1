"""Channels as its tutorial has it: each socket joins a group, and a POST's body is sent to it."""

import os
from typing import Any

from channels.generic.websocket import AsyncWebsocketConsumer
from channels.layers import get_channel_layer
from channels.routing import ProtocolTypeRouter

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "swim.settings")
GROUP = "baseline"


class Member(AsyncWebsocketConsumer):
    groups = [GROUP]

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        await self.send('{"type": "subscribed"}')

    async def event(self, message: dict[str, str]) -> None:
        await self.send(message["text"])


async def publish(scope: Any, receive: Any, send: Any) -> None:
    layer = get_channel_layer()
    assert layer is not None
    await layer.group_send(GROUP, {"type": "event", "text": (await receive())["body"].decode()})
    await send({"type": "http.response.start", "status": 200})
    await send({"type": "http.response.body"})


application = ProtocolTypeRouter({"http": publish, "websocket": Member.as_asgi()})
