"""Scene'72 files that are odd, broken or too large."""

import re

import pytest

from support import s72
from support.command import failure, info, render, run


@pytest.fixture
def scene():
    scene = s72.chart()
    material = scene.material(s72.lambertian(), name="paint")
    scene.place(name="tile", mesh=scene.mesh(s72.rectangle(9, 9), material, name="square"))
    return scene


def refusal(path, *flags):
    line = failure("render", path, "-q", "-r", "2x2", "-o", path.with_suffix(".pfm"), *flags, timeout=30)
    assert path.name in line
    assert not path.with_suffix(".pfm").exists()
    return line


def change(scene, place, value):
    """`place` is a type, a name and keys. None removes the value."""
    kind, name, *keys, last = place.split()
    holder = scene[kind, name]
    for key in keys:
        holder = holder[key]
    if value is None:
        del holder[last]
    else:
        holder[last] = value


@pytest.mark.parametrize(
    ("place", "value", "words"),
    [
        ("NODE tile mesh", "sqare", ['no MESH is named "sqare"', 'did you mean "square"']),
        ("NODE tile children", ["tile"], ["cycle", '"tile"']),
        ("NODE tile children", "tile", ["children", "array"]),
        ("NODE tile rotation", [0, 0, 1], ["rotation", "4"]),
        ("NODE tile translation", [0, "1", 0], ["translation[1]", "number"]),
        ("SCENE scene type", "SCENERY", ["no object of type SCENE"]),
        ("MESH square count", 4_000_000_000, ["indices", "bytes"]),
        ("MESH square count", -3, ["count"]),
        ("MESH square topology", "TRIANGLE_LSIT", ['did you mean "TRIANGLE_LIST"']),
        ("MESH square indices offset", 24, ["largest index"]),
        ("MESH square attributes POSITION", None, ["POSITION", '"square"']),
        ("MESH square attributes POSITION offset", 2**53, ["POSITION", "offset"]),
        ("MESH square attributes POSITION stride", 2**32 - 1, ["POSITION", "bytes"]),
        ("MESH square attributes POSITION format", "BC1_RGB_UNORM_BLOCK", ["BC1_RGB_UNORM_BLOCK"]),
        ("MESH square attributes POSITION src", "gone.b72", ["gone.b72", "POSITION.src"]),
        ("MATERIAL paint mirror", {}, ["exclude each other"]),
        ("MATERIAL paint lambertian albedo", {"src": "gone.png"}, ["gone.png", '"paint"']),
        ("MATERIAL paint lambertian albedo", {"src": "grey.png"}, ["grey.png", "channels"]),
        ("MATERIAL paint lambertian albedo", {"src": "rgb.png", "format": "rgbe"}, ["rgb.png"]),
        ("MATERIAL paint lambertian albedo", {"src": "rgb.png", "type": "cube"}, ['"2D"']),
        ("MATERIAL paint ssdd", {"src": "gone.ssdd"}, ["gone.ssdd", "ssdd.src"]),
        ("CAMERA camera perspective vfov", 60, ["vfov", "radians"]),
        ("CAMERA camera perspective far", 0, ["far", "near"]),
        ("LIGHT light3 sun strength", -1, ["strength"]),
        ("LIGHT light3 sun angle", 45, ["angle", "radians"]),
    ],
)
def test_bad_value_is_named(tmp_path, scene, place, value, words):
    s72.texture(tmp_path / "grey.png", [[[9]]])
    s72.texture(tmp_path / "rgb.png", [[[9, 9, 9]]])
    change(scene, place, value)
    result = run("render", scene.write(tmp_path / "bad.s72"), "-o", tmp_path / "bad.pfm", status=1)
    line = result.stderr.splitlines()[-1]
    assert all(word in line for word in ["bad.s72", *words]), line
    assert re.search(r"bad\.s72:\d+: ", line) or "no object" in line, line


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"times": [0, 1], "values": [0, 0, 0]}, "need 6 values, found 3"),
        ({"times": [1, 0], "values": [0] * 6}, "must not decrease"),
        ({"times": [0], "values": [0] * 3, "interpolation": "CUBIC"}, "CUBIC"),
    ],
)
def test_bad_driver(tmp_path, scene, keys, words):
    scene.add("DRIVER", node="tile", channel="translation", **keys)
    assert words in refusal(scene.write(tmp_path / "driver.s72"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('["s72-v3"]', "s72-v3"),
        ('["s72-v2",\n{"type": "SCENE", "roots": [', "text.s72:2"),
        ('["s72-v2", 7]', "object"),
        ('{"a": 1}', "array"),
        ('["s72-v1", {"type": "SCENE", "roots": [1]}]', "element 1 of the file is no NODE"),
        ('["s72-v1", {"type": "SCENE", "roots": [9]}]', "element 9 of the file is no NODE"),
    ],
)
def test_bad_text(tmp_path, text, words):
    (tmp_path / "text.s72").write_text(text)
    assert words in refusal(tmp_path / "text.s72")


def test_cube_of_the_wrong_shape(tmp_path, scene):
    scene.environment(s72.texture(tmp_path / "flat.png", [[[9, 9, 9]] * 2] * 4, type="cube"))
    assert "flat.png" in refusal(scene.write(tmp_path / "cube.s72"))


def test_a_light_that_its_node_makes_too_large(tmp_path, scene):
    scene.add("LIGHT", name="ball", sphere={"radius": 1e18, "power": 1})
    scene.place(name="giant", light="ball", scale=[1e30] * 3)
    line = refusal(scene.write(tmp_path / "a.s72"))
    assert re.search(r'a\.s72:\d+: .*radius is not finite \(in NODE "giant"\)', line), line


def test_unknown_camera(tmp_path, scene):
    assert 'did you mean "camera"' in refusal(scene.write(tmp_path / "a.s72"), "--camera", "camrea")


def test_info_lists_what_the_file_offers(tmp_path, scene):
    scene.camera((1, 2, 3), (0, 0, 0), name="wide", aspect=2)
    scene.driver("tile", "scale", {0: (1, 1, 1), 2.083: (2, 2, 2)})
    scene.place(children=["tile", "tile"])
    report = info(scene.write(tmp_path / "a.s72"), "--camera", "wide")
    assert (report["width"], report["height"], report["duration"], report["frames"]) == (1440, 720, 2.083, 51)
    assert report["cameras"] == ["camera", "wide"]
    assert [each["name"] for each in report["materials"] + report["lights"]] == ["paint", "light3"]
    assert (report["counts"]["instances"], report["counts"]["triangles"]) == (3, 2)


def test_sequence_reads_the_file_once(tmp_path, scene):
    scene.add("WATER")
    scene.driver("tile", "scale", {0: (1, 1, 1), 1: (2, 2, 2)})
    flags = "--frames", "0:2", "-r", "2x2", "-o", tmp_path / "####.pfm"
    assert run("render", scene.write(tmp_path / "a.s72"), *flags).stderr.count("WATER") == 1


def test_scene_with_no_roots_shows_the_default_sky(tmp_path):
    (tmp_path / "void.s72").write_text('["s72-v2", {"type": "SCENE", "name": "void"}]')
    assert render(tmp_path / "void.s72", "-r", "2x2").image.min() > 0


def test_long_cycle(tmp_path, scene):
    node = "tile"
    for _ in range(10_000):
        node = scene.node(children=[node])
    scene["NODE", "tile"]["children"] = [node]
    assert "cycle" in refusal(scene.write(tmp_path / "ring.s72"))


def double(scene, node, times):
    for _ in range(times):
        node = scene.node(children=[node, node])
    scene.roots.append(node)


@pytest.mark.parametrize(
    ("keys", "limit"),
    [
        ({"mesh": "square"}, "16777216 mesh instances"),
        ({"light": "light3"}, "1048576 lights"),
        ({"camera": "camera"}, "134217728 nodes"),
    ],
)
def test_graph_that_explodes_is_refused(tmp_path, scene, keys, limit):
    double(scene, scene.node(**keys), 200)
    assert f"limit of {limit}" in refusal(scene.write(tmp_path / "bomb.s72"))


def test_explosion_of_empty_nodes_costs_nothing(tmp_path, scene):
    double(scene, scene.node(), 200)
    assert render(scene.write(tmp_path / "empty.s72"), "-r", "2x2", timeout=30).image == pytest.approx(0.5)


def test_what_real_files_get_away_with(tmp_path, scene):
    scene.add("WATER")
    scene.add("WATER")
    scene["NODE", "tile"]["water"] = 1
    scene.material({"lambertian": {}, "normalMap": {}})
    scene.place(light=scene.add("LIGHT"), camera=scene.add("CAMERA"))
    scene.add("MATERIAL", name="paint", mirror={})
    path = scene.write(tmp_path / "lenient.s72")
    text = path.read_text().replace("[", "[ /* version */\n", 1).replace("}\n]", "},\n]")
    renamed = tmp_path / "no extension"
    renamed.write_text(text.replace("lenient.b72", f"..\\\\{tmp_path.name}\\\\lenient.b72"))
    image, stats = render(renamed, "-r", "2x2")
    assert image == pytest.approx(0.5)
    for words in ('"WATER"', "water", "skipping lights", "skipping cameras", "same name"):
        assert sum(words in line for line in stats["stderr"].splitlines()) == 1, stats["stderr"]
