"""The ways in: the cycle, the sources that the hub polls, and those that push."""

from swim.compat.imports import serve_old_names

serve_old_names()
