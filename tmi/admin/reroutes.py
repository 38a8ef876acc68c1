from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse

from flights.reference.current import current_reference
from flights.routes.grammar import tidy_route
from swim.core.reading import places
from swim.core.times import utc_now
from tmi.admin.base import ApiRowsAdmin, PartInline, cleaned
from tmi.models import Reroute, RerouteRoute
from tmi.reroutes.actions import announcing_changes
from tmi.reroutes.compliance import Requirement, active_filings
from tmi.reroutes.terms import code_readers
from tmi.settle import settling


class RerouteForm(forms.ModelForm[Reroute]):
    def clean(self) -> dict[str, Any]:
        super().clean()
        lists = code_readers(current_reference())
        for name in lists.keys() & self.cleaned_data.keys():
            try:
                self.cleaned_data[name] = cleaned(lists[name], self.cleaned_data[name])
            except forms.ValidationError as error:
                self.add_error(name, error)
        return self.cleaned_data

    def clean_protected_segment(self) -> str:
        return cleaned(tidy_route, self.cleaned_data["protected_segment"])


class RouteForm(forms.ModelForm[RerouteRoute]):
    def clean_origin(self) -> str:
        return cleaned(places.known_airport(current_reference()), self.cleaned_data["origin"])

    def clean_dest(self) -> str:
        return cleaned(places.known_airport(current_reference()), self.cleaned_data["dest"])

    def clean_route(self) -> str:
        return cleaned(tidy_route, self.cleaned_data["route"])


class RouteInline(PartInline):
    model = RerouteRoute
    form = RouteForm


class RerouteAdmin(ApiRowsAdmin):
    form = RerouteForm
    inlines = [RouteInline]
    list_display = ["name", "adv_number", "present_status", "start_time", "end_time"]
    list_filter = ["status"]
    search_fields = ["name", "adv_number"]
    ordering = ["-start_time"]
    change_form_outer_after_template = "admin/tmi/reroute_compliance.html"
    fieldsets = [
        (None, {"fields": ["name", "adv_number", "status", "start_time", "end_time"]}),
        (
            "Scope",
            {"fields": ["origin_airports", "origin_centers", "dest_airports", "dest_centers"]},
        ),
        ("Route", {"fields": ["protected_segment", "protected_fixes", "avoid_fixes"]}),
        ("Reason", {"fields": ["impacting_condition", "advisory_text"]}),
    ]

    class Media:
        css = {"all": ["tmi/admin.css"]}

    @contextmanager
    def changing(self) -> Iterator[None]:
        with settling() as adl, announcing_changes(adl):
            yield

    @admin.display(description="status", ordering="status")
    def present_status(self, reroute: Reroute) -> str:
        return str(reroute.status_at(utc_now()).label)

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any
    ) -> HttpResponse:
        if context["original"] and request.method == "GET":
            context["judged"] = Requirement(context["original"]).judge_all(active_filings())
            context["compliant"] = sum(flight.complies for flight in context["judged"])
        response: HttpResponse = super().render_change_form(request, context, *args, **options)
        return response
