from django.contrib import admin
from django.templatetags.static import static
from django.urls import include, path
from django.views.generic import RedirectView
from drf_spectacular.views import SpectacularJSONAPIView

from apikeys.portal.site import portal
from swim.core import API_ROOT
from swim.web.airports import AirportViewSet
from swim.web.index import IndexViewSet
from swim.web.metrics import metrics
from swim.web.sign_in_link import enter

API = API_ROOT.removeprefix("/")

urlpatterns = [
    path(API, IndexViewSet.as_view({"get": "retrieve"})),
    path(f"{API}/", include("flights.urls")),
    path(f"{API}/", include("flights.atc.urls")),
    path(f"{API}/airports/<str:code>", AirportViewSet.as_view({"get": "retrieve"})),
    path(f"{API}/", include("ingest.urls")),
    path(f"{API}/", include("tmi.urls")),
    path(f"{API}/", include("swim.stream.urls")),
    path(f"{API}/", include("swim.webhooks.urls")),
    path("docs/openapi.json", SpectacularJSONAPIView.as_view(), name="openapi"),
    path("metrics", metrics),
    path("admin/", admin.site.urls),
    path("portal/", portal.urls),
    path("enter", enter, name="enter"),
    path("", include("swim.web.urls")),
    path("favicon.ico", RedirectView.as_view(url=static("swim/icon.svg"))),
]
