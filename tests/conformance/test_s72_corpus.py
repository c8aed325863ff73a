"""The official Scene'72 examples, and students' files."""

import json

import numpy as np
import pytest

from support import s72
from support.command import info, render, render_exr
from support.images import read_png
from support.statistics import Estimate, image_mean, over_seeds

SCENES = """color-check env-cube lights-Mix lights-Parameters lights-Spot-Shadows materials origin-check
    rotation sg-Articulation sg-Containment sg-Grouping sg-Support sphereflake wild/bird/bird
    wild/caustic-pool/caustic-pool wild/no-camera/sphere_10 wild/v1-balls/balls wild/v1-comments/env-cube
    wild/v1-official/lights-Mix""".split()  # noqa: SIM905


# `light` sees neither their mirrors nor their environment, and `whitted` follows mirrors past one bounce.
WITH_MIRRORS = {"materials", "wild/v1-comments/env-cube"}
# A few samples carry most of its light, so its mean stays uncertain.
WITH_FIREFLIES = {"wild/caustic-pool/caustic-pool"}


def mean_of(scene, seed, integrator, *flags):
    """Of the image, for each channel. Estimates with different seeds are independent."""
    samples = 128 if integrator == "light" else 32
    settings = ["-i", integrator, "-r", "32x18", "--spp", samples, "--seed", seed]
    image, _ = render_exr(scene, *settings, "--aov", "variance", *flags)
    error = np.sqrt(image_mean(image.layer("variance")) / (32 * 18))
    return Estimate(image_mean(image.layer().astype(float)), error)


def assert_at_most(smaller, larger):
    excess = smaller - larger
    assert np.all(excess.mean <= 5 * excess.error + 1e-5 * larger.mean), f"{smaller} is above {larger}"


def assert_equal(a, b):
    assert_at_most(a, b)
    assert_at_most(b, a)


@pytest.mark.parametrize("name", SCENES)
def test_the_integrators_give_one_mean(corpus, name):
    scene = corpus / "s72" / f"{name}.s72"
    bdpt, path, light, whitted = (
        mean_of(scene, seed, integrator)
        for seed, integrator in enumerate(["bdpt", "path", "light", "whitted"])
    )
    direct = mean_of(scene, 4, "path", "--max-depth", 1)
    for each in bdpt, path, light, whitted, direct:
        assert np.all(each.mean > (0 if name in WITH_FIREFLIES else 10 * each.error))
    assert_equal(path, bdpt)
    if name in WITH_MIRRORS:
        assert_at_most(light, bdpt)
        assert_at_most(direct, whitted)
        assert_at_most(whitted, bdpt)
    else:
        assert_equal(light, bdpt)
        assert_equal(whitted, direct)


ALBEDOS = np.multiply.outer([1, 0.5, 0.1], [*np.eye(3), (1, 1, 1)])


def chips(image):
    return image.reshape(3, 10, 4, 10, 3)[:, 3:7, :, 3:7].mean(axis=(1, 3))


@pytest.mark.parametrize("integrator", ["path", "whitted"])
def test_color_check_gives_its_albedos(corpus, integrator):
    image = render(corpus / "s72" / "color-check.s72", "-i", integrator, "-r", "40x30", "--spp", 4).image
    assert chips(image) == pytest.approx(ALBEDOS, rel=0.002)


def test_color_check_through_the_noise_of_light_paths(corpus):
    scene = corpus / "s72" / "color-check.s72"
    over_seeds(scene, "-i", "bdpt", "-r", "40x30", measure=chips, seeds=16).assert_near(ALBEDOS)


def test_origin_check_reads_upright(corpus):
    """The texture's writing runs up its picture, so upright is a quarter turn clockwise."""
    image = render(corpus / "s72" / "origin-check.s72", "-r", "157x157", "--spp", 4).image * np.pi
    rows, columns = (np.flatnonzero(image.max(axis=(axis, 2)) > 0.5) for axis in (1, 0))
    sheet = image[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    picks = [((np.arange(128) + 0.5) * size / 128).astype(int) for size in sheet.shape[:2]]
    sheet = sheet[np.ix_(*picks)]
    upright = np.rot90(read_png(corpus / "s72" / "origin-check.png"), -1)
    assert np.corrcoef(sheet[:64, :, 2].ravel(), upright[:64, :, 2].ravel())[0, 1] > 0.8
    assert np.median(sheet[:64]) == pytest.approx(1, rel=1e-4)
    orange = np.argwhere(np.abs(image - (0.800315, 0.176471, 0)).max(axis=2) < 1e-3).mean(axis=0)
    assert orange[0] > 0.6 * len(image) > 0.4 * len(image) > orange[1]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("axis", range(3))
def test_env_cube_is_red_green_and_blue_along_x_y_and_z(corpus, tmp_path, axis, sign):
    """The cube's face shows the environment along its normal; the negative faces are half as bright."""
    eye = 5 * sign * np.eye(3)[axis]
    scene = s72.Scene()
    text = (corpus / "s72" / "env-cube.s72").read_text().replace('"env-cube.', f'"{corpus}/s72/env-cube.')
    scene.objects += [each for each in json.loads(text)[1:] if each["type"] != "SCENE"]
    scene.roots += ["Environment Cube Node", "Environment Node"]
    scene.camera(eye, (0, 0, 0), np.roll(eye, 1), vfov=0.3)
    image = render(scene.write(tmp_path / "face.s72"), "-r", "16x16", "--spp", 1).image
    expected = np.eye(3)[axis] * (1 if sign > 0 else 0.5)
    assert np.median(image, axis=(0, 1)) == pytest.approx(expected, abs=0.01)


def test_version_1_gives_the_picture_of_version_2(corpus):
    names = "lights-Mix.s72", "wild/v1-official/lights-Mix.s72"
    new, old = (render(corpus / "s72" / name, "-r", "48x27", "--spp", 16).image for name in names)
    assert np.abs(old - new).mean() < 0.001 * new.mean()


def test_sphereflake_fits_in_150_mb(corpus):
    counts = info(corpus / "s72" / "sphereflake.s72")["counts"]
    assert (counts["instances"], counts["instanced_shapes"]) == (117_187, 37_499_840)
    stats = render(corpus / "s72" / "sphereflake.s72", "-r", "16x9", "--spp", 1, "-j", 2).stats
    assert stats["peak_memory_bytes"] < 150e6
