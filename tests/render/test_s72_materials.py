"""Scene'72's materials, textures and environments."""

import numpy as np
import pytest

from support import s72, ssdd
from support.command import render, render_exr

AXES = np.array([(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1)])


def srgb(encoded):
    return ((np.asarray(encoded) + 0.055) / 1.055) ** 2.4


def centre(scene, tmp_path, *flags, version=2):
    return render(scene.write(tmp_path / "scene.s72", version), "-r", "1x1", "--spp", 16, *flags).image[0, 0]


def add_sheet(scene, material, mesh=None, **keys):
    scene.place(mesh=scene.mesh(mesh or s72.rectangle(), scene.material(material, **keys)))


@pytest.mark.parametrize(
    ("texel", "bits", "keys", "version", "expected"),
    [
        ((51, 102, 204), 8, {}, 2, (0.2, 0.4, 0.8)),
        ((51, 102, 204, 7), 8, {"format": "linear"}, 2, (0.2, 0.4, 0.8)),
        ((51, 102, 204), 8, {"format": "srgb"}, 2, srgb((0.2, 0.4, 0.8))),
        ((51, 102, 204), 8, {}, 1, srgb((0.2, 0.4, 0.8))),
        ((100, 1000, 40000), 16, {}, 2, np.array((100, 1000, 40000)) / 65535),
        ((0, 100, 255, 127), 8, {"format": "rgbe"}, 2, np.array((0.5, 100.5, 255.5)) / 512),
        ((0, 0, 0, 0), 8, {"format": "rgbe"}, 2, (0, 0, 0)),
    ],
)
def test_texture_formats(tmp_path, texel, bits, keys, version, expected):
    scene = s72.chart(0.5)
    add_sheet(scene, s72.lambertian(s72.texture(tmp_path / "albedo.png", [[texel]], bits, **keys)))
    assert centre(scene, tmp_path, version=version) == pytest.approx(expected, rel=1e-4, abs=0)


def test_texture_origin_is_the_lower_left_and_it_repeats(tmp_path):
    quadrants = np.array([[(255, 0, 0), (0, 255, 0)], [(0, 0, 255), (255, 255, 255)]])
    sheet = s72.rectangle()
    sheet.uvs = np.add(sheet.uvs, (3, -2))
    scene = s72.chart(1)
    add_sheet(
        scene, s72.lambertian(s72.texture(tmp_path / "q.png", quadrants.repeat(4, 0).repeat(4, 1))), sheet
    )
    image = render(scene.write(tmp_path / "q.s72"), "-r", "8x8", "--spp", 4).image
    assert image[1::4, 1::4] == pytest.approx(quadrants / 255, abs=1e-5)


@pytest.mark.parametrize("textured", [False, True])
@pytest.mark.parametrize("metalness", [0, 0.4, 1])
def test_pbr_is_epics_model(tmp_path, metalness, textured):
    albedo, roughness, slant = np.array([0.8, 0.4, 0.2]), 0.6, 1.0
    scene = s72.chart(0.001, lit=False)
    scene.light(s72.sun(1), direction=(np.sin(slant), 0, -np.cos(slant)))
    maps = {"r": [[[255 * roughness]]], "m": [[[255 * metalness, 9, 9]]]}
    scalars = [s72.texture(tmp_path / f"{name}.png", texels) for name, texels in maps.items()]
    add_sheet(scene, s72.pbr(albedo, *(scalars if textured else (roughness, metalness))))

    alpha, n_l, n_h = roughness**2, np.cos(slant), np.cos(slant / 2)
    d = alpha**2 / (np.pi * (n_h**2 * (alpha**2 - 1) + 1) ** 2)
    g = n_l / (n_l * (1 - alpha / 2) + alpha / 2)
    f0 = 0.04 * (1 - metalness) + albedo * metalness
    f = f0 + (1 - f0) * (1 - n_h) ** 5
    expected = albedo * (1 - metalness) / np.pi * n_l + d * f * g / 4
    assert centre(scene, tmp_path) == pytest.approx(expected, rel=2e-3)  # Either of Epic's Fresnel terms.


@pytest.mark.parametrize(
    ("tangent", "axes"),
    [
        (None, [(1, 0, 0), (0, 1, 0)]),
        ((0, 1, 0, 1), [(0, 1, 0), (-1, 0, 0)]),
        ((1, 0, 0, -1), [(1, 0, 0), (0, -1, 0)]),
    ],
)
def test_normal_map_is_in_tangent_space(tmp_path, tangent, axes):
    texel, light = np.array([170, 150, 240]), np.array([0.48, 0.36, 0.8])
    sheet = s72.rectangle()
    sheet.tangents = tangent and [tangent] * 4
    scene = s72.chart(0.01, lit=False)
    scene.light(s72.sun(), direction=-light)
    add_sheet(scene, s72.lambertian(1), sheet, normalMap=s72.texture(tmp_path / "n.png", [[texel]]))
    normal = (2 * texel / 255 - 1) @ np.array([*axes, (0, 0, 1)])
    assert centre(scene, tmp_path) == pytest.approx(normal @ light / np.linalg.norm(normal), rel=1e-4)


@pytest.mark.parametrize(("mirror", "winding", "copies"), [(-1, 1, 1), (-1, 1, 2), (1, -1, 1)])
def test_normal_map_survives_mirroring_and_clockwise_faces(tmp_path, mirror, winding, copies):
    texel, light = np.array([170, 150, 240]), np.array([0.48, 0.36, 0.8])
    sheet = s72.rectangle()
    sheet.indices, sheet.normals, sheet.tangents = (
        sheet.indices[::winding],
        [(0, 0, 1)] * 4,
        [(1, 0, 0, 1)] * 4,
    )
    scene = s72.chart(0.01, lit=False)
    scene.light(s72.sun(), direction=-light)
    mesh = scene.mesh(
        sheet, scene.material(s72.lambertian(1), normalMap=s72.texture(tmp_path / "n.png", [[texel]]))
    )
    for copy in range(copies):
        scene.place(mesh=mesh, scale=(mirror, 1, 1), translation=(0, 5 * copy, 0))
    normal = (2 * texel / 255 - 1) * (mirror, 1, 1)
    assert centre(scene, tmp_path) == pytest.approx(normal @ light / np.linalg.norm(normal), rel=1e-4)


def test_table_overrides_a_standard_kind(tmp_path):
    ssdd.write(tmp_path / "paint.ssdd", ssdd.uniform("brdf", np.array([0.2, 0.4, 0.6]) / np.pi))
    scene = s72.chart(0.5)
    add_sheet(scene, {"mirror": {}}, ssdd={"src": "paint.ssdd"})
    assert centre(scene, tmp_path) == pytest.approx([0.2, 0.4, 0.6], rel=1e-3)


def white_sky(scene, tmp_path):
    scene.environment(s72.texture(tmp_path / "sky.png", np.full((6, 1, 3), 255), type="cube"))


@pytest.mark.parametrize("material", [s72.lambertian(1), s72.pbr(1, 0.3, 1), {"mirror": {}}], ids=str)
def test_normal_map_that_faces_away_is_not_black(tmp_path, material):
    scene = s72.Scene()
    scene.camera((-10, 0, 0.5), (0, 0, 0), vfov=0.001)
    white_sky(scene, tmp_path)
    add_sheet(scene, material, normalMap=s72.texture(tmp_path / "n.png", [[(210, 128, 225)]]))
    assert 0.5 < centre(scene, tmp_path, "--spp", 1024)[0] < 1.02


@pytest.mark.parametrize("height", [0, 51, 255])
def test_displacement_is_in_texture_widths_below_the_surface(tmp_path, height):
    sheet = s72.rectangle(4, 4)
    sheet.uvs = np.multiply(sheet.uvs, 2)
    scene = s72.chart(0.001)
    add_sheet(scene, s72.lambertian(), sheet, displacementMap=s72.texture(tmp_path / "d.png", [[[height]]]))
    exr, _ = render_exr(scene.write(tmp_path / "d.s72"), "-r", "1x1", "--spp", 4, "--aov", "depth")
    (depth,) = (values for name, values in exr.channels.items() if name not in "RGB")
    assert depth[0, 0] == pytest.approx(10 + 0.035 * 2 * (1 - height / 255), abs=1e-4)


def direction_cube(tmp_path):
    """Each texel holds its own direction, by the table of faces in the Vulkan specification."""
    s, t = np.meshgrid(*[(np.arange(16) + 0.5) / 8 - 1] * 2)
    one = np.ones_like(s)
    faces = [(one, -t, -s), (-one, -t, s), (s, one, t), (s, -one, -t), (s, -t, one), (-s, -t, -one)]
    directions = np.concatenate([np.stack(face, -1) for face in faces])
    return s72.texture(tmp_path / "cube.png", np.round((directions + 1) / 2 * 65535), 16, type="cube")


def seen_direction(scene, tmp_path):
    direction = 2 * centre(scene, tmp_path) - 1
    return direction / np.linalg.norm(direction)


@pytest.mark.parametrize("axis", AXES, ids=str)
def test_cube_faces_turn_with_their_node(tmp_path, axis):
    x, y, z = local = axis + 0.2 * np.roll(axis, 1) + 0.5 * np.roll(axis, 2)
    scene = s72.Scene()
    scene.camera((0, 0, 0), (-y, x, z), vfov=1e-3)
    scene.environment(direction_cube(tmp_path), rotation=s72.turn((0, 0, 1), 90), scale=(2, 2, 2))
    assert seen_direction(scene, tmp_path) == pytest.approx(local / np.linalg.norm(local), abs=1e-3)


@pytest.mark.parametrize(("kind", "expected"), [("mirror", (0.6, 0, 0.8)), ("environment", (0, 0, 1))])
def test_mirror_and_environment_materials(tmp_path, kind, expected):
    scene = s72.Scene()
    scene.camera((-3, 0, 4), (0, 0, 0), vfov=1e-3)
    scene.environment(direction_cube(tmp_path))
    add_sheet(scene, {kind: {}})
    assert seen_direction(scene, tmp_path) == pytest.approx(expected, abs=1e-3)
