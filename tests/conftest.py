"""Settings that hold for every test."""

import logging

import pytest
from hypothesis import HealthCheck, settings

from edge.startup.logs import _OWN
from tests.slow import is_slow

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)  # before `-m` chooses
def pytest_collection_modifyitems(items):
    for item in items:
        if is_slow(item.nodeid):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(autouse=True)
def fresh_log_levels():
    """A command sets them for its whole process, which here goes on to other tests."""
    yield
    for name in _OWN:
        logging.getLogger(name).setLevel(logging.NOTSET)
