"""The admin site at /admin/. Each app registers its own pages on it."""
