"""The package is imported from src/python, with the shared library that lies beside the command."""

import os
import signal

import pytest

from support.command import ARGALI
from support.room import write_room

os.environ["ARGALI_LIBRARY"] = str(ARGALI.parent / "tests" / "libargali.so.1")


def pytest_itemcollected(item):
    item.add_marker(pytest.mark.filterwarnings("error"), append=False)


@pytest.fixture(autouse=True)
def _heed_ctrl_c():
    """A background job ignores it, and a test that waits for it would never end."""
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, handler)


@pytest.fixture(scope="session")
def room_file(tmp_path_factory):
    return write_room(tmp_path_factory.mktemp("room"))


@pytest.fixture(scope="session")
def room(room_file):
    import argali  # Only now is its library named.

    return argali.load(room_file)
