"""What becomes of a file's odd texels, alpha and primaries, by what the texture is used for."""

import numpy as np
import pytest

from support import s72
from support.command import render
from support.image_writers import ExrPart, chromaticities, exr, exr_of, layer, png
from support.images import srgb_to_linear, write_pfm
from support.mufflon import Scene, emissive, lambert, rectangle, torrance

SUN = {"type": "directional", "direction": [[0, -1, 0]], "radiance": [[np.pi] * 3]}
REC_2020 = chromaticities(0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329)
ODD = [[[np.inf, -0.5, np.nan]]]


def seen(path, *flags):
    """The mean colour, and the warnings about the texture."""
    image, stats = render(path, "-r", "1x1", "-s", 16, "-j", 1, *flags)
    return image[0, 0], [line for line in stats["stderr"].splitlines() if "map." in line]


def from_above(folder, material, light):
    scene = Scene()
    scene.camera((0, 1, 0), (0, 0, 0), (0, 0, -1), type="ortho", width=0.1, height=0.1)
    scene.light("light", light)
    scene.add(rectangle(scene.material("floor", material)))
    return scene.write(folder / "scene.json")


def assert_each_repair_is_named_once(warnings):
    assert len(warnings) == 3
    assert all(word in line for word, line in zip(("NaN", "infinite", "negative"), warnings, strict=True))


@pytest.mark.parametrize(
    ("material", "light", "red"),
    [
        (torrance(1, 0), {"type": "envmap", "map": "map.pfm"}, 65504),
        (emissive("map.pfm"), SUN, 65504),
        (lambert("map.pfm"), SUN, 1),
    ],
)
def test_odd_texels_are_repaired_with_warnings(tmp_path, material, light, red):
    write_pfm(tmp_path / "map.pfm", ODD)
    color, warnings = seen(from_above(tmp_path, material, light))
    assert color == pytest.approx([red, 0, 0], rel=1e-4)
    assert_each_repair_is_named_once(warnings)


def test_so_are_those_of_a_scene72_sky(tmp_path):
    (tmp_path / "map.exr").write_bytes(exr(layer(np.tile(ODD, (6, 1, 1))), "<f2"))
    scene = s72.chart(lit=False)
    scene.environment({"src": "map.exr", "type": "cube"})
    scene.place(mesh=scene.mesh(s72.rectangle(), scene.material(s72.lambertian())), translation=[50, 0, 0])
    color, warnings = seen(scene.write(tmp_path / "scene.s72"))
    assert color == pytest.approx([65504, 0, 0], rel=1e-4)
    assert_each_repair_is_named_once(warnings)


def test_infinity_is_no_darker_than_its_neighbours(tmp_path):
    write_pfm(tmp_path / "map.pfm", [[[np.inf, 1e6, 0]]])
    color, _ = seen(from_above(tmp_path, emissive("map.pfm"), SUN))
    assert color == pytest.approx([1e6, 1e6, 0], rel=1e-4)


def test_primaries_convert_a_colour_but_not_data(tmp_path):
    part = ExrPart(layer(np.array([[[0.5, 0.25, 0.25]]])), attributes=REC_2020)
    (tmp_path / "map.exr").write_bytes(exr_of(part))
    color, warnings = seen(from_above(tmp_path, torrance("map.exr", "map.exr"), SUN))
    albedo = 0.25 + 0.25 * np.array([1.6605, -0.1246, -0.0182])  # ITU-R BT.2407.
    assert color == pytest.approx(albedo / (4 * 0.5 * 0.25), rel=1e-3)
    assert not warnings


def test_a_texture_is_its_display_window(tmp_path):
    part = ExrPart(layer(np.arange(27).reshape(3, 3, 3)), corner=(0, 0), display=(2, 1, 2, 1))
    (tmp_path / "map.exr").write_bytes(exr_of(part))
    assert seen(from_above(tmp_path, emissive("map.exr"), SUN))[0] == pytest.approx([15, 16, 17], rel=1e-4)


GREY = srgb_to_linear(np.array(0.6))


@pytest.mark.parametrize(
    "data",
    [
        png(np.array([[[153, 255]]])),
        png(np.array([[[153 * 257, 9000]]]), bits=16),
        png(np.array([[[153]]]), transparent=b"\0\7"),
        exr({"Y": np.full((1, 1), GREY), "A": np.ones((1, 1))}),
    ],
    ids=["alpha", "16-bit", "tRNS", "EXR"],
)
def test_alpha_is_no_second_roughness(tmp_path, data):
    (tmp_path / "map.image").write_bytes(data)
    color, _ = seen(from_above(tmp_path, torrance(1, "map.image"), SUN))
    assert color == pytest.approx([1 / (4 * GREY**2)] * 3, rel=1e-3)
