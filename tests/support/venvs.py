"""Fresh virtual environments, which see nothing of the checkout or of the tests' own settings."""

import os
import subprocess
import sys
from pathlib import Path

from .command import ARGALI, TIMEOUT

PIP = ARGALI.parent / "wheel-venv/bin/pip"  # One of its own would cost each environment seconds.
INHERITED = ("PYTHON", "ARGALI", "MAKE", "MFLAGS", "BUILD", "LD_LIBRARY_PATH")


class Venv:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / "venv"], check=True)

    def run(self, program: str | Path, *arguments: object, status: int = 0, **variables: str) -> str:
        """Runs one of its programs in the folder, and gives all that it printed."""
        environment = {key: value for key, value in os.environ.items() if not key.startswith(INHERITED)}
        result = subprocess.run(
            [self.folder / "venv/bin" / program, *map(str, arguments)],
            cwd=self.folder,
            env=environment | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=4 * TIMEOUT,  # It may compile everything.
        )
        assert result.returncode == status, result.stdout
        return result.stdout

    def install(self, *requirements: object, status: int = 0, **variables: str) -> str:
        return self.pip("install", "--no-compile", *requirements, status=status, **variables)

    def pip(self, *arguments: object, status: int = 0, **variables: str) -> str:
        return self.run(PIP, "--python", "venv/bin/python", *arguments, status=status, **variables)
