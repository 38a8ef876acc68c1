"""The drills find the process that they mean to hit."""

import socket
import subprocess
import sys

import psutil

from tests.drills.faults import holder_of


def test_a_process_that_ends_during_the_search_is_passed_over():
    with subprocess.Popen([sys.executable, "-c", "pass"]) as child:
        ended = psutil.Process(child.pid)
    with socket.create_server(("127.0.0.1", 0)) as server:
        assert holder_of(server.getsockname()[1], [ended, psutil.Process()]) == psutil.Process()
