from typing import Any

from django import forms

from flights.reference import artcc_code
from swim.core.reading import values
from tmi.admin.base import ApiRowsAdmin, cleaned
from tmi.models.incidents import FacilityType, Incident


class IncidentForm(forms.ModelForm[Incident]):
    def clean_facility(self) -> str:
        return cleaned(values.code, self.cleaned_data["facility"])

    def clean(self) -> dict[str, Any]:
        super().clean()
        found = self.cleaned_data
        if found.get("facility") and found.get("facility_type") == FacilityType.ARTCC:
            found["facility"] = artcc_code(found["facility"])
        return found


class IncidentAdmin(ApiRowsAdmin):
    form = IncidentForm
    list_display = [
        "incident_number", "facility", "incident_type", "severity", "lifecycle_status", "start_utc",
        "summary",
    ]  # fmt: skip
    list_filter = ["lifecycle_status", "incident_type", "facility_type", "severity"]
    search_fields = ["incident_number", "facility", "summary"]
