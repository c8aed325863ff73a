"""Materials in scenes whose radiance is known in closed form."""

import numpy as np
import pytest

from support import s72
from support.command import render
from support.images import block_means, write_pfm
from support.mufflon import (
    Scene,
    blend,
    box,
    emissive,
    glass,
    lambert,
    rectangle,
    sphere,
    torrance,
    translate,
)
from support.sanitizers import only_statistics
from support.statistics import over_seeds

INTEGRATORS = ["path", "bdpt", "light"]
FROM_THE_CAMERA = ["path", "bdpt"]  # The light tracer can see neither the sky nor through a delta.
WHITE_SKY = {"type": "envmap"}
THROUGH_GLASS = 0.96 / 1.5**2


def assert_mean(scene, tmp_path, integrator, expected, *flags, spp=64, precision=0.004, rounding=1e-5):
    """`precision` bounds the relative standard error, so that noise cannot pass the test."""
    found = over_seeds(scene.write(tmp_path / "scene.json"), "-i", integrator, "--spp", spp, *flags)
    assert np.all(found.error <= precision * expected), found
    found.assert_near(expected, rounding=rounding)


def looking_down(height=1.0, size=1.0):
    """The camera sees a square of that size at y = 0."""
    scene = Scene()
    scene.camera((0, height, 0), (0, 0, 0), up=(0, 0, -1), fov=np.degrees(2 * np.arctan(size / 2 / height)))
    return scene


def fresnel(over, under, ior=1.5):
    return {"type": "fresnel", "ior": ior, "layerReflection": over, "layerRefraction": under}


def walter(roughness=0.0, **keys):
    return glass(roughness=roughness, type="walter", **keys)


@pytest.mark.parametrize("integrator", FROM_THE_CAMERA)
def test_a_white_sky_with_no_shapes(tmp_path, integrator):
    scene = looking_down()
    scene.light("sky", WHITE_SKY)
    image = render(scene.write(tmp_path / "scene.json"), "-i", integrator, "--spp", 1).image
    assert image == pytest.approx(1, rel=1e-5)


def furnace(size, second):
    scene = looking_down(height=10, size=size)
    scene.light("sky", WHITE_SKY)
    scene.add(sphere(scene.material("white", lambert(1))))
    scene.add(sphere(scene.material("second", second), (1.3, 0, 1.3), 0.8))
    return scene


LOSSLESS = {
    "glass": glass(),
    "mirror": torrance(),
    "blend": blend(walter(), blend(torrance(), lambert(1), 0.2, 0.3), 0.5, 1),
    "fresnel": fresnel(blend(torrance(), torrance(), 0.5, 0.5), walter()),
}


@pytest.mark.parametrize("integrator", FROM_THE_CAMERA)
@pytest.mark.parametrize("material", LOSSLESS)
@only_statistics
def test_lossless_spheres_vanish_under_a_white_sky(tmp_path, material, integrator):
    path = furnace(4.5, LOSSLESS[material]).write(tmp_path / "scene.json")
    found = over_seeds(path, "-i", integrator, "--spp", 32, seeds=16, measure=lambda i: block_means(i, 4))
    assert found.error.max() < 0.02
    found.assert_near(1, sigmas=6)


def test_the_light_tracer_finds_the_white_sphere_as_bright_as_the_sky(tmp_path):
    assert_mean(furnace(1.4, glass()), tmp_path, "light", 1, spp=1024)


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_tilted_normals_shade_alike_from_either_end(tmp_path, integrator):
    scene = looking_down(size=1.8)
    floor = rectangle(scene.material("floor", lambert(0.5)))
    floor.normals = np.tile((0.5, np.sqrt(0.75), 0), (4, 1))
    scene.add(floor)
    scene.light(
        "sun", {"type": "directional", "direction": [[-np.sqrt(0.75), -0.5, 0]], "radiance": [[np.pi] * 3]}
    )
    assert_mean(scene, tmp_path, integrator, 0.5 * np.cos(np.radians(30)), "--max-depth", 1)


@pytest.mark.parametrize("integrator", FROM_THE_CAMERA)
@pytest.mark.parametrize("roughness", [0, 0.002])
def test_radiance_inside_glass_gains_the_squared_index(tmp_path, roughness, integrator):
    scene = looking_down()
    scene.light("sky", WHITE_SKY)
    scene.add(sphere(scene.material("glass", glass(1.5, roughness, ndf="BS")), (0, 1, 0)))
    assert_mean(scene, tmp_path, integrator, 2.25)


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_a_white_ball_inside_glass_gains_it_too(tmp_path, integrator):
    """Within a radius of 1 / 1.5, no ray from the ball is trapped by total reflection."""
    scene = looking_down(height=0.99, size=1.2)
    scene.light("sky", WHITE_SKY)
    scene.add(sphere(scene.material("glass", glass())))
    scene.add(sphere(scene.material("white", lambert(1)), radius=0.66))
    assert_mean(scene, tmp_path, integrator, 2.25, spp=512 if integrator == "light" else 64, precision=0.01)


def emitter_under(surface, size):
    scene = looking_down(height=100, size=size)
    scene.add(rectangle(scene.material("surface", surface)))
    scene.add(rectangle(scene.material("glow", emissive(1))), translate(0, -0.1, 0))
    return scene


@pytest.mark.parametrize("integrator", FROM_THE_CAMERA)
@pytest.mark.parametrize(
    "surface",
    [glass(), glass(1.5, 0.002), glass(1.5, 0.002, ndf="Cos", shadowingModel="smith"), LOSSLESS["fresnel"]],
    ids=["smooth", "GGX", "cosine", "fresnel"],
)
def test_radiance_out_of_glass_loses_the_squared_index(tmp_path, surface, integrator):
    assert_mean(emitter_under(surface, 0.1), tmp_path, integrator, THROUGH_GLASS)


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_rough_glass_loses_it_too(tmp_path, integrator):
    """Head on, Beckmann's microfacets shadow nothing, and Walter's layer reflects nothing."""
    scene = emitter_under(walter(0.3, ndf="BS", shadowingModel="smith"), 1.6)
    assert_mean(
        scene, tmp_path, integrator, 1 / 2.25, spp=256 if integrator == "light" else 64, precision=0.01
    )


@pytest.mark.parametrize("integrator", FROM_THE_CAMERA)
def test_rays_do_not_jump_a_thin_gap(tmp_path, integrator):
    scene = looking_down(height=5, size=0.05)
    scene.add(sphere(scene.material("glow", emissive(1))))
    scene.add(sphere(scene.material("glass", glass()), radius=1.00004))
    assert_mean(scene, tmp_path, integrator, THROUGH_GLASS)


@pytest.mark.parametrize("integrator", FROM_THE_CAMERA)
def test_a_conductor_reflects_what_its_index_says(tmp_path, integrator):
    n, k = 0.2, 3.0
    scene = looking_down(size=0.001)
    scene.light("sky", WHITE_SKY)
    scene.add(rectangle(scene.material("metal", fresnel(torrance(), lambert(0), [n, k]))))
    assert_mean(scene, tmp_path, integrator, ((n - 1) ** 2 + k**2) / ((n + 1) ** 2 + k**2))


def cabinet(tmp_path):
    """A lit box with spheres of many materials, among them some with no roughness along one axis."""
    write_pfm(tmp_path / "map.pfm", np.random.default_rng(1).random((4, 4, 3)) ** 3)
    materials = [
        *(
            lobe(roughness=[0, 0.5], ndf=ndf, shadowingModel=model)
            for lobe in (torrance, glass)
            for ndf in ("GGX", "BS", "Cos")
            for model in ("vcavity", "smith")
        ),
        LOSSLESS["blend"],
        {"type": "orennayar", "albedo": "map.pfm"},
        fresnel(torrance(1, "map.pfm"), fresnel(torrance(1, 0.2), lambert("map.pfm"), [0.5, 2])),
        {"type": "disney", "baseColor": "map.pfm", "metallic": 0.5, "roughness": 0.4},
    ]
    scene = Scene((32, 32))
    scene.camera((0, 0, 4), (0, 0, 0), fov=70)
    walls = [scene.material("wall", lambert(0.5))] * 6
    walls[3] = scene.material("glow", emissive(1))
    scene.add(box(walls, (-3, -3, -1), (3, 3, 5), inward=True))
    for i, material in enumerate(materials):
        scene.add(sphere(scene.material(f"m{i}", material), (i % 4 - 1.5, i // 4 - 1.5, 0), 0.48))
    return scene.write(tmp_path / "cabinet.json")


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_no_roughness_along_one_axis_gives_finite_samples(tmp_path, integrator):
    assert render(cabinet(tmp_path), "-i", integrator, "--spp", 64).stats["non_finite_samples"] == 0


def test_a_pixel_does_not_depend_on_the_paths_that_share_its_packets(tmp_path):
    scene = cabinet(tmp_path)
    whole, part = render(scene, "--spp", 3).image, render(scene, "--spp", 3, "--crop", "3,5,25,23").image
    assert np.array_equal(whole[5:28, 3:28], part)


@pytest.mark.parametrize("material", [s72.lambertian(), s72.pbr(0.9, 0.6, 1)], ids=["matte", "metal"])
@only_statistics
def test_the_integrators_agree_on_a_normal_map_at_a_grazing_angle(tmp_path, material):
    scene = s72.Scene()
    scene.camera((0, -8, 1.5), (0, 0, 0), vfov=0.04, aspect=4)
    scene.light(s72.sun(angle=1.5), direction=(0, -1, -1))
    leaning_away = {"src": write_pfm(tmp_path / "normals.pfm", [[(0.6, 0.75, 0.92)]]).name}
    scene.place(mesh=scene.mesh(s72.rectangle(), scene.material(material, normalMap=leaning_away)))
    path = scene.write(tmp_path / "scene.s72")
    found = {name: over_seeds(path, "-i", name, "-r", "16x4", "--spp", 1024) for name in INTEGRATORS}
    assert np.all(found["path"].mean > 0.1)
    for other in ("bdpt", "light"):
        difference = found[other] - found["path"]
        assert np.all(difference.error < 0.01 * found["path"].mean)
        difference.assert_near(0)
