"""Replays the inputs that once crashed or hung a parser. findings/TARGET holds them."""

import os
import subprocess
from pathlib import Path

import pytest

from fuzz.seeds import furnish
from support.command import ARGALI, TIMEOUT

FINDINGS = sorted(Path(__file__).parent.glob("findings/*/*"))


@pytest.mark.parametrize("finding", FINDINGS, ids=lambda path: f"{path.parent.name}/{path.name}")
@pytest.mark.parametrize("mode", ["load", "full"])
def test_a_finding_stays_fixed(finding, mode, tmp_path):
    furnish(tmp_path)
    command = [ARGALI.parent / "tests" / "fuzz-replay", finding.resolve()]
    environment = os.environ | {"FUZZ_TARGET": finding.parent.name, "FUZZ_MODE": mode}
    result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, timeout=TIMEOUT)
    assert (result.returncode, result.stdout[:8]) == (0, b"survived"), result.stderr.decode(errors="replace")
