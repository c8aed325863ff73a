"""Starts the `argali` command. It lies outside the package, so that the command need not wait for NumPy."""

import os
import signal
import sys
from pathlib import Path


def main() -> None:
    for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored_by_python, signal.SIG_DFL)
    os.execv(Path(__file__).parent / "argali" / "_native" / "argali", ["argali", *sys.argv[1:]])
