"""Recording light paths."""

import signal

import numpy as np
import pytest

from support import aspaths
from support.checkpoint import claim_most_samples
from support.command import failure, render, run
from support.mufflon import Scene, emissive, glass, lambert, rectangle, scale, sphere, translate
from support.processes import finish, started, wait_until

INTEGRATORS = ["path", "bdpt", "light", "whitted", "vcm"]
SPP = 8


@pytest.fixture(scope="module")
def scene(tmp_path_factory):
    """It has a light of each sort: beyond the scene, without area, and on a surface."""
    scene = Scene(resolution=(12, 10))
    scene.camera((0, 2, 5), target=(0, 1, 0), name="eye", fov=50)
    scene.add(rectangle(scene.material("clay", lambert((0.7, 0.5, 0))), 6, 6), name="floor")
    scene.add(
        sphere(scene.material("glass", glass(absorption=(0, 0.2, 0.5))), (-0.8, 1, 0), 0.9), name="ball"
    )
    scene.add(sphere(scene.material("glow", emissive(3)), (1.5, 1.5, 0), 0.5), name="lamp")
    scene.light("bulb", {"type": "point", "position": [[0, 4, 0]], "intensity": [[9, 9, 9]]})
    scene.light("sky", {"type": "envmap", "scale": 0.2})
    return scene.write(tmp_path_factory.mktemp("scene") / "scene.json")


def record(folder, scene, *flags):
    result = render(scene, "--spp", SPP, "--paths", folder / "out.aspaths", *flags)
    return aspaths.read(folder / "out.aspaths"), result


def recorded_bytes(folder, scene, *flags):
    render(scene, "--spp", SPP, "--paths", folder / "out.aspaths", *flags)
    return (folder / "out.aspaths").read_bytes()


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_paths_add_up_to_their_pixel_and_change_none(tmp_path, scene, integrator):
    recording, (image, _) = record(tmp_path, scene, "-i", integrator)
    np.testing.assert_allclose(recording.sums() / SPP, image, rtol=1e-5)
    np.testing.assert_array_equal(image, render(scene, "--spp", SPP, "-i", integrator).image)


def test_whitted_corner_rays_add_up(tmp_path, scene):
    recording, (image, _) = record(tmp_path, scene, "-i", "whitted", "--spp", 1)
    np.testing.assert_allclose(recording.sums(), image, rtol=1e-5)


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_vertices_lie_on_what_they_name(tmp_path, scene, integrator):
    recording, _ = record(tmp_path, scene, "-i", integrator)
    assert sorted(recording.names) == ["ball", "bulb", "eye", "floor", "lamp", "sky"]
    for (x, y), paths in recording.pixels.items():
        for path in paths:
            light, *between, camera = recording.route(path)
            assert (light in ("bulb", "lamp", "sky"), camera) == (True, "eye")
            assert set(between) <= {"ball", "floor"}
            assert max(abs(12 * path.ndc[0] - x - 0.5), abs(10 * path.ndc[1] - y - 0.5)) < 0.50001
    vertices = np.concatenate([path.vertices for path in recording.paths()])
    at = {name: vertices["position"][vertices["name"] == i] for i, name in enumerate(recording.names)}
    np.testing.assert_allclose(at["floor"][:, 1], 0, atol=1e-5)
    spheres = {
        "ball": ((-0.8, 1, 0), 0.9),
        "lamp": ((1.5, 1.5, 0), 0.5),
        "bulb": ((0, 4, 0), 0),
        "eye": ((0, 2, 5), 0),
    }
    for name, (centre, radius) in spheres.items():
        np.testing.assert_allclose(np.linalg.norm(at[name] - centre, axis=1), radius, atol=2e-3)


def lit_floor(resolution):
    scene = Scene(resolution=resolution)
    scene.camera((0, 3, 0), target=(0, 0, 0), up=(0, 0, -1), fov=30)
    scene.material("clay", lambert((0.8, 0.4, 0.2)))
    scene.light("bulb", {"type": "point", "position": [[0, 2, 0]], "intensity": [[5, 5, 5]]})
    return scene


def test_each_vertex_holds_what_arrives_there(tmp_path):
    scene = lit_floor((4, 4))
    scene.add(rectangle("clay", 9, 9))
    recording, _ = record(tmp_path, scene.write(tmp_path / "floor.json"))
    vertices = np.array([path.vertices for path in recording.paths()])
    assert vertices.shape == (16 * SPP, 3)
    distance = np.linalg.norm(vertices["position"][:, 1] - (0, 2, 0), axis=1, keepdims=True)
    arriving = 5 / distance**2 * np.ones(3)
    leaving = arriving * (2 / distance) * np.array([0.8, 0.4, 0.2]) / np.pi
    np.testing.assert_allclose(vertices["radiance"], np.stack([arriving, arriving, leaving], 1), rtol=1e-4)


@pytest.mark.parametrize("integrator", ["path", "bdpt", "light"])
def test_each_bounce_multiplies_by_its_own_color(tmp_path, integrator):
    scene = lit_floor((4, 4))
    scene.material("paint", lambert((0.3, 0.6, 0.5)))
    scene.add(rectangle("clay", 9, 9), name="floor")
    scene.add(rectangle("paint", 9, 9), translate(0, 4, 0), "ceiling")
    recording, _ = record(tmp_path, scene.write(tmp_path / "room.json"), "-i", integrator, "--spp", 128)
    colors = {"floor": (0.8, 0.4, 0.2), "ceiling": (0.3, 0.6, 0.5)}
    assert max(len(path.vertices) for path in recording.paths()) > 4
    for path in recording.paths():
        radiance = path.vertices["radiance"]
        gains = radiance[2:] / radiance[1:-1] / [colors[name] for name in recording.route(path)[1:-1]]
        np.testing.assert_allclose(gains / gains[:, :1], 1, rtol=1e-4)


@pytest.mark.parametrize("integrator", ["path", "bdpt"])
def test_a_full_pixel_keeps_its_brightest(tmp_path, scene, integrator):
    whole, (_, stats) = record(tmp_path, scene, "-i", integrator)
    assert "dropped" not in stats["stderr"]
    capped, (_, stats) = record(tmp_path, scene, "-i", integrator, "--paths-per-pixel", 5)
    for pixel, paths in whole.pixels.items():
        brightest = sorted((path.contribution.mean() for path in paths), reverse=True)[:5]
        assert [path.contribution.mean() for path in capped.pixels[pixel]] == pytest.approx(brightest, 1e-6)
    total, kept = (len(list(each.paths())) for each in (whole, capped))
    assert f"dropped {total - kept} of {total} paths" in stats["stderr"]


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_the_file_is_the_same_on_any_thread_count(tmp_path, scene, integrator):
    flags = "-i", integrator, "--resolution", "40x32", "--paths-per-pixel", 3
    assert recorded_bytes(tmp_path, scene, *flags, "-j", 1) == recorded_bytes(
        tmp_path, scene, *flags, "-j", 5
    )


@pytest.mark.parametrize("integrator", ["path", "bdpt"])
def test_a_resumed_render_has_all_its_paths(tmp_path, scene, integrator):
    flags = "-i", integrator, "--paths-region", "3,2,7,7", "--crop", "1,1,10,9"
    render(scene, "-i", integrator, *flags[-2:], "--spp", 3, "--checkpoint", tmp_path / "saved")
    resumed = recorded_bytes(tmp_path, scene, *flags, "--checkpoint", tmp_path / "saved", "--resume")
    assert resumed == recorded_bytes(tmp_path, scene, *flags)


def test_a_signal_cuts_short_the_search_for_resumed_paths(tmp_path, scene):
    command = "render", scene, "-r", "4x4", "-j", 1, "--checkpoint", "saved", "--resume"
    run(*command, "--spp", 1, cwd=tmp_path)
    claim_most_samples(tmp_path / "saved")
    flags = "--spp", 2**30, "-o", "a.pfm", "--paths", "a.aspaths", "--paths-per-pixel", 2
    with started(*command, *flags, cwd=tmp_path) as process:
        wait_until((tmp_path / "a.pfm").exists, process)
        process.send_signal(signal.SIGINT)
        status, stderr = finish(process)
    assert status == 128 + signal.SIGINT and "lacks the paths of some samples" in stderr
    assert len(list(aspaths.read(tmp_path / "a.aspaths").paths())) == 2 * 16


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_regions_and_crops_are_in_the_whole_frame(tmp_path, scene, integrator):
    recording, (image, _) = record(
        tmp_path, scene, "-i", integrator, "--crop", "2,3,8,6", "--paths-region", "5,1,9,6"
    )
    expected = np.zeros((10, 12, 3))
    expected[3:7, 5:10] = image[:4, 3:]
    np.testing.assert_allclose(recording.sums() / SPP, expected, rtol=1e-5)


def test_a_count_never_wraps(tmp_path):
    scene = lit_floor((1, 1))
    scene.add(rectangle("clay", 9, 9))
    flags = "--spp", 70_000, "--paths-per-pixel", 100_000
    recording, (_, stats) = record(tmp_path, scene.write(tmp_path / "floor.json"), *flags)
    assert len(recording.pixels[0, 0]) == 65_535
    assert "dropped 4465 of 70000 paths" in stats["stderr"]


def test_names_that_do_not_fit(tmp_path):
    """Each pixel sees a tile of its own."""
    side, long_name = 257, "é" * 40_000
    scene = lit_floor((side, side))
    scene.lights[long_name] = scene.lights.pop("bulb")
    tile, step = scene.object(rectangle("clay", 1, 1)), 6 * np.tan(np.radians(15)) / side
    for row, column in np.ndindex(side, side):
        scene.instance(
            tile, translate((column - side // 2) * step, 0, (row - side // 2) * step) @ scale(step)
        )
    recording, (_, stats) = record(tmp_path, scene.write(tmp_path / "tiles.json"), "--spp", 1)
    assert len(recording.names) == 65_535
    assert recording.route(recording.pixels[0, 0][0]) == [long_name[:32_767], "instance0", "camera"]
    assert recording.route(recording.pixels[side - 1, side - 1][0])[1] == "(other objects)"
    assert 'objects are called "(other objects)"' in stats["stderr"]


def test_mistakes(tmp_path, scene):
    command = "render", scene, "-o", tmp_path / "out.png"
    assert "outside" in failure(*command, "--paths", tmp_path / "p.aspaths", "--paths-region", "12,0,4,4")
    assert "missing" in failure(*command, "--paths", tmp_path / "missing" / "p.aspaths")
    run(*command, "--paths-per-pixel", 4, status=2)
    assert not list(tmp_path.iterdir())
