"""What can be checked of the container files without an engine."""

import tomllib

from tests.deploy.layout import SERVICES, address_of
from tests.support.data import ROOT


def test_the_hub_trusts_nginx_alone():
    assert SERVICES["daphne-1"]["environment"]["SWIM_TRUSTED_PROXIES"] == address_of("nginx")
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["nginx"]


def test_the_image_gets_all_that_the_wheel_is_built_from():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    needed = [*wheel["packages"], *wheel["force-include"], project["project"]["readme"]]
    assert {f"!{name}" for name in needed} <= set((ROOT / ".dockerignore").read_text().split())
