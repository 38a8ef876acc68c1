from django.urls import path

from swim.stream.views import StatsViewSet

urlpatterns = [path("ws/stats", StatsViewSet.as_view({"get": "retrieve"}))]
