from django.urls import path

from tmi.flow.api import MeasureViewSet

urlpatterns = [path("tmi/flow/measures", MeasureViewSet.as_view({"get": "list"}))]
