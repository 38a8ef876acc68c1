"""Read settings from the environment. A bad one is refused in a line that names it."""

import ipaddress
import math
import os
import re
import secrets
import tempfile
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

import environ
import platformdirs
from django.core.exceptions import ImproperlyConfigured

FLAGS = {"1": True, "true": True, "yes": True, "on": True}
FLAGS |= {"0": False, "false": False, "no": False, "off": False}


class BadSetting(ImproperlyConfigured):
    def __init__(self, name: str, problem: str) -> None:
        super().__init__(f"{name} {problem}")


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def flag(name: str, default: bool = False) -> bool:
    value = text(name, str(default)).lower()
    if value not in FLAGS:
        raise BadSetting(name, f"must be on or off, not {value!r}")
    return FLAGS[value]


def number(name: str, default: float, least: float, most: float) -> float:
    try:
        value = float(text(name, str(default)))
    except ValueError:
        value = math.nan
    if not least <= value <= most:
        raise BadSetting(name, f"must be a number from {least:g} to {most:g}, not {text(name)!r}")
    return value


def url(name: str, default: str = "", schemes: tuple[str, ...] = ("http", "https")) -> str:
    value = text(name, default)
    try:
        parts = urlsplit(value)
        valid = parts.scheme in schemes and parts.port != 0
    except ValueError:
        valid = False
    if value and not valid:
        # The value is not repeated: it may hold a password.
        raise BadSetting(name, f"must be a valid URL that starts with {schemes[0]}://")
    return value


def redis_url() -> str:
    """With its checks of a certificate spelt out: the libraries differ in what they assume."""
    address = url("REDIS_URL", schemes=("redis", "rediss", "unix"))
    start, _, query = address.partition("?")
    if not address.lower().startswith("rediss:"):
        return address
    options = {"ssl_cert_reqs": "required"} | dict(parse_qsl(query))
    options["ssl_cert_reqs"] = options["ssl_cert_reqs"].lower().removeprefix("cert_")
    if options["ssl_cert_reqs"] not in ("required", "optional", "none"):
        raise BadSetting("REDIS_URL", "must have ssl_cert_reqs=required or none, if it has it")
    options.setdefault("ssl_check_hostname", str(options["ssl_cert_reqs"] != "none").lower())
    return f"{start}?{urlencode(options)}"


def broker_url(redis: str) -> str:
    """Celery spells a Unix socket, and its database, in its own way."""
    parts = urlsplit(redis)
    if parts.scheme != "unix":
        return redis
    options = dict(parse_qsl(parts.query))
    user, password = (quote(options.get(name, ""), safe="") for name in ("username", "password"))
    login = parts.netloc or (f"{user}:{password}@" if password else "")
    return f"redis+socket://{login}{parts.path}?virtual_host={options.get('db', 0)}"


def host(name: str) -> str:
    value = text(name).lower()
    if not re.fullmatch(r"([a-z0-9.-]+(:\d+)?)?", value):
        raise BadSetting(name, f"must be a host name, such as swim.example.org, not {value!r}")
    return value


def networks(name: str) -> list[ipaddress.IPv4Network | ipaddress.IPv6Network]:
    try:
        entries = text(name).replace(",", " ").split()
        return [ipaddress.ip_network(entry, strict=False) for entry in entries]
    except ValueError as error:
        raise BadSetting(name, f"must list IP addresses or networks: {error}") from None


def folder(name: str) -> Path | None:
    if not text(name):
        return None
    path = Path(text(name)).expanduser().resolve()
    if not path.is_dir():
        raise BadSetting(name, f"must be a folder, and {path} is not one")
    return path


def data_folder() -> Path:
    path = Path(text("SWIM_DATA_DIR", platformdirs.user_data_dir("vatswim"))).expanduser().resolve()
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise BadSetting("SWIM_DATA_DIR", f"must be a folder that can be made: {error}") from None
    return path


def secret_key(data_dir: Path) -> str:
    path = data_dir / "secret-key"
    try:
        if not path.exists():
            # A link appears whole or not at all, so processes that start together agree.
            with tempfile.NamedTemporaryFile("w", dir=data_dir) as draft:
                draft.write(secrets.token_urlsafe(50))
                draft.flush()
                os.link(draft.name, path)
    except FileExistsError:
        pass
    except OSError as error:
        raise BadSetting("SWIM_DATA_DIR", f"must be writable: {error}") from None
    return path.read_text().strip()


def database(data_dir: Path) -> dict[str, Any]:
    # Requests run on a fixed set of threads, each of which keeps its connection.
    shared = {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
    if address := url("DATABASE_URL", schemes=("postgres", "postgresql")):
        config: dict[str, Any] = environ.Env.db_url_config(address)
        # The keepalives end a connection whose other end has vanished, as in a failover.
        limits = {"connect_timeout": 3, "keepalives_idle": 5, "keepalives_interval": 2}
        config["OPTIONS"] = limits | {"tcp_user_timeout": 30_000} | config.get("OPTIONS", {})
        return config | shared | {"ENGINE": "swim.core.postgresql"}
    pragmas = ["journal_mode=WAL", "synchronous=NORMAL", "journal_size_limit=67108864"]
    # In pages. A cycle rewrites some 3,000, which by default would each be written three times.
    pragmas += ["cache_spill=8000", "wal_autocheckpoint=8000"]
    return shared | {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": data_dir / "vatswim.sqlite3",
        "OPTIONS": {
            "transaction_mode": "IMMEDIATE",
            "timeout": 20,
            "init_command": ";".join(f"PRAGMA {pragma}" for pragma in pragmas),
        },
    }
