from django.urls import path

from tmi.api.programs import ProgramViewSet

urlpatterns = [
    path("tmi/programs", ProgramViewSet.as_view({"get": "list", "post": "create"})),
    path("tmi/programs/preview", ProgramViewSet.as_view({"post": "preview"})),
    path(
        "tmi/programs/<str:program_id>",
        ProgramViewSet.as_view({"get": "retrieve", "patch": "partial_update"}),
    ),
    path("tmi/programs/<str:program_id>/compress", ProgramViewSet.as_view({"post": "compress"})),
    path("tmi/programs/<str:program_id>/release", ProgramViewSet.as_view({"post": "release"})),
]
