from tests.feed.conftest import play, site

__all__ = ["play", "site"]
