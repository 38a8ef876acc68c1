"""What every app stands on. It knows none of them."""

API_ROOT = "/api/swim/v1"
API_VERSION = "1.0.0"
