"""The project's wiring: settings, URLs, ASGI and Celery."""
