"""Surfaces that are seen from one side: NFF's negative radii, and its rule for all opaque faces."""

import pytest

from support.command import render
from support.sanitizers import only_statistics
from support.statistics import Estimate

VIEW = "v from 0 0 9 at 0 0 0 up 0 1 0 angle 0.01 resolution 2 2"
FRONT, BACK = "p 4 -2 -3 {0} 3 -3 {0} 3 2 {0} -2 2 {0}", "p 4 -2 2 {0} 3 2 {0} 3 -3 {0} -2 -3 {0}"
BLACK_WALL = "f 0 0 0 " + BACK.format(5)
WHITTED = "-i", "whitted", "--spp", 1


def write(tmp_path, *lines):
    (tmp_path / "scene.nff").write_text("\n".join(lines))
    return tmp_path / "scene.nff"


def color_seen(tmp_path, shapes, *flags):
    """Under `whitted`, tells the surface in view by its colour: the ambient term is half of it."""
    path = write(tmp_path, VIEW, "l 0 0 99 0 0 0", "b 0 0 1", shapes)
    return (2 * render(path, *WHITTED, *flags).image[0, 0]).tolist()


@pytest.mark.parametrize(
    "shape",
    [
        "s 0 0 0 {}3",
        "s 0 0 0 {}3 2 4",
        "c 0 -5 0 {0}3 0 5 0 {0}2",
        "c 0 -5 0 {}6 0 5 0 0",
        "hex 0.1 0.2 0 {}4",
    ],
)
def test_negative_radius_shows_what_is_inside(tmp_path, shape):
    ball = " f 0 1 0 s 0 0 0 1"
    assert color_seen(tmp_path, "f 1 0 0 " + shape.format("") + ball) == [1, 0, 0]
    assert color_seen(tmp_path, "f 1 0 0 " + shape.format("-") + ball) == [0, 1, 0]
    assert color_seen(tmp_path, "f 1 0 0 " + shape.format("-")) == [1, 0, 0]


@pytest.mark.parametrize(
    "back", [BACK.format(5), "s 0 0 9 2", "c 0 -5 9 2 0 5 9 2", "pl 0 0 5 0 1 5 1 0 5", "oct 0.1 0.2 9 2"]
)
def test_a_back_that_hides_the_view_draws_a_warning_which_the_flag_answers(tmp_path, back):
    path = write(tmp_path, VIEW, "l 0 0 99 0 0 0", "f 1 0 0", back, "f 0 1 0", FRONT.format(0))
    image, stats = render(path, *WHITTED)
    assert image[0, 0].tolist() == [0.5, 0, 0]
    assert stats["stderr"].count("--one-sided") == 1
    image, stats = render(path, *WHITTED, "--one-sided")
    assert image[0, 0].tolist() == [0, 0.5, 0]
    assert "one-sided" not in stats["stderr"]


@pytest.mark.parametrize(
    "shapes",
    [
        BACK.format(0),
        FRONT.format(5) + " " + FRONT.format(0),
        FRONT.format(0) + " f 1 1 1 0 0 0 1 1 " + BACK.format(5),
        "s 0 0 0 1 s 0 0 0 -3",
    ],
    ids=["nothing behind", "a front", "glass", "negative radius"],
)
def test_no_warning_where_no_back_hides_anything(tmp_path, shapes):
    assert "one-sided" not in render(write(tmp_path, VIEW, "l 0 0 3", shapes), *WHITTED).stats["stderr"]


def test_glass_keeps_both_sides(tmp_path):
    assert color_seen(tmp_path, "f 0 0 0 0 0 0 0.25 1 s 0 0 0 1", "--one-sided") == [0, 0, 2 / 16]


@pytest.mark.parametrize("order", [1, -1])
def test_two_polygons_back_to_back_are_one_sheet(tmp_path, order):
    sheet = ["f 1 0 0 " + BACK.format(0), "f 0 1 0 " + FRONT.format(0)][::order]
    path = write(tmp_path, VIEW, "l 0 0 3 1 1 1", *sheet)
    assert render(path, *WHITTED, "--one-sided").image[0, 0] == pytest.approx([0, 1.5, 0], abs=1e-4)


def test_glass_of_negative_radius_is_a_bubble(tmp_path):
    """At 0.8 of its radius, light that leaves an index of 1.5 is totally reflected, and gets T only once."""
    shapes = "f 0 0 0 0 0 0 0.5 1.5 s 0.8 0 0 -1"
    assert color_seen(tmp_path, shapes) == pytest.approx([0, 0, 1])


@pytest.mark.parametrize("integrator", ["path", "bdpt", "whitted"])
def test_a_mirror_looks_through_a_back_too(tmp_path, integrator):
    path = write(
        tmp_path,
        VIEW,
        "b 1 1 1",
        "l 0 0 -9 0 0 0",
        "f 0 0 0 0 0.5",
        FRONT.format(0),
        "f 0 0 0",
        FRONT.format(12),
    )
    assert not render(path, "-i", integrator, "--spp", 2).image.any()
    assert render(path, "-i", integrator, "--spp", 2, "--one-sided").image == pytest.approx(0.5)


@pytest.mark.parametrize("integrator", ["path", "whitted"])
def test_a_hidden_side_still_casts_a_shadow(tmp_path, integrator):
    path = write(tmp_path, VIEW, "l 0 0 7", BLACK_WALL, "f 1 1 1", FRONT.format(0))
    image = render(path, "-i", integrator, "--spp", 2, "--one-sided").image
    assert image == pytest.approx(0.5 if integrator == "whitted" else 0)


@only_statistics
@pytest.mark.parametrize("integrator", ["path", "path --guiding", "bdpt", "light", "vcm", "auto"])
def test_every_path_sees_the_same_room(tmp_path, integrator):
    """A light in the middle of a sphere gives it the radiance rho / (1 - rho). Another lights its outside."""
    view = "v from 0 0 3 at 0 0 0 up 0 1 0 angle 20 resolution 8 8"
    path = write(tmp_path, view, "l 0 0 0 1 1 1", "l 0 0 2 0.1 0.1 0.1", "f 0.5 0.5 0.5", "s 0 0 0 -1")
    flags = "-i", *integrator.split(), "--spp", 64, "-j", 1
    Estimate.of([render(path, *flags, "--seed", seed).image.mean() for seed in range(6)]).assert_near(
        1, rounding=0.01 if integrator == "vcm" else 1e-4
    )
