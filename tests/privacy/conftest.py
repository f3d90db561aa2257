import pytest

from tests.privacy import saves


@pytest.fixture
def record(clinic, admin):
    return saves.full_record(clinic, admin)
