from django.urls import path

from tmi.api.controlled import ControlledViewSet
from tmi.api.demand import DemandViewSet
from tmi.api.incidents import IncidentViewSet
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
    path("tmi/controlled", ControlledViewSet.as_view({"get": "list"})),
    path("tmi/reroutes", RerouteViewSet.as_view({"get": "list"})),
    path("demand/<str:airport>", DemandViewSet.as_view({"get": "retrieve"})),
    path("metering/<str:airport>", MeteringViewSet.as_view({"get": "retrieve"})),
    path("metering/<str:airport>/sequence", MeteringViewSet.as_view({"get": "sequence"})),
    path("jatoc/incidents", IncidentViewSet.as_view({"get": "list"})),
    path("splits/presets", SplitViewSet.as_view({"get": "list"})),
]
