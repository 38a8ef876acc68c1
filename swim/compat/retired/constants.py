"""Limits that no longer apply."""

MAX_FAILURES = 20
