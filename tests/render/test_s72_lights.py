"""Scene'72's lights over a Lambertian floor of albedo 0.5, against closed forms."""

import numpy as np
import pytest

from support import s72
from support.command import render
from support.statistics import over_seeds

POWER, HEIGHT = 100.0, 2.0
BOTH = pytest.mark.parametrize("integrator", ["path", "bdpt"])


def floor_scene(at=0.0, material=None):
    """The camera looks straight down at a speck of the floor, at x = `at`, from below any light."""
    scene = s72.Scene()
    scene.camera((at, 0, 0.5), (at, 0, 0), (0, 1, 0), vfov=1e-3)
    scene.place(mesh=scene.mesh(s72.rectangle(12, 12), scene.material(material or s72.lambertian(0.5))))
    return scene


def add_black_roof(scene, z=1.0):
    roof = scene.mesh(s72.rectangle(12, 12), scene.material(s72.lambertian(0)))
    scene.place(mesh=roof, translation=(0, 0, z))


def check(scene, tmp_path, integrator, expected, *flags):
    path = scene.write(tmp_path / "lit.s72")
    estimate = over_seeds(path, "-i", integrator, "-r", "4x4", "--spp", 64, "-j", 1, *flags, seeds=6)
    estimate.assert_near(expected, sigmas=6, rounding=1e-4)
    assert np.all(estimate.error <= 0.01 * np.asarray(expected)), "too noisy to prove anything"


def under_sphere(x):
    """A sphere that is wholly above the horizon lights like a point of intensity power / 4 pi."""
    return 0.5 / np.pi * POWER / (4 * np.pi) * HEIGHT / np.hypot(x, HEIGHT) ** 3


@BOTH
@pytest.mark.parametrize("angle", [0, 0.01, 1.0])
def test_sun_above_the_horizon(tmp_path, integrator, angle):
    scene = floor_scene()
    scene.light(s72.sun(3, angle, tint=[1, 0.5, 2]), direction=(np.sin(0.7), 0, -np.cos(0.7)))
    check(scene, tmp_path, integrator, 0.5 / np.pi * 3 * np.cos(0.7) * np.array([1, 0.5, 2]))


@BOTH
def test_sun_of_angle_pi_is_a_half_sky(tmp_path, integrator):
    scene = floor_scene()
    scene.light(s72.sun(3, 3.14159), direction=(np.sin(1), 0, -np.cos(1)))
    check(scene, tmp_path, integrator, 0.5 / np.pi * 3 * (1 + np.cos(1)) / 2)


@BOTH
@pytest.mark.parametrize("radius", [0, 0.8])
@pytest.mark.parametrize("limit", [None, 3.0, 2.2])
def test_sphere(tmp_path, integrator, radius, limit):
    scene = floor_scene(at=1)
    scene.light(s72.sphere_light(POWER, radius, limit), translation=(0, 0, HEIGHT))
    fade = max(0, 1 - (np.hypot(1, HEIGHT) / limit) ** 4) if limit else 1
    check(scene, tmp_path, integrator, under_sphere(1) * fade)


@BOTH
@pytest.mark.parametrize("radius", [0, 0.5])
@pytest.mark.parametrize(("angle", "share"), [(0.25, 1), (0.375, 0.75), (0.61, 0)])
def test_spot_blends_linearly_in_the_angle(tmp_path, integrator, radius, angle, share):
    x = HEIGHT * np.tan(angle)
    scene = floor_scene(at=x)
    scene.light(s72.spot(POWER, radius, fov=1.2, blend=0.5, limit=4), translation=(0, 0, HEIGHT))
    check(scene, tmp_path, integrator, share * under_sphere(x) * (1 - (np.hypot(x, HEIGHT) / 4) ** 4))


@BOTH
@pytest.mark.parametrize(
    ("light", "expected"),
    [
        (s72.sun(np.pi, 0), 0.5),
        (s72.sun(np.pi, 1), 0.5),
        (s72.sphere_light(POWER, 0.5), under_sphere(0)),
        (s72.spot(POWER, 0), under_sphere(0)),
    ],
)
def test_unshadowed_light_passes_a_roof(tmp_path, integrator, light, expected):
    scene = floor_scene()
    add_black_roof(scene)
    scene.light(light | {"shadow": 0}, translation=(0, 0, HEIGHT))
    check(scene, tmp_path, integrator, expected)


@pytest.mark.parametrize(
    ("flags", "lit"), [((), [1, 0, 0]), (("--shadows", "spec"), [1, 1, 0]), (("--shadows", "all"), [0, 0, 0])]
)
def test_shadow_rules(tmp_path, flags, lit):
    scene = floor_scene()
    add_black_roof(scene)
    for tint, keys in zip(np.eye(3), [{"shadow": 0}, {}, {"shadow": 256}]):
        scene.light(s72.sun(tint=tint, **keys))
    scene.write(tmp_path / "roof.s72")
    image = render(tmp_path / "roof.s72", "-r", "4x4", "--spp", 1024, *flags).image
    assert image.mean(axis=(0, 1)) == pytest.approx(0.5 * np.array(lit), rel=0.01)


@BOTH
def test_sphere_shows_in_a_mirror_at_its_scaled_size(tmp_path, integrator):
    scene = floor_scene(material={"mirror": {}})
    scene.light(s72.sphere_light(POWER, 0.1), translation=(0, 0, HEIGHT), scale=(3, 3, 3))
    check(scene, tmp_path, integrator, POWER / (4 * np.pi**2 * 0.3**2))


@BOTH
def test_sphere_neither_shows_to_the_camera_nor_blocks(tmp_path, integrator):
    scene = floor_scene()
    scene.light(s72.sphere_light(1, 0.1), translation=(0, 0, 0.25))
    scene.light(s72.sun())
    check(scene, tmp_path, integrator, 0.5 + 0.5 / np.pi / (4 * np.pi * 0.25**2))


def test_very_many_suns_add_up(tmp_path):
    """They are alike, so every sample is right, unless the sums of their weights lose digits."""
    scene = floor_scene()
    node = scene.node(light=scene.add("LIGHT", **s72.sun(np.pi / 2**16)))
    for _ in range(16):
        node = scene.node(children=[node, node])
    scene.roots.append(node)
    image = render(scene.write(tmp_path / "suns.s72"), "-r", "2x2", "--spp", 2, "-j", 1).image
    assert image == pytest.approx(0.5, rel=1e-4)
