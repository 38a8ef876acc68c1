"""The ASGI application: `daphne swim.asgi:application`."""

import os
from typing import Any

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "swim.settings")
django_application = get_wsgi_application()

from channels.routing import ProtocolTypeRouter  # noqa: E402
from django.urls import get_resolver, path  # noqa: E402

from apikeys import audit  # noqa: E402
from flights.reference.current import current_reference  # noqa: E402
from swim.core.memory import settle_memory  # noqa: E402
from swim.stream.routing import socket_router, websocket_urlpatterns  # noqa: E402
from swim.web.map.consumer import MapConsumer  # noqa: E402
from swim.web.server import request_counts  # noqa: E402
from swim.web.server.daphne import harden_daphne  # noqa: E402
from swim.web.server.gateway import Gateway  # noqa: E402

_map_socket: Any = MapConsumer.as_asgi()
_sockets = [path("map/ws", _map_socket), *websocket_urlpatterns]
application = ProtocolTypeRouter(
    {"http": Gateway(django_application), "websocket": socket_router(_sockets)}
)

harden_daphne()

# Load now what the first request would, and spare the collector from ever walking it again.
get_resolver().check()
current_reference()
settle_memory()

audit.start_writer()
request_counts.start_sharing()
