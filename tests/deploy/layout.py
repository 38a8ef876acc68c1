"""What deploy/ describes, as plain processes: its commands, behind its nginx configuration."""

import getpass
import os
import shlex
import ssl
import subprocess

import httpx
import yaml

from swim.core import API_ROOT
from tests.support.data import ROOT
from tests.support.hubs import Hub
from tests.support.processes import PATIENCE_SECONDS, Process, free_port
from tests.support.services import installed, running_services

HOST = "swim.example.org"
SERVICES = yaml.safe_load((ROOT / "deploy/compose.yaml").read_text())["services"]


def address_of(service):
    return SERVICES[service]["networks"]["default"]["ipv4_address"]


class DeployedHub(Hub):
    """Only addresses and the paths of nginx's own files differ from the deployment."""

    def __init__(self, folder, **settings):
        super().__init__(
            folder, SWIM_PUBLIC_HOST=HOST, SWIM_TRUSTED_PROXIES="127.0.0.1", **settings
        )
        self.http_port, self.https_port = free_port(), free_port()

    def start(self):
        program = installed("nginx")
        self.postgres, self.redis = self.enter_context(running_services(self.folder))
        self.env |= {"DATABASE_URL": self.postgres.url, "REDIS_URL": self.redis.url}
        self.command(*shlex.split(SERVICES["migrate"]["command"])[1:])
        for name in ("worker", "beat"):
            self.launch(name, "-m", *shlex.split(SERVICES[name]["command"]))
        upstreams = {}
        for name in [name for name in SERVICES if name.startswith("daphne")]:
            port = free_port()
            command = SERVICES[name]["command"].replace("=8000", f"={port}:interface=127.0.0.1")
            self.servers.append(self.launch(name, "-m", *shlex.split(command), port=port))
            upstreams[f"{address_of(name)}:8000"] = f"127.0.0.1:{port}"
        self._make_certificate()
        options = "daemon off;" + (f"user {getpass.getuser()};" if os.geteuid() == 0 else "")
        command = [program, "-e", "stderr", "-c", self._configure(upstreams), "-g", options]
        self.nginx = Process(command, self.folder / "nginx.log", self.https_port)
        self.callback(self.nginx.kill)
        self.nginx.start()

    def public(self, key=None, root=API_ROOT, source="127.0.0.1"):
        """A client that comes through nginx."""
        client = httpx.Client(
            base_url=f"https://127.0.0.1:{self.https_port}{root}",
            headers={"Host": HOST} | ({"Authorization": f"Bearer {key}"} if key else {}),
            transport=httpx.HTTPTransport(verify=self.tls, local_address=source),
            timeout=PATIENCE_SECONDS,
        )
        self.callback(client.close)
        return client

    def _make_certificate(self):
        tls = self.folder / "tls"
        tls.mkdir()
        request = "req -x509 -newkey rsa:2048 -nodes -keyout privkey.pem -out fullchain.pem -days 1"
        names = ["-subj", f"/CN={HOST}", "-addext", "subjectAltName=IP:127.0.0.1"]
        command = [installed("openssl"), *request.split(), *names]
        subprocess.run(command, cwd=tls, check=True, capture_output=True)
        self.tls = ssl.create_default_context(cafile=tls / "fullchain.pem")

    def _configure(self, upstreams):
        kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
        changes = upstreams | {
            "listen 80;": f"listen 127.0.0.1:{self.http_port};",
            "listen 443 ": f"listen 127.0.0.1:{self.https_port} ",
            "/run/nginx.pid": f"{self.folder}/nginx.pid",
            "worker_processes auto": "worker_processes 2",
            "http {": "http {" + "".join(f"{k}_temp_path {self.folder}/{k};" for k in kinds),
        }
        text = (ROOT / "deploy/nginx/nginx.conf").read_text()
        for deployed, local in changes.items():
            assert text.count(deployed) == 1, deployed
            text = text.replace(deployed, local)
        assert "172.29." not in text, "nginx.conf names a server that compose.yaml does not have"
        (self.folder / "nginx.conf").write_text(text)
        return self.folder / "nginx.conf"
