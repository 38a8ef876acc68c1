"""Issue, change, rotate, revoke and check keys."""

import hashlib
import hmac
import re
import secrets
import time
from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from apikeys.models import ApiKey
from apikeys.tiers import PARTNER, TIERS, Tier
from swim.core import sources

# How long a process trusts what it read of a key, and so how long a revocation can take.
TRUST_SECONDS = 3
PREFIX = re.compile(r"swim_[a-z]{3}_[0-9a-f]{10}")
TOKEN = re.compile(rf"(?P<prefix>{PREFIX.pattern})[0-9a-f]{{40}}")
INHERITED = (
    "owner", "source", "can_write", "allowed_sources", "callsign_prefixes", "allowed_ips",
    "ips_set_by_owner", "default_naming", "expires_at",
)  # fmt: skip
RIGHTS = frozenset(INHERITED) - {"default_naming", "expires_at"}

_recent: dict[str, tuple[ApiKey, float]] = {}


class KeyRefused(Exception):
    def __init__(self, message: str, key: ApiKey | None = None) -> None:
        super().__init__(message)
        self.key = key


def issue_key(tier_name: str, name: str, **attributes: Any) -> tuple[ApiKey, str]:
    """Return the stored key and its token, which cannot be read again."""
    tier = TIERS[tier_name]
    source = attributes.pop("source", "") or tier.default_source
    if source and not tier.default_source:
        raise ValidationError({"source": f"A {tier.name} key cannot write, so it has no source."})
    prefix = tier.prefix + secrets.token_hex(5)
    token = prefix + secrets.token_hex(20)
    defaults = {"can_write": bool(source), "allowed_sources": _other_sources(tier, source)}
    key = ApiKey(
        name=name.strip(),
        tier=tier.name,
        source=source,
        prefix=prefix,
        digest=_digest(token),
        **defaults | attributes,
    )
    key.full_clean()
    key.save()
    return key, token


def save_key(key: ApiKey, fields: Iterable[str]) -> None:
    """Only these fields: a whole row would undo a revocation made since it was read.

    A key that it replaced, and that still works, gets the same rights.
    """
    fields = list(fields)
    key.save(update_fields=fields)
    _recent.pop(key.prefix, None)
    for older in ApiKey.objects.filter(replaced_by=key, revoked_at=None):
        for name in RIGHTS.intersection(fields):
            setattr(older, name, getattr(key, name))
        save_key(older, RIGHTS.intersection(fields))


@transaction.atomic
def rotate_key(key: ApiKey, overlap: timedelta) -> tuple[ApiKey, str]:
    """Issue a key with the same rights and expiry. The old one works on for `overlap`."""
    old = ApiKey.objects.select_for_update().get(pk=key.pk)
    if not old.is_live or old.replaced_by_id:
        raise ValidationError("This key has ended or has been rotated already.")
    # One overlap at a time, or rotation would multiply keys.
    for older in ApiKey.objects.filter(replaced_by=old):
        revoke_key(older)
    new, token = issue_key(old.tier, old.name, **{name: getattr(old, name) for name in INHERITED})
    end = timezone.now() + overlap
    old.replaced_by, old.expires_at = new, min(old.expires_at or end, end)
    save_key(old, ["replaced_by", "expires_at"])
    return new, token


def revoke_key(key: ApiKey) -> None:
    """And the key that it replaced, which may still be in its overlap."""
    for older in ApiKey.objects.filter(replaced_by=key, revoked_at=None):
        revoke_key(older)
    if key.revoked_at is None:
        key.revoked_at = timezone.now()
        key.save(update_fields=["revoked_at"])
    _recent.pop(key.prefix, None)


def check_key(token: str, address: str) -> ApiKey:
    if not token:
        raise KeyRefused("Send an API key, as 'Authorization: Bearer <key>' or in X-API-Key")
    shape = TOKEN.fullmatch(token)
    key = _look_up(shape["prefix"]) if shape else None
    if key is None or not hmac.compare_digest(key.digest, _digest(token)):
        raise KeyRefused("Invalid or expired API key")
    if not key.is_live:
        raise KeyRefused("Invalid or expired API key", key)
    if not key.admits(address):
        raise KeyRefused(f"This API key may not be used from {address or 'this address'}", key)
    return key


def presented_token(authorization: str, api_key_header: str) -> str:
    scheme, _, credentials = authorization.strip().partition(" ")
    return (credentials if scheme.lower() == "bearer" else api_key_header).strip()


def _look_up(prefix: str) -> ApiKey | None:
    now = time.monotonic()
    key, read_at = _recent.get(prefix, (None, 0.0))
    if key is None or now - read_at > TRUST_SECONDS:
        key = ApiKey.objects.filter(prefix=prefix).first()
        if key is not None:
            _recent[prefix] = (key, now)
    return key


def _other_sources(tier: Tier, source: str) -> list[str]:
    if source == sources.COMMAND_CENTER:
        return list(sources.KEY_SOURCES)
    return list(sources.PARTNER_SOURCES) if tier is PARTNER else []


def _digest(token: str) -> str:
    # A fast hash is enough: the secret is 160 random bits, not a password.
    return hashlib.sha256(token.encode()).hexdigest()
