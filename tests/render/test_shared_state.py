"""What holds for the plain integrators holds for those with photons or a guide."""

from pathlib import Path

import numpy as np
import pytest

from support import aspaths
from support import mufflon as m
from support.checkpoint import Section, read_checkpoint, set_sections
from support.command import info, render, render_exr, run
from support.hard_light import pool
from support.images import read_exr, read_pfm
from support.processes import has_mpi, local_cluster
from support.room import room
from support.sanitizers import SANITIZED, only_statistics
from support.statistics import over_seeds

SHARING = ["-i vcm", "--guiding", "-i vcm --guiding", "-i auto"]
every_integrator = pytest.mark.parametrize("flags", [each.split() for each in SHARING], ids=SHARING)


def write_scene(folder, resolution=(60, 44)):
    """A pass is more than one job, and a caustic is seen through glass."""
    scene = room(resolution)
    scene.material("glass", m.glass())
    scene.add(m.sphere("glass", (-0.4, 0.5, -0.2), 0.45))
    scene.light("bulb", {"type": "point", "position": [(-0.4, 1.5, -0.2)], "intensity": [[3, 2, 1]]})
    return scene.write(folder / "room.json")


@pytest.fixture
def scene(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_scene(tmp_path)


@pytest.mark.parametrize(
    "flags", [each.split() for each in (SHARING[2:3] if SANITIZED else SHARING)], ids=" ".join
)
def test_threads_resuming_and_ranges_keep_the_bits(scene, flags):
    expected = render(scene, *flags, "-s", 13, "-j", 1)
    assert np.array_equal(render(scene, *flags, "-s", 13, "-j", 5).image, expected.image)
    resumable = *flags, "--checkpoint", "a.ckpt", "--resume"
    render(scene, *resumable, "-s", 5)
    resumed = render(scene, *resumable, "-s", 13)
    assert np.array_equal(resumed.image, expected.image) and resumed.stats["rays"] == expected.stats["rays"]
    for first, end in ((0, 7), (7, 13)):
        run(
            "render",
            scene,
            *flags,
            "-s",
            13,
            "--sample-range",
            f"{first}:{end}",
            "--checkpoint",
            f"{first}.ckpt",
        )
    run("merge", "0.ckpt", "7.ckpt", "-o", "a.pfm")
    assert np.array_equal(read_pfm(Path("a.pfm")), expected.image)


@only_statistics
def test_samples_of_several_paths_keep_their_bits_in_any_range(scene):
    """`auto` gives the ball more camera paths, and needs no shared state."""
    flags = scene, "-i", "auto", "--unbiased"
    whole = render(*flags, "-s", 32)
    assert whole.stats["rays"]["camera"] > 32 * 60 * 44 and "guiding" not in whole.stats["techniques"]
    render(*flags, "-s", 21, "--checkpoint", "a.ckpt")
    assert np.array_equal(render(*flags, "-s", 32, "--checkpoint", "a.ckpt", "--resume").image, whole.image)


@pytest.mark.parametrize("damaged", [False, True])
def test_a_trained_guide_is_cached_and_a_damaged_one_is_trained_again(scene, damaged):
    flags = "--guiding", "--adaptive", "-r", "24x16"  # Training then ends at sample 16.
    saved = Path("a.ckpt")
    render(scene, *flags, "-s", 32, "--checkpoint", saved)
    (cache,) = read_checkpoint(saved).sections
    assert cache.name == "shared_state" and info(saved)["settings"]["guiding"] == "on"
    if damaged:
        set_sections(
            saved, [Section(cache.name, cache.needed, cache.data[:20] + b"\xff" * (len(cache.data) - 20))]
        )
    resumed = render(scene, *flags, "-s", 64, "--checkpoint", saved, "--resume").image
    assert np.array_equal(resumed, render(scene, *flags, "-s", 64).image)


@pytest.mark.skipif(not has_mpi(), reason="built without MPI")
@pytest.mark.parametrize("flags", ["-i vcm --guiding --aov strategies", "-i auto --aov variance"])
def test_three_ranks_equal_the_single_run(monkeypatch, flags):
    with local_cluster() as cluster:
        monkeypatch.chdir(cluster.folder)
        write_scene(cluster.folder)
        flags = *flags.split(), "-s", 7, "--paths-per-pixel", 2
        cluster.run(*[("room.json", *flags, "-j", 1, "-o", "a.exr", "--paths", "a.aspaths")] * 3)
        single, _ = render_exr("room.json", *flags, "--paths", "b.aspaths")
        np.testing.assert_equal(read_exr("a.exr").channels, single.channels)
        assert Path("a.aspaths").read_bytes() == Path("b.aspaths").read_bytes()


@every_integrator
def test_paths_and_strategies_add_up_to_the_picture_and_change_none(scene, flags):
    flags = *flags, "-r", "16x12", "-s", 12, "--filter", "gaussian"
    image, stats = render_exr(scene, *flags, "--paths", "a.aspaths", "--aov", "strategies,albedo")
    assert np.array_equal(image.layer(), render(scene, *flags).image)
    np.testing.assert_allclose(aspaths.read(Path("a.aspaths")).sums() / 12, image.layer(), rtol=1e-5)
    layers = {name.rpartition(".")[0] for name in image.channels} - {"", "albedo"}
    np.testing.assert_allclose(sum(image.layer(name) for name in layers), image.layer(), rtol=1e-5)
    merges = [image.layer(name).sum() for name in layers if "merge_" in name]
    assert (sum(merges) > 0) == (stats["bias"] == "merging")


def test_a_merged_path_runs_from_its_light_through_the_water_and_back(tmp_path):
    render(pool().write(tmp_path / "a.json"), "-i", "vcm", "-s", 4, "--paths", tmp_path / "a.aspaths")
    recording = aspaths.read(tmp_path / "a.aspaths")
    routes = {tuple(recording.route(path)) for path in recording.paths()}
    bed, water = "object0", "object1"
    assert min(routes, key=len) == ("sun", water, bed, water, "camera")
    assert all(route == ("sun", *[water, bed] * (len(route) // 2 - 1), water, "camera") for route in routes)


@pytest.mark.parametrize("flags", ["-i vcm", "-i bdpt --guiding"])
@only_statistics
def test_a_crop_shows_its_part_of_the_frame(tmp_path, flags):
    scene, flags = write_scene(tmp_path, (16, 12)), (*flags.split(), "-s", 96, "-j", 1)
    whole = over_seeds(scene, *flags, measure=lambda image: image[6:11, 3:12].mean())
    (over_seeds(scene, *flags, "--crop", "3,6,9,5", measure=np.mean) - whole).assert_near(0)
