from django.urls import path

from tmi.api.advisories import AdvisoryViewSet
from tmi.api.airspace_demand import AirspaceDemandViewSet
from tmi.api.controlled import ControlledViewSet
from tmi.api.demand import DemandViewSet
from tmi.api.incidents import IncidentViewSet
from tmi.api.measures import MeasureViewSet
from tmi.api.metering import MeteringViewSet
from tmi.api.programs import ProgramViewSet
from tmi.api.reroutes import RerouteViewSet
from tmi.api.splits import SplitViewSet

urlpatterns = [
    path("tmi/programs", ProgramViewSet.as_view({"get": "list", "post": "create"})),
    path("tmi/programs/preview", ProgramViewSet.as_view({"post": "preview"})),
    path(
        "tmi/programs/<str:program_id>",
        ProgramViewSet.as_view({"get": "retrieve", "patch": "partial_update"}),
    ),
    path("tmi/programs/<str:program_id>/compress", ProgramViewSet.as_view({"post": "compress"})),
    path("tmi/programs/<str:program_id>/release", ProgramViewSet.as_view({"post": "release"})),
    path("tmi/programs/<str:program_id>/swap", ProgramViewSet.as_view({"post": "swap"})),
    path(
        "tmi/programs/<str:program_id>/flights/<int:flight_uid>",
        ProgramViewSet.as_view({"patch": "override"}),
    ),
    path("tmi/advisories", AdvisoryViewSet.as_view({"get": "list"})),
    path("tmi/controlled", ControlledViewSet.as_view({"get": "list"})),
    path("tmi/flow/measures", MeasureViewSet.as_view({"get": "list"})),
    path("tmi/reroutes", RerouteViewSet.as_view({"get": "list", "post": "create"})),
    path("tmi/reroutes/<int:reroute_id>", RerouteViewSet.as_view({"patch": "partial_update"})),
    path("demand/airspace/<str:artcc>", AirspaceDemandViewSet.as_view({"get": "retrieve"})),
    path("demand/<str:airport>", DemandViewSet.as_view({"get": "retrieve"})),
    path("metering/<str:airport>", MeteringViewSet.as_view({"get": "retrieve"})),
    path("metering/<str:airport>/sequence", MeteringViewSet.as_view({"get": "sequence"})),
    path("jatoc/incidents", IncidentViewSet.as_view({"get": "list"})),
    path("splits/presets", SplitViewSet.as_view({"get": "list"})),
]
