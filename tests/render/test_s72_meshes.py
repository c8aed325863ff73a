"""Scene'72's topologies, index types and vertex formats, seen from above."""

import numpy as np
import pytest

from support import s72
from support.command import render

# The corners of two squares that each cover one pixel of a 4 x 4 chart, anticlockwise.
SQUARES = [(-2, 1, 0), (-1, 1, 0), (-1, 2, 0), (-2, 2, 0), (0, -1, 0), (1, -1, 0), (1, 0, 0), (0, 0, 0)]
COVERED = np.diag([1.0, 0, 1, 0])


def picture(scene, tmp_path, version=2):
    return render(scene.write(tmp_path / "chart.s72", version), "-r", "4x4", "--spp", 16).image


@pytest.mark.parametrize("bits", [8, 16, 32])
@pytest.mark.parametrize(
    ("topology", "indices"),
    [
        ("TRIANGLE_LIST", [0, 1, 2, 0, 2, 3, 0, -1, 4, 5, 6, 4, 6, 7, 1]),
        ("TRIANGLE_STRIP", [0, 1, 3, 2, -1, -1, 4, 5, 7, 6, -1]),
        ("TRIANGLE_FAN", [-1, 0, 1, 2, 3, -1, 4, 5, 6, 7]),
        ("TRIANGLE_STRIP_WITH_ADJACENCY", [0, 7, 1, 7, 3, 7, 2, 7, -1, 4, 0, 5, 0, 7, 0, 6, 0]),
    ],
)
def test_topologies_with_restart(tmp_path, topology, indices, bits):
    scene = s72.chart()
    scene.place(mesh=scene.mesh(s72.Mesh(SQUARES, indices), index_bits=bits, topology=topology))
    assert picture(scene, tmp_path)[..., 0] == pytest.approx(0.8 * COVERED, abs=1e-5)


def test_strip_without_indices_joined_by_repeats(tmp_path):
    scene = s72.chart()
    strip = np.array(SQUARES)[[0, 1, 3, 2, 2, 4, 4, 5, 7, 6]]
    scene.place(mesh=scene.mesh(s72.Mesh(strip), topology="TRIANGLE_STRIP"))
    assert picture(scene, tmp_path)[..., 0] == pytest.approx(0.8 * COVERED, abs=1e-5)


def test_points_and_lines_are_skipped_with_a_warning(tmp_path):
    scene = s72.chart()
    for topology in ("POINT_LIST", "LINE_STRIP", "LINE_STRIP"):
        scene.place(mesh=scene.mesh(s72.Mesh(SQUARES), topology=topology))
    scene.place(mesh=scene.mesh(s72.rectangle()), translation=(99, 0, 0))
    image, stats = render(scene.write(tmp_path / "lines.s72"), "-r", "4x4", "--spp", 4)
    assert not image.any()
    assert stats["stderr"].count("POINT_LIST") == stats["stderr"].count("LINE_STRIP") == 1


def required_formats():
    """Each format that Vulkan requires for vertex buffers, with the bytes of a red of the given value."""
    for count in (1, 2, 3, 4):
        for bits in (8, 16, 32) if count != 3 else (32,):
            name, size = "".join(f"{letter}{bits}" for letter in "RGBA"[:count]), bits // 8
            numbers = {"UINT": ("u", 3, 3), "SINT": ("i", -3, -3)}
            if bits < 32:
                numbers |= {"UNORM": ("u", 200, 200 / (2**bits - 1))}
                numbers |= {"SNORM": ("i", -100, -100 / (2 ** (bits - 1) - 1))}
            if bits > 8:
                numbers |= {"SFLOAT": ("f", -1.375, -1.375)}
            for number, (kind, stored, value) in numbers.items():
                yield (
                    f"{name}_{number}",
                    np.array([stored, 0, 0, 0][:count], f"<{kind}{size}").tobytes(),
                    value,
                )
    yield "B8G8R8A8_UNORM", bytes([0, 0, 51, 0]), 0.2
    yield "A8B8G8R8_UNORM_PACK32", bytes([51, 0, 0, 0]), 0.2
    yield "A8B8G8R8_SNORM_PACK32", bytes([128, 0, 0, 0]), -1
    yield "A8B8G8R8_UINT_PACK32", bytes([200, 0, 0, 0]), 200
    yield "A8B8G8R8_SINT_PACK32", bytes([254, 0, 0, 0]), -2
    yield "A2B10G10R10_UNORM_PACK32", (700).to_bytes(4, "little"), 700 / 1023


def test_every_required_vertex_format(tmp_path):
    """Each format gives a column its texture coordinate, which looks up a ramp."""
    formats = list(required_formats())
    ramp = s72.texture(tmp_path / "ramp.png", np.full((1, 3, 3), [[10], [100], [250]]))
    scene = s72.chart(len(formats) / 2)
    material = scene.material(s72.lambertian(ramp))
    for column, (name, data, _) in enumerate(formats):
        mesh = scene.mesh(s72.rectangle(1, 100), material)
        stream = scene.stream((data + b"\xff") * 4, stride=len(data) + 1, format=name)
        scene["MESH", mesh]["attributes"]["TEXCOORD"] = stream
        scene.place(mesh=mesh, translation=(column + 0.5 - len(formats) / 2, 0, 0))
    size = f"{len(formats)}x{len(formats)}"
    row = render(scene.write(tmp_path / "formats.s72"), "-r", size, "--spp", 4).image[5, :, 0]
    values = [value for _, _, value in formats]
    assert row == pytest.approx(
        np.interp(values, [1 / 6, 1 / 2, 5 / 6], [10, 100, 250], period=1) / 255, abs=1e-4
    )


@pytest.mark.parametrize(
    ("name", "dtype", "unit"),
    [("R16G16B16A16_SFLOAT", "<f2", 1), ("R8G8_SINT", "i1", 1), ("R16G16B16A16_SNORM", "<i2", 16383)],
)
def test_positions_in_narrow_formats(tmp_path, name, dtype, unit):
    scene = s72.chart()
    mesh = scene.mesh(s72.Mesh(SQUARES, [0, 1, 2, 0, 2, 3, 4, 5, 6, 4, 6, 7]))
    rows = (np.pad(SQUARES, [(0, 0), (0, 1)]) * unit).astype(dtype)
    scene["MESH", mesh]["attributes"]["POSITION"] = scene.stream(
        rows.tobytes(), stride=rows[0].nbytes, format=name
    )
    scene.place(mesh=mesh, scale=[1 if unit == 1 else 32767 / unit] * 3)
    assert picture(scene, tmp_path)[..., 0] == pytest.approx(0.8 * COVERED, abs=1e-5)


def test_version_1_colors_its_default_material(tmp_path):
    scene = s72.chart()
    mesh = scene.mesh(s72.rectangle(4, 4))
    colors = scene.stream(bytes([255, 51, 0, 255] * 4), stride=4, format="R8G8B8A8_UNORM")
    scene["MESH", mesh]["attributes"]["COLOR"] = colors
    scene.place(children=[scene.node(mesh=mesh)])
    assert picture(scene, tmp_path, version=1)[1, 1] == pytest.approx([1, 0.2, 0], abs=1e-5)


@pytest.mark.parametrize("copies", [1, 2], ids=["baked", "shared"])
@pytest.mark.parametrize("scale", [(2, 1, 1), (-2, 1, 1)])
def test_normals_follow_the_inverse_transpose(tmp_path, scale, copies):
    scene = s72.chart(lit=False)
    scene.light(s72.sun(), direction=(-1, 0, -1))
    square = s72.rectangle(4, 4)
    square.normals = [(1, 0, 2)] * 4
    mesh = scene.mesh(square, scene.material(s72.lambertian(1)))
    for copy in range(copies):
        scene.place(mesh=mesh, scale=scale, translation=(0, 5 * copy, 0))
    normal = np.array([1, 0, 2]) / scale
    expected = normal @ [1, 0, 1] / np.linalg.norm(normal) / np.sqrt(2)
    assert picture(scene, tmp_path)[1, 1, 0] == pytest.approx(expected, rel=1e-4)
