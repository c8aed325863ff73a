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


def _launcher() -> list[str]:
    """Open MPI's, or else MPICH's."""
    if b"ompi_mpi_comm_world" not in ARGALI.read_bytes():
        return ["mpirun", "-launcher", "fork", "-iface", "lo"]
    return ["mpirun", "--oversubscribe", "--bind-to", "none"]


class Cluster:
    """Ranks on this machine, over shared memory and loopback. Open MPI is not to be run as root, so root's
    ranks run as nobody, in a folder that holds a copy of the command."""

    TRANSPORT = (
        ("OMPI_MCA_pml", "ob1"),
        ("OMPI_MCA_btl", "self,vader"),
        ("OMPI_MCA_oob_tcp_if_include", "lo"),
        ("OMPI_MCA_ess_singleton_isolated", "1"),
        ("UCX_TLS", "self,sm"),
        ("FI_PROVIDER", "shm"),
    )
    # Open MPI is not instrumented, and does not free all of its memory.
    SANITIZERS = (("ASAN_OPTIONS", "detect_leaks=0:exitcode=99"), ("TSAN_OPTIONS", "report_bugs=0"))

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.command = str(shutil.copy(ARGALI, folder))
        self.account = {"user": "nobody", "group": "nogroup", "extra_groups": []} if os.geteuid() == 0 else {}

    def _start(self, arguments: Sequence[str], variables: dict[str, str]) -> Any:
        if self.account:
            for path in [self.folder, *self.folder.rglob("*")]:
                shutil.chown(path, self.account["user"])
        places = {"PATH": os.environ["PATH"], "HOME": str(self.folder), "TMPDIR": str(self.folder)}
        environment = dict(self.SANITIZERS + self.TRANSPORT) | places | variables
        options = {"cwd": self.folder, "env": environment, "stdin": subprocess.DEVNULL, **self.account}
        return _running(arguments, "terminate", **options)

    def started(self, *ranks: Sequence[object], **variables: str) -> Any:
        """Takes each rank's arguments to `argali render`. Leaving the context ends the ranks."""
        arguments = _launcher()
        for rank in ranks:
            arguments += ["-n", "1", self.command, "render", *map(str, rank), "--mpi", ":"]
        return self._start(arguments[:-1], variables)

    def run_alone(self, *arguments: object, **variables: str) -> tuple[int, str]:
        """One process, with no launcher."""
        with self._start([self.command, "render", *map(str, arguments), "--mpi"], variables) as process:
            return finish(process)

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
