"""`argali paths`, and `argali info` on light paths."""

import base64
import json
import re
import struct

import numpy as np
import pytest

from support import aspaths
from support.aspaths import LightPath, Recording
from support.command import ROOT, failure, info, run
from support.images import write_pfm
from support.mufflon import Mesh, Scene, lambert, rectangle, sphere, translate
from support.room import write_room

ODD_NAME = 'a "b"\\ #</script>\x1b\n'
NAMES = ["camera", "sun", "lamp", "floor", ODD_NAME, "unused"]
CAMERA, SUN, LAMP, FLOOR, ODD = range(5)


def path(brightness, *names):
    return LightPath.of(
        *((name, (i, name, 0.5), [brightness] * 3) for i, name in enumerate([*names, CAMERA]))
    )


@pytest.fixture
def file(tmp_path):
    pixels = {
        (1, 0): [path(1, SUN), path(8, LAMP, FLOOR, ODD, FLOOR)],
        (0, 1): [path(4, SUN, FLOOR)],
        (2, 1): [path(2, ODD, FLOOR), path(1, SUN, ODD)],
    }
    return Recording(3, 2, NAMES, pixels).write(tmp_path / "p.aspaths")


def as_json(file, *flags):
    return json.loads(run("paths", file, "--json", *flags).stdout)


def test_the_summary(file):
    report = info(file)
    assert (report["width"], report["height"], report["path_count"]) == (3, 2, 5)

    def groups(by):
        return [
            (each[by], each["paths"], 16 * each["share"], each["brightest"]) for each in report[f"by_{by}"]
        ]

    assert groups("light") == [("lamp", 1, 8, 8), ("sun", 3, 6, 4), (ODD_NAME, 1, 2, 2)]
    assert groups("object") == [("floor", 3, 14, 8), (ODD_NAME, 2, 9, 8)]
    assert groups("length") == [(1, 1, 1, 1), (2, 3, 7, 4), (4, 1, 8, 8)]


def test_text_lists_the_brightest_and_shows_no_control_character(file):
    text = run("paths", file, "--top", 2).stdout
    assert re.findall(r"pixel (\S+): brightness (\d+)", text) == [("1,0", "8"), ("0,1", "4")]
    assert 'a "b"\\ #</script>??\n' in text


@pytest.mark.parametrize(
    ("flags", "brightness"),
    [
        ([], [8, 4, 2, 1, 1]),
        (["--pixel", "1,0"], [8, 1]),
        (["--pixel", "0,0"], []),
        (["--region", "0,1,9,9"], [4, 2, 1]),
        (["--light", "sun"], [4, 1, 1]),
        (["--object", ODD_NAME], [8, 1]),
        (["--length", 2], [4, 2, 1]),
        (["--length", "2:4", "--light", "sun", "--top", 1], [4]),
        (["--top", 99], [8, 4, 2, 1, 1]),
    ],
)
def test_filters(file, flags, brightness):
    assert [each["brightness"] for each in as_json(file, *flags)["paths"]] == brightness


def test_json_holds_every_vertex(file):
    (found,) = as_json(file, "--light", ODD_NAME)["paths"]
    assert (found["pixel"], found["ndc"], found["length"]) == ([2, 1], [0.5, 0.5], 2)
    assert found["vertices"] == [
        {"name": NAMES[name], "position": [i, name, 0.5], "radiance": [2, 2, 2]}
        for i, name in enumerate([ODD, FLOOR, CAMERA])
    ]


def test_a_stored_recording_reads_as_the_strict_reader_has_it():
    file = ROOT / "tests" / "fixtures" / "caustic.aspaths"
    recording = aspaths.read(file)
    expected = [
        (list(pixel), recording.route(each), each.vertices["position"].tolist())
        for pixel, paths in recording.pixels.items()
        for each in paths
    ]
    found = [
        (
            each["pixel"],
            [at["name"] for at in each["vertices"]],
            np.float32([at["position"] for at in each["vertices"]]).tolist(),
        )
        for each in as_json(file)["paths"]
    ]
    assert sorted(found) == sorted(expected) != []


def test_obj_holds_a_polyline_for_each_path(file):
    run("paths", file, "--length", 2, "--obj", file.with_suffix(".obj"))
    lines = [line.split() for line in file.with_suffix(".obj").read_text().splitlines() if line[0] != "#"]
    points = [words[1:] for words in lines if words[0] == "v"]
    heights = [[int(points[int(i) - 1][1]) for i in words[1:]] for words in lines if words[0] == "l"]
    assert heights == [[SUN, FLOOR, CAMERA], [SUN, ODD, CAMERA], [ODD, FLOOR, CAMERA]]
    objects = [words for words in lines if words[0] not in "vl"]
    assert objects == [["o", "paths_from_sun"], ["o", 'paths_from_a_"b"___</script>__']]


def page_data(file, *flags):
    run("paths", file, "--html", file.with_suffix(".html"), *flags)
    page = file.with_suffix(".html").read_text(encoding="utf-8")
    assert not re.search(r"\s(src|href)=|https?:", page)
    return dict(re.findall(r'<script type="[^"]+" id="data-(\w+)">([^<]*)</script>', page))


def test_the_page_holds_names_as_data(file):
    assert json.loads(page_data(file)["facts"])["names"] == NAMES


def test_a_crop_is_placed_although_the_paths_do_not_fill_it(tmp_path):
    file, image = tmp_path / "room.aspaths", tmp_path / "room.exr"
    flags = "-s1", "--crop", "3,2,9,7", "--paths", file, "--paths-region", "5,4,2,2"
    run("render", write_room(tmp_path), "-o", image, *flags)
    place = json.loads(page_data(file, "--image", image)["facts"])["imagePlace"]
    assert place == {"x": 3, "y": 2, "width": 9, "height": 7}


def test_a_large_scene_is_simplified_but_keeps_its_shape(file):
    x, z = np.meshgrid(*[np.linspace(-1, 1, 301)] * 2)
    first = np.arange(301 * 301).reshape(301, 301)[:-1, :-1].reshape(-1, 1)
    quads = first + np.array([0, 301, 302, 1])
    scene = Scene()
    scene.camera((0, 3, 3), target=(0, 0, 0))
    scene.material("clay", lambert())
    scene.add(Mesh("clay", np.stack([x, 0 * x, z], -1), quads=quads, normals=[(0, 1, 0)] * 301**2))
    scene.add(rectangle("clay", 1, 1), translate(0, 1, 0))
    scene.add(sphere("clay", (0, 4, 0)))
    data = page_data(file, "--scene", scene.write(file.with_suffix(".json")))
    triangles = np.frombuffer(base64.b64decode(data["triangles"] + "=="), "<f4").reshape(-1, 3, 3)
    assert json.loads(data["facts"])["simplified"]
    assert 10_000 < len(triangles) <= 150_000
    areas = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2
    height = triangles[:, 0, 1]
    assert [areas[height == level, 1].sum() for level in (0, 1)] == pytest.approx([4, 1], 0.02)
    outwards = np.sum(areas * (triangles[:, 0] - (0, 4, 0)), axis=1)[height > 2]
    assert outwards.sum() / 3 == pytest.approx(4 * np.pi / 3, 0.02)


def test_appleseeds_flaws_are_tolerated(tmp_path):
    """Its radiance may be NaN, and its count for a pixel wraps around."""
    pixels = {(0, 0): [path(1, SUN)] * 65_538, (1, 0): [path(np.nan, SUN), path(3, LAMP)]}
    file = Recording(2, 1, NAMES, pixels).write(tmp_path / "p.aspaths")
    assert "has 65538 paths" in run("info", file).stderr
    report = as_json(file, "--pixel", "1,0")
    assert (report["non_finite"], [each["brightness"] for each in report["paths"]]) == (1, [3, None])


def test_a_file_without_paths(tmp_path):
    file = Recording(2, 2, [], {}).write(tmp_path / "p.aspaths")
    assert as_json(file, "--obj", tmp_path / "p.obj", "--html", tmp_path / "p.html")["paths"] == []


def test_a_truncated_file_is_refused_at_an_offset(file):
    data = file.read_bytes()
    for size in [8, 12, 16, 40, 78, 80, 83, *range(130, len(data), 37), len(data) - 1]:
        file.write_bytes(data[:size])
        assert re.search(r"p\.aspaths.*\d+.*ends too soon", failure("paths", file))


ENTRY = 17 + 10  # That of pixel 1,0.
FIRST_PATH = 17 + 60 + 2 + sum(2 + len(name) for name in NAMES)


@pytest.mark.parametrize(
    ("offset", "damage", "cause"),
    [
        (0, b"X", "does not start with ASPATHS"),
        (7, b"\2", "version is 2"),
        (9, b"\4", "bytes follow the last"),
        (9, b"\xff" * 4, "do not fit"),
        (
            ENTRY,
            struct.pack("<Q", FIRST_PATH + 1),
            f"pixel 1,0 the offset {FIRST_PATH + 1}, where no path starts",
        ),
        (ENTRY, struct.pack("<Q", 2**63), "where no path starts"),
        (ENTRY + 8, b"\3", "into another pixel's"),
        (ENTRY + 8, b"\6", "past the last"),
        (ENTRY + 8, b"\1", "to no pixel"),
        (FIRST_PATH + 8, b"\1", "2 vertices or more"),
        (FIRST_PATH + 10, b"\6", "name number 6"),
        (FIRST_PATH + 12, struct.pack("<f", np.inf), "not finite"),
    ],
)
def test_a_damaged_file_is_refused(file, offset, damage, cause):
    data = file.read_bytes()
    file.write_bytes(data[:offset] + damage + data[offset + len(damage) :])
    assert cause in failure("paths", file)


def test_mistakes(file):
    assert 'did you mean "floor"' in failure("paths", file, "--object", "flor")
    assert "outside the 3x2 frame" in failure("paths", file, "--pixel", "3,0")
    image = write_pfm(file.with_suffix(".pfm"), np.ones((4, 4, 3)))
    assert "4x4" in failure("paths", file, "--html", file.with_suffix(".html"), "--image", image)
    for flags in (["--pixel", "1"], ["--length", "3:2"], ["--image", image], ["--obj", file]):
        run("paths", file, *flags, status=2)
