"""NFF's camera and shapes, and its meaning for the physical integrators."""

import numpy as np
import pytest

from support.command import render
from support.statistics import over_seeds

FLOOR = "p 4 -9 -9 0 9 -9 0 9 9 0 -9 9 0"
SPECK = "v from 0 0 1 at 0 0 0 up 0 1 0 angle 0.01 resolution 4 4"
SIDE, DISTANCE = 32, 1000  # Seen from that far, a square 4 wide has no perspective to speak of.
CHART = f"v from 0 0 {DISTANCE} at 0 0 0 up 0 3 1 angle {np.degrees(4 / DISTANCE * (SIDE - 1) / SIDE)}"


def write(tmp_path, *lines):
    (tmp_path / "scene.nff").write_text("\n".join(lines))
    return tmp_path / "scene.nff"


def silhouette(tmp_path, shapes, size=f"{SIDE} {SIDE}"):
    path = write(tmp_path, CHART, f"resolution {size}", "b 1 1 1", "f 0 0 0", shapes)
    return 1 - render(path, "--spp", 64).image[..., 0]


@pytest.mark.parametrize(
    ("shapes", "area"),
    [
        ("s 0 0 0 1.5", np.pi * 1.5**2),
        ("c -1 -1 0 0.5 1 1 0 0.5", np.sqrt(8)),
        ("c 0 -1 0 0 0 1.5 0 1", 2.5),
        ("c 0 0 -1 1.5 0 0 1 1", np.pi * ((1.5 / 1.001) ** 2 - (1 / 0.999) ** 2)),
        ("p 8 -2 -2 0 2 -2 0 2 2 0 1 2 0 1 -1 0 -1 -1 0 -1 2 0 -2 2 0", 10),
        ("p 4 0 0 0 1 -1 0 0 2 0 -1 -1 0", 2),
        ("p 4 -1 -1 0 1 -1 0.5 1 1 0 -1 1 0.5", 4),
        ("p 10 -2 -2 0 2 -2 0 2 2 0 -2 2 0 -2 -2 0 -1 -1 0 -1 1 0 1 1 0 1 -1 0 -1 -1 0", 12),
        ("pl 5 5 -1 6 5 -1 5 6 -1", 16),
    ],
    ids=["sphere", "cylinder", "cone", "open ends", "U", "reflex start", "bent", "keyhole", "plane"],
)
def test_projected_area(tmp_path, shapes, area):
    assert silhouette(tmp_path, shapes).mean() * 16 == pytest.approx(area, rel=0.005)


def test_picture_is_right_handed_with_square_pixels(tmp_path):
    image = silhouette(tmp_path, "p 4 2 1 0 3 1 0 3 2 0 2 2 0", size=f"{2 * SIDE} {SIDE}")
    expected = np.zeros((SIDE, 2 * SIDE))
    expected[:8, 48:56] = 1
    assert image == pytest.approx(expected, abs=0.02)


def test_hither_clips_only_the_cameras_rays(tmp_path):
    path = write(tmp_path, SPECK, "hither 0.5", "b 1 1 1", "f 0 0 0 s 0 0 0.75 0.1")
    assert render(path).image == pytest.approx(1)
    path = write(tmp_path, SPECK, "hither 0.5", "b 1 1 1", "f 0 0 0 s 0 0 0.75 0.1", "f 0 0 0 0 1", FLOOR)
    assert not render(path).image.any()


@pytest.mark.parametrize("integrator", ["path", "bdpt"])
def test_light_has_its_strength_at_the_point_looked_at(tmp_path, integrator):
    path = write(tmp_path, SPECK, "l 30 0 40 1 0.5 2", "f 1 1 0.5 0.6", FLOOR)
    assert render(path, "-i", integrator).image.mean(axis=(0, 1)) == pytest.approx(
        0.6 * 0.8 * np.array([1, 0.5, 1]), rel=1e-3
    )


@pytest.mark.parametrize("fill", ["1 1 1 1 0.8 9 0 0", "1 1 1 0 0.9 9 0.9 1.5", "1 1 1 0.5 0.5 9 0.5 1.3"])
def test_material_that_would_gain_energy_just_keeps_it(tmp_path, fill):
    path = write(tmp_path, CHART, "resolution 8 8", "b 1 1 1", f"f {fill}", "s 0 0 0 1.9")
    over_seeds(path).assert_near(1)


@pytest.mark.parametrize("edges", ["2 0 0 0 2 0", "0 2 0 2 0 0"])
def test_area_light_faces_the_scene(tmp_path, edges):
    path = write(
        tmp_path, SPECK.replace("0 0 1", "0 0 0.5"), f"la -1 -1 1 {edges} 1 1 1", "f 1 1 1 0.5", FLOOR
    )
    over_seeds(path).assert_near(0.5 * 4 / np.pi * np.sqrt(0.5) * np.arctan(np.sqrt(0.5)))
