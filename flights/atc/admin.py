from django.contrib import admin
from django.http import HttpRequest
from unfold.admin import ModelAdmin

from flights.atc.models import Controller


@admin.register(Controller)
class ControllerAdmin(ModelAdmin):
    """The feed's own list, so there is nothing to edit."""

    list_display = [
        "callsign", "megahertz", "facility_type", "facility_id", "facility_name", "atis_code",
        "runways_in_use", "logon_time",
    ]  # fmt: skip
    list_filter = ["facility_type"]
    search_fields = ["callsign", "facility_id", "facility_name"]
    fields = [*list_display, "atis_text", "cid", "rating", "lat", "lon", "last_updated"]
    readonly_fields = ["megahertz", "runways_in_use"]

    @admin.display(description="Frequency", ordering="frequency")
    def megahertz(self, controller: Controller) -> str | None:
        return f"{controller.frequency:.3f}" if controller.frequency else None

    def runways_in_use(self, controller: Controller) -> str | None:
        uses = (f"{use} {', '.join(idents)}" for use, idents in controller.runways.items())
        return "; ".join(uses) or None

    def has_add_permission(self, request: HttpRequest, obj: Controller | None = None) -> bool:
        return False

    has_change_permission = has_delete_permission = has_add_permission
