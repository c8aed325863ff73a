"""Whole renders under each kind of light, against closed forms. The floor is Lambertian, with albedo 0.5."""

import numpy as np
import pytest

from support.command import render
from support.images import write_pfm
from support.mufflon import Mesh, Scene, emissive, lambert, rectangle, sphere
from support.statistics import over_seeds

INTEGRATORS = ["path", "bdpt"]
SQUARE = [(-1, 1, -1), (1, 1, -1), (1, 1, 1), (-1, 1, 1)]  # Faces the floor.
UNDER_SQUARE = 0.5 * 4 / np.pi * np.arctan(0.5**0.5) * 0.5**0.5


def floor_scene():
    """The camera sees only the origin."""
    scene = Scene(resolution=(8, 8))
    scene.camera((0, 0.5, 0), target=(0, 0, 0), up=(0, 0, -1), fov=0.2)
    scene.add(rectangle(scene.material("floor", lambert(0.5)), 4, 4))
    return scene


def assert_floor_shows(scene, folder, integrator, expected):
    estimate = over_seeds(scene.write(folder / "scene.json"), "-i", integrator, "--spp", 256)
    assert np.all(estimate.error < 0.005 * expected)
    estimate.assert_near(expected, rounding=1e-4)


def cap_light(folder):
    """A latitude-longitude map of which only the top tenth shines."""
    write_pfm(folder / "cap.pfm", np.repeat(np.arange(10)[:, None] == 0, 10, axis=1))
    return {"type": "envmap", "map": "cap.pfm"}


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_the_top_row_of_an_environment_map_is_a_cap(tmp_path, integrator):
    scene = floor_scene()
    scene.light("cap", cap_light(tmp_path))
    assert_floor_shows(scene, tmp_path, integrator, 0.5 * np.sin(np.radians(18)) ** 2)


@pytest.mark.parametrize("pixel_filter", ["box", "gaussian", "blackman-harris"])
@pytest.mark.parametrize(("y", "expected"), [(-1, 0), (1, 1)])
def test_nothing_leaks_from_pole_to_pole(tmp_path, pixel_filter, y, expected):
    scene = Scene(resolution=(9, 9))
    scene.camera((0, 0, 0), target=(0, y, 0), up=(0, 0, -1), fov=10)
    scene.add(sphere(scene.material("aside", lambert()), (5, 0, 0)))
    scene.light("cap", cap_light(tmp_path))
    image = render(scene.write(tmp_path / "scene.json"), "--filter", pixel_filter).image
    np.testing.assert_allclose(image, expected, rtol=1e-5, atol=0)


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_empty_and_sliver_triangles_change_nothing(tmp_path, integrator):
    scene = floor_scene()
    points = [*SQUARE, (0, 1, -1), (0, 1, -0.9999999)]
    triangles = [(0, 1, 2), (0, 0, 0), (0, 2, 3), (0, 4, 1), (0, 1, 5)]
    scene.add(Mesh(scene.material("lamp", emissive(1)), points, triangles))
    assert_floor_shows(scene, tmp_path, integrator, UNDER_SQUARE)


@pytest.mark.parametrize("integrator", INTEGRATORS)
@pytest.mark.parametrize("faces", [{"quads": (0, 1, 2, 3)}, {"triangles": [(0, 1, 2), (0, 2, 3)]}], ids=str)
def test_a_textured_lamp_shines_from_its_bright_part(tmp_path, integrator, faces):
    """Only a square with a corner overhead shines. The blur at its edges gains as much as it loses."""
    texels = np.zeros((64, 64))
    texels[8:32, 8:32] = 1
    write_pfm(tmp_path / "lamp.pfm", texels)
    scene = floor_scene()
    uvs = [(0, 0), (1, 0), (1, 1), (0, 1)]
    scene.add(Mesh(scene.material("lamp", emissive("lamp.pfm")), SQUARE, uvs=uvs, **faces))
    sine = 0.75 / np.hypot(0.75, 1)
    estimate = over_seeds(scene.write(tmp_path / "scene.json"), "-i", integrator, "--spp", 256)
    estimate.assert_near(0.5 / np.pi * sine * np.arctan(sine), rounding=1e-3)


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_an_emitting_sphere(tmp_path, integrator):
    scene = floor_scene()
    scene.add(sphere(scene.material("lamp", emissive(1)), (1.5, 2, 0), 0.5))
    assert_floor_shows(scene, tmp_path, integrator, 0.5 * (0.5 / 2.5) ** 2 * 0.8)


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_a_goniometric_light_is_mapped_by_the_direction_of_travel(tmp_path, integrator):
    """Light reaches the origin going down, and towards -X and +Z: the second texel of the bottom row."""
    write_pfm(tmp_path / "profile.pfm", [[1, 2, 3, 4], [5, 6, 7, 8]])
    scene = floor_scene()
    scene.light("lamp", {"type": "goniometric", "position": [[1, 2, -2]], "map": "profile.pfm"})
    assert_floor_shows(scene, tmp_path, integrator, 0.5 / np.pi * 6 * (2 / 3) / 9)


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_many_lights_add_up(tmp_path, integrator):
    """A thousand point lights, and an emitting square cut into a thousand triangles."""
    random = np.random.default_rng(1)
    positions, intensities = (
        random.uniform((-3, 0.2, -3), (3, 0.9, 3), (1000, 3)),
        random.uniform(0, 0.01, 1000),
    )
    scene = floor_scene()
    for index, (position, intensity) in enumerate(zip(positions, intensities, strict=True)):
        scene.light(f"lamp{index}", {"type": "point", "position": [position], "intensity": [[intensity] * 3]})
    rim = np.concatenate([np.linspace(SQUARE[side - 1], SQUARE[side], 250, False) for side in range(4)])
    fan = [(1000, index, (index + 1) % 1000) for index in range(1000)]
    scene.add(Mesh(scene.material("lamp", emissive(1)), [*rim, (0.3, 1, 0.2)], fan))
    irradiance = np.sum(intensities * positions[:, 1] / np.linalg.norm(positions, axis=1) ** 3)
    assert_floor_shows(scene, tmp_path, integrator, UNDER_SQUARE + 0.5 / np.pi * irradiance)
