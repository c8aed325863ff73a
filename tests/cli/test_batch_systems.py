"""The signals and the variables of batch systems and launchers."""

import os
import signal
import time
from pathlib import Path

import pytest

from support.command import info, run
from support.processes import finish, started, wait_until
from support.room import glowing_box


@pytest.fixture
def scene(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return glowing_box().write(tmp_path / "box.json")


@pytest.mark.parametrize("number", [signal.SIGUSR1, signal.SIGUSR2, signal.SIGXCPU])
def test_a_warning_saves_a_checkpoint(scene, number):
    flags = "-s", 2**30, "-j", 1, "--checkpoint", "a.ckpt", "--checkpoint-interval", 0.05
    with started("render", scene, *flags) as process:
        wait_until(Path("a.ckpt").exists, process)
        process.send_signal(number)
        status, stderr = finish(process)
    assert status == 128 + number and "(interrupted)" in stderr
    assert info("a.ckpt")["samples"] > 0


def test_further_warnings_and_one_order_do_not_cut_the_saving_short(scene):
    """Writing the statistics waits for a reader of the pipe."""
    os.mkfifo("stats")
    flags = "-s", 2**30, "-j", 1, "--checkpoint", "a.ckpt", "--checkpoint-interval", 0.05, "--stats", "stats"
    with started("render", scene, *flags) as process:
        wait_until(Path("a.ckpt").exists, process)
        process.send_signal(signal.SIGXCPU)
        time.sleep(0.4)  # Beyond the time in which a signal counts as an echo.
        process.send_signal(signal.SIGXCPU)
        process.send_signal(signal.SIGTERM)
        reader = os.open("stats", os.O_RDONLY | os.O_NONBLOCK)
        assert finish(process)[0] == 128 + signal.SIGXCPU
    assert b'"samples"' in os.read(reader, 4096)
    os.close(reader)


@pytest.mark.parametrize(
    ("variables", "several"),
    [
        ("OMPI_COMM_WORLD_SIZE=2", True),
        ("PMI_SIZE=2 PMI_RANK=0", True),
        ("PMI_ID=0 MPI_LOCALNRANKS=2", True),
        ("PMIX_RANK=1", True),
        ("SLURM_STEP_NUM_TASKS=2 PMIX_RANK=0", True),
        ("SLURM_NTASKS=8 SLURM_PROCID=0", False),  # A job script.
        ("SLURM_NTASKS=8 SLURM_STEP_NUM_TASKS=1", False),  # srun -n 1
        ("PMI_SIZE=1 SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=3", False),  # mpiexec -n 1 on four nodes.
        ("PMI_SIZE=2x", False),
    ],
)
def test_several_processes_without_mpi_draw_a_note(scene, variables, several):
    environment = os.environ | dict(each.split("=") for each in variables.split())
    assert ("without --mpi" in run("render", scene, "-s", 1, env=environment).stderr) == several
