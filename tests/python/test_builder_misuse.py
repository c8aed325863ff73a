"""Any array either means what it should or raises a clear error, and no order of deleting crashes."""

import copy
import gc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import argali

CORNERS = np.array([(-1, -1, 0), (2, -1, 0), (-1, 2, 0)])
ARRAYS = {"positions": CORNERS, "triangles": np.array([(0, 1, 2)]), "uvs": CORNERS[:, :2]}
IMAGE = np.arange(24, dtype=np.uint16).reshape(2, 4, 3) * 2000


def add_triangle(builder, **arguments):
    return builder.add_mesh(**ARRAYS | {"material": builder.add_material()} | arguments)


def picture(builder):
    scene = builder.build(resolution=(4, 4), look_from=(0, 0, 3), environment=1, threads=1)
    return argali.render(scene, spp=1, threads=1).rgb


def misaligned(array):
    return np.frombuffer(b"." + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


def textured(arrays, image):
    builder = argali.SceneBuilder()
    builder.add_mesh(**arrays, material=builder.add_material(base_color=builder.add_texture(image)))
    return picture(builder)


@pytest.mark.parametrize(
    "store",
    [
        np.asfortranarray,
        misaligned,
        lambda array: array[::-1].copy()[::-1],
        lambda array: np.repeat(array, 2, axis=-1)[..., ::2],
        lambda array: array.astype(array.dtype.newbyteorder()),
    ],
)
def test_the_layout_of_an_array_does_not_matter(store):
    stored = {name: store(array) for name, array in ARRAYS.items()}
    assert np.array_equal(textured(stored, store(IMAGE)), textured(ARRAYS, IMAGE))


@pytest.mark.parametrize(("real", "whole"), [("f2", "u1"), ("g", "u8"), ("i1", "i2")])
def test_nor_does_its_type(real, whole):
    arrays = {name: array.astype(whole if name == "triangles" else real) for name, array in ARRAYS.items()}
    assert np.array_equal(textured(arrays, IMAGE), textured(ARRAYS, IMAGE))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (
            {"positions": CORNERS.ravel()},
            argali.Error,
            r"positions must have the shape \(count, 3\), not \(9,\)",
        ),
        ({"positions": [(0, 0, 0), (1, 1)]}, argali.Error, "positions is not an array"),
        ({"positions": CORNERS * 1j}, TypeError, "positions must hold real numbers"),
        ({"positions": None}, TypeError, "positions must hold real numbers"),
        (
            {"positions": CORNERS * 1e300, "name": "m"},
            argali.Error,
            'scene: mesh "m": vertex 0 is not finite',
        ),
        ({"positions": CORNERS * np.nan}, argali.Error, "mesh 0: vertex 0 is not finite"),
        ({"positions": np.empty((0, 3)), "uvs": None}, argali.Error, "triangles holds the index 2"),
        ({"triangles": [(0, 1, 2**32 + 2)]}, argali.Error, "the index 4294967298"),
        ({"triangles": [(0, 1, -1)]}, argali.Error, "the index -1"),
        ({"triangles": [(0, 1, 2.5)]}, TypeError, "triangles must hold integers"),
        ({"triangles": np.empty((0, 3), int)}, argali.Error, "no triangles, quads or spheres"),
        ({"quads": [(0, 1, 2)]}, argali.Error, r"quads must have the shape \(count, 4\)"),
        ({"normals": CORNERS[:2]}, argali.Error, r"normals must have the shape \(3, 3\)"),
        ({"tangents": CORNERS}, argali.Error, r"tangents must have the shape \(3, 4\)"),
        ({"colors": np.full((3, 3), 255, np.uint8)}, TypeError, "linear floats"),
        ({"material": 1}, TypeError, "must be an argali.Material"),
        ({"material": []}, TypeError, "needs material_indices"),
        ({"uvs": np.ma.masked_less(CORNERS[:, :2], 0)}, argali.Error, "uvs has masked values"),
        ({"material": [], "material_indices": [0]}, argali.Error, "stay below 0"),
        ({"material": [], "material_indices": []}, argali.Error, r"must have the shape \(1\)"),
        ({"name": "a\0b"}, argali.Error, "NUL"),
    ],
)
def test_bad_meshes(arguments, error, message):
    with pytest.raises(error, match=message):
        add_triangle(argali.SceneBuilder(), **arguments)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda b: b.add_texture(IMAGE.astype(int)), TypeError, "so that white is known"),
        (lambda b: b.add_texture(IMAGE[None]), argali.Error, "image must have the shape"),
        (lambda b: b.add_texture(IMAGE[:0]), argali.Error, "image must have the shape"),
        (lambda b: b.add_texture(np.zeros((3, 8, 8))), argali.Error, "8 channels"),
        (lambda b: b.add_texture([[1e300]]), argali.Error, "row 0, column 0 has inf"),
        (lambda b: b.add_texture("missing.png"), argali.Error, "texture 0: missing.png"),
        (lambda b: b.add_texture(IMAGE, wrap="clmp"), argali.Error, 'did you mean "clamp"'),
        (lambda b: b.add_texture(IMAGE).channel("r"), argali.Error, "no choice"),
        (lambda b: b.add_material("glas"), argali.Error, "no choice"),
        (lambda b: b.add_material(rougness=1), argali.Error, 'did you mean "roughness"'),
        (lambda b: b.add_material(roughness=(0.1, 0.2, 0.3)), argali.Error, "a number, not a colour"),
        (lambda b: b.add_material(thin=0.5), argali.Error, "neither 0 nor 1"),
        (copy.copy, TypeError, "cannot be pickled or copied"),
        (lambda b: b.add_material(base_color=IMAGE), argali.Error, "must be a number or"),
        (lambda b: b.add_material(base_color="red"), TypeError, "real numbers"),
        (lambda b: b.add_material(emission=1e300), argali.Error, "has inf"),
        (lambda b: b.add_material("blend", parts=[b.add_material("mirror")]), argali.Error, "two materials"),
        (lambda b: b.add_spheres(CORNERS, (1, 2), material=b.add_material()), argali.Error, "radii must be"),
        (lambda b: b.add_spheres((0, 0, 0), -1, material=b.add_material()), argali.Error, "negative radius"),
        (lambda b: b.add_instance(add_triangle(b), np.eye(3)), argali.Error, r"shape \(4, 4\)"),
        (lambda b: b.add_instance(add_triangle(b), np.full((4, 4), np.inf)), argali.Error, "not finite"),
        (lambda b: b.add_instance(b.add_material()), TypeError, "must be an argali.Mesh"),
        (lambda b: b.add_instance(add_triangle(argali.SceneBuilder())), argali.Error, "another builder"),
        (lambda b: b.add_point_light((0, 0), 1), argali.Error, "position must have the shape"),
        (lambda b: b.add_sky((0, -1, 0), turbidity=0), argali.Error, "above 0"),
        (lambda b: b.add_camera((0, 0, 1), (0, 0, 0)), argali.Error, "either fov or"),
        (lambda b: b.add_camera((0, 0, 1), (0, 0, 0), fov=9, up=(0, 0, 0)), argali.Error, "no direction"),
        (lambda b: b.build(camera="top"), argali.Error, 'no camera "top"'),
    ],
)
def test_other_bad_items(call, error, message):
    with pytest.raises(error, match=message):
        call(argali.SceneBuilder())


def test_what_would_not_show_draws_a_note():
    builder = argali.SceneBuilder()
    material = builder.add_material(base_color=builder.add_texture(IMAGE))
    with pytest.warns(argali.Note, match="textures but no `uvs`"):
        add_triangle(builder, material=material, uvs=None, prototype=True)
    with pytest.warns(argali.Note, match="a prototype with no instance"):
        picture(builder)
    with pytest.warns(argali.Note, match="gives no light"):
        builder.add_point_light((0, 0, 1), 0)
    with pytest.warns(argali.Note, match="cannot absorb"):
        builder.add_material(absorption=1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda b: b.add_material(base_color=(255, 128, 0)), "gains energy: its colour reaches 255"),
        (lambda b: b.add_material("lambert", albedo=b.add_texture([[0.0, 8.0]]) * 0.5), "reaches 4"),
        (lambda b: add_triangle(b, colors=[(0, 0, 255)] * 3), "`colors` reach 255"),
        (lambda b: b.add_sky((1, 1, 0)), "has set"),
    ],
)
def test_so_do_likely_slips(call, message):
    with pytest.warns(argali.Note, match=message):
        call(argali.SceneBuilder())


@pytest.mark.parametrize("white", [np.uint8(255), np.uint16(65535), 1.0])
def test_white_is_no_slip(white):
    builder = argali.SceneBuilder()
    material = builder.add_material("lambert", albedo=builder.add_texture(np.full((1, 1), white)))
    add_triangle(builder, material=copy.deepcopy(material), colors=np.ones((3, 3)))
    assert picture(builder) == pytest.approx(1, abs=1e-3)


def test_a_normal_map_times_0_is_flat():
    flat, mapped = argali.SceneBuilder(), argali.SceneBuilder()
    add_triangle(flat)
    add_triangle(mapped, material=mapped.add_material(normal_map=mapped.add_texture(IMAGE) * 0))
    assert np.array_equal(picture(mapped), picture(flat))


def test_a_scene_needs_neither_its_builder_nor_its_arrays():
    builder, arrays = argali.SceneBuilder(), {name: array.copy() for name, array in ARRAYS.items()}
    add_triangle(builder, **arrays)
    expected = picture(builder)
    for array in arrays.values():
        array[:] = 99
    scene = builder.build(resolution=(4, 4), look_from=(0, 0, 3), environment=(1, 1, 1))
    del builder, arrays
    gc.collect()
    assert np.array_equal(argali.render(scene, spp=1, threads=1).rgb, expected)


def test_threads_may_share_a_builder():
    builder = argali.SceneBuilder()
    builder.add_camera((0, 0, 1), (0, 0, 0), fov=30)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda i: add_triangle(builder) if i % 10 else builder.info(), range(200)))
    assert builder.info()["counts"]["triangles"] == 180
