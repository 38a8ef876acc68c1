"""The stream, for the map's own page."""

from importlib import import_module

from django.conf import settings
from django.contrib.auth import get_user
from django.http import HttpRequest, parse_cookie

from swim.stream.admission import Admission, NotAdmitted
from swim.stream.consumer import StreamConsumer

SOCKETS_PER_VIEWER = 20
FROM_OUR_PAGE = "session:"


class MapConsumer(StreamConsumer):
    def credential(self) -> str:
        # A browser sends its cookies from any page, even one on another port of this host.
        public = settings.SWIM_PUBLIC_HOST
        host = self.header("host").lower()
        ours = [f"https://{public}"] if public else [f"http://{host}", f"https://{host}"]
        if self.header("origin").lower() not in ours:
            return ""
        cookies = parse_cookie(self.header("cookie"))
        return FROM_OUR_PAGE + cookies.get(settings.SESSION_COOKIE_NAME, "")

    @staticmethod
    def admit(credential: str, address: str) -> Admission:
        if not credential:
            raise NotAdmitted("This socket is for the hub's own map. Programs use the API's.")
        if settings.SWIM_PUBLIC_MAP:
            return Admission(f"map:{address}", "map", SOCKETS_PER_VIEWER)
        key = credential.removeprefix(FROM_OUR_PAGE)
        request = HttpRequest()
        sessions = import_module(settings.SESSION_ENGINE)
        request.session = sessions.SessionStore(key if key.isalnum() else None)
        user = get_user(request)
        if not user.is_active:
            raise NotAdmitted("Sign in to see the map")
        return Admission(f"map:{user.pk}", "map", SOCKETS_PER_VIEWER)
