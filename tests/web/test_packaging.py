"""Installed away from the checkout, the hub still has its templates and static files."""

import re
import shutil
import subprocess
import sys

import httpx
import pytest

from tests.support.data import ROOT
from tests.support.hubs import EmbeddedHub
from tests.support.processes import Process, free_port

pytestmark = pytest.mark.packaging


def wheel(folder):
    subprocess.run([sys.executable, "-m", "build", "-o", folder / "dist", ROOT], check=True)
    return next((folder / "dist").glob("*.whl"))


def git_url(folder):
    if not shutil.which("git") or not (ROOT / ".git").exists():
        pytest.skip("needs git and a checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_hub_serves_its_pages(tmp_path, source):
    site = tmp_path / "site"
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--target", site]
    subprocess.run([*install, source(tmp_path)], check=True)
    port = free_port()
    env = EmbeddedHub(tmp_path).env | {"PYTHONPATH": str(site), "SWIM_PUBLIC_MAP": "on"}
    command = [site / "bin" / "vatswim", "serve", "--demo", "--port", port]
    server = Process(command, tmp_path / "serve.log", port, env=env, cwd=tmp_path)
    try:
        server.start()
        with httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=60) as client:
            for path in ("/", "/docs/", "/admin/login/", "/portal/login/"):
                files = re.findall(
                    r'"(/static/[^"]+\.\w+)"', client.get(path).raise_for_status().text
                )
                assert files, path
                assert {client.get(file).status_code for file in files} == {200}, path
    finally:
        server.kill()
