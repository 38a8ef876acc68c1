"""Airport CDM: when a pilot will be ready, and what the pilot is told."""
