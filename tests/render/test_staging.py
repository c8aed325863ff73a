"""--look-from, --look-at, --up, --fov and --environment, against the geometry of a pinhole."""

import numpy as np
import pytest

from support.command import failure, info, render, render_exr, run
from support.image_writers import write_png
from support.images import srgb_to_linear, write_pfm

VIEW = "v from 0 -9 0 at 0 0 0 up 0 0 1 angle 40 hither 8.5 resolution 8 8\n"
BALL = "f 1 1 1 1 0 0 0 1\ns {} {} {} {}\n"
SMALL = ("-r", "4x4", "-s", 1)


@pytest.fixture
def nff(tmp_path):
    def write(text):
        path = tmp_path / "scene.nff"
        path.write_text(text)
        return path

    return write


def triple(values):
    return ",".join(map(str, values))


def coverage(scene, *flags):
    return render_exr(scene, "--alpha", "--max-depth", 0, *flags)[0].channels["A"]


@pytest.mark.parametrize("view", ["", VIEW], ids=["no camera", "camera"])
@pytest.mark.parametrize("offset", [0, 3e8], ids=["near", "far"])
def test_a_ball_lies_where_a_pinhole_puts_it(nff, view, offset):
    """From +x with z up, +y is to the right. A tangent of 1 is 16 pixels."""
    scene = nff(view + BALL.format(offset, 1, 0.5, 0.2))
    flags = ("--look-from", triple((offset + 4, 0, 0)), "--look-at", triple((offset, 0, 0)), "--fov", 90)
    alpha = coverage(scene, *flags, "-r", "48x32", "-s", 64)
    rows, columns = np.indices(alpha.shape) + 0.5
    centre = np.array([(alpha * columns).sum(), (alpha * rows).sum()]) / alpha.sum()
    assert centre == pytest.approx([24 + 16 / 4, 16 - 16 * 0.5 / 4], abs=0.1)


def test_each_option_changes_only_its_part_of_the_files_camera(nff):
    scene = nff(VIEW + BALL.format(0, 0, 0, 1))
    own = info(scene)["camera"]
    assert info(scene, "--fov", 10)["camera"] == own | {"vertical_degrees": pytest.approx(10)}
    assert info(scene, "--up", "1,0,0")["camera"] == own | {"up": [1, 0, 0]}
    assert info(scene, "--look-from", "5,0,0")["camera"] == own | {
        "position": [5, 0, 0],
        "forward": [-1, 0, 0],
    }
    assert info(scene, "--look-at", "7,-9,0")["camera"] == own | {"forward": [1, 0, 0]}
    from_above = info(scene, "--look-from", "0,0,5")["camera"]
    assert (from_above["forward"], from_above["up"]) == ([0, 0, -1], [0, 1, 0])


@pytest.mark.parametrize("resolution", ["96x48", "48x96"])
def test_a_framed_ball_spans_92_percent(nff, resolution):
    alpha = coverage(nff(BALL.format(5, 6, 7, 2)), "--fov", 60, "-r", resolution, "-s", 16)
    assert np.sqrt(4 * alpha.sum() / np.pi) == pytest.approx(0.92 * 48, rel=0.01)


def test_the_default_camera_backs_away_from_the_point_that_it_looks_at(nff):
    camera = info(nff(BALL.format(0, 0, 0, 1)), "--look-at", "3,0,1")["camera"]
    sight = np.subtract((3, 0, 1), camera["position"])
    assert sight / np.linalg.norm(sight) == pytest.approx(camera["forward"], abs=1e-5)


def test_a_uniform_environment_replaces_the_default_sky_and_the_background(nff):
    """A convex white body vanishes in it."""
    for lights in ("", "b 1 0 0\nl 0 0 0 0 0 0\n"):
        scene = nff(VIEW.replace("8.5", "1") + lights + BALL.format(0, 0, 0, 2))
        image, stats = render(scene, "--environment", "1,2,3", "--environment-strength", 0.5, "-s", 256)
        assert image.mean(axis=(0, 1)) == pytest.approx([0.5, 1, 1.5], rel=0.01)
        assert "default sky" not in stats["stderr"]
    assert not render(scene, "--environment", "1,2,3", "--environment-strength", 0, *SMALL).image.any()


@pytest.mark.parametrize(
    ("direction", "flags", "u", "v"),
    [
        ((1, 0, 0), (), 0.5, 0.5),
        ((0, 1, 0), (), 0.25, 0.5),
        ((0, -1, 1), (), 0.75, 0.75),
        ((0, 1, 0), ("--environment-rotation", 90), 0.5, 0.5),
        ((0, 1, 1), ("--up", "0,1,0"), 0.75, 0.75),
        ((1, 0, 0), ("--up", "0,0.4,1"), 0.5, 0.5),
    ],
)
def test_a_map_lies_as_in_blender(nff, tmp_path, direction, flags, u, v):
    """There u = 1/2 - atan2(y, x) / 2 pi with z up, and a y-up model's (x, y, z) is (x, -z, y)."""
    rows, columns = np.indices((16, 32)) + 0.5
    sky = write_pfm(tmp_path / "sky.pfm", np.dstack([columns / 32, 1 - rows / 16, np.ones((16, 32))]))
    view = ("--look-from", "0,0,0", "--look-at", triple(direction), "--fov", 0.1)
    image, _ = render(nff(BALL.format(-9, 0, 0, 1)), *view, "--environment", sky, *flags, *SMALL)
    assert image.mean(axis=(0, 1)) == pytest.approx([u, v, 1], abs=0.002)


def test_an_environment_of_integers_is_srgb_and_is_not_overwritten(nff, tmp_path):
    sky = write_png(tmp_path / "sky.png", np.full((2, 4, 3), 128))
    scene = nff(VIEW + BALL.format(0, -20, 0, 1))
    assert render(scene, "--environment", sky, *SMALL).image == pytest.approx(
        srgb_to_linear(np.full((4, 4, 3), 128 / 255))
    )
    assert "sky.png" in run("render", scene, "--environment", sky, "-o", sky, status=None).stderr
    assert write_png(tmp_path / "same.png", np.full((2, 4, 3), 128)).read_bytes() == sky.read_bytes()


@pytest.mark.parametrize(("flag", "part"), [(("--fov", 20), "camera"), (("--environment", "1,1,1"), "light")])
def test_a_checkpoint_does_not_resume_with_other_staging(nff, tmp_path, flag, part):
    command = ("render", nff(VIEW + "l 0 0 9\n" + BALL.format(0, 0, 0, 1)), "-o", tmp_path / "a.png", *SMALL)
    run(*command, "--checkpoint", tmp_path / "a.ckpt")
    assert part in failure(*command, "--checkpoint", tmp_path / "a.ckpt", "--resume", *flag)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--look-from 1,2", "three finite numbers"),
        ("--look-at 1,2,nan", "three finite numbers"),
        ("--look-from 1e20,0,0", "within 1e+15"),
        ("--look-from 1,2,3 --look-at 1,2,3", "the point that it looks from"),
        ("--look-from 0,0,3 --look-at 0,0,0 --up 0,0,1", "along the line of sight"),
        ("--up 0,0,0", "not 0"),
        ("--fov 180", "below 180"),
        ("--environment 1,1", "three numbers"),
        ("--environment 1,-1,1", "at least 0"),
        ("--environment 1,1,1 --environment-strength -1", "at least 0"),
        ("--environment-rotation 9", "needs --environment"),
    ],
)
def test_wrong_usage(flags, words):
    assert words in failure("render", "unread.nff", *flags.split(), status=2)
