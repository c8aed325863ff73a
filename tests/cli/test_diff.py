"""argali diff: its figures, its exit status, and its verdict on known noise and on renders."""

import numpy as np
import pytest

from support import image_writers as write
from support.command import diff, failure, render_to, run
from support.images import read_png, write_pfm
from support.mufflon import Scene, box, emissive, lambert, rectangle, rotate, translate

BATCHES = 16


def pfm_pair(folder, image, reference):
    return write_pfm(folder / "a.pfm", image), write_pfm(folder / "b.pfm", reference)


def test_the_figures_follow_their_definitions(tmp_path):
    a, b = np.random.default_rng(1).random((2, 7, 5, 3)).astype("f4").astype(float)
    report = diff(*pfm_pair(tmp_path, a, b))
    assert report["verdict"] == "different"
    assert report["mse"] == pytest.approx(np.mean((a - b) ** 2))
    assert report["relative_mse"] == pytest.approx(np.mean((a - b) ** 2 / (b**2 + 0.01)))
    assert report["relative_error"] ** 2 == pytest.approx(
        np.mean((a - b) ** 2 / (b**2 + 0.01 * b.mean() ** 2))
    )
    assert report["largest_difference"] == pytest.approx(np.abs(a - b).max())
    assert report["mean_ratio"] == pytest.approx(a.mean(axis=(0, 1)) / b.mean(axis=(0, 1)))


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_without_variance_the_tolerance_decides_at_any_brightness(tmp_path, scale):
    files = pfm_pair(tmp_path, np.full((4, 4), 1.02 * scale), np.full((4, 4), scale))
    assert run("diff", *files, status=1).stdout.splitlines()[-1].startswith("different")
    assert diff(*files, "--tolerance", 0.01)["verdict"] == "different"
    assert diff(*files, "--tolerance", 0.03)["verdict"] == "close"
    assert diff(files[0], files[0], "--tolerance", 0)["verdict"] == "identical"


def test_black_and_non_finite_pixels_are_not_overlooked(tmp_path):
    assert diff(*pfm_pair(tmp_path, [[0, 0]], [[0, 0]]))["verdict"] == "identical"
    assert not diff(*pfm_pair(tmp_path, [[0, 1e-9]], [[0, 0]]))["agree"]
    report = diff(*pfm_pair(tmp_path, [[1, np.nan]], [[1, 1]]))
    assert (report["agree"], report["non_finite_pixels"]) == (False, 1)


def test_trouble_has_status_2(tmp_path):
    a, b = pfm_pair(tmp_path, np.ones((2, 3)), np.ones((3, 2)))
    assert "3 x 2" in failure("diff", a, b, status=2)
    assert "absent.exr" in failure("diff", a, tmp_path / "absent.exr", status=2)
    assert "tolerance" in failure("diff", a, a, "--tolerance", "-1", status=2)
    assert "cannot replace" in failure("diff", a, a, "-o", a, status=2)
    run("diff", a, status=2)


def test_the_picture_is_red_where_brighter_and_blue_where_darker(tmp_path):
    run("diff", *pfm_pair(tmp_path, [[1.1, 1, 0.9]], [[1, 1, 1]]), "-o", tmp_path / "d.png", status=1)
    assert read_png(tmp_path / "d.png").tolist() == [[[255, 64, 0], [0, 0, 0], [0, 64, 255]]]


def estimate(path, random, truth, noise=0.5, with_variance=True):
    """Noise is relative, for one batch, and skewed as a renderer's is."""
    batches = truth * random.gamma(noise**-2, noise**2, (BATCHES, *truth.shape[:2], 1))
    variance = write.layer(batches.var(axis=0, ddof=1) / BATCHES, "variance") if with_variance else {}
    path.write_bytes(write.exr(write.layer(batches.mean(axis=0)) | variance))
    return path


@pytest.mark.parametrize(("noise", "with_variance"), [(0.5, True), (4, True), (0.5, False), (4, False)])
def test_known_noise_is_not_called_bias(tmp_path, noise, with_variance):
    """At the promised rate of 1 %, more than 2 alarms in 25 have a chance of 0.2 %."""
    random, truth = np.random.default_rng(2), np.ones((40, 56, 3))
    reports = [
        diff(
            estimate(tmp_path / "a.exr", random, truth, noise, with_variance),
            estimate(tmp_path / "b.exr", random, truth),
        )
        for _ in range(25)
    ]
    assert sum(report["verdict"] == "noise" for report in reports) >= 23
    errors = [report["mean_ratio_error"][0] for report in reports]
    assert np.mean(errors) == pytest.approx(np.hypot(noise, 0.5) / np.sqrt(BATCHES * 40 * 56), rel=0.15)


@pytest.mark.parametrize("with_variance", [True, False])
def test_bias_that_leaves_the_mean_alone_is_found_and_placed(tmp_path, with_variance):
    random, truth = np.random.default_rng(3), np.ones((64, 64, 3))
    biased = truth.copy()
    biased[16:32, 32:48, 2], biased[48:, :16, 2] = 1.15, 0.85
    image = estimate(tmp_path / "a.exr", random, biased, with_variance=with_variance)
    report = diff(image, estimate(tmp_path / "b.exr", random, truth))
    assert report["verdict"] == "bias"
    found = {(r["x"], r["y"], r["width"], r["channel"], r["ratio"] > 1) for r in report["regions"]}
    assert found == {(32, 16, 16, "B", True), (0, 48, 16, "B", False)}


def room(path, left_albedo=0.6):
    scene = Scene(resolution=(32, 32))
    scene.camera((0, 0, 2.9), (0, 0, 0), fov=45)
    scene.material("left", lambert(np.multiply(left_albedo, (1, 0.2, 0.2))))
    scene.material("white", lambert(0.6))
    scene.add(box(["left", *["white"] * 5], (-1, -1, -1), (1, 1, 3), inward=True))
    scene.add(
        rectangle(scene.material("lamp", emissive(12)), 0.6, 0.6),
        translate(0, 0.98, 0) @ rotate((1, 0, 0), 180),
    )
    return scene.write(path)


def rendered(scene, seed, spp):
    output = scene.with_name(f"{scene.stem}-{seed}.exr")
    render_to(output, scene, "--seed", seed, "--spp", spp, "--aov", "variance", "-j", 1)
    return output


def test_two_seeds_of_a_scene_agree_19_times_in_20(tmp_path):
    scene = room(tmp_path / "room.json")
    assert sum(diff(rendered(scene, i, 32), rendered(scene, 20 + i, 32))["agree"] for i in range(20)) >= 19


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    return rendered(room(tmp_path_factory.mktemp("reference") / "room.json"), 100, 1024)


@pytest.mark.parametrize("spp", [2, 4, 16])
def test_few_samples_at_the_edge_of_a_lamp_are_not_bias(tmp_path, reference, spp):
    assert diff(rendered(room(tmp_path / "room.json"), 1, spp), reference)["verdict"] == "noise"


def test_one_percent_of_one_albedo_is_bias_at_1024_samples(tmp_path, reference):
    report = diff(rendered(room(tmp_path / "changed.json", 0.606), 2, 1024), reference)
    assert report["verdict"] == "bias"
    assert report["regions"][0]["x"] == 0
    assert report["regions"][0]["ratio"] > 1
