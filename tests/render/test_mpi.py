"""argali render --mpi"""

import json
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support.command import info, render, render_exr, run
from support.images import read_exr, read_pfm
from support.processes import finish, has_mpi, local_cluster, wait_until
from support.room import write_room

pytestmark = pytest.mark.skipif(not has_mpi(), reason="built without MPI")


@pytest.fixture
def cluster(monkeypatch):
    with local_cluster() as ranks:
        monkeypatch.chdir(ranks.folder)
        write_room(ranks.folder)
        yield ranks


@pytest.mark.parametrize("flags", ["-i bdpt -s 100 --aov variance,normal", "--adaptive --target-error 0.03"])
def test_three_ranks_equal_the_single_run(cluster, flags):
    flags = *flags.split(), "--paths-per-pixel", 3
    rank = "room.json", *flags, "-j", 1, "-o", "a.exr", "--stats", "s.json", "--paths", "a.aspaths"
    assert cluster.run(rank, rank, (*rank, "-j", 2)).count(" spp in ") == 1
    single, single_stats = render_exr("room.json", *flags, "--paths", "b.aspaths")
    np.testing.assert_equal(read_exr("a.exr").channels, single.channels)
    stats = json.loads(Path("s.json").read_text())
    assert (stats["processes"], stats["threads"], stats["rays"]) == (3, 4, single_stats["rays"])
    assert Path("a.aspaths").read_bytes() == Path("b.aspaths").read_bytes()


def test_ranks_resume_and_save_what_one_process_can_go_on_from(cluster):
    rank = "room.json", "--checkpoint", "a.ckpt", "--resume", "-o", "a.pfm", "-j", 1
    run("render", *rank, "-s", 3)
    with cluster.started(*[(*rank, "-s", 2**30, "--checkpoint-interval", 0.05)] * 2) as process:
        wait_until(lambda: info("a.ckpt")["samples_per_pixel"] > 3, process)
        process.terminate()
        finish(process)
    spp = info("a.ckpt")["sample_ranges"][0]["end_in_some_pixels"] + 1
    run("render", *rank, "-s", spp)
    assert np.array_equal(read_pfm("a.pfm"), render("room.json", "-s", spp).image)


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        ("missing.json", "rank 1: missing.json"),
        ("room.json --seed 1", "rank 1: does not match rank 0: its seed"),
    ],
)
def test_trouble_on_one_rank_ends_all_with_one_line(cluster, other, expected):
    stderr = cluster.run(["room.json"], other.split(), status=1)
    assert stderr.count("argali: ") == 1 and expected in stderr and not Path("room.png").exists()


def test_a_process_that_does_not_see_the_others_refuses(cluster):
    status, stderr = cluster.run_alone("room.json", SLURM_STEP_NUM_TASKS="2")
    assert status == 1 and "do not see each other: SLURM_STEP_NUM_TASKS is 2, but MPI has 1" in stderr
    assert not Path("room.png").exists()
    assert cluster.run_alone("room.json", "-s", 1, "-q", SLURM_NTASKS="2", SLURM_PROCID="0") == (0, "")


def test_an_mpi_without_threads_is_refused(cluster):
    """The profiling interface lets a library stand before MPI's. MPI_THREAD_SINGLE is 0 in both."""
    source = """int PMPI_Init_thread(int *, char ***, int, int *);
        int MPI_Init_thread(int *argc, char ***argv, int wanted, int *given) {
            const int result = PMPI_Init_thread(argc, argv, wanted, given);
            *given = 0;
            return result;
        }"""
    subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-osingle.so"], input=source, text=True, check=True)
    status, stderr = cluster.run_alone("room.json", LD_PRELOAD="./single.so")
    assert status == 1 and "needs MPI_THREAD_FUNNELED" in stderr
