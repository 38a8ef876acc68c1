"""The broker and the plain client each read REDIS_URL in a way of their own."""

import subprocess

import pytest
import redis
from kombu import Connection

from swim import environment
from tests.support.processes import Process, free_port, wait_until
from tests.support.services import installed

pytestmark = pytest.mark.cluster


@pytest.fixture
def start_redis(tmp_path, request):
    def start(*options, port=None):
        command = [installed("redis-server"), "--port", 0, "--bind", "127.0.0.1", "--save", ""]
        server = Process([*command, *options], tmp_path / "redis.log", port, cwd=tmp_path)
        request.addfinalizer(server.kill)
        server.start()

    return start


@pytest.fixture
def reached(monkeypatch):
    """Whether the broker, and a plain client, can each write."""

    def try_both(address):
        monkeypatch.setenv("REDIS_URL", address)
        url = environment.redis_url()

        def as_broker():
            with Connection(environment.broker_url(url)) as broker:
                broker.transport.establish_connection()
                broker.transport._avail_channels[0].client.set("broker", 1)

        results = []
        for write in (as_broker, lambda: redis.Redis.from_url(url).set("client", 1)):
            try:
                write()
                results.append(True)
            except redis.ConnectionError:
                results.append(False)
        return results

    return try_both


def test_tls_checks_the_certificate_and_its_name(tmp_path, start_redis, reached):
    certificate, key, port = tmp_path / "cert.pem", tmp_path / "key.pem", free_port()
    make = [installed("openssl"), "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=x"]
    make += ["-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key]
    subprocess.run(make, check=True, capture_output=True)
    files = ["--tls-cert-file", certificate, "--tls-key-file", key]
    start_redis("--tls-port", port, *files, "--tls-auth-clients", "no", port=port)
    assert reached(f"rediss://127.0.0.1:{port}/0") == [False, False]
    assert reached(f"rediss://127.0.0.1:{port}/0?ssl_ca_certs={certificate}") == [True, True]
    assert reached(f"rediss://localhost:{port}/0?ssl_ca_certs={certificate}") == [False, False]
    assert reached(f"rediss://localhost:{port}/0?ssl_cert_reqs=CERT_NONE") == [True, True]


@pytest.mark.parametrize("form", ["unix://:p%40ss@{}?db=3", "unix://{}?db=3&password=p%40ss"])
def test_a_unix_socket_works_with_its_password_and_database(tmp_path, start_redis, reached, form):
    path = tmp_path / "r"
    start_redis("--unixsocket", "r", "--requirepass", "p@ss")
    wait_until(path.exists)
    assert reached(form.format(path)) == [True, True]
    assert redis.Redis.from_url(form.format(path)).exists("broker", "client") == 2
