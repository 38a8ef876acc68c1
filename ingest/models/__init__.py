from ingest.models.feed import FeedState

__all__ = ["FeedState"]
