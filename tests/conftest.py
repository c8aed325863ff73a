"""Fixtures for every test folder."""

import os
from collections import Counter
from pathlib import Path

import pytest

pytest.register_assert_rewrite("support")

# Their cases differ in numbers more than in the code that they run.
THINNED_UNDER_SANITIZERS = {
    "test_files.py",
    "test_lights.py",
    "test_materials.py",
    "test_pbrt_view.py",
    "test_precision.py",
    "test_s72_lights.py",
    "test_shared_state.py",
    "test_transport.py",
}


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """Under a sanitizer, each test of those files runs its first case and every third after it."""
    from support.sanitizers import SANITIZED  # Only now can its assertions be rewritten.

    seen: Counter[str] = Counter()
    for item in items:
        test = item.nodeid.partition("[")[0]
        if SANITIZED and item.path.name in THINNED_UNDER_SANITIZERS and seen[test] % 3:
            item.add_marker(pytest.mark.skip(reason="a case like others that run under the sanitizer"))
        seen[test] += 1


@pytest.fixture(scope="session")
def corpus() -> Path:
    """The folder of sample files that the CORPUS environment variable names."""
    folder = os.environ.get("CORPUS")
    if not folder or not Path(folder).is_dir():
        pytest.fail("set CORPUS to the folder of sample files", pytrace=False)
    return Path(folder).resolve()
