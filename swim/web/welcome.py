"""What a start gives its operator: a link to the map, and the first time a login and a key."""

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
from swim.web.sign_in_link import LIFETIME_MINUTES, link_for

OPERATOR = "operator"


@transaction.atomic
def welcome(address: str) -> str:
    """The text to print. Off a terminal, secrets go to a private file, and never to a log."""
    operators = User.objects.filter(is_superuser=True).order_by("pk")
    if not operators.exists():
        return _first_start(address)
    hint = "For a new API key, run: " + _createkey_command()
    operator = operators.filter(is_active=True).first()
    if operator is None:
        return hint
    link = _invitation(address, operator)
    if not sys.stdout.isatty():
        link = f"A link that opens the map is in {_save_privately('sign-in-link.txt', link)}"
    return f"{link}\n\n{hint}"


def _first_start(address: str) -> str:
    password = secrets.token_urlsafe(15)
    name = OPERATOR
    while User.objects.filter(username=name).exists():
        name = f"{OPERATOR}-{secrets.token_hex(2)}"
    operator = User.objects.create_superuser(name, password=password)
    _, token = issue_key(SYSTEM.name, "First key", owner=operator)
    text = (
        f"Operator login: {name}\nPassword: {password}\nAPI key: {token}\n\n"
        f'curl -H "Authorization: Bearer {token}" "{address}{API_ROOT}/flights?per_page=1"\n\n'
        + _invitation(address, operator)
    )
    if sys.stdout.isatty():
        return f"These are shown only once.\n\n{text}"
    path = _save_privately("first-start.txt", text)
    return f"The operator's login, a link to the map and a first API key are in {path}"


def _invitation(address: str, operator: User) -> str:
    terms = f"this signs you in once, within {LIFETIME_MINUTES} minutes"
    return f"Open the map ({terms}):\n{address}{link_for(operator)}"


def _createkey_command() -> str:
    flag = {"generated": " --demo", "replay": " --replay"}.get(settings.SWIM_TRAFFIC, "")
    return f"{sys.argv[0]} createkey{flag} --tier developer --name NAME"


def _save_privately(name: str, text: str) -> Path:
    path: Path = settings.SWIM_DATA_DIR / name
    path.unlink(missing_ok=True)
    with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as file:
        file.write(text + "\n")
    return path
