"""Reproducible pixels, layers and stopping rules."""

import numpy as np
import pytest

from support.command import render, render_exr, run
from support.images import read_exr, read_png
from support.mufflon import Scene, lambert, rectangle, sphere, translate
from support.room import glowing_box, room, write_room

LAYERS = "albedo,normal,depth,variance,samples,strategies"


@pytest.fixture(scope="module")
def scene(tmp_path_factory):
    return write_room(tmp_path_factory.mktemp("film"))


def half_floor():
    """Looking straight down from 3 above. Under a white sky, the floor's edge halves column 8 of 16."""
    scene = Scene((16, 8))
    scene.camera((0, 3, 0), (0, 0, 0), up=(0, 0, -1), type="ortho", width=16, height=8)
    scene.material("floor", lambert((0.2, 0.4, 0.6)))
    scene.add(rectangle("floor", 20, 20), translate(-9.5, 0, 0))
    scene.light("sky", {"type": "envmap", "scale": 1.0})
    return scene


@pytest.mark.parametrize(
    "flags", ["-i path", "-i bdpt --filter gaussian", "-i light", "-i whitted", "--adaptive"]
)
def test_any_number_of_threads_gives_the_same_bits(scene, flags):
    (one, one_stats), (many, many_stats) = (
        render_exr(scene, *flags.split(), "-s", 37, "--aov", LAYERS, "-j", threads) for threads in (1, 7)
    )
    np.testing.assert_equal(one.channels, many.channels)
    assert one_stats["rays"] == many_stats["rays"]


def test_a_crop_has_the_pixels_of_the_whole_frame(scene):
    assert np.array_equal(render(scene, "--crop", "3,2,11,9").image, render(scene).image[2:11, 3:14])


@pytest.mark.parametrize("integrator", ["path", "bdpt"])
@pytest.mark.parametrize("power", [-70, 70])
def test_pixels_scale_with_the_light(tmp_path, scene, integrator, power):
    scaled = room(lamp=10 * 2.0**power).write(tmp_path / "scaled.json")
    plain, image = (render(each, "-i", integrator, "-s", 4).image for each in (scene, scaled))
    assert image / 2.0**power == pytest.approx(plain, rel=1e-4)


def test_clamping_keeps_the_hue(tmp_path):
    scene = glowing_box(radiance=(8, 4, 2), albedo=0).write(tmp_path / "box.json")
    assert render(scene, "--clamp", 2, "-s", 2).image == pytest.approx(np.tile([2, 1, 0.5], (8, 8, 1)))


@pytest.mark.parametrize("integrator", ["path", "bdpt", "light"])
def test_layers_describe_the_first_surface(tmp_path, integrator):
    scene = half_floor().write(tmp_path / "floor.json")
    exr, _ = render_exr(scene, "-i", integrator, "-s", 32, "--alpha", "--aov", "albedo,normal,depth,samples")
    coverage = np.tile([1] * 8 + [0.5] + [0] * 7, (8, 1))
    assert exr.channels["A"] == pytest.approx(coverage)
    assert exr.layer("albedo") == pytest.approx(coverage[..., None] * [0.2, 0.4, 0.6])
    assert exr.layer("normal", "XYZ") == pytest.approx(coverage[..., None] * [0, 1, 0], abs=1e-6)
    assert exr.channels["depth.Z"] == pytest.approx(3.0 * (coverage > 0))
    assert np.all(exr.channels["samples.Y"] == 32) and np.all(exr.layer()[:, 9:] == 0)


@pytest.mark.parametrize("integrator", ["path", "bdpt", "light"])
def test_the_variance_is_the_spread_of_the_batches(scene, integrator):
    flags = "-i", integrator, "-s", 4, "--batches", 4
    batches = [render(scene, *flags, "--sample-range", f"{index}:{index + 1}").image for index in range(4)]
    exr, stats = render_exr(scene, *flags, "--aov", "variance")
    mean, variance = np.mean(batches, axis=0), np.var(batches, axis=0, ddof=1) / 4
    assert exr.layer() == pytest.approx(mean, rel=1e-6)
    assert np.sqrt(exr.layer("variance")) == pytest.approx(np.sqrt(variance), abs=1e-6 * mean.max())
    expected = np.sqrt(np.mean(variance / (mean**2 + (mean.mean() / 10) ** 2)))
    assert stats["relative_error"] == pytest.approx(expected, rel=1e-4)


def test_strategies_add_up_by_length_and_get_a_contact_sheet(tmp_path):
    scene = glowing_box((64, 4)).write(tmp_path / "box.json")
    run(
        "render", scene, "-i", "bdpt", "--aov", "strategies", "--strategy-length", 3, "-o", tmp_path / "a.exr"
    )
    exr = read_exr(tmp_path / "a.exr")
    by_length = [sum(exr.layer(f"s{s}_t{length + 1 - s}") for s in range(length + 1)) for length in (1, 2, 3)]
    assert sum(by_length) + exr.layer("longer") == pytest.approx(exr.layer(), rel=1e-5)
    for bounces, part in enumerate(by_length):
        assert part.mean() == pytest.approx(0.5**bounces, abs=5 * part.std() / 16 + 1e-6)
    assert exr.layer("s2_t1").any()
    sheet = read_png(tmp_path / "a.strategies.png")
    assert sheet.shape[1] == 6 + 4 * 246 and np.all(sheet[28:43, 6:246] == 255)


def test_the_exr_header_records_the_render(tmp_path, scene):
    attributes = render_exr(scene, "-s", 6, "--seed", 2**63, "--max-depth", 3)[0].attributes
    expected = {"samples_per_pixel": "6", "seed": str(2**63), "max_depth": "3", "integrator": "path"}
    assert {name: attributes[f"argali.{name}"] for name in expected} == expected
    assert (
        attributes["argali.version"] in run("--version").stdout
        and float(attributes["argali.render_seconds"]) > 0
    )
    moved, changed = (
        each.write(tmp_path / f"{name}.json") for name, each in enumerate((room(), room(lamp=10.001)))
    )
    hashes = [render_exr(each, "-s", 1)[0].attributes["argali.scene_hash"] for each in (moved, changed)]
    assert hashes[0] == attributes["argali.scene_hash"] != hashes[1]


def test_a_target_error_is_reached_and_is_true(tmp_path):
    scene = glowing_box((16, 16)).write(tmp_path / "box.json")
    image, stats = render(scene, "--target-error", 0.015)
    assert 0.8 * 0.015 < stats["relative_error"] <= 0.015 and "target error reached" in stats["stderr"]
    # The root of a mean of 256 squares has a relative deviation of 1 / sqrt(512).
    assert np.sqrt(np.mean((image / 2 - 1) ** 2)) == pytest.approx(
        stats["relative_error"], rel=5 / np.sqrt(512)
    )
    assert np.array_equal(image, render(scene, "-s", stats["max_samples_per_pixel"], "--batches", 16).image)
    capped = render(scene, "--target-error", 1e-4, "-s", 40).stats
    assert capped["samples_per_pixel"] == 40 and "before the target error" in capped["stderr"]


def test_a_time_limit_lifts_the_default_count_and_leaves_no_pixel_black(tmp_path):
    scene = glowing_box((1, 1), albedo=0).write(tmp_path / "box.json")
    stats = render(scene, "--time-limit", 0.2, "-j", 1).stats
    assert stats["seconds"]["render"] >= 0.2 and "time limit reached" in stats["stderr"]
    assert np.all(render(scene, "--time-limit", 1e-9, "-r", "200x200").image == 1)


def test_adaptive_sampling_moves_samples_from_the_sky_to_the_floor(tmp_path):
    lit = half_floor()
    lit.add(sphere("floor", (-4, 1, 0), 1))
    scene = lit.write(tmp_path / "floor.json")
    flags = "-r", "64x32", "-s", 128, "--aov", "samples,variance"
    (exr, adaptive), (_, even) = render_exr(scene, *flags, "--adaptive"), render_exr(scene, *flags)
    counts = exr.channels["samples.Y"]
    assert counts.mean() == adaptive["samples_per_pixel"] == pytest.approx(128, abs=1)
    assert counts[:, 40:].max() < 64 and counts[8:24, 8:24].min() > 128 and counts.min() >= 16
    assert np.all(exr.layer()[:, 40:] == 1) and adaptive["relative_error"] < even["relative_error"]
