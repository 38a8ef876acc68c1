from typing import Any

from django.contrib.admin import SimpleListFilter
from django.db.models import Max, QuerySet
from django.http import HttpRequest
from unfold.decorators import display

from apikeys.admin.large_tables import LargeTableAdmin
from apikeys.keys import PREFIX
from apikeys.models import FAILED, ApiKey, AuditEntry
from swim.core.addresses import parse_address

# Addresses and paths have no index, which every request would pay for.
SCANNED_ENTRIES = 250_000

Entries = QuerySet[AuditEntry]


class OutcomeFilter(SimpleListFilter):
    title = parameter_name = "outcome"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("errors", "Errors")]

    def queryset(self, request: HttpRequest, entries: Entries) -> Entries:
        return entries.filter(FAILED) if self.value() else entries


class AuditAdmin(LargeTableAdmin):
    list_display = ["time", "caller", "method", "path", "status", "duration_ms", "address"]
    list_filter = [OutcomeFilter]
    ordering = ["-time"]
    fields = [*list_display, "query", "error", "user_agent"]
    search_fields = ["path"]
    search_help_text = "Key prefix, address or path"

    def get_queryset(self, request: HttpRequest) -> Entries:
        entries: Entries = super().get_queryset(request)
        return entries.prefetch_related("key")

    @display(description="Key")
    def caller(self, entry: AuditEntry) -> str:
        return str(getattr(entry, "key", None) or "-")

    def get_search_results(
        self, request: HttpRequest, entries: Entries, term: str
    ) -> tuple[Entries, bool]:
        if not (term := term.strip()):
            return entries, False
        if prefix := PREFIX.match(term.lower()):
            key = ApiKey.objects.filter(prefix=prefix[0]).first()
            return entries.filter(key=key) if key else entries.none(), False
        newest = AuditEntry.objects.aggregate(pk=Max("pk"))["pk"] or 0
        recent = entries.filter(pk__gt=newest - SCANNED_ENTRIES).order_by("-pk")
        address = parse_address(term)
        match = {"address": str(address)} if address else {"path__icontains": term}
        return recent.filter(**match), False
