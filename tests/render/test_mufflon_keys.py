"""The keys of cameras, lights and materials mean what the format says, in every spelling."""

import numpy as np
import pytest
from mufflon_stage import at, emitter, lit_cells, picture, stage, tile

from support.image_writers import dds, ktx, write_png
from support.images import write_pfm
from support.mufflon import Scene, blend, emissive, fresnel, glass, lambert, rectangle, torrance, translate

WARM = (1, 0.477, 0.154)  # A black body at 3000 K.
DOWN = [[0, -1, 0]]


def speck(material):
    """Looks straight down at a point of the floor, 1 from the origin along X."""
    scene = Scene(resolution=(1, 1))
    scene.camera((1, 0.5, 0), (1, 0, 0), (0, 0, -1), type="ortho", width=1e-4, height=1e-4)
    scene.add(rectangle(scene.material("floor", material), 10, 10))
    return scene


def irradiance(light, folder, *flags, warnings=0):
    scene = speck(lambert(1))
    scene.light("light", light)
    return np.pi * picture(scene, folder, *flags, warnings=warnings)[0, 0]


SLANT = 0.5**1.5  # cos / r^2 for a light 1 above the origin, which sees the speck at 45 degrees.
POINT = {"type": "point", "position": [[0, 1, 0]]}
SPOT = {"type": "spot", "position": [[0, 1, 0]], "direction": [[0, -5, 0]], "intensity": [[1, 1, 1]]}
RAMP = ((0.5**0.5 - 0.5) / (0.9 - 0.5)) ** 2


@pytest.mark.parametrize(
    ("light", "expected"),
    [
        (POINT | {"intensity": [[1, 2, 3]], "scale": [2]}, SLANT * np.array([2, 4, 6])),
        (POINT | {"flux": [[4 * np.pi] * 3]}, SLANT),
        (POINT | {"temperature": [3000]}, SLANT * np.array(WARM)),
        (POINT | {"temperature": [[3000]]}, SLANT * np.array(WARM)),
        (
            {"type": "point", "position": [0, 1, 0], "intensity": [1, 2, 3], "scale": 2},
            SLANT * np.array([2, 4, 6]),
        ),
        (SPOT | {"cosWidth": [0.5], "cosFalloffStart": [0.9]}, SLANT * RAMP),
        (SPOT | {"width": [np.arccos(0.5)], "falloffStart": [np.arccos(0.9)]}, SLANT * RAMP),
        (SPOT | {"width": [0.79]}, SLANT),
        (SPOT | {"width": [0.78]}, 0),
        ({"type": "directional", "direction": [[3, -4, 0]], "radiance": [[1, 1, 1]], "scale": [5]}, 4),
        ({"type": "directional", "direction": DOWN, "temperature": [[3000]]}, WARM),
    ],
)
def test_light(tmp_path, light, expected):
    assert irradiance(light, tmp_path) == pytest.approx(np.broadcast_to(expected, 3), rel=4e-3)


@pytest.mark.parametrize(
    ("light", "expected", "warnings"),
    [
        (POINT | {"flux": [[9, 9, 9]], "intensity": [[1, 1, 1]], "temperature": [3000]}, SLANT, 2),
        (SPOT | {"width": [0.78], "falloffStart": [1.5]}, 0, 1),
    ],
)
def test_light_whose_keys_disagree(tmp_path, light, expected, warnings):
    assert irradiance(light, tmp_path, warnings=warnings) == pytest.approx([expected] * 3, rel=4e-3)


def test_a_goniometric_map_is_read_in_the_direction_of_travel(tmp_path):
    """Down and towards +Z is in the bottom row, a quarter of the way across."""
    write_pfm(tmp_path / "lamp.pfm", [[9, 9], [2, 7]])
    light = {"type": "goniometric", "position": [[1, 1, -1]], "map": "lamp.pfm", "scale": [3]}
    assert irradiance(light, tmp_path) == pytest.approx([6 * SLANT] * 3, rel=1e-3)


CUBE_FACES = [  # The format's order: each face's centre, and the axes of u and v on it.
    [(1, 0, 0), (0, 0, 1), (0, 1, 0)],
    [(-1, 0, 0), (0, 0, -1), (0, 1, 0)],
    [(0, 1, 0), (1, 0, 0), (0, 0, 1)],
    [(0, -1, 0), (1, 0, 0), (0, 0, -1)],
    [(0, 0, -1), (1, 0, 0), (0, 1, 0)],
    [(0, 0, 1), (-1, 0, 0), (0, 1, 0)],
]


@pytest.mark.parametrize("face", range(6))
def test_a_cube_maps_faces(tmp_path, face):
    faces = np.arange(1, 73, dtype="<f4").reshape(6, 2, 2, 3)
    (tmp_path / "cube").write_bytes(dds(faces, 6) if face % 2 else ktx(faces, 0x1406, 0x1907, 0x8815))
    centre, u_axis, v_axis = CUBE_FACES[face]
    scene = Scene(resolution=(2, 2))
    scene.camera((0, 0, 0), centre, v_axis, fov=80)
    scene.light("cube", {"type": "envmap", "map": "cube", "scale": [2]})
    right = np.dot(np.cross(centre, v_axis), u_axis)
    assert np.array_equal(picture(scene, tmp_path), 2 * faces[face, :, ::right])


def test_a_list_of_three_scales_is_three_frames_and_a_short_list_holds_its_last(tmp_path):
    light = {"type": "directional", "direction": DOWN, "radiance": [[1, 1, 1], [2, 2, 2]], "scale": [1, 3, 5]}
    frames = [irradiance(light, tmp_path, "--frame", frame)[2] for frame in range(3)]
    assert frames == pytest.approx([1, 6, 10], rel=1e-5)


def test_the_camera_follows_its_path(tmp_path):
    scene = stage()
    scene.add(tile(scene, 1), at(2, 1))
    scene.cameras["camera"] |= {
        "path": [[3.5, 9, 3.5], [4.5, 9, 3.5]],
        "up": [[0, 0, -1], [0, 3, -1], [0, 0, 2]],
    }
    assert [lit_cells(scene, tmp_path, "--frame", frame) for frame in range(3)] == [
        {(2, 1): 1},
        {(1, 1): 1},
        {(6, 6): 1},
    ]


@pytest.mark.parametrize(
    ("keys", "tangent"),
    [
        ({}, np.tan(np.radians(12.5))),
        ({"fov": 90}, 1),
        ({"type": "focus", "focusDistance": 2}, 0.012 * (1 / 0.035 + 1 / 2)),
        ({"type": "focus", "focusDistance": 2, "focalLength": 200, "chipHeight": 36, "aperture": 0.5}, 0.099),
    ],
)
def test_field_of_view(tmp_path, keys, tangent):
    """A square in the sharp plane, half as high as the view, covers exactly 4 x 4 of 16 x 8 pixels."""
    scene = Scene(resolution=(16, 8))
    scene.camera((0, 2, 0), (0, 0, 0), (0, 0, -1), **keys)
    scene.add(rectangle(emitter(scene, 1), 2 * tangent, 2 * tangent))
    image = picture(scene, tmp_path, "--spp", 1024)[..., 0]
    assert image == pytest.approx(np.pad(np.ones((4, 4)), [(2, 2), (6, 6)]), abs=2 / 1024)


@pytest.mark.parametrize(("keys", "seen"), [({}, 1), ({"near": 8.5}, 2), ({"near": 8.5, "far": 9.5}, 0)])
def test_near_and_far_clip(tmp_path, keys, seen):
    scene = stage()
    scene.cameras["camera"] |= keys
    scene.add(tile(scene, 1), translate(0, 2, 0))
    scene.add(tile(scene, 2))
    assert picture(scene, tmp_path)[0, 0, 0] == seen


def head_on(n, k=0.0, outside=1.0):
    return ((n - outside) ** 2 + k**2) / ((n + outside) ** 2 + k**2)


def oren_nayar_a(sigma):
    return 1 - sigma**2 / (2 * sigma**2 + 0.66)


@pytest.mark.parametrize(
    ("material", "expected"),
    [
        ({"type": "lambert"}, 0.5),
        ({"type": "orennayar"}, 0.5 * oren_nayar_a(1)),
        ({"type": "orennayar", "albedo": [1, 0.5, 0], "roughness": 0}, (1, 0.5, 0)),
        ({"type": "torrance"}, 0.5 / (4 * 0.5**2)),
        (torrance(1, [0.2, 0.5], ndf="GGX", shadowingModel="smith"), 1 / (4 * 0.2 * 0.5)),
        (torrance(1, [0.2, 0.5, 0], ndf="BS", shadowingModel="vcavity"), 1 / (4 * 0.2 * 0.5)),
        (torrance(1, 0.4, ndf="Cos"), 1 / (4 * 0.4**2)),
        (torrance(1, "two.pfm"), 1 / (4 * 0.25 * 0.5)),
        (torrance(1, "grey-alpha.png"), 1 / (4 * 0.21586**2)),
        (torrance("grey.png", "grey.png"), 1 / (4 * 0.21586)),
        (glass(1.5, 0.2), head_on(1.5) / (4 * 0.2**2)),
        ({"type": "glass", "refractionIndex": 1.5}, head_on(1.5) / (4 * 0.5**2)),
        (glass(1.5, 0.2, outerMedium={"refractionIndex": 1.2}), head_on(1.5, outside=1.2) / (4 * 0.2**2)),
        ({"type": "walter", "ior": 1.5, "absorption": [0, 0, 0]}, 0),
        (fresnel(1.5, lambert(1), lambert(0)), head_on(1.5)),
        (fresnel([0.2, 3], torrance(1, 0.5), lambert(0)), head_on(0.2, 3)),
        (blend(lambert(0.5), blend(lambert(1), torrance(1, 0.5), 0.25, 2), 0.2, 0.5), 0.1 + 0.5 * 2.25),
        (blend(lambert(0.5), emissive((1, 2, 3), scale=[2, 2, 1]), 1, 0.5), (1.5, 2.5, 2)),
        (emissive("two.pfm", scale=[4, 4, 4]), (1, 2, 0)),
        ({"type": "emissive", "temperature": 3000}, WARM),
        ({"type": "emissive", "temperature": "kelvins.pfm", "scale": [2, 2, 2]}, 2 * np.array(WARM)),
    ],
)
def test_material_head_on(tmp_path, material, expected):
    """Under an irradiance of pi from the camera's side, a pixel is pi x BSDF. D(n) = 1 / (pi ax ay)."""
    write_pfm(tmp_path / "two.pfm", [[(0.25, 0.5, 0)]])
    write_pfm(tmp_path / "kelvins.pfm", [[3000]])
    write_png(tmp_path / "grey.png", [[128]])
    write_png(tmp_path / "grey-alpha.png", [[(128, 255)]])
    scene = speck(material)
    scene.light("sun", {"type": "directional", "direction": DOWN, "radiance": [[np.pi] * 3]})
    pixel = picture(scene, tmp_path, "--spp", 4096)[0, 0]
    assert pixel == pytest.approx(np.broadcast_to(expected, 3), rel=4e-3)


@pytest.mark.parametrize(
    ("material", "expected"),
    [
        (blend(lambert(0.8), lambert((0.2, 0.5, 1)), 1, -1), (0.6, 0.3, 0)),
        (blend(emissive((1, 2, 4)), emissive(3), -1, 1), (2, 1, 0)),
    ],
)
def test_a_negative_factor_takes_away_down_to_0(tmp_path, material, expected):
    scene = speck(material)
    scene.light("sun", {"type": "directional", "direction": DOWN, "radiance": [[np.pi] * 3]})
    assert picture(scene, tmp_path, warnings=1)[0, 0] == pytest.approx(expected, rel=4e-3)


def test_a_fresnel_layer_sets_the_index_and_its_walter_layer_the_absorption(tmp_path):
    walter = {"type": "walter", "roughness": 0, "ior": 1.1, "absorption": [0, 0.5, 1]}
    scene = speck(fresnel(2, torrance(0), walter, outerMedium={"ior": 1, "absorption": [1, 0, 0]}))
    scene.add(rectangle(emitter(scene, 1), 10, 10), translate(0, -2, 0))  # It does not name the medium.
    expected = (1 - head_on(2)) / 2**2 * np.exp([-0.5, -1, -2])
    assert picture(scene, tmp_path, "--spp", 4096, warnings=1)[0, 0] == pytest.approx(expected, rel=4e-3)


def test_alpha_reads_red_as_srgb_with_v_upwards(tmp_path):
    texels = np.full((8, 8, 4), (188, 0, 0, 0))
    texels[:4, :4] = 187, 255, 255, 255
    write_png(tmp_path / "alpha.png", texels.repeat(4, axis=0).repeat(4, axis=1))
    scene = stage()
    scene.add(rectangle(scene.material("sheet", lambert(0, alpha="alpha.png")), 8, 8), translate(3.5, 1, 3.5))
    scene.add(rectangle(emitter(scene, 1), 8, 8), at(3.5, 3.5))
    assert set(lit_cells(scene, tmp_path)) == {(column, row) for column in range(4) for row in range(4)}
