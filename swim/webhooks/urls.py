from django.urls import path

from swim.webhooks.api import WebhookViewSet

urlpatterns = [
    path("webhooks", WebhookViewSet.as_view({"get": "list", "post": "create"})),
    path("webhooks/<int:id>", WebhookViewSet.as_view({"get": "retrieve", "delete": "destroy"})),
    path("webhooks/<int:id>/test", WebhookViewSet.as_view({"post": "test"})),
]
