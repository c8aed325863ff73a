"""Error bars of a film that is too large for exact batches. Many batches make a small picture such a film."""

import shutil

import numpy as np
import pytest

from support.command import info, render_exr, run
from support.images import read_exr
from support.processes import has_mpi, local_cluster
from support.room import glowing_box
from support.statistics import Estimate

FLAGS = "-i", "bdpt", "--batches", 64, "--max-depth", 1, "--aov", "variance", "-s", 4
RADIANCE = 1.5


@pytest.fixture(scope="module")
def scene(tmp_path_factory):
    return glowing_box((360, 250)).write(tmp_path_factory.mktemp("compact") / "box.json")


@pytest.fixture(scope="module")
def unbroken(scene):
    return render_exr(scene, *FLAGS, "-j", 1)[0]


def test_the_stated_variance_is_the_squared_error(unbroken):
    excess = (unbroken.layer().astype(float) - RADIANCE) ** 2 - unbroken.layer("variance")
    estimate = Estimate.of(excess.mean(axis=(1, 2)) / unbroken.layer("variance").mean())
    estimate.assert_near(0)
    assert estimate.error < 0.02


def test_threads_resuming_and_merging_change_no_bit(scene, unbroken, tmp_path):
    first, second = tmp_path / "first.ckpt", tmp_path / "second.ckpt"
    run("render", scene, *FLAGS, "--sample-range", "0:2", "--checkpoint", first, "-j", 3)
    run("render", scene, *FLAGS, "--sample-range", "2:4", "--checkpoint", second)
    assert [(each["name"], each["needed"]) for each in info(first)["sections"]] == [("spread", True)]
    run("merge", second, first, "-o", tmp_path / "a.exr")
    np.testing.assert_equal(read_exr(tmp_path / "a.exr").channels, unbroken.channels)
    resumed, stats = render_exr(scene, *FLAGS, "--checkpoint", first, "--resume")
    np.testing.assert_equal(resumed.channels, unbroken.channels)
    assert stats["resumed_samples"] == stats["samples"] / 2


@pytest.mark.skipif(not has_mpi(), reason="built without MPI")
def test_two_ranks_change_no_bit(scene, unbroken):
    with local_cluster() as cluster:
        shutil.copytree(scene.parent, cluster.folder, dirs_exist_ok=True)
        cluster.run(*[(scene.name, *FLAGS, "-j", 1, "-o", "a.exr")] * 2)
        np.testing.assert_equal(read_exr(cluster.folder / "a.exr").channels, unbroken.channels)
