"""PLY: what the camera sees of each encoding, type and element."""

from itertools import cycle

import numpy as np
import pytest

from support import ply
from support.command import info
from support.image_writers import write_png
from support.images import srgb_to_linear
from support.plan_view import Plan

XYZ = "float x, float y, float z"
INDICES = "list uchar int vertex_indices"
CORNERS = [(0, 0, 0), (4, 0, 0), (4, 4, 0), (0, 4, 0)]
QUAD = (INDICES, [[[0, 1, 2, 3]]])
COLOR = srgb_to_linear(np.array([0.2, 0.4, 0.8]))


def assert_shows(albedo, color):
    """The default material's highlight adds a few hundredths."""
    assert albedo == pytest.approx(color, abs=0.05)


@pytest.mark.parametrize(("kind", "encoding"), list(zip([*ply.CODES] * 2, cycle(ply.ENCODINGS))))
def test_types_and_encodings(tmp_path, encoding, kind):
    low = 0 if kind.startswith("u") else -100
    rows = [(7, z, x, [1, 2], y) for x, y, z in [(low, 1, 2), (3, low, 5), (6, 120, low)]]
    path = ply.write(
        tmp_path / "a.ply",
        encoding,
        face=(f"short flags, list {kind} {kind} vertex_index", [[9, [0, 1, 2]]]),
        vertex=(f"uchar quality, {kind} z, {kind} x, list uchar {kind} extra, {kind} y", rows),
    )
    assert info(path)["bounds"] == {"min": [low] * 3, "max": [6, 120, 5]}


@pytest.mark.parametrize("encoding", ["ascii", "binary_big_endian"])
def test_a_far_concave_polygon_keeps_its_digits(tmp_path, encoding):
    shift, ell = 5e9 + 0.25, [(4, 0), (4, 1), (1, 1), (1, 4), (0, 4), (0, 0)]
    vertex = (XYZ.replace("float", "double"), [(x + shift, y, 0) for x, y in ell])
    path = ply.write(tmp_path / "a.ply", encoding, vertex=vertex, face=(INDICES, [[range(6)]]))
    assert Plan(path, shift=shift).coverage == pytest.approx(np.indices((4, 4)).min(axis=0) == 0, abs=0.07)


@pytest.mark.parametrize(
    ("kind", "white"), [("uchar", 255), ("ushort", 65535), ("int", 255), ("float", 1.0), ("float", 255.0)]
)
def test_vertex_colours_and_normals(tmp_path, kind, white):
    color = [type(white)(round(white * value, 3)) for value in (0.2, 0.4, 0.8)]
    layout = f"{XYZ}, float nx, float ny, float nz, {kind} red, {kind} green, {kind} blue"
    vertex = (layout, [(*point, 0, 3, 4, *color) for point in CORNERS])
    plan = Plan(ply.write(tmp_path / "a.ply", "binary_little_endian", vertex=vertex, face=QUAD))
    assert_shows(plan.albedo[1, 1], COLOR)
    assert plan.normal[1, 1] == pytest.approx([0, 0.6, 0.8], abs=1e-4)


def test_face_colours(tmp_path):
    face = (
        f"{INDICES}, uchar red, uchar green, uchar blue",
        [[[0, 1, 2], 51, 102, 204], [[0, 2, 3], 204, 102, 51]],
    )
    albedo = Plan(ply.write(tmp_path / "a.ply", "ascii", vertex=(XYZ, CORNERS), face=face)).albedo
    assert_shows(albedo[0, 3], COLOR)
    assert_shows(albedo[3, 0], COLOR[::-1])


def test_strips(tmp_path):
    vertex = (XYZ, [(x, y, 0) for x in range(5) for y in (4, 0)])
    strips = ("list int int vertex_indices", [[[0, 1, 2, 3, 4, 5, -1, 6, 7, 8, 9]]])
    plan = Plan(ply.write(tmp_path / "a.ply", "ascii", vertex=vertex, tristrips=strips))
    assert plan.coverage[1] == pytest.approx([1, 1, 0, 1], abs=0.07)


def test_textures_by_vertex_and_by_corner(tmp_path):
    """The lower left of the first picture is blue, and all else is black."""
    write_png(
        tmp_path / "first one.png",
        np.kron([[0, 0], [1, 0]], np.ones((8, 8), int))[..., None] * [51, 102, 204],
    )
    write_png(tmp_path / "second.png", np.reshape([204, 102, 51], (1, 1, 3)))
    names = ["TextureFile first one.png", "TextureFile second.png"]
    vertex = (f"{XYZ}, float s, float t", [(x, y, z, x / 4, y / 4) for x, y, z in CORNERS])
    albedo = Plan(ply.write(tmp_path / "a.ply", "ascii", names, vertex=vertex, face=QUAD), side=8).albedo
    assert_shows(albedo[[1, 6], 1], np.array([COLOR, [0, 0, 0]]))
    rows = [[[0, 1, 2], [0.25] * 6, 0], [[0, 2, 3], [0.5] * 6, 1]]
    face = (f"{INDICES}, list uchar float texcoord, int texnumber", rows)
    albedo = Plan(ply.write(tmp_path / "a.ply", "binary_big_endian", names, vertex=vertex, face=face)).albedo
    assert_shows(albedo[[0, 3], [3, 0]], np.array([COLOR, COLOR[::-1]]))


@pytest.mark.parametrize(
    ("comment", "axis"), [("VCGLIB generated", 1), ("Created in Blender version 5.0.1", 2)]
)
def test_up_is_y_but_in_blenders_files(tmp_path, comment, axis):
    path = ply.write(tmp_path / "a.ply", "ascii", [comment], vertex=(XYZ, CORNERS), face=QUAD)
    assert np.argmax(info(path)["camera"]["up"]) == axis
