from typing import Any

from channels.routing import URLRouter
from django.urls import re_path

from swim.core import API_ROOT
from swim.core.reading.paths import plain_path
from swim.stream.consumer import StreamConsumer

_stream: Any = StreamConsumer.as_asgi()

websocket_urlpatterns: list[Any] = [re_path(rf"^{API_ROOT.removeprefix('/')}/ws/?$", _stream)]


def socket_router(patterns: list[Any]) -> Any:
    """Takes each form of a path, and refuses the handshake for one that is no socket."""
    refusal: Any = _no_such_socket
    last: Any = re_path("", refusal)
    router: Any = URLRouter([*patterns, last])

    async def route(scope: dict[str, Any], receive: Any, send: Any) -> None:
        await router(scope | {"path": plain_path(scope["path"])}, receive, send)

    return route


async def _no_such_socket(scope: dict[str, Any], receive: Any, send: Any) -> None:
    await receive()
    await send({"type": "websocket.close"})
