"""A bad Mufflon file gives one line that names the file, the place and the cause; an odd one a warning."""

import json
import re
import struct

import numpy as np
import pytest

from support.command import failure, run
from support.mufflon import Attribute, Encoding, Mesh, Scene, blend, emissive, lambert, translate

MISSING = object()


def small_scene():
    scene = Scene(resolution=(2, 2))
    scene.camera((0, 0, 5), (0, 0, 0))
    scene.light("lamp", {"type": "point", "position": [[0, 0, 4]], "intensity": [[1, 1, 1]]})
    corners = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
    mesh = Mesh("clay", corners, [0, 1, 2], [0, 1, 2, 3], [0, 0, 0, 1], normals=[(0, 0, 1)] * 4)
    mesh.vertex_attributes = [Attribute("AnimationWeights", struct.pack("<I", 255 << 22) * 16, 19)]
    scene.material("clay", lambert())
    scene.geometry.bones = [[[0, 0, 0, 1, 0, 0, 0, 0]]]
    scene.add(mesh, translate(0, 0, -1), "thing")
    return scene


def with_value(folder, key_path, value):
    path = small_scene().write(folder / "scene.json")
    document = parent = json.loads(path.read_text())
    *parents, key = key_path.split(".")
    for each in parents:
        parent = parent[each]
    if value is MISSING:
        del parent[key]
    else:
        parent[key] = value
    path.write_text(json.dumps(document))
    return path


def refusal(path):
    output = path.with_suffix(".png")
    line = failure("render", path, "-o", output)
    assert not output.exists()
    return line


def nested(depth):
    return blend(emissive(0), nested(depth - 1)) if depth else lambert()


@pytest.mark.parametrize(
    ("key_path", "value", "cause"),
    [
        ("version", "one", 'expected a version such as "1.4"'),
        ("binary", MISSING, "missing"),
        ("scenarios", {}, "at least one scenario"),
        ("defaultScenario", "mian", 'did you mean "main"'),
        ("initTessellationLevel", -1, "must not be negative"),
        ("cameras.camera.fov", 180, "below 180"),
        ("cameras.camera.viewDir", [[0, 0, 0]], "length 0"),
        ("cameras.camera.path", [], "expected"),
        ("cameras.camera.far", 0, "beyond near"),
        ("cameras.camera", {"type": "focus", "path": [[0, 0, 0]], "viewDir": [[0, 0, 1]]}, "focusDistance"),
        (
            "cameras.camera",
            {
                "type": "focus",
                "path": [[0, 0, 0]],
                "viewDir": [[0, 0, 1]],
                "focusDistance": 1,
                "focalLength": 1e-40,
            },
            "field of view",
        ),
        ("lights.lamp.intensity", [[1, -1, 1]], "must not be negative"),
        ("lights.lamp", {"type": "point", "position": [[0, 0, 0]]}, 'needs "intensity"'),
        (
            "lights.lamp",
            {"type": "directional", "direction": [[0, 0, 1]], "radiance": [[1e30] * 3], "scale": [1e30]},
            "not finite",
        ),
        ("lights.lamp.type", MISSING, "missing"),
        ("lights.lamp", {"type": "sky", "turbidity": 11}, "10"),
        ("lights.lamp", {"type": "envmap", "map": "absent.hdr"}, "absent.hdr"),
        ("materials.clay.albedo", "scene.mff", "scene.mff"),
        ("materials.clay.albedo", [1, 1], "3"),
        ("materials.clay", {"type": "walter", "ior": 0}, "above 0"),
        ("materials.clay", {"type": "microfacet", "ior": [1, 2]}, "conductor"),
        ("materials.clay", {"type": "ssdd", "file": "absent.ssdd"}, "absent.ssdd"),
        ("materials.clay", nested(40), "limit of 32"),
        ("scenarios.main.parentScenario", "main", "cycle"),
        ("scenarios.main.camera", "camra", 'did you mean "camera"'),
        ("scenarios.main.resolution", [0, 4], "from 1"),
        ("scenarios.main.lights", ["lump"], 'did you mean "lamp"'),
        ("scenarios.main.lod", -1, ""),
        ("scenarios.main.materialAssignments", {}, 'nothing is assigned to the material "clay"'),
        ("scenarios.main.materialAssignments.clay", "cley", 'did you mean "clay"'),
        ("scenarios.main.instanceProperties", {"thing": {"mask": "yes"}}, "expected"),
    ],
)
def test_bad_value(tmp_path, key_path, value, cause):
    line = refusal(with_value(tmp_path, key_path, value))
    assert "scene.json" in line
    assert key_path in line
    assert cause in line


@pytest.mark.parametrize(
    ("key_path", "value", "warning"),
    [
        ("materials.clay.albdo", 1, 'did you mean "albedo"'),
        ("materials.clay", {}, "empty"),
        ("materials.clay", {"type": "velvet"}, "using grey"),
        (
            "materials.clay",
            {"type": "disney", "baseColor": [1, 0, 0], "specTrans": 0.5, "ior": 1.4},
            "disney",
        ),
        ("materials.clay", emissive(alpha="absent.png"), "cut-out"),
        ("lights.lamp.type", "laser", "left out"),
        ("lights.lamp", {"scale": 1}, "left out"),
        ("scenarios.main.instanceProperties", {"thing": {"tessellation": {"level": 1}}}, "unknown key"),
        ("cameras.camera.type", "fisheye", "pinhole"),
        ("cameras.camera.up", [[0, 0, 1]], "parallel"),
    ],
)
def test_odd_value(tmp_path, key_path, value, warning):
    lines = run(
        "render", with_value(tmp_path, key_path, value), "-o", tmp_path / "out.png"
    ).stderr.splitlines()
    assert sum(key_path in line and warning in line for line in lines) == 1, lines


def test_the_binary_is_missing_or_given_in_place_of_the_scene(tmp_path):
    path = small_scene().write(tmp_path / "scene.json")
    assert ".json file" in refusal(tmp_path / "scene.mff")
    (tmp_path / "scene.mff").unlink()
    assert "scene.mff" in refusal(path)


@pytest.mark.parametrize("deflate", [False, True])
def test_a_binary_cut_short_anywhere(tmp_path, deflate):
    path = small_scene().write(tmp_path / "scene.json", Encoding(deflate=deflate))
    whole = (tmp_path / "scene.mff").read_bytes()
    for size in range(len(whole) - 1, -1, -17):
        (tmp_path / "scene.mff").write_bytes(whole[:size])
        assert re.search(r"scene\.mff.*(byte|offset) \d+", refusal(path))


HUGE = struct.pack("<I", 0xFFFFFFF0)
NAN = struct.pack("<f", np.nan)
VERTICES = 36  # Offsets from the tag of the level of detail.
WEIGHTS = VERTICES + 4 * 32 + 44
TRIANGLE = WEIGHTS + 64
SPHERE = TRIANGLE + 12 + 16 + 4


@pytest.mark.parametrize(
    ("tag", "offset", "patch", "deflate", "cause"),
    [
        (b"Mats", 0, b"mats", False, 'expected the tag "Mats"'),
        (b"Mats", 4, HUGE, False, "next section"),
        (b"Mats", 12, HUGE, False, "number of materials"),
        (b"Mats", 16, HUGE, False, "material name"),
        (b"Bone", 12, HUGE + HUGE, False, "bone poses"),
        (b"Bone", 20, NAN, False, "not finite"),
        (b"Objs", 12, b"\4", False, "unknown compression flags"),
        (b"Objs", 16, HUGE, False, "table of objects"),
        (b"Objs", 20, b"\0", False, 'expected the tag "Obj_"'),
        (b"Obj_", 49, b"\0", False, "no level of detail"),
        (b"Obj_", 53, HUGE, False, "level of detail"),
        (b"LOD_", 4, HUGE, False, "do not fit"),
        (b"LOD_", 16, HUGE, True, "do not fit"),
        (b"LOD_", 16, b"\5", True, "its count needs"),
        (b"LOD_", 24, HUGE, False, "attribute"),
        (b"LOD_", 50, b"\xff\xff", True, "compressed stream of vertices is damaged"),
        (b"LOD_", VERTICES + 12, NAN, False, "vertex 1 is not finite"),
        (b"LOD_", WEIGHTS - 8, b"\x30", False, "16 bytes for each vertex"),
        (b"LOD_", WEIGHTS, b"\1", False, "a bone that does not exist"),
        (b"LOD_", TRIANGLE, b"\4", False, "triangles refer to vertex 4, but there are 4"),
        (b"LOD_", TRIANGLE + 12, HUGE, False, "quads refer to vertex"),
        (b"LOD_", SPHERE - 2, b"\1", False, "material 1, but there are 1"),
        (b"LOD_", SPHERE + 12, struct.pack("<f", -1), False, "negative radius"),
        (b"LOD_", SPHERE + 16, b"\7", False, "material 7"),
        (b"Inst", 4, HUGE, False, "number of instances"),
        (b"Inst", 17, b"\1", False, "refers to object 1, but there are 1"),
        (b"Inst", 29, NAN, False, "not finite"),
    ],
)
def test_inconsistent_binary(tmp_path, tag, offset, patch, deflate, cause):
    path = small_scene().write(tmp_path / "scene.json", Encoding(deflate=deflate))
    data = bytearray((tmp_path / "scene.mff").read_bytes())
    start = data.index(tag) + offset
    data[start : start + len(patch)] = patch
    (tmp_path / "scene.mff").write_bytes(data)
    line = refusal(path)
    assert "scene.mff" in line
    assert cause in line


@pytest.mark.parametrize(
    ("offset", "patch"), [(VERTICES + 24, NAN), (TRIANGLE + 8, HUGE), (TRIANGLE + 24, HUGE), (SPHERE, NAN)]
)
def test_a_bad_element_of_a_mesh_is_named_by_its_byte(tmp_path, offset, patch):
    path = small_scene().write(tmp_path / "scene.json", Encoding(deflate=False))
    data = bytearray((tmp_path / "scene.mff").read_bytes())
    start = data.index(b"LOD_") + offset
    data[start : start + len(patch)] = patch
    (tmp_path / "scene.mff").write_bytes(data)
    assert f'scene.mff: byte {start}: object "thing": ' in refusal(path)
