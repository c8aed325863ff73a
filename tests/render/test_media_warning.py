"""An object inside a body whose medium it does not name draws one warning, and nothing else does."""

import pytest

from support.command import render
from support.mufflon import Scene, box, emissive, glass, lambert, rectangle, sphere, translate

WATER = {"ior": 1.34, "absorption": [0.4] * 3}
TANK = box("water", (-1, -1, -1), (1, 1, 1))


def warnings_of(path):
    lines = render(path, "--spp", 1, "-r", "2x2", "-j", 1).stats["stderr"].splitlines()
    return [line for line in lines if "outer medium" in line]


def warnings_with(folder, material, *meshes, water=WATER):
    scene = Scene()
    scene.material("water", glass(**water))
    scene.material("thing", material)
    for mesh in meshes:
        scene.add(mesh, translate(0.1, 0.2, 0.3))
    return warnings_of(scene.write(folder / "scene.json"))


INSIDE = {
    "a speck": (lambert(), [TANK, sphere("thing", (0.3, 0.2, 0.1), 1e-3)]),
    "a lamp": (emissive(), [TANK, rectangle("thing", 0.5, 0.5)]),
    "glass in a ball": (glass(), [sphere("water"), box("thing", (0, 0, 0), (0.3, 0.3, 0.3))]),
    "part of a floor": (lambert(), [TANK, rectangle("thing", 500, 500)]),
    "under a sheet": (lambert(), [rectangle("water", 8, 8), box("thing", (0, -2, 0), (1, -1, 1))]),
}


@pytest.mark.parametrize("case", INSIDE)
def test_an_object_must_name_the_medium_around_it(tmp_path, case):
    material, meshes = INSIDE[case]
    (warning,) = warnings_with(tmp_path, material, *meshes)
    assert 'material "thing" lies inside "water"' in warning
    assert warnings_with(tmp_path, material | {"outerMedium": WATER}, *meshes) == []


@pytest.mark.parametrize("material", [glass(), lambert()], ids=["glass", "matte"])
def test_a_clear_body_counts_too(tmp_path, material):
    assert len(warnings_with(tmp_path, material, TANK, sphere("thing", radius=0.5), water={"ior": 1.34})) == 1


OUTSIDE = {
    "beside": [TANK, sphere("thing", (2, 0, 0))],
    "under": [TANK, box("thing", (-3, -2, -3), (3, -1, 3))],
    "in its hollow": [
        TANK,
        box("water", (-0.9, -0.9, -0.9), (0.9, 0.9, 0.9), inward=True),
        sphere("thing", radius=0.5),
    ],
    "around it": [TANK, box("thing", (-1, -1, -1), (1, 1, 1), inward=True)],
    "far behind a pane": [rectangle("water"), sphere("thing", (0, -5, 0))],
}


@pytest.mark.parametrize("case", OUTSIDE)
@pytest.mark.parametrize("material", [glass(), lambert()], ids=["glass", "matte"])
def test_an_object_outside_draws_none(tmp_path, case, material):
    assert warnings_with(tmp_path, material, *OUTSIDE[case]) == []


def test_nff_glass_in_glass_draws_it(tmp_path):
    balls = "f 1 1 1 0 0 0 1 1.3\ns 0 0 0 2\nf 1 1 1 0 0 0 1 1.5\ns 0 0 0 1\n"
    (tmp_path / "scene.nff").write_text(
        "v\nfrom 0 9 0\nat 0 0 0\nup 0 0 1\nangle 5\nhither 1\nresolution 2 2\n" + balls
    )
    assert len(warnings_of(tmp_path / "scene.nff")) == 1
