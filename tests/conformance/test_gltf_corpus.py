"""Khronos's sample models and generated assets, and an export from Blender."""

import json
import struct

import numpy as np
import pytest

from support.command import failure, info, render

REFUSED = {
    "Compatibility_05": "FAKE_materials_quantumRendering",
    "RiggedSimpleDraco": "KHR_draco_mesh_compression",
}
NOTES = "has no camera", "has no light", "occlusion maps are ignored"
WARNINGS = {
    "GlamVelvetSofa": "its lights are dim",
    "IridescenceLamp": "KHR_materials_iridescence is not supported",
    "LightsPunctualLamp": "its lights are dim",
    "MeshPrimitiveModes": "skipping points and lines",
    "TransmissionTest": "KHR_xmp is not supported",
}


def model(corpus, name):
    return next((corpus / "gltf" / name).glob("*.gl*"))


def json_of(path):
    data = path.read_bytes()
    return json.loads(data[20:][: struct.unpack_from("<I", data, 12)[0]] if path.suffix == ".glb" else data)


def triangles_under(document, index):
    node, accessors = document["nodes"][index], document["accessors"]
    total = 0
    for primitive in document["meshes"][node["mesh"]]["primitives"] if "mesh" in node else ():
        corners = accessors[primitive.get("indices", primitive["attributes"]["POSITION"])]["count"]
        total += {4: corners // 3, 5: corners - 2, 6: corners - 2}.get(primitive.get("mode", 4), 0)
    copies = node.get("extensions", {}).get("EXT_mesh_gpu_instancing")
    total *= accessors[copies["attributes"]["TRANSLATION"]]["count"] if copies else 1
    return total + sum(triangles_under(document, child) for child in node.get("children", ()))


def test_every_model_renders_whole_with_only_the_expected_warnings(corpus):
    paths = [path for path in sorted(corpus.glob("gltf/*/*.gl*")) if path.parent.name not in REFUSED]
    assert len(paths) > 50
    for path in paths:
        image, stats = render(path, "-r", "16x16", "--spp", 1, "-q")
        assert np.ptp(image) > 0.05, path
        warnings = [line for line in stats["stderr"].splitlines() if not any(note in line for note in NOTES)]
        expected = WARNINGS.get(path.parent.name)
        assert [expected and expected in line for line in warnings] == ([True] if expected else []), warnings
        document = json_of(path)
        roots = document["scenes"][document.get("scene", 0)]["nodes"]
        assert info(path)["counts"]["instanced_shapes"] == sum(
            triangles_under(document, root) for root in roots
        ), path


@pytest.mark.parametrize("name", REFUSED)
def test_a_required_extension_is_refused_by_name(corpus, name):
    assert REFUSED[name] in failure("info", model(corpus, name))


@pytest.mark.parametrize("animation", ["Survey", "Walk", "Run"])
def test_the_compressed_fox_moves_as_the_plain_one(corpus, animation):
    """gltfpack rounds positions to 14 bits and rotations to 12, and the fox is 155 long."""
    plain, packed = (
        info(model(corpus, name), "--scenario", animation, "--time", 0.5)["bounds"]
        for name in ("Fox", "FoxMeshopt")
    )
    assert packed["min"] + packed["max"] == pytest.approx(plain["min"] + plain["max"], abs=0.3)


def test_blender_s_watts_come_back(corpus):
    lights = {light["name"]: light["color"][0] for light in info(model(corpus, "BlenderLights"))["lights"]}
    assert lights == pytest.approx({"Point": 100 / (4 * np.pi), "Spot": 200 / (4 * np.pi), "Sun": 0.5})
