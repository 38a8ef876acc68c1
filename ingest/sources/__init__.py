"""The outside services that the hub polls: one poller, and a file for each source."""
