"""A plain DRF ModelSerializer view of the same flights and columns, with no keys or middleware."""

import os

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.urls import path

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "swim.settings")
settings.ROOT_URLCONF, settings.MIDDLEWARE = __name__, []
django_application = get_wsgi_application()

from rest_framework import generics, pagination, serializers  # noqa: E402

from flights.fields import FIELDS  # noqa: E402
from flights.models.swim import ACTIVE, SwimFlight  # noqa: E402
from swim.web.server.gateway import Gateway  # noqa: E402


class FlightSerializer(serializers.ModelSerializer[SwimFlight]):
    class Meta:
        model = SwimFlight
        fields = [field.column for field in FIELDS]


class Pages(pagination.PageNumberPagination):
    page_size = 100


class FlightList(generics.ListAPIView[SwimFlight]):
    authentication_classes = throttle_classes = ()
    queryset = SwimFlight.objects.filter(ACTIVE)
    serializer_class = FlightSerializer
    pagination_class = Pages


urlpatterns = [path("api/swim/v1/flights", FlightList.as_view())]
# The hub's own gateway, which is the cheaper: only the views differ.
application = Gateway(django_application)
