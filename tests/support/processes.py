"""Runs the command in the background, and under mpirun."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .command import ARGALI, TIMEOUT, command_line


@contextmanager
def _running(arguments: Sequence[str], stop: str, **options: Any) -> Iterator[subprocess.Popen[str]]:
    options = {"stderr": subprocess.PIPE, "encoding": "utf-8"} | options
    with subprocess.Popen(arguments, **options) as process:
        try:
            yield process
        finally:
            getattr(process, stop)()


def started(*arguments: object, **options: Any) -> Any:
    """A context in which the command runs. Leaving it kills the command."""
    return _running(command_line(*arguments), "kill", **options)


def wait_until(condition: Callable[[], object], process: subprocess.Popen[str]) -> None:
    deadline = time.monotonic() + TIMEOUT
    while not condition():
        assert process.poll() is None or condition(), f"it ended with {process.returncode}"
        assert time.monotonic() < deadline
        time.sleep(0.002)


def finish(process: subprocess.Popen[str]) -> tuple[int, str]:
    """The exit status and standard error."""
    stderr = process.communicate(timeout=TIMEOUT)[1]
    return process.returncode, stderr


def has_mpi() -> bool:
    return shutil.which("mpirun") is not None and b"MPI_Init_thread" in ARGALI.read_bytes()


class Cluster:
    """Ranks on this machine, over shared memory and loopback. Open MPI is not to be run as root, so root's
    ranks run as nobody, in a folder that holds a copy of the command."""

    TRANSPORT = ("--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo")
    # Open MPI is not instrumented, and does not free all of its memory.
    SANITIZERS = (("ASAN_OPTIONS", "detect_leaks=0:exitcode=99"), ("TSAN_OPTIONS", "report_bugs=0"))

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.command = str(shutil.copy(ARGALI, folder))
        self.account = {"user": "nobody", "group": "nogroup", "extra_groups": []} if os.geteuid() == 0 else {}

    def started(self, *ranks: Sequence[object]) -> Any:
        """Takes each rank's arguments to `argali render`. Leaving the context ends the ranks."""
        if self.account:
            for path in [self.folder, *self.folder.rglob("*")]:
                shutil.chown(path, self.account["user"])
        arguments = ["mpirun", "--oversubscribe", "--bind-to", "none", *self.TRANSPORT]
        for rank in ranks:
            arguments += ["-n", "1", self.command, "render", *map(str, rank), "--mpi", ":"]
        environment = dict(
            self.SANITIZERS, PATH=os.environ["PATH"], HOME=str(self.folder), TMPDIR=str(self.folder)
        )
        options = {"cwd": self.folder, "env": environment, "stdin": subprocess.DEVNULL, **self.account}
        return _running(arguments[:-1], "terminate", **options)

    def run(self, *ranks: Sequence[object], status: int = 0) -> str:
        """Returns standard error."""
        with self.started(*ranks) as process:
            result, stderr = finish(process)
        assert result == status, stderr
        return stderr


@contextmanager
def local_cluster() -> Iterator[Cluster]:
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        yield Cluster(Path(folder))
