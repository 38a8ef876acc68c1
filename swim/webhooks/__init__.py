"""Webhooks: a reader of the event log, like the stream, that posts to its subscribers."""
