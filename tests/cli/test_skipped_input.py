"""What changes the picture and is skipped or altered draws one warning. A picture of nothing is an error."""

import numpy as np
import pytest

from support import gltf, mufflon, s72
from support.command import render, run
from support.mufflon import blend, emissive, fresnel, glass, lambert, torrance

POINT = {"type": "point", "position": [[0, 3, 0]], "intensity": [[1, 1, 1]]}
SPOT = POINT | {"type": "spot", "direction": [[0, -1, 0]], "width": [0.5]}


def floor(material=None, mesh=None, to_world=None):
    scene = mufflon.Scene(resolution=(2, 2))
    scene.camera((0, 3, 0), (0, 0, 0), (0, 0, -1), fov=0.1)
    scene.light("sky", {"type": "envmap"})
    scene.material("paint", material or lambert(0.8))
    scene.add(mesh or mufflon.rectangle("paint"), to_world, "floor")
    return scene


def warnings(path, *flags):
    return render(path, "-q", "-r", "2x2", "--spp", 1, "-j", 1, *flags).stats["stderr"].splitlines()


def assert_one_warning(path, words, *flags):
    lines = warnings(path, *flags)
    assert [words in line for line in lines] == [True], lines


def assert_nothing_is_left(path):
    result = run("render", path, "-r", "2x2", "-o", path.with_suffix(".pfm"), status=1)
    assert "every shape was skipped" in result.stderr.splitlines()[-1]
    assert not path.with_suffix(".pfm").exists()


@pytest.mark.parametrize(
    ("material", "words"),
    [
        (blend(lambert(0.8), torrance(), 1, -0.25), "negative factor"),
        (blend(lambert(0.8), glass(), 1, -0.25), "negative factor"),
        (blend(lambert(0.8), torrance(roughness=0.1), 1, -0.25), "negative factor"),
        (blend(lambert((0.8, 0.8, 0.1)), lambert(1), 1, -0.25), "negative factor"),
        (torrance(roughness=3, ndf="Cos"), "roughness stops"),
        (glass(5000), "1000"),
        (fresnel(1e-5, torrance(), lambert()), "1000"),
        (blend(glass(absorption=1), glass(absorption=2), 0.5, 0.5), "another absorption"),
        (blend(lambert(alpha="holes.png"), lambert(), 0.5, 0.5), "top of a material"),
        (emissive(temperature=3000), '"temperature" is ignored'),
        (blend(emissive(1), emissive((0, 2, 0)), 1, -1), "less than 0"),
    ],
    ids=range(11),
)
def test_mufflon_material(tmp_path, material, words):
    assert_one_warning(floor(material).write(tmp_path / "a.json"), words)


def test_a_negative_factor_that_is_honoured_draws_none(tmp_path):
    image, stats = render(floor(blend(lambert(0.8), lambert(1), 1, -0.25)).write(tmp_path / "a.json"), "-q")
    assert image == pytest.approx(0.55, rel=1e-4)
    assert not stats["stderr"]


@pytest.mark.parametrize(
    ("light", "words"),
    [
        ({"type": "sky"}, "only the last"),
        (POINT | {"flux": [[1, 1, 1]]}, '"flux" is ignored'),
        (SPOT | {"cosWidth": [0.5]}, '"width" is ignored'),
        (SPOT | {"width": [45]}, "radians"),
        (SPOT | {"falloffStart": [0.7]}, "edge is hard"),
    ],
    ids=range(5),
)
def test_mufflon_light(tmp_path, light, words):
    scene = floor()
    scene.light("other", light)
    assert_one_warning(scene.write(tmp_path / "a.json"), words)


def test_light_too_strong_for_a_float_is_an_error(tmp_path):
    scene = floor()
    scene.light("other", POINT | {"intensity": [[1e38] * 3]})
    result = run("render", scene.write(tmp_path / "a.json"), "-o", tmp_path / "a.pfm", status=1)
    assert "too large" in result.stderr


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("instanceProperties", {"flor": {"mask": True}, "rig": {"mask": True}}, 'did you mean "floor"'),
        ("objectProperties", {"rig": {"mask": True}, "widget": {"lod": 1}}, 'no object "rig"'),
        ("materialAssignments", {"paint": "paint", "rig": "gone", "widget": "paint"}, "no such material"),
    ],
    ids=range(3),
)
def test_mufflon_name_that_matches_nothing(tmp_path, key, value, words):
    scene = floor()
    scene.scenarios["main"][key] = value
    path = scene.write(tmp_path / "a.json")
    assert_one_warning(path, words)
    assert render(path).image == pytest.approx(0.8, rel=1e-4)


def test_mufflon_mesh(tmp_path):
    corners = [(-1, 0, 1), (1, 0, 1), (0, 0, -1)]
    for keys, words in [
        ({"uvs": [(np.nan, 0)] * 3}, "texture coordinates"),
        ({"normals": [(0, np.inf, 0)] * 3}, "normals"),
        ({"spheres": [0, 0, 0, 0]}, "radius 0"),
    ]:
        mesh = mufflon.Mesh("paint", corners, [0, 1, 2], **keys)
        assert_one_warning(floor(mesh=mesh).write(tmp_path / "a.json"), words)


@pytest.mark.parametrize(
    ("mesh", "to_world"),
    [
        (mufflon.sphere("paint", radius=0), None),
        (mufflon.quad("paint", [(0, 0, 0), (1, 0, 0), (2, 0, 0), (3, 0, 0)]), None),
        (None, mufflon.scale(0, 0, 0)),
    ],
    ids=["no radius", "no area", "singular"],
)
def test_mufflon_with_no_shape_left(tmp_path, mesh, to_world):
    scene = floor(mesh=mesh, to_world=to_world)
    assert_nothing_is_left(scene.write(tmp_path / "a.json", mufflon.Encoding(version="1.3")))


@pytest.mark.parametrize("size", [1e-16, 1e14])
def test_a_scene_too_small_or_too_large_to_trace(tmp_path, size):
    assert_one_warning(
        floor(mesh=mufflon.rectangle("paint", size, size)).write(tmp_path / "a.json"), "across"
    )


def test_masking_every_shape_is_no_error(tmp_path):
    scene = floor()
    scene.scenarios["main"]["instanceProperties"] = {"floor": {"mask": True}}
    assert not warnings(scene.write(tmp_path / "a.json"))


def tile(mesh_keys=None, **node_keys):
    scene = s72.chart()
    mesh = scene.mesh(s72.rectangle(9, 9), scene.material(s72.lambertian(), name="paint"), name="square")
    scene["MESH", "square"].update(mesh_keys or {})
    scene.place(name="tile", mesh=mesh, **node_keys)
    return scene


def test_s72(tmp_path):
    path = tmp_path / "a.s72"
    assert not warnings(tile().write(path))
    assert_one_warning(tile(rotation=(0, 0, 0, 0)).write(path), "unit quaternion")
    assert_one_warning(tile({"count": 5}).write(path), "complete no triangle")

    scene = tile()
    scene.driver("gone", "translation", {0: (0, 0, 0)})
    assert_one_warning(scene.write(path), "node does not exist")

    scene = tile()
    scene.light(s72.sphere_light(1, radius=0.1), scale=(1, 2, 3))
    assert_one_warning(scene.write(path), "not stretched")

    scene = tile()
    attributes = scene["MESH", "square"]["attributes"]
    attributes["TEXCOORD"] = scene.floats([(np.nan, 0)] * 4)
    assert_one_warning(scene.write(path), "not finite")

    del attributes["TEXCOORD"]
    scene["MATERIAL", "paint"]["lambertian"]["albedo"] = s72.texture(tmp_path / "a.png", [[[9, 9, 9]]])
    assert_one_warning(scene.write(path), "no TEXCOORD")


@pytest.mark.parametrize(
    "scene", [tile({"topology": "LINE_LIST"}), tile({"count": 2}), tile(scale=(0, 0, 0))]
)
def test_s72_with_no_shape_left(tmp_path, scene):
    assert_nothing_is_left(scene.write(tmp_path / "a.s72"))


def test_an_animation_may_scale_everything_to_nothing(tmp_path):
    scene = tile()
    scene.driver("tile", "scale", {0: (0, 0, 0), 1: (1, 1, 1)})
    assert_one_warning(scene.write(tmp_path / "a.s72"), "singular")


@pytest.mark.parametrize(
    "shape", ["torus 0 0 0 2 1", "s 0 0 0 0", "p 3 0 0 0 1 1 1 2 2 2", "p 2 0 0 0 1 1 1"]
)
def test_nff_with_no_shape_left(tmp_path, shape):
    (tmp_path / "a.nff").write_text(f"v from 0 0 9 at 0 0 0 up 0 1 0\nla 0 0 5 1 0 0 0 1 0\n{shape}\n")
    assert_nothing_is_left(tmp_path / "a.nff")


@pytest.mark.parametrize(
    ("entries", "value", "words"),
    [
        ("PARAM0_LIST 120", 0.1, "outside 0 to 90"),
        ("PARAM0_LIST 0\nPARAM0_LIST 10", 0.1, "replaces"),
        ("PARAM0_LIST 0\nREDUCTION_TYPE reciprocity", 0.1, "reciprocity"),
        ("PARAM0_LIST 0", -0.1, "negative"),
    ],
    ids=range(4),
)
def test_ssdd(tmp_path, entries, value, words):
    (tmp_path / "a.ssdd").write_text(
        "VERSION 0.2\nDATA_TYPE brdf\nCOLOR_MODEL monochrome\nPARAM_TYPE spherical_coordinate_system\n"
        f"{entries}\nPARAM2_LIST 0\nPARAM3_LIST 0\nDATA ascii\n{value}\n"
    )
    assert run("info", tmp_path / "a.ssdd").stderr.count(words) == 1


@pytest.mark.parametrize(
    ("attributes", "material", "words"),
    [
        ({"COLOR_0": [(-1, 0, 0)] * 4}, {}, "COLOR_0 is clamped"),
        ({"COLOR_0": [(np.nan, 0, 0)] * 4}, {}, "COLOR_0 is clamped"),
        ({"NORMAL": [(np.nan, 0, 1)] * 4}, {}, "normals that are not finite"),
        ({}, {"emisiveFactor": [1, 1, 1]}, 'did you mean "emissiveFactor"'),
        ({}, gltf.surface(metalicFactor=0), 'did you mean "metallicFactor"'),
    ],
    ids=range(5),
)
def test_gltf_values(tmp_path, attributes, material, words):
    model = gltf.Model()
    accessors = {
        name: model.accessor(values, min=[0] * 3, max=[1] * 3) for name, values in attributes.items()
    }
    model.node(mesh=model.mesh(model.square(material=model.material(**material), **accessors)))
    (tmp_path / "a.gltf").write_text(model.text(gltf.data_uri(model.binary)))
    assert sum(words in line for line in warnings(tmp_path / "a.gltf")) == 1


def write_obj(tmp_path, statement, faces):
    (tmp_path / "a.png").write_bytes(gltf.png(np.full((1, 1, 3), 128)))
    (tmp_path / "a.mtl").write_text(f"newmtl a\n{statement}\n")
    points = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0"
    (tmp_path / "a.obj").write_text(f"mtllib a.mtl\nusemtl a\n{points}\n{faces}\n")
    return tmp_path / "a.obj"


@pytest.mark.parametrize(
    ("statement", "faces", "words"),
    [
        ("Ke -1 1 1", "f 1 2 3", 'Ke of "a" is negative'),
        ("d 5", "f 1 2 3", 'd of "a" is too large'),
        ("Ns 5000", "f 1 2 3", 'Ns of "a" is too large'),
        ("Kd 1", "v 2 2 0 -1 0 0\nf 1 2 5", "vertex colours between 0 and 1"),
        ("map_Kd a.png", "f 1/1 2/1 3/1\nf 1 3 4", "have no vt (1 in all)"),
        ("map_Kd -colorspace linear a.png", "f 1/1 2/1 3/1", '"-colorspace"'),
    ],
    ids=range(6),
)
def test_obj_values(tmp_path, statement, faces, words):
    assert sum(words in line for line in warnings(write_obj(tmp_path, statement, faces))) == 1


def test_a_face_that_cannot_be_filled_is_not_called_missing(tmp_path):
    result = run("render", write_obj(tmp_path, "", "f 1 3 2 4"), "-o", tmp_path / "a.pfm", status=1)
    assert "every face crosses itself" in result.stderr
