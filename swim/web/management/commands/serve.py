import os
import signal
import socket
import sys
from argparse import ArgumentParser
from ipaddress import ip_address
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connections

from apikeys import audit
from swim.folders import mark_serving
from swim.web.local_traffic import start_demo, start_replay
from swim.web.server.background import start_worker_and_beat
from swim.web.welcome import welcome

BACKLOG = 2048


class Command(BaseCommand):
    help = "Serve the API and follow the feed, with the worker and beat in this one process."
    requires_system_checks = []

    def create_parser(self, prog_name: str, subcommand: str, **options: Any) -> CommandParser:
        # `swim.cli` must recognise --demo and --replay to give them their own data folder.
        return super().create_parser(prog_name, subcommand, allow_abbrev=False, **options)

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
        parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")
        traffic = parser.add_mutually_exclusive_group()
        traffic.add_argument("--demo", action="store_true", help="serve generated traffic")
        traffic.add_argument(
            "--replay", type=Path, nargs="+", metavar="PATH", help="play a recording, moved to now"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        interface, port = _probe(options["host"], options["port"])
        address = _admit(options["host"], interface, port)
        mark_serving(settings.SWIM_DATA_DIR)
        if options["demo"]:
            start_demo()
        elif options["replay"]:
            start_replay(options["replay"])
        greeting = welcome(address)

        # Importing these installs Twisted's reactor and loads the reference data.
        from daphne.server import Server

        from swim.asgi import application

        def announce() -> None:
            start_worker_and_beat()
            self.stdout.write(f"VATSWIM serves {settings.SWIM_TRAFFIC} traffic at {address}")
            self.stdout.write(f"{greeting}\n\nCtrl-C stops it.")
            self.stdout.flush()

        connections.close_all()
        # A shell starts a background job with SIGINT ignored, and Twisted would leave it so.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        escaped = interface.replace(":", r"\:")
        endpoint = f"tcp:port={port}:interface={escaped}:backlog={BACKLOG}"
        Server(application, [endpoint], ready_callable=announce, server_name="vatswim").run()
        audit.flush()
        # A write is whole or absent, so there is no need to wait for a download or a long task.
        sys.stderr.flush()
        os._exit(0)


def _probe(host: str, port: int) -> tuple[str, int]:
    """Fail before anything has started if we cannot listen there."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        with socket.create_server((host, port), family=family) as probe:
            interface, port = probe.getsockname()[:2]
    except (OSError, OverflowError, TypeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (")[0]
        raise CommandError(
            f"Cannot listen on {host} port {port}: {cause}. Choose another with --host or --port."
        ) from None
    return interface, port


def _admit(host: str, interface: str, port: int) -> str:
    """Let requests name the host that we listen on. Return the address to print."""
    if settings.SWIM_PUBLIC_HOST:
        return f"https://{settings.SWIM_PUBLIC_HOST}"
    everywhere = ip_address(interface).is_unspecified
    name = "127.0.0.1" if everywhere else f"[{host}]" if ":" in host else host
    settings.ALLOWED_HOSTS.append("*" if everywhere else name)
    return f"http://{name}:{port}"
