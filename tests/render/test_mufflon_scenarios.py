"""Scenarios: what they choose, and what they inherit."""

import numpy as np
import pytest
from mufflon_stage import at, emitter, lit_cells, picture, stage, tile

from support.command import render
from support.image_writers import write_png
from support.images import write_pfm
from support.mufflon import Scene, box, emissive, lambert, rectangle


def three_levels():
    """Each level of detail glows with its number plus 1. Object "a" is in row 0, twice, and "b" in row 1."""
    scene = stage()
    for name in "ab":
        scene.object(*(tile(scene, level + 1) for level in range(3)), name=name)
    scene.instance("a", at(0, 0), "a0")
    scene.instance("a", at(1, 0), "a1")
    scene.instance("b", at(0, 1), "b0")
    return scene


def seen(scene, folder, *flags):
    cells = lit_cells(scene, folder, *flags)
    return [cells.get(cell, 0) for cell in [(0, 0), (1, 0), (0, 1)]]


@pytest.mark.parametrize(
    ("scenario", "expected"),
    [
        ({}, [1, 1, 1]),
        ({"lod": 1}, [2, 2, 2]),
        ({"lod": 7}, [3, 3, 3]),
        ({"lod": 1, "objectProperties": {"a": {"lod": 2}}}, [3, 3, 2]),
        ({"objectProperties": {"a": {"lod": 2}}, "instanceProperties": {"a1": {"lod": 0}}}, [3, 1, 1]),
        (
            {"objectProperties": {"a": {"mask": True}}, "instanceProperties": {"a1": {"mask": False}}},
            [0, 0, 1],
        ),
        (
            {"objectProperties": {"b": {"mask": False}}, "instanceProperties": {"a0": {"mask": True}}},
            [0, 1, 1],
        ),
    ],
)
def test_levels_of_detail_and_masks(tmp_path, scenario, expected):
    scene = three_levels()
    scene.scenarios["main"] = scenario
    assert seen(scene, tmp_path) == expected


def test_scenarios_inherit_key_by_key_at_every_depth(tmp_path):
    scene = three_levels()
    scene.scenarios = {
        "child": {
            "parentScenario": "parent",
            "objectProperties": {"a": {"mask": False}},
            "materialAssignments": {"glow 3": emitter(scene, 7)},
        },
        "parent": {"parentScenario": "main", "lod": 1},
        "main": {
            "objectProperties": {"a": {"mask": True, "lod": 2}},
            "instanceProperties": {"a1": {"lod": 0}},
        },
    }
    assert seen(scene, tmp_path, "--scenario", "main") == [0, 0, 1]
    assert seen(scene, tmp_path, "--scenario", "parent") == [0, 0, 2]
    assert seen(scene, tmp_path) == [7, 1, 2]


def test_a_list_of_lights_is_replaced_whole_and_the_last_background_wins(tmp_path):
    scene = stage(defaultScenario="child")
    scene.add(rectangle(scene.material("floor", lambert(1)), 1, 1))
    scene.light("dim", {"type": "envmap", "scale": 2})
    scene.light("bright", {"type": "envmap", "scale": [3, 4, 5]})
    scene.scenarios["main"] = {"lights": ["bright", "dim"]}
    scene.scenarios["child"] = {"parentScenario": "main", "lights": ["bright"], "resolution": [6, 4]}
    assert picture(scene, tmp_path, "--scenario", "main", warnings=1)[-1, -1].tolist() == [2, 2, 2]
    image = picture(scene, tmp_path)
    assert image.shape == (4, 6, 3)
    assert image[-1, -1].tolist() == [3, 4, 5]


def test_any_camera_can_be_chosen(tmp_path):
    scene = stage()
    scene.add(tile(scene, 5), at(20, 20))
    scene.camera((20, 1, 20), (20, 0, 20), (0, 0, -1), name="close")
    assert picture(scene, tmp_path).max() == 0
    assert picture(scene, tmp_path, "--camera", "close").min() == 5


def raised_floor(tmp_path, heights, properties=None, **top_level):
    """A displaced square that fills the view. The far plane, 1 above it, cuts off all that is lower."""
    scene = stage(**top_level)
    scene.cameras["camera"]["far"] = 9
    (write_png if heights.dtype == int else write_pfm)(tmp_path / "heights", heights)
    scene.material("relief", emissive(1, displacement={"map": "heights", "bias": -1, "scale": 4}))
    scene.add(rectangle("relief", 8, 8), at(3.5, 3.5), "floor")
    scene.scenarios["main"]["objectProperties"] = {"floor": properties or {}}
    return scene


@pytest.mark.parametrize(
    ("properties", "top_level"),
    [({}, {}), ({}, {"initTessellationLevel": 2}), ({"tessellation": {"adaptive": False, "level": 31}}, {})],
)
def test_displacement_raises_what_the_map_says(tmp_path, properties, top_level):
    heights = np.zeros((64, 64))
    heights[8:32, 32:56] = 1
    image = picture(raised_floor(tmp_path, heights, properties, **top_level), tmp_path)[..., 0]
    assert image[2, 5] == 1
    assert image[5:].max() == image[:, :3].max() == 0


@pytest.mark.parametrize(("byte", "visible"), [(187, 0), (188, 1)])
def test_a_height_map_of_bytes_is_srgb(tmp_path, byte, visible):
    """-1 + 4 x height passes 1 where the height passes one half, which is at 187.5."""
    assert picture(raised_floor(tmp_path, np.full((1, 1), byte)), tmp_path)[4, 4, 0] == visible


def test_tessellation_is_inherited_and_its_level_defaults_to_the_files(tmp_path):
    """Only an odd level puts a vertex on the spike in the middle, which then lifts its whole faces."""
    heights = np.zeros((63, 63))
    heights[31, 31] = 1
    scene = raised_floor(tmp_path, heights, {"tessellation": {"adaptive": False}}, initTessellationLevel=1)
    for level in 2, 3:
        properties = {"floor": {"tessellation": {"level": level}}}
        scene.scenarios[f"level {level}"] = {"parentScenario": "main", "objectProperties": properties}
    images = [picture(scene, tmp_path, "--scenario", name)[..., 0] for name in scene.scenarios]
    assert [image.sum() for image in images] == pytest.approx([12, 0, 3], abs=0.5)


@pytest.mark.parametrize(("keys", "visible"), [({}, 1), ({"usePhong": False}, 0)])
def test_phong_tessellation_bulges_by_default(tmp_path, keys, visible):
    """With normals 45 degrees outwards, the middle rises by a quarter of the half diagonal, 1.41."""
    scene = stage()
    scene.cameras["camera"]["far"] = 9
    mesh = rectangle(emitter(scene, 1), 8, 8)
    mesh.normals = mesh.positions / 8 + (0, 0.5**0.5, 0)
    scene.add(mesh, at(3.5, 3.5), "dome")
    scene.scenarios["main"]["objectProperties"] = {"dome": {"tessellation": {"level": 2, **keys}}}
    image = picture(scene, tmp_path)[..., 0]
    assert (image[4, 4], image[0, 0]) == (visible, 0)


def test_displaced_meshes_leak_no_light(tmp_path):
    """Inside a closed black box, with flat faces of their own vertices, under a bright sky."""
    scene = Scene(resolution=(64, 64))
    write_pfm(tmp_path / "heights.pfm", np.random.default_rng(1).random((9, 9)))
    scene.material("rough", lambert(0, displacement={"map": "heights.pfm", "scale": 0.3}))
    scene.material("plain", lambert(0))
    scene.add(box(["rough", "plain"] * 2 + ["rough"] * 2, (-1, -1, -1), (1, 1, 1)))
    scene.camera((0.5, 0.5, 0.5), (-1, -1, -1), fov=140)
    scene.light("sky", {"type": "envmap"})
    assert render(scene.write(tmp_path / "scene.json"), "--spp", 16).image.max() == 0
