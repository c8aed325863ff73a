"""--denoise with the real Open Image Denoise, which ARGALI_OIDN names unless the system has it."""

import numpy as np
import pytest

from support.command import ROOT, diff, render_exr, render_to, run
from support.room import room

STILL_LIFE = ROOT / "scenes/still-life.json"


@pytest.fixture(autouse=True, scope="module")
def _needs_the_library(tmp_path_factory):
    result = run("merge", "absent", "--denoise", "-o", tmp_path_factory.mktemp("oidn") / "a.png", status=1)
    if "ARGALI_OIDN" in result.stderr:
        pytest.fail(result.stderr, pytrace=False)


def test_the_still_lifes_error_falls_five_times(tmp_path):
    """The reference's own noise adds to both errors, which understates the gain."""
    image, reference = tmp_path / "image.exr", tmp_path / "reference.exr"
    render_to(reference, STILL_LIFE, "-r", "320x180", "-s", 192, "--seed", 1)
    render_to(image, STILL_LIFE, "-r", "320x180", "-s", 16, "--denoise")
    raw, denoised = diff(image, reference), diff(image, reference, "--denoised")
    assert denoised["relative_mse"] < raw["relative_mse"] / 5
    assert denoised["flip"] < raw["flip"]


def test_threads_and_the_scenes_brightness_do_not_matter(tmp_path):
    """Lamps that differ by a power of two, and are either too dim or too bright to show in the guides."""

    def denoised(lamp, threads):
        scene = room(lamp=lamp).write(tmp_path / "room.json")
        return render_exr(scene, "-s4", "--denoise", "-j", threads)[0].layer("denoised") / lamp

    assert np.array_equal(denoised(2.0**-20, 1), denoised(2.0**-20, 2))
    assert denoised(2.0**-40, 1) == pytest.approx(denoised(2.0**-20, 1), rel=1e-3)
    assert denoised(2.0**30, 1) == pytest.approx(denoised(8, 1), rel=1e-3)


@pytest.mark.parametrize("size", ["1x1", "16x1", "64x36"])
@pytest.mark.parametrize("sky", [0, 0.5])
def test_a_flat_picture_stays_flat_up_to_its_corners(tmp_path, size, sky):
    scene = tmp_path / "unseen.obj"
    scene.write_text("v 0 0 9\nv 1 0 9\nv 0 1 9\nf 1 2 3\n")
    view = ("--look-from", "0,0,1", "--look-at", "0,0,0", "--environment", f"{sky},{sky},{sky}")
    image, _ = render_exr(scene, "-r", size, "-s4", *view, "--denoise")
    assert image.layer("denoised") == pytest.approx(sky, rel=0.02)
