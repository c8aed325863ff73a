"""Merging, guiding and the automatic choice against closed forms, and the warning of missing light."""

import re

import numpy as np
import pytest

from support import hard_light as hard
from support import mufflon as m
from support.command import ROOT, diff, failure, render, render_exr, render_to, run
from support.room import glowing_box, room
from support.sanitizers import only_statistics
from support.statistics import Estimate, over_seeds

POOLS = {
    "alone": hard.pool(),
    "on a vast ground": hard.pool(ground=40_000),
    "orthographic": hard.pool(type="ortho", width=2.0, height=2.0),
}


@pytest.mark.parametrize("integrator", ["vcm", "auto"])
@pytest.mark.parametrize("name", POOLS)
@only_statistics
def test_merging_lights_the_pool(tmp_path, name, integrator):
    estimate = over_seeds(
        POOLS[name].write(tmp_path / "a.json"), "-i", integrator, "-s", 64, "-j", 1, seeds=6
    )
    estimate.assert_near(hard.pool_radiance())
    assert np.all(estimate.error < 0.02 * estimate.mean)


@pytest.mark.parametrize("flags", ["-i vcm", "-i vcm --guiding", "-i auto", "-i auto --unbiased"])
@pytest.mark.parametrize(
    ("scene", "expected"),
    [(hard.lamp_by_mirror(), sum(hard.mirror_radiances())), (hard.lamp_in_glass(), hard.floor_radiance(0))],
    ids=["mirror", "glass"],
)
@only_statistics
def test_a_point_light_is_found_by_way_of_smooth_surfaces(tmp_path, scene, expected, flags):
    estimate = over_seeds(scene.write(tmp_path / "a.json"), *flags.split(), "-s", 128, "-j", 1, seeds=6)
    estimate.assert_near(expected)
    assert np.all(estimate.error < 0.02 * estimate.mean)


@pytest.mark.parametrize("flags", ["--guiding", "-i bdpt --guiding", "-i vcm --merge-radius 0.02"])
@pytest.mark.parametrize("depth", [None, 2])
@only_statistics
def test_the_glowing_box_sums_its_series(tmp_path, flags, depth):
    limit = [] if depth is None else ["--max-depth", depth]
    scene = glowing_box(albedo=0.8).write(tmp_path / "a.json")
    estimate = over_seeds(scene, *flags.split(), *limit, "-s", 256, "-j", 1)
    estimate.assert_near(5 if depth is None else 1 + 0.8 + 0.64)


@only_statistics
def test_the_bias_of_merging_is_that_of_its_shrinking_radius(tmp_path):
    """Beside the edge of a shadow, a kernel of radius r lets in light in proportion to r. Per unit of edge,
    Epanechnikov's moves the mean of max(x, 0) over it, which is 8 r / (15 pi)."""
    scene, radius = hard.pool(type="ortho", width=2.0, height=2.0), 0.9
    scene.lights["sun"]["direction"] = [[0, -1, 0]]
    scene.materials["bed"] = m.lambert(0.5, outerMedium={"ior": 1.0})
    scene.materials["water"] = m.glass(1.0001)
    scene.material("roof", m.lambert(0.0))
    scene.add(m.rectangle("roof", 20, 40), m.translate(10, 9, 0))
    path, leaked = scene.write(tmp_path / "a.json"), []
    for samples in (4, 256):
        flags = "-i", "vcm", "--merge-radius", radius, "-s", samples, "-r", "32x32", "-j", 1
        estimate = over_seeds(
            path, *flags, seeds=12 if samples == 4 else 4, measure=lambda image: image[:, 16:].mean()
        )
        mean_radius = radius * np.mean((np.arange(samples) + 1.0) ** (-1 / 6))
        estimate.assert_near(0.5 * 8 * mean_radius / (15 * np.pi))
        leaked.append(estimate)
    fall = leaked[0] - leaked[1]
    assert fall.mean > 5 * fall.error


@only_statistics
def test_a_small_pool_before_a_far_backdrop_gets_a_radius_of_its_own(tmp_path):
    """It fills a twentieth of the view. One as wide as a pixel of the backdrop would hang over its edges."""
    scene = hard.pool(fov=170)
    scene.material("far", m.lambert(0.0))
    scene.add(m.rectangle("far", 1e5, 1e5), m.translate(0, -3000, 0))
    path = scene.write(tmp_path / "a.json")
    flags = "-i", "vcm", "-r", "200x200", "--crop", "99,99,2,2", "-s", 8, "-j", 1
    estimate = over_seeds(path, *flags)
    estimate.assert_near(hard.pool_radiance())
    assert np.all(estimate.error < 0.1 * estimate.mean)


def test_photons_do_not_pass_through_a_thin_wall(tmp_path):
    scene = hard.pool(type="ortho", width=2.0, height=2.0)
    scene.material("black", m.lambert(0.0))
    scene.add(m.rectangle("black", 60, 60), m.translate(30, 9, 0))
    scene.add(m.rectangle("black", 10, 60), m.translate(0, 4, 0) @ m.rotate((0, 0, 1), 90))
    scene.lights["sun"]["direction"] = [[0, -1, 0]]
    image = render(scene.write(tmp_path / "a.json"), "-i", "vcm", "--merge-radius", 0.5, "-s", 16).image
    assert image[:, :8].mean() > 0.2 and image[:, 8:].max() == 0


@only_statistics
def test_merging_adds_no_fireflies_to_the_light_of_a_bright_spot(tmp_path):
    """The spot is out of view. The few camera paths that meet it must not take the light paths' weight."""
    scene = m.Scene((32, 32))
    scene.camera((0, 0, 0.9), (0, 0.6, -1), fov=60)
    scene.add(m.box(scene.material("wall", m.lambert(0.3)), (-1, -1, -1), (1, 1, 1), inward=True))
    beam = {"position": [[0, 0, 0]], "direction": [[0, -1, 0]], "intensity": [[1e3] * 3], "width": 0.02}
    scene.light("beam", {"type": "spot", **beam})
    path = scene.write(tmp_path / "a.json")

    def variance(integrator):
        flags = "-i", integrator, "-s", 16, "-j", 1
        return np.var([render(path, *flags, "--seed", seed).image for seed in range(4)], axis=0).mean()

    assert variance("vcm") < 1.3 * variance("bdpt")


def test_a_vast_radius_does_not_hang(tmp_path):
    """Every photon is near every vertex. Searching them all would outlast the test's patience."""
    scene = hard.pool().write(tmp_path / "a.json")
    assert render(scene, "-i", "vcm", "--merge-radius", 1e6, "-r", "300x300", "-s", 1).image.max() < 1e-6


@only_statistics
def test_guiding_lessens_the_noise_behind_a_door():
    """In variance times rays, which no clock enters."""

    def noise_times_rays(*flags):
        image, stats = render_exr(
            ROOT / "scenes/door-ajar.json", "-r", "32x18", "-s", 512, "--aov", "variance", *flags
        )
        return np.median(image.layer("variance")) * stats["rays"]["total"]

    assert noise_times_rays("--guiding") < noise_times_rays() / 2


@pytest.mark.parametrize(
    ("scene", "flags", "techniques"),
    [
        (room(), [], set()),
        (room(), ["--guiding"], {"guiding"}),
        (hard.pool(), [], {"merging"}),
        (hard.lamp_in_glass(), ["--unbiased"], {"light paths"}),
    ],
    ids=["easy", "forced", "pool", "glass"],
)
def test_auto_says_what_it_chose_whatever_the_seed_and_threads(tmp_path, scene, flags, techniques):
    path = scene.write(tmp_path / "a.json")
    for seed, threads in ((0, 1), (7, 3)):
        stats = render(path, "-i", "auto", "-s", 1, "--seed", seed, "-j", threads, *flags).stats
        assert set(stats["techniques"]) == techniques
        (line,) = re.findall("auto chose path tracing.*", stats["stderr"])
        assert all(name in line for name in techniques)


def test_unbiased_auto_does_not_merge_and_says_what_that_costs(tmp_path):
    stats = render(
        hard.pool().write(tmp_path / "a.json"), "-i", "auto", "--unbiased", "--aov", "variance"
    ).stats
    assert stats["bias"] == "none" and "cannot find about 100 %" in stats["stderr"]
    assert "-i vcm finds it, without --unbiased" in stats["stderr"]


def test_merging_is_declared_everywhere(tmp_path):
    scene, picture, saved = room().write(tmp_path / "a.json"), tmp_path / "a.exr", tmp_path / "a.ckpt"
    stats = render_to(picture, scene, "-i", "vcm", "-s", 4, "--merge-radius", 0.05, "--checkpoint", saved)
    assert stats["bias"] == "merging" and "biased by merging" in stats["stderr"]
    assert "biased by merging" in run("merge", saved, "-o", tmp_path / "b.exr").stderr
    plain = render_to(tmp_path / "c.exr", scene, "-i", "bdpt", "-s", 4)
    assert plain["bias"] == "none" and "biased" not in plain["stderr"]
    report = diff(picture, tmp_path / "c.exr")
    assert report["image_biased_methods"] == [{"name": "merging", "value": "0.05"}]
    assert report["reference_biased_methods"] == []


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("-i vcm --unbiased", "cannot be unbiased"),
        ("-i vcm --adaptive", "cannot sample adaptively"),
        ("-i light --guiding", "not for light"),
        ("-i whitted --guiding", "not for whitted"),
        ("-i bdpt --merge-radius 1", "is for vcm"),
        ("-i vcm --merge-radius 0", "above 0"),
    ],
)
def test_options_that_contradict_are_refused(flags, expected):
    assert expected in failure("render", "a.json", *flags.split(), status=2)


MIRRORED = hard.mirror_radiances()[1] / sum(hard.mirror_radiances())


@pytest.mark.parametrize(
    ("scene", "flags", "verb", "share", "remedy"),
    [
        (hard.pool(), "--target-error 0.01", "cannot find", 1.0, "-i vcm"),
        (hard.pool(ground=40_000), "-i bdpt --aov variance", "cannot find", 1.0, "-i vcm"),
        (hard.lamp_by_mirror(), "--target-error 0.01", "cannot find", MIRRORED, "-i bdpt"),
        (hard.lamp_by_mirror(0.002), "--target-error 0.01", "has hardly sampled", MIRRORED, "-i bdpt"),
        (hard.lamp_in_glass(), "--guiding --aov variance", "cannot find", 1.0, "-i bdpt"),
    ],
    ids=["pool", "vast pool", "mirror", "tiny lamp", "glass"],
)
def test_missing_light_draws_a_warning_even_when_quiet(tmp_path, scene, flags, verb, share, remedy):
    stats = render_to(tmp_path / "a.exr", scene.write(tmp_path / "a.json"), *flags.split(), "-q")
    (line,) = stats["stderr"].splitlines()
    assert (
        f"warning: this render {verb} about {100 * stats['missing_light']:.0f} %" in line and remedy in line
    )
    # The check finds some 300 of the mirrored paths.
    assert stats["missing_light"] == pytest.approx(share, rel=5 / np.sqrt(300) if share < 1 else 0.01)


@pytest.mark.parametrize(
    ("scene", "integrator"),
    [(hard.pool(), "vcm"), (hard.lamp_by_mirror(), "bdpt"), (room(), "path"), (glowing_box(), "path")],
    ids=["pool", "mirror", "room", "box"],
)
def test_a_render_that_finds_the_light_draws_none(tmp_path, scene, integrator):
    stats = render_to(
        tmp_path / "a.exr", scene.write(tmp_path / "a.json"), "-i", integrator, "--aov", "variance", "-q"
    )
    assert (stats["stderr"], stats["missing_light"]) == ("", 0)


@pytest.mark.parametrize(
    "name", ["still-life.json", "gallery.json", "lake.json", "finishes.json", "mobile.s72"]
)
def test_the_ordinary_examples_draw_none(tmp_path, name):
    assert (
        render_to(tmp_path / "a.exr", ROOT / "scenes" / name, "-r", "48x32", "--aov", "variance")[
            "missing_light"
        ]
        == 0
    )


def test_a_transparent_background_hides_no_missing_light(tmp_path):
    scene = hard.pool(fov=170)
    scene.light("sky", {"type": "envmap", "scale": 0.3})
    flags = "-r", "64x64", "-s", 4, "--aov", "variance"
    path, picture = scene.write(tmp_path / "a.json"), tmp_path / "a.exr"
    assert render_to(picture, path, *flags, "--alpha")["missing_light"] > 0.5
    assert render_to(picture, path, *flags)["missing_light"] < 0.2


@only_statistics
def test_the_error_bars_of_the_new_estimators_are_true(tmp_path):
    """Each pixel's squared error over its stated variance has a mean of 15 / 13, for 16 batches."""
    scene = glowing_box((24, 24)).write(tmp_path / "a.json")
    for flags in (["--guiding"], ["-i", "vcm", "--merge-radius", 0.02]):
        image, _ = render_exr(scene, *flags, "-s", 256, "--aov", "variance")
        ratios = ((image.layer() - 2) ** 2 / image.layer("variance"))[..., 0]
        Estimate.of(ratios.ravel()).assert_near(15 / 13)
