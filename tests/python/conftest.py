"""The package is imported from src/python, with the shared library that lies beside the command."""

import os
import warnings

import pytest

from support.command import ARGALI

os.environ["ARGALI_LIBRARY"] = str(ARGALI.parent / "tests" / "libargali.so.1")


@pytest.fixture(autouse=True)
def no_unexpected_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield
