"""NFF's camera and shapes, and its meaning for the physical integrators."""

import numpy as np
import pytest

from support.command import info, render
from support.statistics import over_seeds

FLOOR = "p 4 -9 -9 0 9 -9 0 9 9 0 -9 9 0"
SPECK = "v from 0 0 1 at 0 0 0 up 0 1 0 angle 0.01 resolution 4 4"
WHITE_SKY = "b 1 1 1 l 0 0 9 0 0 0"  # With no light at all, a default sky would light the objects.
GOLDEN = (1 + np.sqrt(5)) / 2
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
        ("s 0 0 0 1.5 0.5 1", np.pi * 0.75),
        ("tet 0 0 0 1.5", 1.5**2 * 2 / np.sqrt(3)),
        ("hex 0 0 0 3 1.5 0.1", 6),
        ("oct 0 0 0", 2),
        ("dod 0 0 0 1.5", 1.5**2 * (4 + 2 * GOLDEN) / 3),
    ],
    ids=range(14),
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
    path = write(tmp_path, SPECK, "hither 0.5", WHITE_SKY, "f 0 0 0 s 0 0 0.75 0.1", "f 0 0 0 0 1", FLOOR)
    assert not render(path).image.any()


@pytest.mark.parametrize("integrator", ["path", "bdpt"])
def test_light_has_its_strength_where_the_camera_looks(tmp_path, integrator):
    path = write(tmp_path, SPECK, "l 30 0 40 1 0.5 2", "f 1 1 0.5 0.6", FLOOR)
    assert render(path, "-i", integrator).image.mean(axis=(0, 1)) == pytest.approx(
        0.6 * 0.8 * np.array([1, 0.5, 1]), rel=1e-3
    )


@pytest.mark.parametrize("fill", ["1 1 1 1 0.8 9 0 0", "1 1 1 0 0.9 9 0.9 1.5", "1 1 1 0.5 0.5 9 0.5 1.3"])
def test_material_that_would_gain_energy_just_keeps_it(tmp_path, fill):
    path = write(tmp_path, CHART, "resolution 8 8", WHITE_SKY, f"f {fill}", "s 0 0 0 1.9")
    over_seeds(path).assert_near(1)


@pytest.mark.parametrize("edges", ["2 0 0 0 2 0", "0 2 0 2 0 0"])
def test_area_light_faces_the_scene(tmp_path, edges):
    path = write(
        tmp_path, SPECK.replace("0 0 1", "0 0 0.5"), f"la -1 -1 1 {edges} 1 1 1", "f 1 1 1 0.5", FLOOR
    )
    over_seeds(path).assert_near(0.5 * 4 / np.pi * np.sqrt(0.5) * np.arctan(np.sqrt(0.5)))


def test_solids_are_turned_as_in_assimp(tmp_path):
    bounds = info(write(tmp_path, "tet 0 0 0 1"))["bounds"]
    near, side = np.sqrt(2) / 3, np.sqrt(2 / 3)
    assert [*bounds["min"], *bounds["max"]] == pytest.approx([-near, -side, -1 / 3, 2 * near, side, 1])
    outline = silhouette(tmp_path, "dod 0 0 0 2")
    assert outline[1].sum() > 2 * outline[:, 1].sum()  # Its top is an edge, and its side a corner.


@pytest.mark.parametrize("integrator", ["path", "bdpt", "whitted"])
@pytest.mark.parametrize("light", ["l 2 -1 3", "la 2 -1 3 0 1 0 1 0 0", "la 2 -1 3 1 0 0 0 1 0 5 5 5"])
def test_at_may_lie_anywhere_on_the_line_of_sight(tmp_path, integrator, light):
    near, far = (
        render(
            write(
                tmp_path, f"v from 0 0 8 at 0 0 {z} up 0 1 0 angle 30 resolution 6 6", light, "s 0 0 0 1.5"
            ),
            *("-i", integrator, "--spp", 4),
        ).image
        for z in (7, -40)
    )
    assert near.any()
    assert np.array_equal(near, far)


@pytest.mark.parametrize("integrator", ["path", "bdpt", "light", "vcm", "whitted"])
@pytest.mark.parametrize("background", [(0, 0, 0), (0.25, 0.5, 0.75)])
def test_with_no_light_objects_stand_out_against_the_background(tmp_path, integrator, background):
    path = write(
        tmp_path, CHART, "resolution 8 8", "b {} {} {}".format(*background), "f 1 1 1", "s 0 0 0 1.5"
    )
    image = render(path, "-i", integrator, "--spp", 32).image
    assert image[::7, ::7] == pytest.approx(np.tile(background, (2, 2, 1)), rel=1e-6)
    assert np.abs(image[2:6, 2:6].mean(axis=(0, 1)) - background).max() > 0.15


@pytest.mark.parametrize("integrator", ["path", "bdpt", "light"])
@pytest.mark.parametrize(
    ("room", "flags"),
    [("s 0 0 0 40", ()), ("s 0 0 0 -3", ()), ("hex 0 0 0 -4", ("--one-sided",))],
    ids=["around the camera", "seen from outside", "of polygons"],
)
def test_a_closed_room_with_no_light_gets_a_lamp(tmp_path, integrator, room, flags):
    view = "v from 0 0 7 at 0 0 0 up 0 1 0 angle 10 resolution 4 4"
    path = write(tmp_path, view, "f 1 1 1 s 0 0 0 1", "f 0 0 0", room)
    image, stats = render(path, "-i", integrator, "--spp", 256, *flags)
    assert "closed room" in stats["stderr"]
    assert 0.05 < image[1:3, 1:3].mean() < 0.5


def test_a_far_wall_does_not_burn_out_a_near_subject(tmp_path):
    view = "v from 0 0 7 at 0 0 0 up 0 1 0 angle 40 resolution 9 9"
    path = write(tmp_path, view, "l 0 0 4", "f 1 1 1 s 0 0 0 1", "f 0 0 0 s 0 0 0 40")
    # Whitted's 0.5, times 2, times the square of the ball's farthest lit distance over its nearest.
    assert 0.45 < render(path, "--spp", 16).image[4, 4, 0] < 15 / 9


SQUARE_LAMP = "p 4 -1 -1 1 -1 1 1 1 1 1 1 -1 1"
TO_SQUARE = 4 / np.pi * np.sqrt(0.5) * np.arctan(np.sqrt(0.5))  # The form factor from the origin.


@pytest.mark.parametrize(
    ("lamp", "strength"),
    [
        (f"L 1 0.5 0.25 3 atten 0 0 1 {SQUARE_LAMP}", 3 * TO_SQUARE),
        (f"L 1 0.5 0.25 3 atten 0 0 2 {SQUARE_LAMP}", 1.5 * TO_SQUARE),
        ("L 1 0.5 0.25 3 s 0 0 2 1", 3 / 4),
        ("L 1 0.5 0.25 3 atten 1 1 0 s 0 0 2 1", 3 / 4 * 2**2 / (1 + 2)),
    ],
    ids=["polygon", "attenuated", "sphere", "linear falloff"],
)
def test_lamp_shines_with_its_colour_times_its_power(tmp_path, lamp, strength):
    path = write(tmp_path, SPECK.replace("0 0 1", "0 0 0.5"), lamp, "L 0 0 0 0", "f 1 1 1 0.5", FLOOR)
    color = np.array([1, 0.5, 0.25])
    over_seeds(path, seeds=5).assert_near(0.5 * strength * color, rounding=1e-4)
    image, stats = render(path, "-i", "whitted", "--spp", 1)
    assert image[0, 0] == pytest.approx(0.5 * (0.5 + 0.5 * color), rel=1e-3)
    assert ("atten" in stats["stderr"]) == ("atten 1" in lamp)


def test_scaling_a_material_down_draws_a_warning_where_it_happens(tmp_path):
    path = write(tmp_path, SPECK, "l 0 0 9", "f 1 1 1 1 0.5", "f 1 1 1 1 0.6", FLOOR)
    assert render(path, "--spp", 1).stats["stderr"].count("scaled down") == 1
    assert "scaled down" not in render(path, "-i", "whitted", "--spp", 1).stats["stderr"]
