import json
import time
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any, Self
from urllib.parse import quote

import httpx

from swim_client.errors import BY_STATUS, SWIMError, connection_failed
from swim_client.events import logger
from swim_client.hub import api_url, authorization

Json = dict[str, Any]

MAX_WAIT_SECONDS = 120


class SWIMRestClient:
    """Methods take the API's parameter names (`from_` for `from`) and return its JSON.

    A 429 or 503 is sent again after its `Retry-After`, up to `max_retries` times.
    """

    def __init__(
        self,
        api_key: str,
        base_url: str | None = None,
        *,
        timeout: float = 30.0,
        max_retries: int = 3,
    ) -> None:
        self._max_retries = max_retries
        self._http = httpx.Client(
            base_url=api_url(base_url), headers=authorization(api_key), timeout=timeout
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

    def get_flights(self, **params: Any) -> Json:
        return self.get("/flights", **params)

    def iter_all_flights(self, **params: Any) -> Iterator[Json]:
        """Each flight of every page, once, even if the list shifts between pages."""
        seen: set[int] = set()
        params = {"per_page": 1000, **params}
        while True:
            reply = self.get_flights(**params)
            for flight in reply["data"]:
                if flight["flight_uid"] not in seen:
                    seen.add(flight["flight_uid"])
                    yield flight
            if not reply["pagination"]["has_more"]:
                return
            cursor = reply["pagination"].get("next_cursor")  # An order that changes has none.
            params |= {
                "cursor": cursor,
                "page": None if cursor else reply["pagination"]["page"] + 1,
            }

    def get_flight(self, gufi: str | None = None, **params: Any) -> Json:
        """By `gufi`, `flight_uid`, `flight_key` or `callsign`."""
        return self.get("/flight", gufi=gufi, **params)

    def get_positions(self, **params: Any) -> Json:
        return self.get("/positions", **params)

    def get_tmi_programs(self, **params: Any) -> Json:
        return self.get("/tmi/programs", **params)

    def get_tmi_controlled(self, **params: Any) -> Json:
        return self.get("/tmi/controlled", **params)

    def get_trajectory(self, gufi: str | None = None, **params: Any) -> Json:
        """The flight is named as in `get_flight`."""
        return self.get("/flight/trajectory", gufi=gufi, **params)

    def get_controllers(self, **params: Any) -> Json:
        return self.get("/controllers", **params)

    def get_airport(self, code: str) -> Json:
        return self.get(f"/airports/{quote(code, safe='')}")

    def get_flow_measures(self, **params: Any) -> Json:
        return self.get("/tmi/flow/measures", **params)

    def get_cdm_status(self, callsign: str) -> Json:
        return self.get("/cdm/status", callsign=callsign)

    def ingest_flights(self, flights: Iterable[Mapping[str, Any]]) -> Json:
        """A bad row raises nothing: it is listed in the reply's `error_details`."""
        return self.post("/ingest/adl", {"flights": [dict(row) for row in flights]})

    def ingest_tracks(self, tracks: Iterable[Mapping[str, Any]]) -> Json:
        return self.post("/ingest/track", {"tracks": [dict(row) for row in tracks]})

    def ingest_cdm(self, updates: Iterable[Mapping[str, Any]]) -> Json:
        return self.post("/ingest/cdm", {"updates": [dict(row) for row in updates]})

    def ingest_flow_measures(self, measures: Iterable[Mapping[str, Any]]) -> Json:
        return self.post("/tmi/flow/ingest", {"measures": [dict(row) for row in measures]})

    def get(self, path: str, **params: Any) -> Json:
        """Any other JSON route, by its path under the API's root."""
        query = {
            name.removesuffix("_"): _query_text(value)
            for name, value in params.items()
            if value is not None
        }
        return self._send(self._http.build_request("GET", path, params=query or None))

    def post(self, path: str, body: Mapping[str, Any]) -> Json:
        content = json.dumps(body, default=_json_time)
        headers = {"Content-Type": "application/json"}
        return self._send(self._http.build_request("POST", path, content=content, headers=headers))

    def _send(self, request: httpx.Request) -> Json:
        retries = 0
        while True:
            try:
                return _read(self._http.send(request))
            except httpx.RequestError as error:
                raise connection_failed(error) from error
            except SWIMError as error:
                wait = error.retry_after if error.status in (429, 503) else None
                if wait is None or wait > MAX_WAIT_SECONDS or retries >= self._max_retries:
                    raise
            time.sleep(wait)
            retries += 1


def _read(response: httpx.Response) -> Json:
    try:
        body = response.json()
    except ValueError:
        body = None
    if response.is_success and isinstance(body, dict):
        if warning := response.headers.get("X-SWIM-Warning"):
            logger.warning("The hub warns: %s", warning)
        return body
    status = response.status_code
    match body:
        case {"error": {"code": str(code), "message": str(message)}}:
            pass
        case _:
            code, message = "UNEXPECTED_REPLY", f"The reply (HTTP {status}) is not the hub's JSON"
    wait = response.headers.get("Retry-After", "")
    retry_after = int(wait) if wait.isdecimal() else None
    raise BY_STATUS.get(status, SWIMError)(code, message, status, retry_after)


def _query_text(value: object) -> str:
    match value:
        case bool():
            return str(value).lower()
        case datetime():
            return value.isoformat()
        case list() | tuple() | set() | frozenset():
            return ",".join(map(_query_text, value))
    return str(value)


def _json_time(value: object) -> str:
    if isinstance(value, datetime):
        return value.isoformat()
    raise TypeError(f"A {type(value).__name__} cannot be sent as JSON")
