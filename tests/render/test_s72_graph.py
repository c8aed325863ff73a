"""Scene'72's nodes, drivers and cameras. A marker one pixel wide shows where a node is."""

import numpy as np
import pytest

from support import s72
from support.command import info, render, render_exr, run
from support.images import read_pfm

SIDE = 32  # Pixels, over a chart 8 wide.
FLAGS = "-r", f"{SIDE}x{SIDE}", "--spp", 64


def marker(scene, **keys):
    return scene.node(mesh=scene.mesh(s72.rectangle(0.25, 0.25)), **keys)


def centroid(image):
    weights, places = image[..., 0] / image[..., 0].sum(), ((np.arange(SIDE) + 0.5) / SIDE - 0.5) * 8
    return weights.sum(axis=0) @ places, -weights.sum(axis=1) @ places


def check_place(scene, tmp_path, expected, *flags, version=2):
    image = render(scene.write(tmp_path / "graph.s72", version), *FLAGS, *flags).image
    assert centroid(image) == pytest.approx(expected, abs=0.025)  # A tenth of a pixel.


@pytest.mark.parametrize("version", [1, 2])
def test_scale_then_rotation_then_translation(tmp_path, version):
    scene = s72.chart(4)
    child = marker(scene, translation=(1, 0.5, 0))
    quarter_turn = 1.001 * s72.turn((0, 0, 1), 90)
    scene.place(children=[child], scale=(2, 1, 1), rotation=quarter_turn, translation=(-1, 0, 0))
    check_place(scene, tmp_path, (-1.5, 2), version=version)


def test_zero_quaternion_and_flattening_scale(tmp_path):
    scene = s72.chart(4)
    scene.place(children=[marker(scene, translation=(1, 2, 3))], rotation=(0, 0, 0, 0), scale=(1, 1, 0))
    check_place(scene, tmp_path, (1, 2))


def test_chain_of_10000_nodes(tmp_path):
    scene = s72.chart(4)
    node = marker(scene)
    for _ in range(10_000):
        node = scene.node(children=[node], translation=(2e-4, -1e-4, 0))
    scene.roots.append(node)
    check_place(scene, tmp_path, (2, -1))


def test_many_paths_through_a_long_chain_lead_to_the_right_places(tmp_path):
    """2^12 tiles, each below 2,000 nodes that together turn once round. The camera hangs there too, but is
    scaled to nothing on the first paths."""
    scene = s72.Scene()
    scene.light(s72.sun())
    scene.camera((0, 0, 10), (0, 0, 0), (0, 1, 0), vfov=0.1)
    node = scene.node(mesh=scene.mesh(s72.rectangle(1, 1)), children=[scene.roots.pop()])
    for _ in range(2000):
        node = scene.node(children=[node], rotation=s72.turn((0, 0, 1), 0.18), translation=(0.01, 0, 0))
    scene.place(children=[node] * 3, scale=(0, 0, 0))
    for step in np.kron(2.0 ** np.arange(6)[:, None], np.eye(3)[:2]):
        node = scene.node(children=[node, scene.node(children=[node], translation=step)])
    scene.roots.append(node)
    facts = info(scene.write(tmp_path / "tiles.s72"))
    assert facts["counts"]["instances"] == 2**12
    assert facts["camera"]["position"] == pytest.approx([0, 0, 10], abs=1e-4)
    assert facts["bounds"]["min"] == pytest.approx([-0.5, -0.5, 0], abs=1e-4)
    assert facts["bounds"]["max"] == pytest.approx([63.5, 63.5, 0], abs=1e-4)


def test_shared_subtree_appears_on_every_path(tmp_path):
    scene = s72.chart()
    node = scene.node(mesh=scene.mesh(s72.rectangle(1, 1)))
    for step in np.array([(0.5, 0, 0), (0, 0.5, 0), (1, 0, 0), (0, 1, 0)]):
        node = scene.node(children=[scene.node(children=[node], translation=sign * step) for sign in (1, -1)])
    scene.roots.append(node)
    assert render(scene.write(tmp_path / "tiles.s72"), "-r", "4x4").image == pytest.approx(0.8, abs=1e-5)


@pytest.mark.parametrize(
    ("mode", "flags", "expected"),
    [
        ("LINEAR", (), (-2, 0)),
        ("LINEAR", ("--time", 1.25), (-1, 0)),
        ("LINEAR", ("--time", 3), (2, 1)),
        ("LINEAR", ("--time", 99), (2, 2)),
        ("LINEAR", ("--frame", 36), (0, 0)),
        ("STEP", ("--time", 1.99), (-2, 0)),
        ("STEP", ("--time", 2), (2, 0)),
    ],
)
def test_the_last_translation_driver_holds(tmp_path, mode, flags, expected):
    scene = s72.chart(4)
    node = scene.place(children=[marker(scene)], translation=(3, 3, 0))
    scene.driver(node, "translation", {0: (-3, -3, 0)})
    scene.driver(node, "translation", {1: (-2, 0, 0), 2: (2, 0, 0), 4: (2, 2, 0)}, interpolation=mode)
    check_place(scene, tmp_path, expected, *flags)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("mode", ["SLERP", "LINEAR"])
def test_rotations_take_the_short_way(tmp_path, mode, sign):
    scene = s72.chart(4)
    node = scene.place(children=[marker(scene, translation=(1.5, 0, 0))])
    end = s72.turn((0, 0, 1), 160)
    scene.driver(node, "rotation", {0: (0, 0, 0, 1), 1: sign * end}, interpolation=mode)
    scene.driver(node, "scale", {0: (1, 1, 1), 1: (5, 5, 5)})
    angle = np.radians(40) if mode == "SLERP" else 2 * np.arctan2(0.25 * end[2], 0.75 + 0.25 * end[3])
    check_place(scene, tmp_path, (3 * np.cos(angle), 3 * np.sin(angle)), "--time", 0.25)


@pytest.mark.parametrize(
    ("end", "expected"),
    [((0, 2, 0), (3**0.5, 1)), ((0, 3, 0), (4 / 3, 1)), ((-2, 0, 0), (2 / 3, 0)), ((0, 0, 0), (4 / 3, 0))],
)
def test_slerp_moves_along_an_arc_where_there_is_one(tmp_path, end, expected):
    scene = s72.chart(4)
    node = scene.place(children=[marker(scene)])
    scene.driver(node, "translation", {0: (2, 0, 0), 3: end}, interpolation="SLERP")
    check_place(scene, tmp_path, expected, "--time", 1)


def test_frames_follow_the_rate(tmp_path):
    scene = s72.chart(4)
    scene.driver(scene.place(children=[marker(scene)]), "translation", {0: (0, 0, 0), 1: (4, 0, 0)})
    run(
        "render",
        scene.write(tmp_path / "move.s72"),
        *FLAGS,
        "--frames",
        "1:3",
        "--fps",
        4,
        "-o",
        tmp_path / "####.pfm",
    )
    for frame in (1, 2, 3):
        assert centroid(read_pfm(tmp_path / f"{frame:04}.pfm")) == pytest.approx((frame, 0), abs=0.025)


@pytest.mark.parametrize(("name", "expected"), [(None, (0, 0)), ("camera", (0, 0)), ("other", (-1, -2))])
def test_camera_by_name_and_without_its_scale(tmp_path, name, expected):
    scene = s72.chart(4)
    scene.camera((1, 2, 10), (1, 2, 0), (0, 1, 0), name="other", vfov=2 * np.arctan(0.4))
    scene["NODE", "other"]["scale"] = 3, 3, 3
    scene.roots.append(marker(scene))
    check_place(scene, tmp_path, expected, *(("--camera", name) if name else ()))


@pytest.mark.parametrize(("size", "bars"), [("8x4", [(0, 0), (2, 2)]), ("4x6", [(1, 1), (0, 0)])])
def test_another_aspect_letterboxes(tmp_path, size, bars):
    scene = s72.chart()
    scene.place(mesh=scene.mesh(s72.rectangle(50, 50)))
    image = render(scene.write(tmp_path / "wide.s72"), "-r", size, "--spp", 4).image
    assert image[..., 0] == pytest.approx(np.pad(np.full((4, 4), 0.8), bars), abs=1e-5)


@pytest.mark.parametrize(("planes", "expected"), [({"near": 9.5}, 0.8), ({"near": 9.5, "far": 9.9}, 0)])
def test_near_and_far_clip(tmp_path, planes, expected):
    scene = s72.chart(lit=False)
    scene.light(s72.sun(shadow=0))
    scene["CAMERA", "camera"]["perspective"] |= planes
    scene.place(mesh=scene.mesh(s72.rectangle(9, 9)))
    scene.place(
        mesh=scene.mesh(s72.rectangle(9, 9), scene.material(s72.lambertian(0))), translation=(0, 0, 1)
    )
    assert render(scene.write(tmp_path / "clip.s72"), "-r", "4x4").image == pytest.approx(expected, abs=1e-5)


def test_defaults_frame_and_light_a_bare_scene(tmp_path):
    scene = s72.Scene()
    scene.place(mesh=scene.mesh(s72.box((100, 100, 100), (101, 102, 103))))
    exr, stats = render_exr(scene.write(tmp_path / "bare.s72"), "-r", "32x32", "--spp", 4, "--alpha")
    assert stats["stderr"].count("no camera") == stats["stderr"].count("no light") == 1
    covered = exr.channels["A"]
    assert covered.sum() == covered[1:-1, 1:-1].sum() > 0.15 * covered.size
    assert exr.layer()[covered == 1].mean() > 0.2


def test_mirror_shows_against_the_default_sky(tmp_path):
    scene = s72.Scene()
    scene.place(mesh=scene.mesh(s72.box((-1, -1, -1), (1, 1, 1)), scene.material({"mirror": {}})))
    row = render(scene.write(tmp_path / "mirror.s72"), "-r", "32x32", "--spp", 4).image[18, :, 1]
    assert np.abs(np.diff(row)).max() > 0.1 * row.mean()
