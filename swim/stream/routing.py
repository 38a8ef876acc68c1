from typing import Any

from django.urls import re_path

from swim.core import API_ROOT
from swim.stream.consumer import StreamConsumer

_stream: Any = StreamConsumer.as_asgi()

websocket_urlpatterns: list[Any] = [re_path(rf"^{API_ROOT.removeprefix('/')}/ws/?$", _stream)]
