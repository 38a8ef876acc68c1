from ipaddress import ip_network

from django.conf import settings
from django.db import models
from django.utils import timezone

from apikeys.tiers import PARTNER, SYSTEM, TIERS, Tier
from apikeys.validators import (
    validate_networks,
    validate_prefixes,
    validate_source,
    validate_sources,
)
from swim.core.addresses import parse_address

NAMINGS = ("fixm", "legacy", "camel", "both")
FAILED = models.Q(status__gte=400)


class ApiKey(models.Model):
    """A key is its public `prefix` and then a secret, of which only a hash is stored."""

    name = models.CharField(max_length=100)
    owner = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, null=True, blank=True, related_name="api_keys"
    )
    tier = models.CharField(max_length=16, choices=[(name, name) for name in TIERS])
    prefix = models.CharField(max_length=24, unique=True, editable=False)
    digest = models.CharField(max_length=64, editable=False)
    can_write = models.BooleanField(default=False)
    source = models.CharField(
        max_length=32,
        blank=True,
        validators=[validate_source],
        help_text="The source that its pushes speak as.",
    )
    allowed_sources = models.JSONField(
        default=list,
        blank=True,
        validators=[validate_sources],
        help_text="Other sources that it may name.",
    )
    callsign_prefixes = models.JSONField(
        default=list,
        blank=True,
        validators=[validate_prefixes],
        help_text="It writes only to callsigns that start with one of these. None allows all.",
    )
    allowed_ips = models.JSONField(
        "allowed IP addresses",
        default=list,
        blank=True,
        validators=[validate_networks],
        help_text="Addresses or networks that may use it. None allows all.",
    )
    ips_set_by_owner = models.BooleanField(
        default=False,
        db_default=False,
        editable=False,
        help_text="Or else its owner may only narrow them.",
    )
    default_naming = models.CharField(
        max_length=8,
        blank=True,
        choices=[(name, name) for name in NAMINGS],
        help_text="The field names that it gets when a request has no naming parameter.",
    )
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    expires_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True, editable=False)
    last_used_at = models.DateTimeField(null=True, blank=True, editable=False)
    replaced_by = models.OneToOneField(
        "self", models.SET_NULL, null=True, blank=True, editable=False, related_name="replaces"
    )

    class Meta:
        verbose_name = "API key"

    def __str__(self) -> str:
        return f"{self.name} ({self.prefix}…)"

    @property
    def limits(self) -> Tier:
        return TIERS[self.tier]

    @property
    def is_live(self) -> bool:
        return self.revoked_at is None and not (
            self.expires_at and self.expires_at <= timezone.now()
        )

    @property
    def may_write(self) -> bool:
        return self.can_write and bool(self.limits.default_source)

    def get_source_display(self) -> str:
        return self.source

    def may_speak_as(self, source: str) -> bool:
        return source == self.source or source in self.allowed_sources

    def covers(self, callsign: str) -> bool:
        return not self.callsign_prefixes or callsign.startswith(tuple(self.callsign_prefixes))

    def admits(self, address: str) -> bool:
        if not self.allowed_ips:
            return True
        caller = parse_address(address)
        networks = (ip_network(entry, strict=False) for entry in self.allowed_ips)
        return caller is not None and any(caller in network for network in networks)


class KeyRequest(models.Model):
    """Approval makes no key: its owner collects it, so that no one else ever sees the secret."""

    class Status(models.TextChoices):
        PENDING = "pending"
        APPROVED = "approved"
        DECLINED = "declined"
        COLLECTED = "collected"

    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="key_requests")
    name = models.CharField(max_length=100)
    tier = models.CharField(
        max_length=16, choices=[(tier.name, tier.name) for tier in (PARTNER, SYSTEM)]
    )
    reason = models.TextField(max_length=2000)
    status = models.CharField(max_length=16, choices=Status, default=Status.PENDING)
    source = models.CharField(max_length=32, blank=True)
    callsign_prefixes = models.JSONField(default=list, blank=True, validators=[validate_prefixes])
    answer = models.TextField(max_length=2000, blank=True)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    decided_at = models.DateTimeField(null=True, blank=True, editable=False)
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )

    def __str__(self) -> str:
        return f"{self.name} ({self.tier})"


class VatsimIdentity(models.Model):
    """The only tie between a VATSIM member and an account: names and e-mail addresses are none."""

    cid = models.PositiveIntegerField(primary_key=True)
    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="vatsim")


class AuditEntry(models.Model):
    # No constraint: a batch must not be lost to a key that was deleted while it waited.
    key = models.ForeignKey(
        ApiKey, models.DO_NOTHING, null=True, db_constraint=False, db_index=False, related_name="+"
    )
    time = models.DateTimeField(db_index=True)
    method = models.TextField()
    path = models.TextField()
    query = models.TextField(blank=True)
    address = models.TextField(blank=True)
    user_agent = models.TextField(blank=True)
    status = models.SmallIntegerField()
    error = models.TextField(blank=True)
    duration_ms = models.IntegerField()

    class Meta:
        verbose_name_plural = "audit log"
        indexes = [
            models.Index(fields=["key", "time"], name="audit_by_key"),
            models.Index(fields=["key", "time"], condition=FAILED, name="audit_errors_by_key"),
            models.Index(fields=["time"], condition=FAILED, name="audit_errors"),
        ]

    def __str__(self) -> str:
        return f"{self.method} {self.path}"
