import pytest
from django.core.exceptions import ValidationError

from apikeys.keys import issue_key
from apikeys.models import ApiKey


def test_no_migration_knows_the_names_of_sources(db):
    assert not any("vnas" in repr(field.deconstruct()) for field in ApiKey._meta.fields)
    assert issue_key("system", "Radar", source="vnas")[0].source == "vnas"
    with pytest.raises(ValidationError, match="'radar' is not one of"):
        issue_key("system", "Radar", source="radar")
