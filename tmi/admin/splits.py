from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from unfold.widgets import UnfoldAdminColorInputWidget

from flights.reference.current import current_reference
from swim.core.reading import places, values
from tmi.admin.base import ApiRowsAdmin, PartInline, cleaned
from tmi.models import SplitPosition, SplitPreset


class PresetForm(forms.ModelForm[SplitPreset]):
    def clean_artcc(self) -> str:
        return cleaned(places.known_artcc(current_reference()), self.cleaned_data["artcc"])


class PositionForm(forms.ModelForm[SplitPosition]):
    class Meta:
        widgets = {"color": UnfoldAdminColorInputWidget}

    def clean_sectors(self) -> str:
        return cleaned(values.codes(values.code), self.cleaned_data["sectors"])


class PositionInline(PartInline):
    model = SplitPosition
    form = PositionForm


class SplitPresetAdmin(ApiRowsAdmin):
    form = PresetForm
    inlines = [PositionInline]
    list_display = ["preset_name", "artcc", "position_names"]
    list_filter = ["artcc"]
    search_fields = ["preset_name", "artcc"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[SplitPreset]:
        return SplitPreset.objects.prefetch_related("positions")

    @admin.display(description="positions")
    def position_names(self, preset: SplitPreset) -> str:
        return ", ".join(position.position_name for position in preset.positions.all())
