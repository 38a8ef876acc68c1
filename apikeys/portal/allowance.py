"""The keys that users may make for themselves, and those that they must ask for."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from ipaddress import ip_network
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from apikeys.keys import issue_key, rotate_key
from apikeys.models import ApiKey, KeyRequest
from apikeys.tiers import DEVELOPER, PARTNER, PUBLIC

QUOTAS = {PUBLIC.name: 5, DEVELOPER.name: 3}
MAX_KEYS_A_DAY = 50
MAX_PENDING_REQUESTS = 3

Status = KeyRequest.Status


def keys_held(owner: User) -> Counter[str]:
    """Live keys by tier. A rotated key and its replacement count as one."""
    keys = owner.api_keys.filter(revoked_at=None).select_related("replaced_by")
    return Counter(
        key.tier
        for key in keys
        if key.is_live and not (key.replaced_by and key.replaced_by.is_live)
    )


def create_own_key(owner: User, tier: str, name: str, **attributes: Any) -> tuple[ApiKey, str]:
    with _one_at_a_time(owner):
        _refuse_churn(owner)
        if keys_held(owner)[tier] >= QUOTAS[tier]:
            raise ValidationError(
                f"You have {QUOTAS[tier]} {tier} keys, which is the limit. Revoke one first."
            )
        return issue_key(tier, name, owner=owner, ips_set_by_owner=True, **attributes)


def rotate_own_key(owner: User, key: ApiKey, overlap: timedelta) -> tuple[ApiKey, str]:
    with _one_at_a_time(owner):
        _refuse_churn(owner)
        return rotate_key(key, overlap)


def may_set_ips(key: ApiKey) -> bool:
    """Whether the owner may lift the key's limit, as well as narrow it."""
    return key.ips_set_by_owner or not key.allowed_ips


def require_within_limit(key: ApiKey, wanted: list[str]) -> None:
    limit = [ip_network(entry, strict=False) for entry in key.allowed_ips]

    def is_within(entry: str) -> bool:
        network = ip_network(entry, strict=False)
        return any(network[0] in each and network[-1] in each for each in limit)

    if not (may_set_ips(key) or (wanted and all(map(is_within, wanted)))):
        raise ValidationError(
            f"An operator has limited this key to {', '.join(key.allowed_ips)}. "
            "You can narrow that. To widen it, ask an operator."
        )


def ask_for_key(owner: User, tier: str, name: str, reason: str) -> KeyRequest:
    with _one_at_a_time(owner):
        if owner.key_requests.filter(status=Status.PENDING).count() >= MAX_PENDING_REQUESTS:
            raise ValidationError(
                f"You have {MAX_PENDING_REQUESTS} requests waiting, which is the limit."
            )
        return owner.key_requests.create(tier=tier, name=name, reason=reason)


def approve(
    asked: KeyRequest, operator: User, source: str, callsign_prefixes: list[str], answer: str = ""
) -> None:
    require_prefixes(asked.tier, callsign_prefixes)
    terms = {"source": source, "callsign_prefixes": callsign_prefixes, "answer": answer}
    _move(asked, [Status.PENDING], Status.APPROVED, **terms, **_signature(operator))


def decline(asked: KeyRequest, operator: User, answer: str = "") -> None:
    undecided = [Status.PENDING, Status.APPROVED]
    _move(asked, undecided, Status.DECLINED, answer=answer, **_signature(operator))


@transaction.atomic
def collect(asked: KeyRequest) -> tuple[ApiKey, str]:
    _move(asked, [Status.APPROVED], Status.COLLECTED)
    return issue_key(
        asked.tier,
        asked.name,
        owner=asked.owner,
        source=asked.source,
        callsign_prefixes=asked.callsign_prefixes,
    )


def require_prefixes(tier: str, callsign_prefixes: list[str]) -> None:
    if tier == PARTNER.name and not callsign_prefixes:
        raise ValidationError(
            {"callsign_prefixes": "A partner key needs the callsign prefixes that it may write."}
        )


def _move(asked: KeyRequest, before: list[Status], after: Status, **changes: Any) -> None:
    """One conditional update, so that of two clicks at once only one counts."""
    waiting = KeyRequest.objects.filter(pk=asked.pk, status__in=before)
    moved = waiting.update(status=after, **changes)
    asked.refresh_from_db()
    if not moved:
        raise ValidationError(f"This request is {asked.status}, so it cannot be {after}.")


def _signature(operator: User) -> dict[str, Any]:
    return {"decided_by": operator, "decided_at": timezone.now()}


@contextmanager
def _one_at_a_time(owner: User) -> Iterator[None]:
    """Counting and then creating would let two requests share the last place."""
    with transaction.atomic():
        User.objects.select_for_update().get(pk=owner.pk)
        yield


def _refuse_churn(owner: User) -> None:
    yesterday = timezone.now() - timedelta(days=1)
    if owner.api_keys.filter(created_at__gt=yesterday).count() >= MAX_KEYS_A_DAY:
        raise ValidationError(f"You have made {MAX_KEYS_A_DAY} keys in a day, which is the limit.")
