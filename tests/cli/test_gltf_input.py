"""Bad glTF gets an error that names the place, and what is skipped gets one warning."""

import struct

import numpy as np
import pytest

from support import gltf
from support.command import failure, info, run
from support.gltf import SQUARE, Model, extensions


def full_model():
    """Accessors: 0 joints, 1 a morph target, 2 positions, 3 texture coordinates, 4 weights, 5 indices."""
    model = Model()
    joints, target = model.accessor([(0, 0, 0, 0)] * 4, "u1"), {"POSITION": model.accessor(SQUARE)}
    square = model.square(JOINTS_0=joints, WEIGHTS_0=[(1, 0, 0, 0)] * 4, targets=[target], material=0)
    model.material(**gltf.surface(baseColorTexture=model.texture([[(1, 2, 3)]])))
    model.node(model.node(), mesh=model.mesh(square, weights=[0.5]), skin=model.add("skins", {"joints": [0]}))
    model.animate(0, "translation", [0, 1], [(0, 0, 0), (1, 0, 0)])
    model.camera()
    model.light({"type": "spot", "intensity": 1e4, "spot": {}}, translation=(0, 0, 1))
    return model


def changed(path, value):
    """Sets a place such as "nodes.0.mesh". A function gets the model first, and None removes the key."""
    model = full_model()
    owner = model.json
    *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
    for key in parents:
        owner = owner[key]
    if value is None:
        del owner[last]
    else:
        owner[last] = value(model) if callable(value) else value
    return model


def sparse(index):
    def of(model):
        indices = {"bufferView": model.view(bytes([index])), "componentType": 5121}
        return {"count": 1, "indices": indices, "values": {"bufferView": 2}}

    return of


def meshopt(**more):
    return {
        "EXT_meshopt_compression": {
            "buffer": 0,
            "byteLength": 48,
            "mode": "ATTRIBUTES",
            "count": 4,
            "byteStride": 12,
        }
        | more
    }


PRIMITIVE = "meshes.0.primitives.0"
ERRORS = [
    ("asset.version", "1.0", "asset.version: this is glTF 1.0"),
    ("asset.minVersion", "2.1", "asset.minVersion: the file needs glTF 2.1"),
    (
        "extensionsRequired",
        ["KHR_draco_mesh_compression"],
        "requires the extension KHR_draco_mesh_compression",
    ),
    ("scene", 1, "scene: there is no scene 1"),
    ("scenes.0.nodes.0", 9, "scenes[0].nodes[0]: there is no node 9"),
    ("nodes.1.mesh", -1, "nodes[1].mesh: expected a whole number"),
    ("nodes.1.children", [0], "is its own ancestor"),
    ("nodes.2.children", [2], "nodes[2].children: node 2 is its own ancestor"),
    ("nodes.0.children", [1, 1], "nodes[0].children[1]: node 1 is a child of node 0 already"),
    ("nodes.1.weights", [1, 2], "nodes[1].weights: expected 1 number"),
    ("nodes.2.scale", [0, 0, 0], "nodes[2]: the camera's axes"),
    (
        "buffers",
        [{"byteLength": 9999, "uri": "data:,abc"}],
        "buffers[0].byteLength: is 9999, but the data ends after 3",
    ),
    ("buffers", [{"byteLength": 1, "uri": "data:;base64,ab?"}], "buffers[0].uri: character 3 of the data"),
    ("buffers", [{"byteLength": 1, "uri": "lost.bin"}], "lost.bin: cannot read"),
    (
        "buffers",
        [{"byteLength": 1, "uri": "https://example.invalid/a.bin"}],
        "nothing is fetched from a network",
    ),
    ("buffers", [{"byteLength": 1}], "buffers[0].uri: is missing"),
    ("bufferViews.2.byteOffset", 2**53, "bufferViews[2]: ends at byte"),
    ("bufferViews.2.byteStride", 8, "bufferViews[2].byteStride: a stride of 8"),
    ("bufferViews.2.extensions", meshopt(), "EXT_meshopt_compression: the compressed data is damaged"),
    ("bufferViews.2.extensions", meshopt(byteStride=6), "must be a multiple of 4"),
    ("bufferViews.2.extensions", meshopt(count=2**32 - 1, byteStride=256), "more than the limit"),
    ("accessors.2.count", 2**32 - 1, "accessors[2]: its 4294967295 elements end at byte"),
    (
        "accessors.2.byteOffset",
        4,
        "accessors[2]: its 4 elements end at byte 52 of bufferView 2, which has 48",
    ),
    ("accessors.2.type", "VEC2", "attributes.POSITION: accessor 2 is VEC2; expected VEC3"),
    ("accessors.2.componentType", 5124, "accessors[2].componentType: expected 5120"),
    ("accessors.2.sparse", sparse(4), "accessors[2].sparse.indices: index 0 is 4, but there are 4"),
    ("accessors.2", {"type": "VEC3", "componentType": 5126, "count": 2**30}, "no bufferView; the limit is"),
    ("accessors.3.count", 3, "TEXCOORD_0: has 3 elements, but the primitive has 4 vertices"),
    ("accessors.5.componentType", 5122, "indices: accessor 5 must hold unsigned integers"),
    (f"{PRIMITIVE}.indices", lambda model: model.accessor([0, 1, 4], "u4"), "triangle 0 refers to vertex 4"),
    (f"{PRIMITIVE}.mode", 7, "primitives[0].mode: expected 0 to 6"),
    (
        f"{PRIMITIVE}.attributes.POSITION",
        lambda model: model.accessor(SQUARE * np.nan, min=[], max=[]),
        "vertex 0 is not finite",
    ),
    (
        f"{PRIMITIVE}.attributes.JOINTS_0",
        lambda model: model.accessor([(1, 0, 0, 0)] * 4, "u1"),
        "refers to joint 1",
    ),
    (f"{PRIMITIVE}.attributes.WEIGHTS_0", None, "JOINTS_0 and WEIGHTS_0 need each other"),
    ("skins.0.joints", [], "skins[0].joints: a skin needs a joint"),
    ("animations.0.channels.0.sampler", 1, "channels[0].sampler: there is no sampler 1"),
    ("animations.0.samplers.0.input", lambda model: model.accessor([1, 0]), "the time of key 1"),
    ("animations.0.samplers.0.interpolation", "CUBICSPLINE", "output: has 2 elements, but 2 keys need 6"),
    ("cameras.0.orthographic.zfar", 0, "zfar: 0 is not beyond znear"),
    ("extensions.KHR_lights_punctual.lights.0.intensity", -1, "lights[0].intensity: must be from 0"),
    ("materials.0.alphaMode", "BLENDED", 'did you mean "BLEND"?'),
    ("textures.0.source", 1, "textures[0].source: there is no image 1"),
    ("samplers.0.wrapS", 1, "samplers[0].wrapS: expected 10497"),
    ("images.0.bufferView", 2, "images[0]: bufferView2: is not a PNG"),
    ("images.0", {"uri": "lost.png"}, "lost.png: cannot read"),
    ("images.0", {"uri": "//example.invalid/a.png"}, "nothing is fetched from a network"),
]

WARNINGS = [
    (
        "extensionsUsed",
        ["KHR_materials_iridescence"],
        "the extension KHR_materials_iridescence is not supported",
    ),
    ("materials.0.extensions", {"ACME_glitter": {}}, "the extension ACME_glitter is not supported"),
    ("materials.0.occlusionTexture", {"index": 0}, "occlusion maps are ignored"),
    ("materials.0.pbrMetallicRoughness.roughnessFactor", 2, "roughnessFactor is clamped"),
    ("textures.0.source", None, "skipping textures that have no image"),
    (
        "meshes.0.primitives",
        lambda model: [model.square(mode=mode) for mode in range(5)],
        "skipping points and lines",
    ),
    (f"{PRIMITIVE}.attributes.TEXCOORD_0", None, "a texture needs TEXCOORD_0"),
    ("accessors.5.count", 5, "skipping vertices that make no whole triangle"),
    ("animations.0.channels.0.target.path", "pointer", "skipping channels"),
    ("scenes", None, "the file has no scene"),
    ("scenes.0.nodes", [], "the scene shows no triangles"),
]


def test_the_model_that_is_spoiled_below_is_sound(tmp_path):
    assert run("info", full_model().write(tmp_path / "a.gltf")).stderr == ""


@pytest.mark.parametrize(("path", "value", "message"), ERRORS, ids=[each[0] for each in ERRORS])
def test_an_error_names_its_place(tmp_path, path, value, message):
    line = failure("info", changed(path, value).write(tmp_path / "a.gltf"))
    assert "a.gltf:" in line
    assert message in line


@pytest.mark.parametrize(("path", "value", "message"), WARNINGS, ids=[each[0] for each in WARNINGS])
def test_what_is_skipped_draws_one_warning(tmp_path, path, value, message):
    assert run("info", changed(path, value).write(tmp_path / "a.gltf")).stderr.count(message) == 1


def test_an_extension_that_is_not_listed_is_found(tmp_path):
    model = changed("materials.0.extensions", {"ACME_glitter": {}})
    model.json["extensionsUsed"] = []
    assert (
        "materials[0].extensions.ACME_glitter: the extension"
        in run("info", model.write(tmp_path / "a.gltf")).stderr
    )


def test_a_damaged_glb_is_refused_with_the_byte(tmp_path):
    path = full_model().write(tmp_path / "a.glb")
    whole = path.read_bytes()

    def patched(offset, number):
        return whole[:offset] + struct.pack("<I", number) + whole[offset + 4 :]

    cut = [whole[:size] for size in (6, 16, 100, len(whole) - 1)]
    for data in (
        *cut,
        patched(4, 1),
        patched(8, 0),
        patched(8, len(whole) - 4),
        patched(12, 2**32 - 1),
        patched(16, 0),
    ):
        path.write_bytes(data)
        assert "a.glb: byte " in failure("info", path)


@pytest.mark.parametrize(
    ("name", "uri"), [("a b é.bin", "a%20b%20%C3%A9.bin"), ("50%25.bin", "50%25.bin"), ("a.bin", None)]
)
def test_a_uri_leads_to_its_file(tmp_path, name, uri):
    model = full_model()
    (tmp_path / name).write_bytes(model.binary)
    (tmp_path / "a.gltf").write_text(model.text(uri or (tmp_path / name).as_uri()))
    assert info(tmp_path / "a.gltf")["counts"]["triangles"] == 2


def test_a_misspelt_choice_gets_the_nearest(tmp_path):
    path = full_model().write(tmp_path / "a.glb")
    assert 'did you mean "front"?' in failure("info", path, "--camera", "frnt")
    assert 'did you mean "animation0"?' in failure("info", path, "--scenario", "scene0+animaton0")


def test_a_deep_tree_needs_no_stack(tmp_path):
    model = Model()
    model.json["nodes"] = [{"mesh": model.mesh(model.square())}, *({"children": [i]} for i in range(50_000))]
    model.json["scenes"][0]["nodes"] = [50_000]
    assert info(model.write(tmp_path / "a.glb"))["counts"]["instances"] == 1


def zeros(model, count):
    return model.add("accessors", {"type": "VEC3", "componentType": 5126, "count": count})


def test_too_many_instances_are_refused_before_any_is_made(tmp_path):
    model = Model()
    copies = extensions(EXT_mesh_gpu_instancing={"attributes": {"TRANSLATION": zeros(model, 2**20)}})
    mesh = model.mesh(*[model.square()] * 10)
    for _ in range(100):
        model.node(mesh=mesh, **copies)
    assert "nodes[1]: the scene has more than the limit" in failure("info", model.write(tmp_path / "a.glb"))


def test_too_many_deformed_copies_are_refused_before_any_is_made(tmp_path):
    model = Model()
    positions = zeros(model, 3 * 2**20)
    mesh = model.mesh(model.primitive(positions, targets=[{"POSITION": positions}]))
    for _ in range(100):
        model.node(mesh=mesh, weights=[1])
    assert "vertices and indices" in failure("info", model.write(tmp_path / "a.glb"))
