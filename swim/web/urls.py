"""The pages that are neither the portal nor the admin."""

from django.urls import include, path
from django.views.generic import TemplateView

from swim.core import API_ROOT
from swim.stream.subscriptions import CHANNELS
from swim.web.status import views

docs = TemplateView.as_view(
    template_name="public/docs.html", extra_context={"api": API_ROOT, "channels": sorted(CHANNELS)}
)

urlpatterns = [
    path("", include("swim.web.map.urls")),
    path("status/", views.status, name="status"),
    path("status/ready", views.give_ready_time, name="ready"),
    path("airports/<str:code>/", views.airport_board, name="airport"),
    path("docs/", docs, name="docs"),
]
