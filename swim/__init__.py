"""The project's wiring: settings, URLs, ASGI and Celery."""

from swim.compat.imports import serve_old_names

serve_old_names()
