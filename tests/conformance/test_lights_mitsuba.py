"""The environment map and the sky, against Mitsuba 3."""

import numpy as np
import pytest

from support.command import render
from support.images import block_means, write_pfm
from support.mff import unit
from support.mitsuba_oracle import Oracle, assert_agree, transform
from support.mufflon import Scene, lambert, rectangle, rotate, sphere, torrance
from support.statistics import over_seeds

# Mitsuba divides the sky model by the integral of the CIE's y-bar; Mufflon multiplies it by pi^2 / 683.
SKY_UNIT = 106.7502594 * np.pi**2 / 683
Z_UP_TO_Y_UP = rotate((1, 0, 0), -90)

# Turbidity, ground albedo, and the sun's elevation in degrees.
SKIES = [(1, 0, 90), (2.5, 0.3, 35), (6.3, 1, 12), (10, 0.6, 3)]


def still_life():
    """The floor fills the picture. It hides the lower half of the sky, which Mitsuba leaves black."""
    scene = Scene(resolution=(24, 24))
    scene.camera((0.5, 4, 3), target=(0, 0.3, 0), fov=35)
    scene.add(rectangle(scene.material("floor", lambert(0.5)), 1000, 1000))
    scene.add(sphere(scene.material("matte", lambert((0.8, 0.5, 0.3))), (-0.6, 0.5, 0), 0.5))
    metal = torrance(0.9, 0.4, shadowingModel="smith")
    scene.add(sphere(scene.material("metal", metal), (0.6, 0.4, 0.3), 0.4))
    return scene


def view(target, fov):
    scene = Scene(resolution=(24, 24))
    scene.camera((0, 0, 0), target, up=(0.1, 1, 0.01), fov=fov)
    scene.add(sphere(scene.material("unseen", lambert()), -5 * unit(target)))
    return scene


def ninths(image):
    return block_means(image, 8)


def assert_renders_agree(scene, light, folder, spp, *flags):
    ours = over_seeds(scene.write(folder / "scene.json"), "--spp", spp, *flags, measure=ninths)
    assert_agree(ours, Oracle(scene, light=light).over_seeds(spp, measure=ninths))


def write_environment(path, rows):
    """Smooth, so that it matters little that Mitsuba interpolates. `rows` are angles from the zenith."""
    down, around = np.meshgrid(rows, (np.arange(512) + 0.5) / 256 * np.pi)
    directions = np.stack([np.sin(down) * np.cos(around), np.cos(down), np.sin(down) * np.sin(around)]).T
    texels = 0.4 + 0.3 * directions
    for centre, color in [((1, 1.2, 0.4), (30, 20, 8)), ((-0.5, 0.4, -1), (2, 6, 15))]:
        texels += np.exp(40 * (directions @ unit(centre) - 1))[..., None] * color
    return str(write_pfm(path, texels))


def add_environment(scene, folder):
    """Returns Mitsuba's light, whose first and last rows lie on the poles."""
    write_environment(folder / "ours.pfm", (np.arange(256) + 0.5) / 256 * np.pi)
    scene.light("map", {"type": "envmap", "map": "ours.pfm", "scale": 0.5})
    theirs = write_environment(folder / "theirs.pfm", np.linspace(0, np.pi, 256))
    return {"type": "envmap", "filename": theirs, "scale": 0.5, "to_world": transform(rotate((0, 1, 0), -90))}


@pytest.mark.parametrize("target", [(1, 1, 0.5), (-1, 0, -1), (0, -1, 0.3)], ids=str)
def test_the_camera_sees_the_same_environment_map(tmp_path, target):
    scene = view(target, fov=90)
    assert_renders_agree(scene, add_environment(scene, tmp_path), tmp_path, 16)


@pytest.mark.parametrize("integrator", ["path", "bdpt"])
def test_an_environment_map_gives_the_same_light(tmp_path, integrator):
    scene = still_life()
    assert_renders_agree(scene, add_environment(scene, tmp_path), tmp_path, 256, "-i", integrator)


def add_sky(scene, turbidity, albedo, elevation):
    """Returns Mitsuba's light."""
    rise = np.radians(elevation)
    to_sun = [0.6 * np.cos(rise), np.sin(rise), 0.8 * np.cos(rise)]
    scene.light("sky", {"type": "sky", "turbidity": turbidity, "albedo": albedo, "sunDir": to_sun})
    return {
        "type": "sunsky",
        "turbidity": float(turbidity),
        "albedo": float(albedo),
        "sun_direction": np.array(to_sun).tolist(),
        "sky_scale": SKY_UNIT,
        "sun_scale": SKY_UNIT,
        "complex_sun": True,  # The published model. The default is a coarse table, far off for a low sun.
        "to_world": transform(Z_UP_TO_Y_UP),
    }


@pytest.mark.parametrize("sky", SKIES, ids=str)
@pytest.mark.parametrize("target", [(0.6, 0.8, 0.8), (-1, 0.8, 0), (0, 1, -0.2)], ids=str)
def test_the_sky_has_the_same_shape_and_colour(tmp_path, sky, target):
    """Pixel by pixel. The sun is a point here, which no camera ray meets."""
    scene = view(target, fov=60)
    light = add_sky(scene, *sky) | {"sun_scale": 0.0}
    scene.lights["sky"]["solarRadius"] = 0
    ours = render(scene.write(tmp_path / "scene.json"), "--spp", 64).image
    np.testing.assert_allclose(ours, Oracle(scene, light=light).render(spp=64), rtol=0.01)


@pytest.mark.parametrize("sky", SKIES, ids=str)
def test_the_sky_and_its_sun_give_the_same_light(tmp_path, sky):
    scene = still_life()
    assert_renders_agree(scene, add_sky(scene, *sky), tmp_path, 256)
