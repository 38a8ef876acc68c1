"""A feed on loopback, so that the demo and replays take the same path as live traffic."""

import logging
import threading
from collections.abc import Callable
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer

logger = logging.getLogger(__name__)


def serve_locally(source: Callable[[], bytes]) -> str:
    """Answer each GET with `source()` until the process ends. Returns the URL."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            try:
                content = source()
            except (OSError, ValueError) as error:
                logger.warning("The local feed has no snapshot: %s", error)
                self.send_error(HTTPStatus.SERVICE_UNAVAILABLE)
                return
            self.send_response(HTTPStatus.OK)
            self.send_header("Content-Type", "application/json")
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content)

        def log_message(self, format: str, *args: object) -> None:
            logger.debug(format, *args)

    server = ThreadingTCPServer(("127.0.0.1", 0), Handler)
    server.daemon_threads = True
    threading.Thread(target=server.serve_forever, name="local-feed", daemon=True).start()
    return f"http://127.0.0.1:{server.server_address[1]}/vatsim-data.json"
