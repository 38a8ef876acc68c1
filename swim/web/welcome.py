"""What the first start makes for its operator: a login and a key, each shown once."""

import os
import secrets
import sys
from pathlib import Path

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction

from apikeys.keys import issue_key
from apikeys.tiers import SYSTEM
from swim.core import API_ROOT

OPERATOR = "operator"


def welcome(address: str) -> str:
    """The text to print. Off a terminal, secrets go to a private file, and never to a log."""
    with transaction.atomic():
        if User.objects.filter(is_superuser=True).exists():
            return "For a new API key, run: " + _createkey_command()
        password = secrets.token_urlsafe(15)
        name = OPERATOR
        while User.objects.filter(username=name).exists():
            name = f"{OPERATOR}-{secrets.token_hex(2)}"
        operator = User.objects.create_superuser(name, password=password)
        _, token = issue_key(SYSTEM.name, "First key", owner=operator)
        text = (
            f"Operator login: {name}\nPassword: {password}\nAPI key: {token}\n\n"
            f'curl -H "Authorization: Bearer {token}" "{address}{API_ROOT}/flights?per_page=1"'
        )
        if sys.stdout.isatty():
            return f"These are shown only once.\n\n{text}"
        return f"The operator's login and a first API key are in {_save_privately(text)}"


def _createkey_command() -> str:
    folder = "" if settings.SWIM_TRAFFIC == "live" else f'SWIM_DATA_DIR="{settings.SWIM_DATA_DIR}" '
    return f"{folder}{sys.argv[0]} createkey --tier developer --name NAME"


def _save_privately(text: str) -> Path:
    path: Path = settings.SWIM_DATA_DIR / "first-start.txt"
    path.unlink(missing_ok=True)
    with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as file:
        file.write(text + "\n")
    return path
