"""Fixtures for every test folder."""

import os
from pathlib import Path

import pytest

pytest.register_assert_rewrite("support")


@pytest.fixture(scope="session")
def corpus() -> Path:
    """The folder of sample files that the CORPUS environment variable names."""
    folder = os.environ.get("CORPUS")
    if not folder or not Path(folder).is_dir():
        pytest.fail("set CORPUS to the folder of sample files", pytrace=False)
    return Path(folder).resolve()
