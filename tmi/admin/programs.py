"""The traffic manager's pages. Every change goes through `tmi.programs`, as the API's do."""

from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.utils import unquote
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils.http import urlencode
from django.views.decorators.http import require_POST
from unfold.admin import ModelAdmin
from unfold.decorators import display

from flights.reference.current import current_reference
from swim.core.times import utc_now
from tmi.admin import airspace, buttons, slot_list
from tmi.admin.charts import DEMAND_HOURS, Chart, demand_chart, program_chart
from tmi.admin.program_form import ProgramForm
from tmi.demand.airports import airport_demand, airport_programs, busiest_airports
from tmi.models.programs import Program, ProgramType
from tmi.programs import actions
from tmi.programs.records import slot_records
from tmi.settle import settling
from tmi.terms import Refused


class ProgramAdmin(ModelAdmin):
    list_display = [
        "name", "state", "start_time", "end_time", "rate", "flights", "average_delay", "reason"
    ]  # fmt: skip
    list_filter = ["status", "type"]
    search_fields = ["name", "reason", "advisory_number"]
    ordering = ["-id"]
    list_before_template = "admin/tmi/program/list_before.html"

    class Media:
        css = {"all": ["tmi/admin.css"]}

    def get_queryset(self, request: HttpRequest) -> QuerySet[Program]:
        return Program.objects.defer("stored_allocation").order_by(*self.ordering)

    def get_search_results(
        self, request: HttpRequest, programs: QuerySet[Program], term: str
    ) -> tuple[QuerySet[Program], bool]:
        found, may_repeat = super().get_search_results(request, programs, term)
        airport = current_reference().airport(term)
        return found | programs.filter(airport__in=airport.codes) if airport else found, may_repeat

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False  # Its flights would keep their controls. A program is released instead.

    @display(  # type: ignore[untyped-decorator, unused-ignore]
        description="status", ordering="status", label={"Active": "success", "Scheduled": "info"}
    )
    def state(self, program: Program) -> str:
        return program.get_status_display()

    @admin.display(description="rate")
    def rate(self, program: Program) -> str | None:
        return f"{program.hourly_rate} an hour" if program.hourly_rate else None

    @admin.display(ordering="total_flights")
    def flights(self, program: Program) -> int:
        return program.total_flights

    @admin.display(ordering="average_delay_minutes")
    def average_delay(self, program: Program) -> str:
        return f"{program.average_delay_minutes} min"

    def get_urls(self) -> list[URLPattern]:
        views = {
            "demand": ("demand/", self.demand_view),
            "revise": ("<int:object_id>/revise/", self.revise_view),
            "compress": ("<int:object_id>/compress/", require_POST(self.compress_view)),
            "release": ("<int:object_id>/release/", self.release_view),
            "export": ("<int:object_id>/export/", self.export_view),
            "flight": ("<int:object_id>/flights/<int:uid>/", require_POST(self.flight_view)),
            "swap": ("<int:object_id>/swap/", require_POST(self.swap_view)),
        }
        own = [
            path(route, self.admin_site.admin_view(view), name=f"tmi_program_{name}")
            for name, (route, view) in views.items()
        ]
        return [*own, *super().get_urls()]

    def demand_view(self, request: HttpRequest) -> HttpResponse:
        _require(self.has_view_or_change_permission(request))
        asked = request.GET.get("airport", "").strip()
        airport = current_reference().airport(asked)
        context: dict[str, Any] = {
            "asked": asked,
            "airport": airport,
            "busiest": busiest_airports(),
            **airspace.airspace_context(request.GET),
        }
        if airport:
            context |= {"chart": _demand(airport.icao), "programs": airport_programs(airport.icao)}
            context["new_program"] = urlencode({"airport": airport.icao})
        return self._page(request, "demand", "Demand", context)

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        _require(self.has_add_permission(request))
        return self._terms_page(request, None)

    def revise_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        return self._terms_page(request, self._changeable(request, object_id))

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **options: Any
    ) -> HttpResponse:
        _require(self.has_view_or_change_permission(request))
        program = self._program(request, unquote(object_id))
        context = _shown(program, request.GET) | {
            "changes": program.changes.reverse(),
            "advisories": program.advisories.all(),
            "may_manage": program.is_live and self.has_change_permission(request),
        }
        return self._page(request, "detail", program.name, context, program)

    def history_view(
        self, request: HttpRequest, object_id: str, *args: Any, **options: Any
    ) -> HttpResponse:
        """The program's own page has the record, with the API's changes too."""
        return self.change_view(request, object_id)

    def compress_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        return buttons.compress(request, self._changeable(request, object_id))

    def export_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        _require(self.has_view_or_change_permission(request))
        program = self._program(request, str(object_id))
        return slot_list.exported(program, slot_list.listed(slot_records(program), request.GET))

    def flight_view(self, request: HttpRequest, object_id: int, uid: int) -> HttpResponse:
        return buttons.change_flight(request, self._changeable(request, object_id), uid)

    def swap_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        return buttons.swap(request, self._changeable(request, object_id))

    def release_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        program = self._changeable(request, object_id)
        if request.method != "POST":
            context = {"program": program}
            return self._page(request, "release", f"Release {program}", context, program)
        with settling() as adl:
            program = actions.release(adl, program.name, request.user.get_username())
        return _done(request, program, "released")

    def _terms_page(self, request: HttpRequest, revising: Program | None) -> HttpResponse:
        initial = {
            "type": request.GET.get("type", ProgramType.GDP),
            **{term: request.GET.get(term) for term in ("airport", *airspace.TERMS)},
            "start_time": utc_now(),
        }
        form = ProgramForm(request.POST or None, initial, revising, request.FILES or None)
        context: dict[str, Any] = {"form": form}
        name = revising.name if revising else None
        if form.is_valid():
            try:
                if "confirm" not in request.POST:
                    context |= _shown(actions.preview(form.terms(), name), QueryDict())
                else:
                    return _confirm(request, name, form.terms())
            except Refused as refusal:
                form.refuse(refusal)
        airport = current_reference().airport(
            revising.airport if revising else form["airport"].value()
        )
        if "chart" not in context and (revising or form["type"].value() == ProgramType.AFP):
            terms = {
                term: form[term].value() if term in form.fields else getattr(revising, term)
                for term in airspace.TERMS
            }
            context = airspace.airspace_context(terms) | context
        if airport and "chart" not in context:
            context["chart"] = _demand(airport.icao)
        title = f"Revise {name}" if name else "New program"
        return self._page(request, "terms", title, context, revising)

    def _changeable(self, request: HttpRequest, object_id: int) -> Program:
        _require(self.has_change_permission(request))
        return self._program(request, str(object_id))

    def _program(self, request: HttpRequest, object_id: str) -> Program:
        program: Program | None = self.get_object(request, object_id)
        if program is None:
            raise Http404("There is no such program")
        return program

    def _page(
        self,
        request: HttpRequest,
        template: str,
        title: str,
        context: dict[str, Any],
        original: Program | None = None,
    ) -> TemplateResponse:
        request.current_app = self.admin_site.name
        frame = self.admin_site.each_context(request) | {
            "title": title,
            "opts": self.opts,
            "original": original,
        }
        return TemplateResponse(request, f"admin/tmi/program/{template}.html", frame | context)


def _require(is_permitted: bool) -> None:
    if not is_permitted:
        raise PermissionDenied


def _confirm(request: HttpRequest, revising: str | None, terms: dict[str, Any]) -> HttpResponse:
    actor = request.user.get_username()
    with settling() as adl:
        if revising:
            program = actions.revise(adl, revising, terms, actor)
        else:
            program = actions.issue(adl, terms, actor)
    return _done(request, program, "revised" if revising else "issued")


def _done(request: HttpRequest, program: Program, verb: str) -> HttpResponse:
    messages.success(request, f"{program} is {verb}.")
    return redirect("admin:tmi_program_change", program.pk)


def _shown(program: Program, query: QueryDict) -> dict[str, Any]:
    slots = slot_records(program)
    return {
        "program": program,
        "chart": program_chart(program),
        "slots": slots,
        "rows": slot_list.listed(slots, query),
        "headings": slot_list.headings(program, query),
    }


def _demand(airport: str) -> Chart:
    bins = airport_demand(airport, airport_programs(airport), utc_now(), DEMAND_HOURS)
    return demand_chart(airport, bins)
