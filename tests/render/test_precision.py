"""Scenes in which rounding could decide what a ray meets, against closed forms."""

import numpy as np
import pytest

from support.command import render
from support.mufflon import (
    Mesh,
    Scene,
    blend,
    box,
    emissive,
    lambert,
    quad,
    rectangle,
    rotate,
    scale,
    translate,
)
from support.sanitizers import only_statistics
from support.statistics import over_seeds

UPRIGHT, TILTED = np.eye(4), rotate((1, 0.3, 0.6), 37)
FACING_DOWN = translate(0, 1, 0) @ scale(1, -1, 1)
UNDER_SQUARE = 0.5 * 4 / np.pi * np.arctan(0.5**0.5) * 0.5**0.5  # Of side 2, at height 1.
either_way = pytest.mark.parametrize("to_world", [UPRIGHT, TILTED], ids=["upright", "tilted"])


def point_of(to_world, *point):
    return (to_world @ [*point, 1])[:3]


def looking_at_the_origin(to_world, fov=0.1):
    """From above the plane y = 0 of the space that `to_world` places."""
    scene = Scene(resolution=(4, 4))
    scene.camera(point_of(to_world, 0, 0.5, 0), point_of(to_world, 0, 0, 0), up=to_world[:3, 2], fov=fov)
    scene.material("floor", lambert(0.5))
    scene.material("lamp", emissive(1))
    return scene


def add_slanting_sun(scene, to_world):
    """It makes the floor 0.5."""
    direction = to_world[:3, :3] @ (0, -1, 1)
    scene.light("sun", {"type": "directional", "direction": [direction], "radiance": [[np.pi * 2**0.5] * 3]})


def assert_shows(scene, folder, expected, *flags, spp=256):
    found = over_seeds(scene.write(folder / "scene.json"), "--spp", spp, *flags)
    assert np.all(found.error < 0.01 * expected), found
    found.assert_near(expected, rounding=1e-4)


@pytest.mark.parametrize("integrator", ["path", "bdpt"])
def test_a_small_lamp_lights_a_vast_floor(tmp_path, integrator):
    scene = looking_at_the_origin(UPRIGHT)
    scene.add(rectangle("floor", 2e7, 2e7), translate(1e6, 0, 2.3e6))
    scene.add(rectangle("lamp"), FACING_DOWN)
    assert_shows(scene, tmp_path, UNDER_SQUARE, "-i", integrator)


@pytest.mark.parametrize("width", [3e-3, 1e-4])
def test_slivers_cast_no_shadow_on_themselves(tmp_path, width):
    count = int(0.1 / width)
    positions = [(x, 0, z) for x in np.linspace(-0.5, 0.5, count + 1) * count * width for z in (-1, 1)]
    scene = looking_at_the_origin(TILTED, fov=9)
    scene.add(Mesh("floor", positions, 2 * np.arange(count)[:, None] + [0, 1, 3, 0, 3, 2]), TILTED)
    add_slanting_sun(scene, TILTED)
    image = render(scene.write(tmp_path / "scene.json")).image
    rounding_of_a_corner = 2.0**-23  # Over the width: how far it tilts a face, or opens a crack.
    assert image.mean() == pytest.approx(0.5, rel=4 * rounding_of_a_corner / width)


@pytest.mark.parametrize("size", [1e-12, 1e11])
def test_a_twisted_quad_is_met_at_any_scale(tmp_path, size):
    to_world = TILTED @ scale(size)
    scene = looking_at_the_origin(to_world)
    scene.add(quad("floor", [(-2, -0.01, 2), (2, 0.01, 2), (2, -0.01, -2), (-2, 0.01, -2)]), to_world)
    add_slanting_sun(scene, TILTED)
    assert_shows(scene, tmp_path, 0.5, spp=4)


def test_a_lamp_seen_from_afar_and_almost_edge_on_does_not_hide_itself(tmp_path):
    """It lies at the origin, where its own coordinates are far finer than a ray to it."""
    side, cosine = 0.002, 0.01
    to_world = TILTED @ translate(0, -1, 0)
    scene = looking_at_the_origin(to_world, fov=0.001)
    scene.add(rectangle("floor"), to_world @ translate(0.3, 0, 0))
    scene.add(rectangle("lamp", side, side), TILTED @ rotate((1, 0, 0), 180 - np.degrees(np.arccos(cosine))))
    assert_shows(scene, tmp_path, 0.5 / np.pi * side**2 * cosine)


@either_way
@pytest.mark.parametrize("integrator", ["path", "bdpt"])
@pytest.mark.parametrize("behind", [lambert(0), emissive(3)], ids=["ceiling", "another lamp"])
def test_a_lamp_wins_over_a_face_in_its_plane(tmp_path, behind, integrator, to_world):
    scene = looking_at_the_origin(to_world)
    scene.add(rectangle("floor"), to_world)
    scene.add(rectangle("lamp"), to_world @ FACING_DOWN)
    scene.add(rectangle(scene.material("behind", behind), 7, 5), to_world @ translate(0.3, 1, 0))
    assert_shows(scene, tmp_path, UNDER_SQUARE, "-i", integrator)
    scene.camera(point_of(to_world, 0.1, 0.1, 0.3), point_of(to_world, 0, 1, 0), up=to_world[:3, 2], fov=40)
    assert render(scene.write(tmp_path / "lamp.json"), "-i", integrator).image == pytest.approx(1)


@pytest.mark.parametrize("integrator", ["path", "bdpt", "light"])
@pytest.mark.parametrize("x", [0.1, 0.37])
def test_a_point_light_shines_out_of_the_ceiling_that_it_lies_in(tmp_path, x, integrator):
    to_world = TILTED @ translate(x, 0, 0.2)
    scene = looking_at_the_origin(to_world, fov=90)
    scene.add(rectangle("floor"), to_world)
    scene.add(rectangle(scene.material("ceiling", lambert(0))), TILTED @ FACING_DOWN)
    scene.light("lamp", {"type": "point", "position": [point_of(to_world, 0, 1, 0)], "intensity": [[1] * 3]})
    solid_angle_of_the_view = 4 * np.arcsin(0.2)
    assert_shows(scene, tmp_path, 0.5 / np.pi * solid_angle_of_the_view, "-i", integrator, spp=1024)


def glowing_room(albedo, eye):
    """Its radiance is 1 everywhere."""
    scene = Scene(resolution=(4, 4))
    scene.camera(eye, (0, 0, 0), fov=70)
    wall = scene.material("wall", blend(lambert(albedo), emissive(1 - albedo)))
    scene.add(box(wall, (-1, -1, -1), (1, 1, 1), inward=True))
    return scene


@pytest.mark.parametrize("integrator", ["bdpt", "light"])
def test_light_paths_reach_a_camera_that_lies_in_a_wall(tmp_path, integrator):
    assert_shows(glowing_room(0.5, (0.1, 0.2, 1)), tmp_path, 1, "-i", integrator, spp=512)


@either_way
def test_copies_of_a_lamp_in_one_place_shine_as_one(tmp_path, to_world):
    scene = looking_at_the_origin(to_world)
    scene.add(rectangle("floor"), to_world)
    for _ in range(3):
        scene.add(rectangle("lamp"), to_world @ FACING_DOWN)
    assert_shows(scene, tmp_path, UNDER_SQUARE)


@only_statistics
def test_a_room_that_loses_almost_nothing_converges(tmp_path):
    """A third of the light has bounced more than 200 times."""
    assert_shows(glowing_room(0.995, (0.1, 0.2, 0.8)), tmp_path, 1, "-i", "light", spp=1024)


@pytest.mark.parametrize("integrator", ["path", "bdpt", "light"])
def test_paths_end_in_a_room_that_loses_nothing(tmp_path, integrator):
    scene = glowing_room(1.0, (0.1, 0.2, 0.8))
    scene.light("lamp", {"type": "point", "position": [[0, 0, 0]], "intensity": [[1] * 3]})
    rays = render(scene.write(tmp_path / "scene.json"), "-i", integrator, "--spp", 16).stats["rays"]
    assert 64 < rays["reflection"] / rays["camera"] < 1000


@pytest.mark.parametrize("radiance", [1e-25, 1e25])
def test_the_light_tracer_keeps_any_brightness_in_a_narrow_view(tmp_path, radiance):
    """None of its first few paths lands in view, so they cannot tell the film its units."""
    scene = looking_at_the_origin(UPRIGHT, fov=10)
    scene.add(rectangle("floor"))
    scene.add(rectangle(scene.material("lamp", emissive(radiance))), FACING_DOWN)
    path = scene.write(tmp_path / "scene.json")
    found = over_seeds(path, "-i", "light", "--spp", 4096, measure=lambda image: image.mean() / radiance)
    assert found.error < 0.1 * UNDER_SQUARE
    found.assert_near(UNDER_SQUARE)


@pytest.mark.parametrize("camera", [{"fov": 0.004}, {"type": "ortho", "width": 0.7, "height": 0.7}])
def test_a_distant_camera_sees_no_cracks(tmp_path, camera):
    """The sheet's edges lie in the faces of its boxes. The floor keeps the camera near the scene."""
    scene = Scene(resolution=(16, 16))
    scene.camera((3000, 9000, 3000), (0, 0, 0), **camera)
    scene.material("floor", emissive(1))
    scene.material("sheet", lambert(0))
    scene.add(rectangle("floor", 2e4, 2e4), translate(0, -1, 0))
    x, z = np.mgrid[-1:1:41j, -1:1:41j].reshape(2, -1)
    cells = np.arange(41 * 41).reshape(41, 41)[:-1, :-1, None] + [0, 1, 42, 41]
    scene.add(Mesh("sheet", np.column_stack([x, 0 * x, z]), quads=cells))
    assert not render(scene.write(tmp_path / "scene.json"), "--spp", 256).image.any()
