"""Flights: their state, tracking, routes and forecast, the reference data, and the read API."""

from swim.compat.imports import serve_old_names

serve_old_names()
