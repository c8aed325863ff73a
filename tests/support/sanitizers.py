"""What differs when the tests run under a sanitizer."""

import os

import pytest

SANITIZED = "ASAN_OPTIONS" in os.environ

only_statistics = pytest.mark.skipif(SANITIZED, reason="many samples of code that shorter tests run too")
