"""glTF's accessors, primitives, nodes, cameras and animations, against the specification's formulas."""

import ctypes
import ctypes.util
import itertools

import numpy as np
import pytest

from support import gltf
from support.command import info, render, render_exr, run
from support.gltf import SQUARE, SQUARE_INDICES, Model, extensions, glow, quaternion

TRIANGLE = np.array([(1, 0, 0), (0, 2, 0), (0, 0, 3)], float)
# The bounds of a turned mesh are those of its turned box.
ITS_BOX = np.array(list(itertools.product((0, 1), (0, 2), (0, 3))), float)


@pytest.fixture
def bounds(tmp_path):
    def of(model, *flags):
        box = info(model.write(tmp_path / "a.glb"), *flags)["bounds"]
        return np.array([box["min"], box["max"]])

    return of


def box_of(points):
    return pytest.approx(np.array([np.min(points, axis=0), np.max(points, axis=0)]), abs=1e-5)


def with_triangle(**node):
    model = Model()
    return model, model.node(mesh=model.mesh(model.primitive(TRIANGLE)), **node)


def turned_about_z(points, degrees):
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return points @ np.array([(cosine, sine, 0), (-sine, cosine, 0), (0, 0, 1)])


def picture(path, *flags):
    return render(path, "-r", "8x8", "--spp", 4, "--max-depth", 0, "-j", 1, *flags).image


@pytest.mark.parametrize("is_normalized", [False, True])
@pytest.mark.parametrize("kind", ["i1", "u1", "i2", "u2"])
def test_integers_become_numbers(bounds, kind, is_normalized):
    least, most = np.iinfo(kind).min, np.iinfo(kind).max
    stored = np.array([(least, 3, 5), (most, least + 1, 7), (1, 100, most - 1)])
    model = Model()
    model.node(mesh=model.mesh(model.primitive(model.accessor(stored, kind, normalized=is_normalized))))
    assert bounds(model) == box_of(np.maximum(stored / most, -1) if is_normalized else stored)


@pytest.mark.parametrize("offset", [0, 1, 8])
def test_elements_are_found_by_offset_and_stride(bounds, offset):
    model = Model()
    rows = np.pad(TRIANGLE, ((0, 0), (0, 2)), constant_values=99).astype("<f4")
    view = model.view(b"\x7f" * offset + rows.tobytes()[:-8], byteStride=20)
    model.node(mesh=model.mesh(model.primitive(model.accessor(TRIANGLE, bufferView=view, byteOffset=offset))))
    assert bounds(model) == box_of(TRIANGLE)


@pytest.mark.parametrize(("kind", "has_view"), [("u1", True), ("u2", False), ("u4", True)])
def test_sparse_values_replace_elements(bounds, kind, has_view):
    model, _ = with_triangle()
    values = np.array([(5, 1, 1), (-1, 1, 7)], "<f4")
    indices = {
        "bufferView": model.view(np.array([0, 2], kind).tobytes()),
        "componentType": gltf.COMPONENTS[kind],
    }
    accessor = model.json["accessors"][0]
    accessor["sparse"] = {
        "count": 2,
        "indices": indices,
        "values": {"bufferView": model.view(values.tobytes())},
    }
    if not has_view:
        del accessor["bufferView"]
    assert bounds(model) == box_of([*values, TRIANGLE[1] * has_view])


def compress(model, view, mode, stride):
    """By the encoder of the library that Argali links, with the uncompressed data taken away."""
    library = ctypes.CDLL(ctypes.util.find_library("meshoptimizer"))
    place = model.json["bufferViews"][view]
    data = bytes(model.binary[place["byteOffset"] :][: place["byteLength"]])
    count, packed, size = len(data) // stride, ctypes.create_string_buffer(4096), ctypes.c_size_t
    if mode == "ATTRIBUTES":
        length = library.meshopt_encodeVertexBuffer(packed, size(4096), data, size(count), size(stride))
    else:
        encode = (
            library.meshopt_encodeIndexBuffer if mode == "TRIANGLES" else library.meshopt_encodeIndexSequence
        )
        length = encode(
            packed, size(4096), np.frombuffer(data, f"<u{stride}").astype("u4").tobytes(), size(count)
        )
    source = model.json["bufferViews"][model.view(packed.raw[:length])]
    place |= {"buffer": 1} | extensions(
        EXT_meshopt_compression=source | {"mode": mode, "count": count, "byteStride": stride}
    )


@pytest.mark.parametrize("mode", ["TRIANGLES", "INDICES"])
def test_meshopt_data_is_decoded(bounds, mode):
    model = Model()
    model.node(mesh=model.mesh(model.primitive([(9, 9, 9), *TRIANGLE], [1, 2, 3])))
    compress(model, 0, "ATTRIBUTES", 12)
    compress(model, 1, mode, 2)
    assert bounds(model) == box_of(TRIANGLE)


@pytest.mark.parametrize("is_indexed", [False, True])
@pytest.mark.parametrize(("mode", "order"), [(4, SQUARE_INDICES), (5, [0, 1, 3, 2]), (6, [0, 1, 2, 3])])
def test_lists_strips_and_fans_cover_the_square(tmp_path, mode, order, is_indexed):
    model = Model()
    model.camera()
    shape = (SQUARE, order) if is_indexed else (SQUARE[order],)
    model.node(mesh=model.mesh(model.primitive(*shape, mode=mode, material=model.material(**glow(1, 1, 1)))))
    assert picture(model.write(tmp_path / "a.glb")) == pytest.approx(1)


def test_the_three_containers_give_one_picture(tmp_path):
    model, _ = with_triangle()
    paths = [
        model.write(tmp_path / "a.glb"),
        model.write(tmp_path / "b.gltf"),
        model.write(tmp_path / "c.gltf", "c.bin"),
    ]
    first, *others = (picture(path, "--max-depth", 1) for path in paths)
    assert all(np.array_equal(first, other) for other in others)


def test_primitives_keep_only_their_own_of_shared_vertices(tmp_path):
    model = Model()
    positions = model.accessor(np.concatenate([TRIANGLE + i for i in range(10)]))
    model.node(mesh=model.mesh(*(model.primitive(positions, np.arange(3) + 3 * i) for i in range(2, 6))))
    report = info(model.write(tmp_path / "a.glb"))
    assert (report["counts"]["vertices"], report["bounds"]) == (12, {"min": [2, 2, 2], "max": [6, 7, 8]})


def test_a_primitive_picks_a_few_from_many_vertices(bounds):
    model = Model()
    positions = np.full((2001, 3), 9.0)
    positions[::1000] = TRIANGLE
    model.node(mesh=model.mesh(model.primitive(positions, [2000, 0, 1000])))
    assert bounds(model) == box_of(TRIANGLE)


def test_a_node_scales_then_turns_then_moves_within_its_parent(bounds):
    model = Model()
    parent = model.node(matrix=[0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 10, 20, 30, 1])
    pose = {"scale": (2, -3, 4), "rotation": quaternion((0, 0, 1), 30), "translation": (1, 2, 3)}
    model.node(parent, mesh=model.mesh(model.primitive(TRIANGLE)), **pose)
    assert bounds(model) == box_of(
        turned_about_z(turned_about_z(ITS_BOX * (2, -3, 4), 30) + (1, 2, 3), 90) + (10, 20, 30)
    )


def test_instances_are_posed_within_their_node(bounds):
    model, node = with_triangle(scale=(2, 2, 2))
    poses = {
        "TRANSLATION": [(5, 0, 0), (0, -5, 0)],
        "ROTATION": [(0, 0, 0, 1), quaternion((0, 0, 1), 90)],
        "SCALE": [(1, 1, 1), (3, 1, 2)],
    }
    attributes = {key: model.accessor(values) for key, values in poses.items()}
    model.json["nodes"][node] |= extensions(EXT_mesh_gpu_instancing={"attributes": attributes})
    assert bounds(model) == box_of(
        2 * np.array([*TRIANGLE + (5, 0, 0), *turned_about_z(TRIANGLE * (3, 1, 2), 90) - (0, 5, 0)])
    )


def test_a_hidden_node_hides_its_children(bounds):
    model, _ = with_triangle()
    model.node(model.node(**extensions(KHR_node_visibility={"visible": False})), mesh=0, scale=(9, 9, 9))
    assert bounds(model) == box_of(TRIANGLE)


def hermite(t, span, start, leaving, arriving, end):
    return (
        (2 * t**3 - 3 * t**2 + 1) * start
        + span * (t**3 - 2 * t**2 + t) * leaving
        + (3 * t**2 - 2 * t**3) * end
        + span * (t**3 - t**2) * arriving
    )


@pytest.mark.parametrize(
    ("interpolation", "keys", "expected"),
    [
        ("STEP", [2, 6], 2),
        ("LINEAR", [2, 6], 3),
        ("CUBICSPLINE", [50, 2, 3, -5, 6, 70], hermite(0.25, 2, 2, 3, -5, 6)),
    ],
)
def test_keys_are_interpolated_and_hold_at_the_ends(bounds, interpolation, keys, expected):
    model, node = with_triangle()
    model.animate(node, "translation", [1, 3], np.outer(keys, (1, 0, 0)), interpolation)
    for flags, x in (
        (("--time", 0), 2),
        (("--time", 1.5), expected),
        (("--frame", 36), expected),
        (("--time", 9), 6),
    ):
        assert bounds(model, *flags) == box_of(TRIANGLE + (x, 0, 0))


def test_a_rotation_takes_the_short_way_at_an_even_speed(bounds):
    model, node = with_triangle()
    model.animate(node, "rotation", [0, 1], [(0, 0, 0, 1), np.negative(quaternion((0, 0, 1), 160))])
    assert bounds(model, "--time", 0.25) == box_of(turned_about_z(ITS_BOX, 40))


def test_a_frame_meets_the_key_that_was_written_for_it(tmp_path, bounds):
    model, node = with_triangle()
    model.animate(node, "translation", np.arange(6) / 24, np.outer(range(6), (1, 0, 0)), "STEP")
    assert [bounds(model, "--frame", frame)[0, 0] for frame in range(6)] == list(range(6))
    assert info(tmp_path / "a.glb")["frames"] == 6
    run("render", tmp_path / "a.glb", "--frames", "4:5", "-r", "4x4", "--spp", 1, "-o", tmp_path / "f#.pfm")
    assert sorted(path.name for path in tmp_path.glob("*.pfm")) == ["f4.pfm", "f5.pfm"]


def test_animations_play_together_unless_they_compete(bounds):
    model, node = with_triangle()
    model.animate(node, "translation", [0], [(1, 0, 0)], name="walk")
    model.animate(node, "translation", [0], [(5, 0, 0)], name="run+jump")
    model.animate(node, "scale", [0], [(2, 2, 2)])
    assert bounds(model) == box_of(2 * TRIANGLE + (1, 0, 0))
    assert bounds(model, "--scenario", "run+jump") == box_of(TRIANGLE + (5, 0, 0))
    assert bounds(model, "--scenario", "scene0+run+jump+animation2") == box_of(2 * TRIANGLE + (5, 0, 0))


def test_morph_weights_come_from_the_animation_the_node_or_the_mesh(bounds):
    model = Model()
    shifts = np.array([np.outer((1, 2, 3), (1, 0, 0)), np.outer((4, 0, 0), (0, 1, 1))])
    targets = [{"POSITION": model.accessor(each)} for each in shifts]
    node = model.node(mesh=model.mesh(model.primitive(TRIANGLE, targets=targets), weights=[0.5, 0]))
    assert bounds(model) == box_of(TRIANGLE + 0.5 * shifts[0])
    model.json["nodes"][node]["weights"] = [-1, 2]
    assert bounds(model) == box_of(TRIANGLE - shifts[0] + 2 * shifts[1])
    model.animate(node, "weights", [0, 1], [0, 1, 1, 3])
    assert bounds(model, "--time", 0.5) == box_of(TRIANGLE + 0.5 * shifts[0] + 2 * shifts[1])


def test_a_skin_follows_its_joints_and_not_its_node(bounds):
    model = Model()
    root = model.node(translation=(0, 0, 5))
    arm = model.node(root, translation=(2, 0, 0), rotation=quaternion((0, 0, 1), 90))
    binds = np.array([np.eye(4), np.eye(4)])
    binds[1, 3, 0] = -2
    share = np.array([[0], [0.25], [1]])
    sets = {
        "JOINTS_0": model.accessor(np.zeros((3, 4)), "u1"),
        "WEIGHTS_0": (1 - share) * (1, 0, 0, 0),
        "JOINTS_1": model.accessor(np.ones((3, 4)), "u2"),
        "WEIGHTS_1": share * (0, 0, 1, 0),
    }
    skin = model.add("skins", {"joints": [root, arm], "inverseBindMatrices": model.accessor(binds)})
    model.node(mesh=model.mesh(model.primitive(TRIANGLE, **sets)), skin=skin, translation=(50, 50, 50))
    with_arm = turned_about_z(TRIANGLE - (2, 0, 0), 90) + (2, 0, 0)
    assert bounds(model) == box_of((1 - share) * TRIANGLE + share * with_arm + (0, 0, 5))


@pytest.mark.parametrize("stretch", [2, -2])
def test_normals_are_morphed_and_skinned(tmp_path, stretch):
    model = Model()
    model.camera(half_height=0.5)
    skin = model.add("skins", {"joints": [model.node(scale=(stretch, 1, 1))]})
    bound = {"JOINTS_0": model.accessor(np.zeros((4, 4)), "u1"), "WEIGHTS_0": [(1, 0, 0, 0)] * 4}
    target = {"NORMAL": model.accessor([(2, 1, 0)] * 4)}
    model.node(
        mesh=model.mesh(model.square(NORMAL=[(0, 0, 1)] * 4, targets=[target], **bound), weights=[0.5]),
        skin=skin,
    )
    image, _ = render_exr(model.write(tmp_path / "a.glb"), "-r", "2x2", "--spp", 1, "--aov", "normal")
    expected = np.array([1 / stretch, 0.5, 1])
    assert image.layer("normal", "XYZ")[0, 0] == pytest.approx(expected / np.linalg.norm(expected), abs=1e-3)


def test_scenes_are_scenarios(tmp_path, bounds):
    model, _ = with_triangle()
    model.json["scenes"][0]["name"] = "near"
    model.json["scene"] = model.add("scenes", {"name": "near", "nodes": []})
    model.node(mesh=0, translation=(7, 0, 0))
    assert bounds(model) == box_of(TRIANGLE + (7, 0, 0))
    assert bounds(model, "--scenario", "near") == box_of(TRIANGLE)
    report = info(tmp_path / "a.glb")
    assert (report["format"], report["scenario"], report["scenarios"]) == (
        "glTF",
        "scene1",
        ["near", "scene1"],
    )


def test_cameras_are_chosen_by_their_name_their_node_or_their_number(tmp_path):
    model, _ = with_triangle()
    model.camera("flat")
    lens = {
        "name": "wide",
        "type": "perspective",
        "perspective": {"yfov": 1.0, "aspectRatio": 2.0, "znear": 0.1},
    }
    pose = {"translation": (9, 1, 2), "rotation": quaternion((0, 1, 0), 90), "scale": (3, 3, 3)}
    model.node(name="tripod", camera=model.add("cameras", lens), **pose)
    path = model.write(tmp_path / "a.glb")
    assert (info(path)["camera"]["name"], info(path)["cameras"]) == ("flat", ["flat", "wide"])
    for name in "wide", "tripod", "camera1":
        report = info(path, "--camera", name)
        camera = report["camera"]
        assert (report["width"], report["height"], camera["position"]) == (1440, 720, [9, 1, 2])
        assert [*camera["forward"], camera["vertical_degrees"]] == pytest.approx(
            [-1, 0, 0, np.degrees(1)], abs=1e-4
        )


@pytest.mark.parametrize("is_skinned", [False, True])
def test_a_far_scene_looks_as_at_the_origin(tmp_path, is_skinned):
    def scene(place):
        model = Model()
        root = model.node(translation=place)
        model.camera(parent=root, translation=(0.3, 0.1, 10))
        model.light({"type": "point", "intensity": 5000}, parent=root, translation=(0.4, 0.2, 0.7))
        bound = {"JOINTS_0": model.accessor(np.zeros((4, 4)), "u1"), "WEIGHTS_0": [(1, 0, 0, 0)] * 4}
        skin = {"skin": model.add("skins", {"joints": [root]})} if is_skinned else {}
        model.node(
            root, mesh=model.mesh(model.square(material=model.material(**gltf.matte()), **bound)), **skin
        )
        return picture(model.write(tmp_path / "a.glb"), "--max-depth", 1)

    near = scene((0, 0, 0))
    assert near.mean() > 0.5
    assert scene((3e9, -2e9, 1e9)) == pytest.approx(near, rel=1e-4)
