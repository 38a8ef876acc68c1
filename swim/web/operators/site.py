from typing import Any

from django.http import HttpRequest

from apikeys.portal.site import HubSite
from swim.web.operators.dashboard import dashboard


class OperatorSite(HubSite):
    index_title = "Dashboard"
    index_template = "admin/dashboard.html"

    def index(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return super().index(request, dashboard())
