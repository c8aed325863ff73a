"""Each layout of the .mff file, and what only it can say: instances, keyframes and bones."""

import json
import struct

import numpy as np
import pytest
from mufflon_stage import at, emitter, lit_cells, picture, stage, tile

from support.command import render
from support.images import write_pfm
from support.mff import unit
from support.mufflon import (
    Attribute,
    Encoding,
    Mesh,
    Scene,
    emissive,
    lambert,
    rectangle,
    rotate,
    scale,
    sphere,
    translate,
)

SQUARE = [(-0.5, 0, 0.5), (0.5, 0, 0.5), (0.5, 0, -0.5), (-0.5, 0, -0.5)]
NO_BONE = 0x3FFFFF


def everything():
    """One mesh with every kind of primitive and of attribute, turned so that a matrix is not its inverse."""
    scene = stage()
    mesh = Mesh(
        [emitter(scene, 1), emitter(scene, 1), emitter(scene, 2), emitter(scene, 3)],
        np.concatenate([SQUARE, np.add(SQUARE, (1, 0, 0))]),
        triangles=[(0, 1, 2), (0, 2, 3)],
        quads=[4, 5, 6, 7],
        spheres=[(3, 0, 0, 0.6)],
        normals=[(0, 1, 0)] * 8,
        vertex_attributes=[
            Attribute("uv", bytes(64), 16, "Light"),
            Attribute("Color8", b"Attr" * 8, 12, "RGBA"),
        ],
        face_attributes=[Attribute("tag", bytes(3), 1), Attribute("Color32", bytes(48), 18, "sRGB_A")],
        sphere_attributes=[Attribute("mass", bytes(8), 9)],
    )
    scene.add(mesh, at(2, 5) @ rotate((0, 1, 0), 90))
    scene.add(tile(scene, 4), at(6, 1))
    return scene, {(2, 5): 1, (2, 4): 2, (2, 2): 3, (6, 1): 4}


@pytest.mark.parametrize("deflate", [False, True])
@pytest.mark.parametrize("minor", range(8))
def test_every_version(tmp_path, minor, deflate):
    scene, expected = everything()
    encoding = Encoding(f"1.{minor}", deflate, packed_normals=minor % 2 == 1)
    assert lit_cells(scene, tmp_path, encoding=encoding) == expected


def test_bare_deflate_and_blocks_for_empty_lists(tmp_path):
    scene, expected = everything()
    scene.add(sphere(emitter(scene, 5), radius=0.6), at(7, 7))
    encoding = Encoding("1.4", deflate=True, by_the_letter=True)
    assert lit_cells(scene, tmp_path, encoding=encoding) == expected | {(7, 7): 5}


@pytest.mark.parametrize(
    ("written", "claimed", "warns"),
    [
        ("1.6", "1.4", False),
        ("1.4", "1.7", False),
        ("1.7", None, False),
        ("1.7", "1.10", True),
        ("1.7", "2.0", True),
    ],
)
def test_the_version_decides_only_which_way_matrices_go(tmp_path, written, claimed, warns):
    scene, _ = everything()
    path = scene.write(tmp_path / "scene.json", Encoding(written))
    document = json.loads(path.read_text()) | {"version": claimed}
    path.write_text(json.dumps({key: value for key, value in document.items() if value}))
    image, stats = render(path, "--spp", 1)
    assert image[1, 6, 0] == 4
    assert ("is newer than 1.7" in stats["stderr"]) == warns


def test_a_spheres_texture_turns_with_its_instance(tmp_path):
    """The object's (0.6, -0.64, 0.48) faces the camera; the texture holds its own u and v."""
    centres = (np.arange(16) + 0.5) / 16
    write_pfm(tmp_path / "uv.pfm", np.dstack([*np.meshgrid(centres, centres[::-1]), np.zeros((16, 16))]))
    scene = Scene(resolution=(1, 1))
    scene.camera((3, 2.4, 3.2), (0, 0, 0), type="ortho", width=1e-3, height=1e-3)
    scene.add(sphere(scene.material("globe", emissive("uv.pfm"))), rotate((1, 0, 0), -90))
    expected = np.arctan2(0.48, 0.6) / (2 * np.pi) + 0.5, np.arccos(0.64) / np.pi, 0
    assert picture(scene, tmp_path)[0, 0] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("packed", [False, True])
def test_normals_in_every_upward_octant(tmp_path, packed):
    scene = stage()
    scene.material("white", lambert(1))
    sun = unit((0.3, 1, -0.5))
    scene.light("sun", {"type": "directional", "direction": [-sun], "radiance": [[np.pi] * 3]})
    normals = unit([(x, 1, z) for x in (-0.4, 0.6) for z in (-0.7, 0.2)] * 2)
    for column, normal in enumerate(normals):
        flip = scale(1, 1 if column < 4 else -1, 1)  # So that the file also holds downward normals.
        mesh = Mesh(
            "white", SQUARE, quads=[0, 1, 2, 3][:: int(flip[1, 1])], normals=[flip[:3, :3] @ normal] * 4
        )
        scene.add(mesh, at(column, 0) @ flip)
    image = picture(scene, tmp_path, encoding=Encoding(packed_normals=packed))
    assert image[0, :, 0] == pytest.approx(normals @ sun, abs=1e-4)


@pytest.mark.parametrize("no_defaults", [False, True])
def test_only_an_object_with_no_instance_in_any_frame_gets_one(tmp_path, no_defaults):
    scene = stage(noDefaultInstances=no_defaults, deinstance=no_defaults)
    scene.object(tile(scene, 1))
    scene.instance(scene.object(tile(scene, 2)), at(3, 0), keyframe=0)
    scene.instance(scene.object(rectangle(emitter(scene, 3), 9, 9)), at(4, 4), keyframe=1)
    assert lit_cells(scene, tmp_path) == {(3, 0): 2} | ({} if no_defaults else {(0, 0): 1})


def test_keyframes_count_from_the_first_and_may_swap_the_mesh(tmp_path):
    scene = stage()
    scene.add(tile(scene, 9), at(7, 7))
    for keyframe in 5, 6, 8:
        scene.instance(scene.object(tile(scene, keyframe)), at(keyframe - 5, 2), "walker", keyframe)
    scene.scenarios["empty"] = {"instanceProperties": {"walker": {"mask": True}}}
    still = {(7, 7): 9}
    for frame, moving in enumerate([{(0, 2): 5}, {(1, 2): 6}, {}, {(3, 2): 8}]):
        assert lit_cells(scene, tmp_path, "--frame", frame) == still | moving
        assert lit_cells(scene, tmp_path, "--frame", frame, "--scenario", "empty") == still
    assert lit_cells(scene, tmp_path, "--time", 0.5, "--fps", 2) == still | {(1, 2): 6}
    beyond, stats = render(tmp_path / "scene.json", "--spp", 1, "--frame", 99)
    assert beyond[2, 3, 0] == 8
    assert "the last frame is 3" in stats["stderr"]


def bone(degrees_about_y=0.0, shift=(0, 0, 0)):
    """A dual quaternion that turns, then shifts."""
    half = np.radians(degrees_about_y) / 2
    vector, scalar = np.array([0, np.sin(half), 0]), np.cos(half)
    dual = (scalar * np.array(shift) + np.cross(shift, vector)) / 2
    return [*vector, scalar, *dual, -np.dot(shift, vector) / 2]


def held_by(*weights):
    words = [weight << 22 | index for index, weight in weights] + [NO_BONE] * (4 - len(weights))
    return Attribute("AnimationWeights", struct.pack("<4I", *words) * 4, 19)


@pytest.mark.parametrize("deflate", [False, True])
def test_bones_blend_as_dual_quaternions(tmp_path, deflate):
    """Half-way between no turn and 180 degrees is 90; blending positions would shrink the tile to nothing."""
    scene = stage()
    scene.geometry.bones = [[bone()] * 3, [bone(), bone(180), bone(-90, (1, 0, 2))]]
    holds = [held_by(), held_by((0, 511), (1, 511)), held_by((2, 1023))]
    for radiance, (x, weights) in enumerate(zip((3, 2, 1), holds), start=1):
        mesh = Mesh(emitter(scene, radiance), np.add(SQUARE, (x, 0, 0)), quads=[0, 1, 2, 3])
        mesh.vertex_attributes = [Attribute("Color", bytes(48), 17), weights]
        scene.add(mesh, at(3, 3))
    encoding = Encoding(deflate=deflate)
    assert lit_cells(scene, tmp_path, encoding=encoding) == {(6, 3): 1, (5, 3): 2, (4, 3): 3}
    assert lit_cells(scene, tmp_path, "--frame", 1, encoding=encoding) == {(6, 3): 1, (3, 1): 2, (4, 6): 3}


def test_bones_turn_normals(tmp_path):
    scene = stage()
    scene.geometry.bones = [[bone(90)]]
    scene.light("sun", {"type": "directional", "direction": [[0, -0.8, 0.6]], "radiance": [[np.pi] * 3]})
    white = scene.material("white", lambert(1))
    weights = [held_by((0, 1023))]
    scene.add(Mesh(white, SQUARE, quads=[0, 1, 2, 3], normals=[(0.6, 0.8, 0)] * 4, vertex_attributes=weights))
    assert picture(scene, tmp_path)[0, 0, 0] == pytest.approx(1, abs=1e-5)


def test_an_instance_scaled_to_nothing_is_left_out(tmp_path):
    scene = stage()
    scene.add(tile(scene, 1), translate(1, 0, 1))
    scene.add(tile(scene, 2), scale(1, 0, 1), "gone")
    image, stats = render(scene.write(tmp_path / "scene.json", Encoding("1.3")), "--spp", 1)
    assert image.sum() == 3
    assert 'singular matrix are not drawn: "gone"' in stats["stderr"]
