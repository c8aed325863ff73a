"""Light transport against closed forms, with every integrator that can sample the scene."""

import numpy as np
import pytest

from support.command import render
from support.images import write_pfm
from support.mufflon import Mesh, Scene, emissive, lambert, rectangle, rotate, scale, sphere, translate
from support.sanitizers import only_statistics
from support.statistics import over_seeds

every_integrator = pytest.mark.parametrize("integrator", ["path", "bdpt", "light"])
FOOTPRINT = 0.5  # The side of the square of floor that the camera sees.


def floor_seen_from_above(side=20.0, height=0.5):
    scene = Scene(resolution=(4, 4))
    scene.camera(
        (0, height, 0), (0, 0, 0), up=(0, 0, -1), fov=2 * np.degrees(np.arctan(FOOTPRINT / 2 / height))
    )
    scene.material("floor", lambert(0.5))
    scene.add(rectangle("floor", side, side))
    return scene


def sun(direction):
    return {"type": "directional", "direction": [direction], "radiance": [[np.pi] * 3]}


def form_factor(x, z):
    """From the floor to the 2 x 2 square 1 above it: four rectangles with a corner overhead."""

    def half(a, b):
        return a / np.hypot(1, a) * np.arctan(b / np.hypot(1, a))

    return sum(half(a, b) + half(b, a) for a in (1 - x, 1 + x) for b in (1 - z, 1 + z)) / (2 * np.pi)


def under_the_square():
    steps = ((np.arange(200) + 0.5) / 200 - 0.5) * FOOTPRINT
    return 0.5 * form_factor(*np.meshgrid(steps, steps)).mean()


def test_the_form_factor_is_the_published_one():
    assert 0.5 * form_factor(0, 0) == pytest.approx(0.27706, abs=5e-6)


SQUARE = [(-1, 0, -1), (1, 0, -1), (1, 0, 1), (-1, 0, 1)]  # Faces down.
UNEQUAL = {"positions": [*SQUARE, (0.9, 0, -0.7)], "triangles": [(0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)]}
EMITTERS = {
    "quad": {"positions": SQUARE, "quads": [0, 1, 2, 3]},
    "unequal triangles": UNEQUAL,
    "with normals": UNEQUAL | {"normals": [(0, -1, 0)] * 5},
    "sliver and zero area": {
        "positions": [*SQUARE, (0.3, 0, -1 + 1e-7)],
        "triangles": [*UNEQUAL["triangles"], (0, 0, 2), (1, 1, 1)],
    },
}


def square_emitter_scene(emitter="unequal triangles", to_world=None):
    scene = floor_seen_from_above()
    scene.material("lamp", emissive(1.0))
    placement = translate(0, 1, 0) @ (np.eye(4) if to_world is None else to_world)
    scene.add(Mesh("lamp", **EMITTERS[emitter]), placement)
    return scene


@every_integrator
@pytest.mark.parametrize("emitter", ["quad", "unequal triangles", "sliver and zero area"])
@only_statistics
def test_an_emitter_gives_its_form_factor_however_it_is_cut(tmp_path, emitter, integrator):
    path = square_emitter_scene(emitter).write(tmp_path / "scene.json")
    over_seeds(path, "-i", integrator, "--spp", 1024).assert_near(under_the_square())


@every_integrator
@pytest.mark.parametrize("emitter", ["quad", "with normals"])
def test_a_mirrored_emitter_keeps_its_front(tmp_path, emitter, integrator):
    scene = square_emitter_scene(emitter, scale(-1, 1, 1))
    over_seeds(scene.write(tmp_path / "below.json"), "-i", integrator, "--spp", 1024).assert_near(
        under_the_square()
    )
    scene.camera((0, 2, 0), (0, 0, 0), up=(0, 0, -1), fov=30)
    assert not render(scene.write(tmp_path / "above.json"), "-i", integrator).image.any()


def inside_a_sphere(tmp_path):
    scene = Scene(resolution=(8, 8))
    scene.camera((0.2, 0.1, 0.3), (0, 0.3, -1), fov=100)
    scene.material("wall", lambert(0.5))
    scene.add(sphere("wall"))
    scene.light("lamp", {"type": "point", "position": [[0, 0, 0]], "intensity": [[np.pi] * 3]})
    return scene.write(tmp_path / "scene.json")


@every_integrator
@pytest.mark.parametrize("pixel_filter", ["box", "gaussian", "blackman-harris"])
@pytest.mark.parametrize("crop", ["0,0,8,8", "4,0,4,4"])
@only_statistics
def test_a_crop_loses_no_light(tmp_path, crop, pixel_filter, integrator):
    """Edge pixels are measured apart, since a splat from outside the crop may count for them."""

    def whole_and_edges(image):
        return [image.mean(), image[0].mean(), image[:, 0].mean()]

    flags = ["-i", integrator, "--crop", crop, "--filter", pixel_filter, "--spp", 256]
    over_seeds(inside_a_sphere(tmp_path), *flags, measure=whole_and_edges).assert_near(1.0)


@every_integrator
@pytest.mark.parametrize("depth", [0, 1, 2, 3])
@only_statistics
def test_the_depth_limit_counts_scattering_events(tmp_path, depth, integrator):
    estimate = over_seeds(inside_a_sphere(tmp_path), "-i", integrator, "--max-depth", depth, "--spp", 128)
    estimate.assert_near(1 - 0.5**depth)


@every_integrator
@pytest.mark.parametrize(
    ("size", "offset", "camera_distance"), [(1, 0, 3), (1, 1e5, 3), (1e3, 0, 3), (1e-3, 0, 3), (1, 0, 1e4)]
)
def test_a_floor_casts_no_shadow_on_itself_at_any_scale(tmp_path, size, offset, camera_distance, integrator):
    """A floor 10^5 from the origin is rounded by 2^-8, so it is made wide enough to keep its tilt."""
    size *= 100 if offset else 1
    tilt = rotate((1, 0.3, 0.6), 37)
    normal, centre = tilt[:3, 1], np.array([1.0, -0.7, 0.4]) * offset
    scene = Scene(resolution=(8, 8))
    fov = np.degrees(1.2 / camera_distance)
    scene.camera(
        centre + size * camera_distance * (normal + 0.3 * tilt[:3, 0]), centre, up=tilt[:3, 2], fov=fov
    )
    scene.material("floor", lambert(0.5))
    scene.add(rectangle("floor"), translate(*centre) @ tilt @ scale(size))
    scene.light("sun", sun(-normal))
    over_seeds(scene.write(tmp_path / "scene.json"), "-i", integrator, "--spp", 64).assert_near(0.5)


@every_integrator
def test_light_passes_through_a_cut_out(tmp_path, integrator):
    write_pfm(tmp_path / "hole.pfm", np.repeat([[[0.0] * 3, [1.0] * 3]], 16, axis=1))
    scene = floor_seen_from_above(side=1.0)
    scene.material("sheet", lambert(0.0, alpha="hole.pfm"))
    scene.add(rectangle("sheet"), translate(0, 1, 0))
    scene.light("sun", sun((0, -1, 0)))

    def halves(image):
        return [image[:, :2].mean(), image[:, 2:].mean()]

    path = scene.write(tmp_path / "scene.json")
    over_seeds(path, "-i", integrator, "--spp", 512, measure=halves).assert_near([0.5, 0.0])


@pytest.mark.parametrize("integrator", ["path", "bdpt"])
def test_the_image_is_the_same_on_any_number_of_threads(tmp_path, integrator):
    path = square_emitter_scene().write(tmp_path / "scene.json")
    flags = ["-i", integrator, "--resolution", "37x23", "--spp", 50, "--seed", 5]
    images = {render(path, *flags, "--threads", threads).image.tobytes() for threads in (1, 2, 7)}
    assert len(images) == 1


@every_integrator
def test_four_times_the_samples_at_least_halve_the_error(tmp_path, integrator):
    """Two seeds differ by noise alone. 1,024 pixels give each deviation within 5 x 2.2 %."""
    path = square_emitter_scene().write(tmp_path / "scene.json")

    def noise(spp):
        flags = ["-i", integrator, "--resolution", "32x32", "--spp", spp, "--threads", 7]
        return np.std(render(path, *flags, "--seed", 1).image - render(path, *flags, "--seed", 2).image)

    assert 0 < noise(256) < 0.5 * (1 + 5 * np.sqrt(2) * 0.022) * noise(64)


@every_integrator
@pytest.mark.parametrize("lanes", [8, 16])
def test_every_lane_width_draws_the_same_samples(tmp_path, integrator, lanes):
    """Widths round differently, which turns a rare sample. Another seed shows what other samples would do."""
    flags = [inside_a_sphere(tmp_path), "-i", integrator, "--spp", 16]
    wide, stats = render(*flags, "--lanes", lanes)
    if stats["lanes"] != lanes:
        pytest.skip(f"this CPU or this build has no {lanes} lanes")

    def pixels_that_differ(seed):
        narrow, stats = render(*flags, "--lanes", 4, "--seed", seed)
        assert stats["lanes"] == 4
        return np.count_nonzero(np.abs(narrow - wide).max(axis=2) > 1e-5)

    assert pixels_that_differ(0) <= 3  # Of 64.
    assert pixels_that_differ(1) > 48
