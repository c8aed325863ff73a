"""Builds tests/cli/mock_oidn.c."""

from __future__ import annotations

import subprocess
from pathlib import Path

from .command import ROOT


def build_mock_oidn(folder: Path, *flags: str) -> Path:
    library = folder / "mock.so"
    subprocess.run(
        ["cc", "-shared", "-fPIC", *flags, ROOT / "tests/cli/mock_oidn.c", "-o", library], check=True
    )
    return library
