from ingest.models.acars import AcarsMessage, HoppieStation
from ingest.models.activity import SourceActivity
from ingest.models.feed import FeedState

__all__ = ["AcarsMessage", "FeedState", "HoppieStation", "SourceActivity"]
