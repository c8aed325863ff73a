"""Rendering with tabulated BSDFs."""

import numpy as np
import pytest

from support import s72, ssdd
from support.command import ROOT, failure, render, run
from support.mufflon import Scene, blend, box, emissive, fresnel, lambert, rectangle, sphere, torrance
from support.sanitizers import only_statistics
from support.ssdd import BOTH, Grid, grazing_steps, steps
from support.statistics import over_seeds

COLOR = np.array([0.8, 0.5, 0.2])


def table(folder, *blocks):
    return {"type": "ssdd", "file": ssdd.write(folder / "table.ssdd", *blocks).name}


def ball_under_a_lamp(path, material):
    scene = Scene(resolution=(16, 16))
    scene.camera((0, 2, 4), target=(0, 1, 0), fov=28)
    scene.add(sphere(scene.material("ball", material), (0, 1, 0)))
    scene.light("room", {"type": "envmap", "scale": 0.1})
    scene.add(sphere(scene.material("lamp", emissive(4)), (2, 4, 2), 1.5))
    return scene.write(path)


def assert_within_one_percent(ours, theirs):
    """The noise must leave the comparison its meaning."""
    difference = ours - theirs
    assert np.all(np.abs(difference.mean) + 3 * difference.error < 0.01 * theirs.mean), (ours, theirs)


def test_a_lambertian_table_renders_as_lambert(tmp_path):
    tabulated = ball_under_a_lamp(tmp_path / "a.json", table(tmp_path, ssdd.uniform("brdf", COLOR / np.pi)))
    analytic = ball_under_a_lamp(tmp_path / "b.json", lambert(COLOR))
    assert_within_one_percent(*(over_seeds(scene, "--spp", 128) for scene in (tabulated, analytic)))


@pytest.mark.parametrize(
    ("alpha", "grid"),
    [
        (0.05, Grid("half_difference", steps(240, 90, 2), grazing_steps(40), steps(10, 90), reductions=BOTH)),
        (
            (0.15, 0.4),
            Grid(
                "half_difference",
                steps(64, 90, 2),
                grazing_steps(24),
                steps(5, 180),
                steps(73, 360),
                None,
                "reciprocity",
            ),
        ),
    ],
    ids=["sharp", "anisotropic"],
)
@only_statistics
def test_a_ggx_table_renders_as_the_ggx_lobe(tmp_path, alpha, grid):
    tabulated = ball_under_a_lamp(tmp_path / "a.json", table(tmp_path, grid.tabulate(ssdd.ggx(alpha, COLOR))))
    analytic = ball_under_a_lamp(tmp_path / "b.json", torrance(COLOR, alpha, shadowingModel="smith"))
    assert_within_one_percent(*(over_seeds(scene, "--spp", 512, seeds=4) for scene in (tabulated, analytic)))


def sheet(material, viewer):
    """It faces +Y, and fills a narrow view."""
    scene = Scene(resolution=(4, 4))
    scene.camera(viewer, target=(0, 0, 0), up=(0, 0, 1), fov=1)
    scene.add(rectangle(scene.material("sheet", material), 0.1, 0.1))
    return scene


@pytest.mark.parametrize("integrator", ["path", "bdpt", "light"])
@pytest.mark.parametrize(
    ("part", "light_side", "viewer_side"),
    [("brdf", 1, 1), ("brdf", -1, -1), ("btdf", 1, -1), ("btdf", -1, 1)],
)
@only_statistics
def test_wi_leads_to_the_light_from_either_end_and_side(tmp_path, integrator, part, light_side, viewer_side):
    """Red grows with the light's polar angle, and green with the viewer's."""
    rows = np.array([(light, viewer, 0.1) for viewer in (0, 0.3) for light in (0, 0.3)])
    block = Grid("spherical", [0, 90], [0, 90], [0]).block(rows, part)
    scene = sheet(table(tmp_path, block), (1, viewer_side * np.sqrt(3), 0))
    towards_sheet = [0, -light_side * 0.5, np.sqrt(0.75)]
    scene.light("sun", {"type": "directional", "direction": [towards_sheet], "radiance": [[2, 2, 2]]})
    estimate = over_seeds(scene.write(tmp_path / "s.json"), "-i", integrator, "--spp", 512, seeds=6)
    assert np.all(estimate.error < 0.003)
    estimate.assert_near([0.2, 0.1, 0.1], rounding=1e-3)


def test_the_four_blocks_add_up_also_as_a_layer(tmp_path):
    blocks = (
        ssdd.uniform("brdf", np.array([0.3, 0, 0]) / np.pi),
        ssdd.uniform("btdf", np.array([0.1, 0.2, 0]) / np.pi),
        ssdd.specular("specular_reflectance", [0, 90], [(0, 0, 0), (0, 0.6, 0.3)]),
        ssdd.uniform("specular_transmittance", (0, 0, 0.5)),
    )
    scene = sheet(blend(table(tmp_path, *blocks), lambert(1), 0.5, 0.25), (1, 1, 0))
    scene.light("white", {"type": "envmap", "scale": 1})
    estimate = over_seeds(scene.write(tmp_path / "s.json"), "--spp", 256, seeds=6)
    estimate.assert_near(0.5 * np.array([0.4, 0.5, 0.65]) + 0.25, rounding=1e-4)


@pytest.mark.parametrize("integrator", ["path", "bdpt", "light"])
def test_tables_as_both_layers_of_a_fresnel_in_a_blend(tmp_path, integrator):
    """The light and the viewer are each 60 degrees from the half vector."""
    red, green = (
        {"type": "ssdd", "file": ssdd.write(tmp_path / name, ssdd.uniform("brdf", color)).name}
        for name, color in (("red.ssdd", (0.3, 0, 0)), ("green.ssdd", (0, 0.2, 0)))
    )
    scene = sheet(blend(fresnel(1.5, red, green), lambert((0, 0, 1)), 0.5, 0.25), (np.sqrt(3), 1, 0))
    scene.light("sun", {"type": "directional", "direction": [[np.sqrt(3), -1, 0]], "radiance": [[2, 2, 2]]})
    inside = np.sqrt(1 - 0.75 / 1.5**2)
    f = np.mean([((a - b) / (a + b)) ** 2 for a, b in ((0.5, 1.5 * inside), (1.5 * 0.5, inside))])
    estimate = over_seeds(scene.write(tmp_path / "s.json"), "-i", integrator, "--spp", 512, seeds=6)
    assert np.all(estimate.error < 0.02 * estimate.mean)
    estimate.assert_near([0.5 * f * 0.3, 0.5 * (1 - f) * 0.2, 0.25 / np.pi], rounding=1e-3)


@pytest.mark.parametrize("integrator", ["path", "bdpt", "light", "whitted"])
def test_paths_end_in_a_closed_room_that_gains_energy(tmp_path, integrator):
    scene = Scene(resolution=(4, 4))
    scene.camera((0, 0, 0.9), target=(0, 0, 0))
    scene.material("walls", table(tmp_path, ssdd.uniform("brdf", 3 / np.pi)))
    scene.add(box("walls", (-1, -1, -1), (1, 1, 1), inward=True))
    scene.light("bulb", {"type": "point", "position": [[0, 0.5, 0]], "intensity": [[1, 1, 1]]})
    image, stats = render(scene.write(tmp_path / "s.json"), "-i", integrator, "--spp", 16)
    assert np.all(np.isfinite(image))
    assert stats["stderr"].count("gains energy") == 1


def mufflon_floor(folder, color):
    scene = Scene()
    scene.camera((0, 3, 0), target=(0, 0, 0), up=(0, 0, -1))
    scene.add(rectangle(scene.material("f0", lambert(color)), 20, 20))
    scene.light("bulb", {"type": "point", "position": [[0, 2, 0]], "intensity": [[1, 1, 1]]})
    return scene.write(folder / "floor.json")


def s72_floor(folder, color, definition=None):
    scene = s72.Scene()
    scene.camera((0, 0, 3), target=(0, 0, 0), up=(0, 1, 0))
    material = scene.material(definition or s72.lambertian(color), name="f0")
    scene.place(mesh=scene.mesh(s72.rectangle(20, 20), material))
    scene.light(s72.sphere_light(power=40), translation=(0, 0, 2))
    return scene.write(folder / "floor.s72")


def nff_floor(folder, color):
    view = "v\nfrom 0 0 3\nat 0 0 0\nup 0 1 0\nangle 30\nhither 0.1\nresolution 8 8\nb 0 0 0\nl 0 0 2\n"
    fill = f"f {' '.join(map(str, np.broadcast_to(color, 3)))} 1 0 0 0 1\n"
    (folder / "floor.nff").write_text(view + fill + "p 4\n-9 -9 0\n9 -9 0\n9 9 0\n-9 9 0\n")
    return folder / "floor.nff"


SMALL = ("--resolution", "8x8", "--spp", 4)


@pytest.mark.parametrize("floor", [mufflon_floor, s72_floor, nff_floor])
def test_material_replaces_one_in_any_format(tmp_path, floor):
    file = ssdd.write(tmp_path / "a=b.ssdd", ssdd.uniform("brdf", COLOR / np.pi))
    expected = render(floor(tmp_path, COLOR), *SMALL).image
    assert expected.min() > 0
    replaced = render(floor(tmp_path, 0.1), *SMALL, "--material", f"f0={file}").image
    np.testing.assert_allclose(replaced, expected, rtol=1e-4)


def test_an_s72_material_may_be_a_table(tmp_path):
    ssdd.write(tmp_path / "t.ssdd", ssdd.uniform("brdf", COLOR / np.pi))
    tabulated = render(s72_floor(tmp_path, None, {"ssdd": {"src": "t.ssdd"}}), *SMALL).image
    np.testing.assert_allclose(tabulated, render(s72_floor(tmp_path, COLOR), *SMALL).image, rtol=1e-4)


def test_mistakes_in_material(tmp_path):
    command = "render", mufflon_floor(tmp_path, 0.5), "-o", tmp_path / "out.png", "--material"
    assert '"f0"' in failure(*command, "f1=t.ssdd")
    assert "missing.ssdd" in failure(*command, "f0=missing.ssdd")
    run(*command, "t.ssdd", status=2)


def test_the_preview_shows_the_table_on_a_ball(tmp_path):
    file = ssdd.write(tmp_path / "green.ssdd", ssdd.uniform("brdf", (0, 0.2, 0)))
    image = render(file, "--resolution", "16x16", "--spp", 4).image
    assert np.all((image[6:10, 6:10] > 0) == [False, True, False])
    assert np.all(image[15, 0] > 0)


@pytest.mark.parametrize(
    "file", sorted((ROOT / "scenes" / "tables").glob("*.ssdd")), ids=lambda path: path.name
)
def test_our_own_tables_draw_no_warning(file):
    assert not render(file, "--resolution", "4x4", "--spp", 1, "--quiet").stats["stderr"]
