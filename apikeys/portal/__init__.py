"""The self-service portal at /portal/, and the pages that it shares with the admin."""
