"""A walk through the matrix of lights, materials and cameras. The conformance run covers all of it."""

import pytest

from support.agreement import MOST_SIGMAS, all_cases, largest_z
from support.sanitizers import SANITIZED


@pytest.mark.parametrize("case", all_cases()[:: 44 if SANITIZED else 11], ids=str)
def test_the_integrators_agree(tmp_path, case):
    z = largest_z(case, tmp_path)
    assert max(z.values()) < MOST_SIGMAS, z
