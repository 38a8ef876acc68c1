import pytest

from tests.portal.visitors import signed_in


@pytest.fixture
def owner(db):
    return signed_in("owner")


@pytest.fixture
def stranger(db):
    return signed_in("stranger")
