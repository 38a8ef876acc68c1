from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html_join
from unfold.admin import ModelAdmin

from tmi.flow.adoption import adopt_measure
from tmi.flow.models import FlowMeasure
from tmi.settle import settling
from tmi.terms import Refused


class FlowMeasureAdmin(ModelAdmin):
    """Their providers edit them. A manager may only adopt them."""

    list_display = [
        "ident", "provider", "type", "value", "flights", "start_time", "end_time", "status",
        "adopted_as",
    ]  # fmt: skip
    list_filter = ["status", "type", "provider"]
    search_fields = ["ident"]
    ordering = ["-end_time"]
    fields = [*list_display, "reason", "mandatory_route", "revision", "external_id"]
    actions = ["adopt_as_program"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[FlowMeasure]:
        rows: QuerySet[FlowMeasure] = super().get_queryset(request)
        return rows.prefetch_related("programs")

    @admin.action(description="Adopt as a program", permissions=["adopt"])
    def adopt_as_program(self, request: HttpRequest, rows: QuerySet[FlowMeasure]) -> None:
        for row in rows:
            try:
                with settling() as adl:
                    names = ", ".join(
                        map(str, adopt_measure(adl, row.pk, request.user.get_username()))
                    )
            except Refused as refusal:
                messages.error(request, f"{row} was not adopted: {refusal}.")
            else:
                messages.success(request, f"{row} is adopted as {names}.")

    def value(self, row: FlowMeasure) -> str | None:
        measure = row.measure
        stated = (measure.type == "OTHER" and measure.provider_type, measure.value, measure.unit)
        return " ".join(str(part) for part in stated if part) or None

    def flights(self, row: FlowMeasure) -> str | None:
        said = (
            f"{each.test} {', '.join(map(str, each.codes or each.numbers))}"
            for each in row.measure.filters
        )
        return "; ".join(said) or row.measure.element

    def reason(self, row: FlowMeasure) -> str:
        return row.measure.reason

    def mandatory_route(self, row: FlowMeasure) -> str | None:
        return " or ".join(row.measure.routes) or None

    def adopted_as(self, row: FlowMeasure) -> str | None:
        links = [
            (reverse("admin:tmi_program_change", args=[program.pk]), program.name)
            for program in row.programs.all()
        ]
        return format_html_join(", ", '<a href="{}">{}</a>', links) or None

    def has_adopt_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("tmi.add_program")

    def has_add_permission(self, request: HttpRequest, obj: FlowMeasure | None = None) -> bool:
        return False

    has_change_permission = has_delete_permission = has_add_permission
