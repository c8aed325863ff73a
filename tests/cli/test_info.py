"""argali info, on scenes and images."""

import numpy as np
import pytest

from support.command import failure, info, run
from support.images import write_pfm
from support.mufflon import lambert, sphere, translate
from support.room import room, write_room


def test_a_scene_lists_its_parts(tmp_path):
    scene = room()
    scene.camera((0, 1, -0.9), (0, 1, 0), name="behind", fov=30)
    scene.light("bulb", {"type": "point", "position": [[0, 1.5, 0]], "intensity": [[1, 2, 3]]})
    for frame in range(3):
        scene.instance("object2", translate(0, frame / 10, 0), keyframe=frame)
    path = scene.write(tmp_path / "room.json")
    report = info(path, "--camera", "behind")
    assert (report["width"], report["height"], report["frames"]) == (20, 12, 3)
    assert sorted(report["cameras"]) == ["behind", "camera"] and report["scenarios"] == ["main"]
    assert report["camera"]["vertical_degrees"] == pytest.approx(30, abs=1e-4)
    assert {each["name"]: each["type"] for each in report["materials"]} == {
        "paint": "lambert",
        "lamp": "emissive",
    }
    assert [(each["name"], each["type"], each["color"]) for each in report["lights"]] == [
        ("bulb", "point", [1, 2, 3])
    ]
    counts = report["counts"]
    assert (counts["quads"], counts["spheres"], counts["instances"], counts["instanced_shapes"]) == (
        7,
        1,
        4,
        9,
    )
    assert report["bounds"] == {"min": [-1, 0, -1], "max": [1, 2, 1]}
    assert "\n  bulb, point, color 1 2 3, position 0 1.5 0\n" in run("info", path).stdout


def test_names_stay_text(tmp_path):
    name = 'r\u00f6d "\\ \x1b[2J\n'
    scene = room()
    scene.add(sphere(scene.material(name, lambert())))
    path = scene.write(tmp_path / "room.json")
    assert name in [each["name"] for each in info(path)["materials"]]
    assert '\n  r\u00f6d "\\ ?[2J?, lambert\n' in run("info", path).stdout


def test_a_long_list_is_cut_short_in_text_alone(tmp_path):
    scene = room()
    for index in range(205):
        scene.light(f"bulb{index}", {"type": "point", "position": [[0, 1, 0]], "intensity": [[1, 1, 1]]})
    path = scene.write(tmp_path / "room.json")
    text = run("info", path).stdout
    assert text.count("bulb") == 200 and text.endswith("0 1 0\n  (and 5 more; --json lists all)\n")
    assert len(info(path)["lights"]) == 205


def test_an_image_gives_each_channels_range(tmp_path):
    report = info(write_pfm(tmp_path / "a.pfm", [[[1, 0, 0], [3, 0, 0], [np.inf, 0, 0]]]))
    assert (report["width"], report["height"]) == (3, 1)
    assert {"name": "R", "min": 1, "mean": 2, "max": 3, "non_finite": 1} in report["channels"]


@pytest.mark.parametrize("content", [None, b"", b"\0\1\2", b"ARGALICP", b"\x89PNG\r\n\x1a\n"])
def test_a_file_that_cannot_be_read_gets_one_line(tmp_path, content):
    if content is not None:
        (tmp_path / "odd").write_bytes(content)
    assert str(tmp_path / "odd") in failure("info", tmp_path / "odd")


def test_lines_spell_attributes_as_the_file_does(tmp_path):
    run("render", write_room(tmp_path), "-s1", "-o", tmp_path / "a.exr")
    assert "argali.scene_hash" in run("info", tmp_path / "a.exr").stdout
