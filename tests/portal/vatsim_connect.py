"""A stand-in for VATSIM Connect on loopback, as strict about a client as the real one."""

import json
import secrets
from contextlib import contextmanager
from urllib.parse import parse_qsl, urlencode, urlsplit

from tests.support.loopback import Handler, running_site

CLIENT = {"client_id": "77", "client_secret": "connect-secret"}


class ConnectHandler(Handler):
    def do_GET(self):
        site, url = self.server, urlsplit(self.path)
        query = dict(parse_qsl(url.query))
        if url.path == "/oauth/authorize" and query["client_id"] == CLIENT["client_id"]:
            code = secrets.token_hex()
            site.codes[code] = query["redirect_uri"]
            back = f"{query['redirect_uri']}?{urlencode({'code': code, 'state': query['state']})}"
            self.answer(b"", 302, {"Location": back})
        elif url.path == "/api/user" and self.headers["Authorization"] == "Bearer granted":
            self.answer(site.pages.get(url.path) or json.dumps({"data": site.member}).encode())
        else:
            self.answer(b"<html>Server Error</html>", 500)

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        redirect_uri = self.server.codes.pop(form["code"], None)
        expected = CLIENT | {"grant_type": "authorization_code", "redirect_uri": redirect_uri}
        if self.path == "/oauth/token" and expected.items() <= form.items():
            self.answer(b'{"token_type": "Bearer", "access_token": "granted"}')
        else:
            reasons = {"error": "invalid_client", "error_description": "Client unknown"}
            self.answer(json.dumps(reasons | {"hint": "Check the secret"}).encode(), 401)


@contextmanager
def running_connect():
    with running_site() as site:
        site.RequestHandlerClass, site.codes = ConnectHandler, {}
        site.member = {
            "cid": "10000001",
            "personal": {"name_first": "Web", "name_last": "One", "email": "one@example.org"},
            "oauth": {"token_valid": "true"},
        }
        site.settings = {
            "SWIM_CONNECT_URL": site.url,
            "SWIM_CONNECT_CLIENT_ID": CLIENT["client_id"],
            "SWIM_CONNECT_CLIENT_SECRET": CLIENT["client_secret"],
        }
        yield site
