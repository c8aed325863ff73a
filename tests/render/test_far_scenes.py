"""A scene far from the origin renders as it does there, however it got that far."""

import base64
import re
import shutil
import struct
from pathlib import Path

import numpy as np
import pytest

from support import aspaths, mufflon, s72
from support.command import failure, info, render, render_exr, run
from support.images import read_pfm
from support.mufflon import translate

FAR = np.array([3.0, -5.0, 4.0]) * 2**18  # Floats are 1/16 and 1/8 apart there.
VERY_FAR = FAR * 2**16

# The stage is a floor at z = 0 under a point light, seen from straight above.
EYE, LAMP = np.array([0.11, 0.07, 0.83]), np.array([0.23, -0.17, 0.41])
SQUARE = np.array([(-1.0, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)])
SIDE, TANGENT = 4, 0.25
FLAGS = "-r", f"{SIDE}x{SIDE}", "-j", 1


def lit_floor():
    """Each pixel's mean of albedo I h / (pi d^3), with albedo 0.5 and I = 1."""
    steps = ((np.arange(64 * SIDE) + 0.5) / (32 * SIDE) - 1) * TANGENT * EYE[2]
    x, y = np.meshgrid(EYE[0] + steps - LAMP[0], EYE[1] - steps - LAMP[1])
    radiance = 0.5 / np.pi * LAMP[2] / (x**2 + y**2 + LAMP[2] ** 2) ** 1.5
    return radiance.reshape(SIDE, 64, SIDE, 64).mean(axis=(1, 3))


def assert_is_the_stage(path, *flags):
    """256 stratified samples leave about 1e-4 in a pixel; rounding the lamp's position would leave 1e-1."""
    assert render(path, *FLAGS, "--spp", 256, *flags).image[..., 0] == pytest.approx(lit_floor(), rel=2e-3)


def mufflon_stage(at):
    scene = mufflon.Scene()
    scene.camera(at + EYE, at + EYE - (0, 0, 1), fov=np.degrees(2 * np.arctan(TANGENT)))
    scene.light("lamp", {"type": "point", "position": [at + LAMP], "intensity": [[1] * 3]})
    scene.material("floor", mufflon.lambert(0.5))
    return scene


def by_instance(folder, at=FAR):
    scene = mufflon_stage(at)
    scene.add(mufflon.quad("floor", SQUARE), translate(*at))
    return scene.write(folder / "a.json")


def by_vertices(folder, at=FAR):
    scene = mufflon_stage(at)
    scene.add(mufflon.quad("floor", SQUARE + at))
    return scene.write(folder / "a.json")


def by_bones(folder):
    """Two bones of equal weight, between whose shifts there is no float."""
    step = np.array([0, 0, 1 / 8])
    scene = mufflon_stage(FAR + step / 2)
    scene.geometry.bones = [[[0, 0, 0, 1, *shift / 2, 0] for shift in (FAR, FAR + step)]]
    weights = struct.pack("<4I", 511 << 22, 511 << 22 | 1, 0, 0) * 4
    floor = mufflon.quad("floor", SQUARE)
    floor.vertex_attributes = [mufflon.Attribute("AnimationWeights", weights, 19)]
    scene.add(floor)
    return scene.write(folder / "a.json")


def on_a_vast_floor(folder):
    """Whose centre is the origin's, and which has no vertex near the stage."""
    at = FAR * (1, 1, 0)
    scene = mufflon_stage(at)
    scene.add(mufflon.quad("floor", SQUARE * 2**23))
    return scene.write(folder / "a.json")


def in_one_mesh_with_the_opposite_corner(folder):
    scene = mufflon_stage(FAR)
    scene.add(mufflon.Mesh("floor", [*SQUARE - FAR, *SQUARE + FAR], quads=range(8)))
    return scene.write(folder / "a.json")


def s72_stage(floor=SQUARE, inner=(0, 0, 0), **keys):
    """Its one root, "stage", gets the keys. `inner` is where the stage lies within it."""
    scene = s72.Scene()
    scene.camera(EYE + inner, EYE + inner - (0, 0, 1), (0, 1, 0), vfov=2 * np.arctan(TANGENT))
    scene.light(s72.sphere_light(4 * np.pi), translation=LAMP + inner)
    scene.place(mesh=scene.mesh(s72.quad(floor), scene.material(s72.lambertian(0.5))))
    scene.roots[:] = [scene.node(name="stage", children=list(scene.roots), **keys)]
    return scene


def by_node(folder, at=VERY_FAR + 0.3):
    return s72_stage(translation=at).write(folder / "a.s72")


def by_turned_vertices(folder):
    return s72_stage(SQUARE + FAR, FAR, rotation=s72.turn((1, 2, 3), 50)).write(folder / "a.s72")


def brought_back_by_a_node(folder):
    scene = s72_stage(SQUARE + FAR, FAR, translation=0.3 - FAR)
    return scene.write(folder / "a.s72")


def with_a_speck_at_the_origin(folder):
    scene = s72_stage(translation=VERY_FAR + 0.3)
    scene.place(mesh=scene.mesh(s72.rectangle()))
    return scene.write(folder / "a.s72")


@pytest.mark.parametrize(
    "make",
    [
        by_instance,
        by_vertices,
        by_bones,
        on_a_vast_floor,
        in_one_mesh_with_the_opposite_corner,
        by_node,
        by_turned_vertices,
        brought_back_by_a_node,
        with_a_speck_at_the_origin,
    ],
)
def test_a_far_stage_is_lit_as_its_closed_form_says(tmp_path, make):
    assert_is_the_stage(make(tmp_path))


def test_each_frame_of_a_flight_is_recentred(tmp_path):
    scene = s72_stage()
    scene.driver("stage", "translation", {0: (0, 0, 0), 2 / 24: VERY_FAR / 3})
    run(
        "render",
        scene.write(tmp_path / "a.s72"),
        *FLAGS,
        "-s",
        256,
        "--frames",
        "0:2",
        "-o",
        tmp_path / "#.pfm",
    )
    for frame in range(3):
        assert read_pfm(tmp_path / f"{frame}.pfm")[..., 0] == pytest.approx(lit_floor(), rel=2e-3)


def test_a_far_stage_is_sharp_through_a_telescope_at_the_origin(tmp_path):
    """The lamp is 0.01 above the floor, where floats are 0.004 apart."""
    height, distance = 0.01, 2.0**15
    scene = mufflon.Scene()
    scene.camera((0, 0, 0), (0, 0, -1), type="ortho", width=1, height=1)
    scene.light("lamp", {"type": "point", "position": [[0, 0, height - distance]], "intensity": [[1] * 3]})
    scene.add(mufflon.quad(scene.material("floor", mufflon.lambert(0.5)), SQUARE), translate(0, 0, -distance))
    image = render(scene.write(tmp_path / "a.json"), "-r", "3x3", "--spp", 256).image

    def solid_angle(x, y):
        return np.arctan(x * y / (height * np.sqrt(x * x + y * y + height**2)))

    corner = solid_angle(1 / 2, 1 / 2) - 2 * solid_angle(1 / 2, 1 / 6) + solid_angle(1 / 6, 1 / 6)
    assert image[0, 0] == pytest.approx(0.5 / np.pi * corner * 9, rel=5e-3)


def nff_stage(folder, at, floor, more=""):
    """`floor` may use {0} to {3} for the corners of a square."""

    def point(*coordinates):
        return " ".join(repr(float(each)) for each in at + coordinates)

    (folder / "a.nff").write_text(
        f"v from {point(*EYE)} at {point(0.1, 0.2, 0)} up 0 1 0 angle 60 resolution 8 8\n"
        f"l {point(*LAMP)}\nla {point(-0.5, 0, 0.6)} 0.1 0 0 0 0.1 0\nf 1 1 1 0.5 0 0 0 1\n"
        f"{floor.format(*(point(*corner) for corner in SQUARE))}\n"
        f"s {point(0.3, 0.3, 0.1)} 0.1\nc {point(-0.2, 0.1, 0)} 0.05 {point(-0.2, 0.1, 0.2)} 0.03\n"
        f"oct {point(0, -0.2, 0.1)} 0.07\n{more}",
        encoding="utf-8",
    )
    return folder / "a.nff"


@pytest.mark.parametrize("integrator", ["path", "whitted"])
@pytest.mark.parametrize("at", [FAR, VERY_FAR / 2**6], ids=["rounded", "collapsed"])
@pytest.mark.parametrize("floor", ["p 4 {0} {1} {2} {3}", "pl {0} {1} {2}"], ids=["polygon", "plane"])
def test_far_nff_gives_the_picture_and_the_warnings_of_near_nff(tmp_path, floor, at, integrator):
    """The samples are the same, so only a rare one at an edge may differ."""
    flags = "-i", integrator, "--spp", 16, "--max-depth", 2, "-j", 1
    near = render(nff_stage(tmp_path, np.zeros(3), floor, "unknown"), *flags)
    far = render(nff_stage(tmp_path, at, floor, "unknown"), *flags)
    assert near.image.any()
    assert np.mean(np.isclose(far.image, near.image, rtol=1e-3)) > 0.95
    notes = [[line for line in each.stats["stderr"].splitlines() if "a.nff" in line] for each in (near, far)]
    assert notes[0] == notes[1] != []


def test_an_nff_subject_that_rounding_swallows_whole_is_found(tmp_path):
    """Only a sphere at the origin is left of the file until it is recentred."""
    x, y, z = VERY_FAR
    text = (
        f"v from {x} {y} {z + 2} at {x} {y} {z} up 0 1 0 angle 9 resolution 2 2 b 1 1 1\nl 0 0 9\ns 0 0 0 1\n"
    )
    text += f"f 0 0 0 0 0 0 0 1\np 3 {x - 1} {y - 1} {z} {x + 1} {y - 1} {z} {x} {y + 1} {z}\n"
    (tmp_path / "a.nff").write_text(text, encoding="utf-8")
    assert not render(tmp_path / "a.nff", "--spp", 1).image.any()


def room(folder, at, wall, sky):
    scene = mufflon.Scene(resolution=(8, 8))
    scene.camera(at, at + (1, 0.2, 0.1), fov=80)
    scene.add(mufflon.box(scene.material("wall", wall), at - 1, at + 1, inward=True))
    if sky:
        scene.light("sky", {"type": "envmap"})
    return scene.write(folder / "room.json")


@pytest.mark.parametrize("integrator", ["path", "bdpt", "vcm", "auto", "light", "whitted"])
def test_a_far_room_lets_no_sky_in(tmp_path, integrator):
    path = room(tmp_path, FAR, mufflon.lambert(0.75), sky=True)
    assert not render(path, "-i", integrator, "--spp", 16, "-j", 1).image.any()


def test_a_far_room_lets_no_light_out(tmp_path):
    path = room(tmp_path, FAR, mufflon.blend(mufflon.lambert(0.5), mufflon.emissive(0.5)), sky=False)
    assert render(path, "--spp", 256, "-j", 1).image.mean() == pytest.approx(1, rel=5e-3)


def test_a_far_scene_without_a_camera_is_framed(tmp_path):
    images = []
    for at in (np.zeros(3), VERY_FAR):
        scene = s72.Scene()
        scene.place(mesh=scene.mesh(s72.box((-1, -1, -1), (1, 1, 1))), translation=at)
        images.append(render(scene.write(tmp_path / "a.s72"), *FLAGS, "--spp", 16).image)
    assert np.array_equal(*images)


def test_depth_and_info_are_in_the_files_terms(tmp_path):
    at = VERY_FAR + 0.3
    path = by_node(tmp_path, at)
    exr, _ = render_exr(path, *FLAGS, "--spp", 256, "--aov", "depth")
    steps = ((np.arange(16 * SIDE) + 0.5) / (8 * SIDE) - 1) * TANGENT
    depth = EYE[2] * np.sqrt(1 + steps**2 + steps[:, None] ** 2).reshape(SIDE, 16, SIDE, 16).mean(axis=(1, 3))
    assert exr.channels["depth.Z"] == pytest.approx(depth, rel=2e-4)
    facts = info(path)
    found = facts["camera"]["position"], facts["lights"][0]["position"], *facts["bounds"].values()
    assert np.array(found) - at == pytest.approx(np.array([EYE, LAMP, SQUARE[0], SQUARE[2]]), abs=1e-4)
    assert f"{at[0] + EYE[0]:.2f}" in run("info", path).stdout


def test_paths_and_their_viewer_are_in_the_files_coordinates(tmp_path):
    path, paths = by_vertices(tmp_path), tmp_path / "a.aspaths"
    render(path, *FLAGS, "--spp", 1, "--paths", paths)
    positions = np.array([each.vertices["position"] for each in aspaths.read(paths).paths()])
    assert len(positions) == SIDE**2
    assert np.all(positions[:, [0, 2]] == np.float32([FAR + LAMP, FAR + EYE]))
    assert np.all(positions[:, 1, 2] == FAR[2])
    run("paths", paths, "--html", tmp_path / "a.html", "--scene", path)
    text = re.search('id="data-triangles">(.*?)<', (tmp_path / "a.html").read_text(encoding="utf-8"))[1]
    corners = np.frombuffer(base64.b64decode(text + "=="), "<f4").reshape(-1, 3)
    assert np.array_equal(np.unique(corners, axis=0), np.unique(SQUARE + FAR, axis=0))


def test_a_scene_near_the_origin_stays_where_it_is(tmp_path):
    """Whatever lies far away, and even if the camera is in a wall."""
    scene = s72_stage(translation=(5, 6, 7))
    scene.place(mesh=scene.mesh(s72.rectangle()), translation=FAR)
    scene.place(
        mesh=scene.mesh(s72.rectangle()), translation=EYE + (5, 6, 7), rotation=s72.turn((1, 2, 3), 50)
    )
    assert "recentred_on" not in info(scene.write(tmp_path / "a.s72"))
    assert "recentred_on" in info(by_node(tmp_path))


def test_a_checkpoint_tells_moves_that_rounding_would_hide(tmp_path):
    flags = *FLAGS, "--checkpoint", tmp_path / "a.ckpt", "--resume", "-o", tmp_path / "a.pfm"
    run("render", by_node(tmp_path), *flags, "--spp", 1)
    scene = s72_stage(translation=VERY_FAR + 0.3)
    scene["NODE", "camera"]["translation"] = EYE + 0.1
    assert "does not match" in failure("render", scene.write(tmp_path / "a.s72"), *flags, "--spp", 2, "-q")


def test_a_checkpoint_from_before_recentring_resumes_and_merges(tmp_path):
    """It holds samples 0:2 of this scene."""
    path, old, new = by_vertices(tmp_path), tmp_path / "old.ckpt", tmp_path / "new.ckpt"
    shutil.copy(Path(__file__).parent / "data/not-recentred.checkpoint", old)
    run("render", path, *FLAGS, "--spp", 4, "--sample-range", "2:4", "--checkpoint", new)
    for pair in (old, new), (new, old):
        assert "mixes two revisions" in run("merge", *pair, "-o", tmp_path / "a.pfm").stderr
    stats = render(path, *FLAGS, "--spp", 4, "--checkpoint", old, "--resume").stats
    assert stats["resumed_samples"] == 2 * SIDE**2
    assert "mixes two revisions" in stats["stderr"]
