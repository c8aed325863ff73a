"""The Whitted integrator, against values and ray counts worked out by hand."""

import numpy as np
import pytest

from support import aspaths, s72, ssdd
from support.command import ROOT, render, render_exr, render_to
from support.images import read_png

SPECK = "v from 0 0 1 at 0 0 0 up 0 1 0 angle 0.001 resolution 2 2"
CORNERS = 9
EXAMPLE = ROOT / "scenes" / "orrery.nff"


def sheet(z):
    return f"p 4 -9 -8 {z} 8 -8 {z} 8 9 {z} -9 9 {z}"


def write(tmp_path, *lines):
    (tmp_path / "scene.nff").write_text("\n".join(lines))
    return tmp_path / "scene.nff"


def trace(tmp_path, *lines, flags=()):
    """The first pixel, and the reflection, refraction and shadow rays for each ray of the camera."""
    image, stats = render(write(tmp_path, *lines), "-i", "whitted", "--spp", 1, *flags)
    assert stats["rays"]["camera"] == CORNERS
    return image[0, 0], [stats["rays"][kind] / CORNERS for kind in ("reflection", "refraction", "shadow")]


def test_ambient_diffuse_highlight_and_mirror(tmp_path):
    lights = "l 3 0 4", "l 0 60 80 0.5 0.25 0", "l 0 0 -5", "l -4 0 3"
    pixel, rays = trace(
        tmp_path, SPECK, "b 0 0 1", *lights, "f 1 0.5 0 0.6 0.3 4 0 0", sheet(0), "s -2 0 1.5 0.1"
    )
    strength, diffuse = 0.25, 0.6 * np.array([1, 0.5, 0])  # sqrt(n) / 2n for four lights.
    lit = (strength + np.array([0.5, 0.25, 0])) * (0.8 * diffuse + 0.3 * 0.8**4)
    assert pixel == pytest.approx(strength * diffuse + lit + [0, 0, 0.3], rel=1e-4)
    assert rays == [1, 0, 3]


@pytest.mark.parametrize("sign", [1, -1])
def test_patch_normals_are_normalised_and_turned_to_the_ray(tmp_path, sign):
    corners = " ".join(f"{x} {y} 0 {3 * sign} 0 {4 * sign}" for x, y in [(-1, -1), (0, 2), (1, -1)])
    pixel, _ = trace(tmp_path, SPECK, "l 0 0 9", "f 1 1 1 1", f"pp 3 {corners}")
    assert pixel == pytest.approx(0.5 + 0.5 * 0.8, rel=1e-4)


@pytest.mark.parametrize(("flags", "depth"), [((), 5), (("--max-depth", 1), 1), (("--max-depth", 8), 8)])
def test_depth_between_two_mirrors(tmp_path, flags, depth):
    pixel, rays = trace(
        tmp_path, SPECK, "l 0 0 1.5 0 0 0", "f 1 1 1 0.2 0.5 0", sheet(0), sheet(2), flags=flags
    )
    assert pixel == pytest.approx(0.5 * 0.2 * sum(0.5**level for level in range(depth)), rel=1e-5)
    assert rays == [depth - 1, 0, depth]


def test_glass_bends_by_snells_law_and_spawns_a_black_reflection(tmp_path):
    landing = np.tan(np.arcsin(0.8 / 1.5))
    view = SPECK.replace("0 0 1", "-0.8 0 0.6")
    lines = view, "l 0 0 9 0 0 0", "f 0 0 0 0 0 0 0.7 1.5", sheet(0), "f 0 1 0", f"s {landing} 0 -1 0.001"
    pixel, rays = trace(tmp_path, *lines)
    assert pixel == pytest.approx([0, 0.7 * 0.5, 0], rel=1e-5)
    assert rays == [1, 1, 2]


def test_total_reflection_takes_the_transmitted_share(tmp_path):
    view = SPECK.replace("0 0 1", "-0.8 0 -0.6")
    pixel, rays = trace(tmp_path, view, "b 1 1 1", "l 0 0 9", "f 0 0 0 0 0.1 0 0.7 1.5", sheet(0))
    assert pixel == pytest.approx(0.8, rel=1e-5)
    assert rays == [1, 0, 0]


def test_pixel_is_the_mean_of_its_corners(tmp_path):
    view = "v from 0 0 1 at 0 0 0 up 0 1 0 angle 90 resolution 3 3"
    path = write(tmp_path, view, "b 1 1 1", "l 0 0 9", "f 0 0 0", "s 0.5 0.5 0 0.01", "s -1.5 -1.5 0 0.01")
    image, stats = render(path, "-i", "whitted", "--spp", 1)
    assert np.array_equal(4 * image[..., 0], [[4, 3, 3], [4, 3, 3], [3, 4, 4]])
    assert (stats["rays"]["camera"], stats["rays"]["camera_hits"]) == (16, 2)


def test_alpha_keeps_the_background_out_of_partly_covered_pixels(tmp_path):
    path = write(tmp_path, SPECK, "b 0 0 1", "l 0 0 9", "f 1 0 0", "s 0 0 0 1e-6")
    exr, _ = render_exr(path, "-i", "whitted", "--spp", 1, "--alpha")
    assert exr.layer(components="RGBA")[0, 0] == pytest.approx([0.25, 0, 0, 0.25], abs=1e-4)


def test_no_corner_ray_slips_between_two_triangles(tmp_path):
    view = "v from 275 275 -800 at 275 275 0 up 0 1 0 angle 20 resolution 320 320"
    path = write(tmp_path, view, "l 0 0 -9", "p 4 0 0 550 0 550 550 550 550 550 550 0 550")
    assert render(path, "-i", "whitted", "--spp", 1).stats["rays"]["camera_hits"] == 321 * 321


def test_replaced_material_is_lit_physically(tmp_path):
    table = ssdd.write(tmp_path / "paint.ssdd", ssdd.uniform("brdf", [0.4 / np.pi] * 3))
    pixel, _ = trace(
        tmp_path, SPECK, "l 3 0 4 1 1 1", "f 1 0 0", sheet(0), flags=("--material", f"f0={table}")
    )
    assert pixel == pytest.approx(0.4 * 0.8, rel=1e-3)


def test_8_bit_output_holds_display_values(tmp_path):
    render_to(tmp_path / "sky.png", write(tmp_path, SPECK, "b 0.078 0.361 0.753"), "-i", "whitted")
    assert read_png(tmp_path / "sky.png")[0, 0].tolist() == [20, 92, 192]


@pytest.mark.parametrize("spp", [1, 3])
def test_threads_and_crops_change_no_bit(spp):
    flags = "-i", "whitted", "--spp", spp, "-r", "150x100"
    whole, stats = render(EXAMPLE, *flags, "-j", 1)
    again, stats_again = render(EXAMPLE, *flags, "-j", 3)
    assert np.array_equal(whole, again)
    assert stats["rays"] == stats_again["rays"]
    assert stats["rays"]["camera"] == (151 * 101 if spp == 1 else 150 * 100 * spp)
    assert np.array_equal(whole[13:84, 37:110], render(EXAMPLE, *flags, "--crop", "37,13,73,71").image)


@pytest.mark.parametrize("spp", [1, 2])
def test_strategy_layers_add_up_to_the_picture(spp):
    exr, _ = render_exr(
        EXAMPLE, "-i", "whitted", "--spp", spp, "-r", "40x30", "--max-depth", 4, "--aov", "strategies"
    )
    parts = [values for name, values in exr.channels.items() if name.endswith(".G")]
    assert len(parts) > 1
    assert sum(parts) == pytest.approx(exr.channels["G"], abs=1e-5)


def test_paths_through_the_corners_of_a_region_add_up(tmp_path):
    flags = "--paths", tmp_path / "a.aspaths", "--paths-region", "21,11,20,14", "--paths-per-pixel", 10_000
    image = render(EXAMPLE, "-i", "whitted", "--spp", 1, "-r", "60x40", *flags).image
    recording = aspaths.read(tmp_path / "a.aspaths")
    assert recording.sums()[11:25, 21:41] == pytest.approx(image[11:25, 21:41], rel=1e-5)
    assert recording.sums().sum() == pytest.approx(image[11:25, 21:41].sum(), rel=1e-5)


@pytest.mark.parametrize("spp", [1, 4])
def test_other_formats_get_direct_light_and_mirrors(tmp_path, spp):
    scene = s72.Scene()
    scene.camera((0, 0, 1), (0, 0, 2), (0, 1, 0), vfov=1e-3)
    scene.place(mesh=scene.mesh(s72.rectangle(9, 9), scene.material(s72.lambertian((0.2, 0.4, 0.6)))))
    scene.place(mesh=scene.mesh(s72.rectangle(1, 1), scene.material({"mirror": {}})), translation=(0, 0, 2))
    scene.light(s72.sun(), direction=(0.6, 0, -0.8))
    image = render(scene.write(tmp_path / "mirror.s72"), "-i", "whitted", "--spp", spp, "-r", "2x2").image
    assert image[0, 0] == pytest.approx([0.16, 0.32, 0.48], rel=1e-4)
