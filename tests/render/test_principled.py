"""The principled material in whole renders, and its keys in Mufflon."""

import numpy as np
import pytest

from support import agreement
from support.command import failure, render
from support.images import write_pfm
from support.mufflon import Scene, blend, lambert, rectangle, sphere
from support.sanitizers import only_statistics
from support.statistics import over_seeds


def principled(**keys):
    return {"type": "principled", **keys}


def from_above(material, mesh, sky=1):
    """The camera sees the middle of the mesh head on."""
    scene = Scene((4, 4))
    scene.camera((0, 3, 0), (0, 0, 0), (0, 0, -1), type="ortho", width=1.4, height=1.4)
    scene.light("sky", {"type": "envmap", "scale": sky})
    scene.add(mesh(scene.material("it", material)))
    return scene


def colour_of(material, tmp_path, sky=1):
    scene = from_above(material, rectangle, sky).write(tmp_path / "scene.json")
    return render(scene, "-i", "path", "--spp", 256).image.mean(axis=(0, 1))


@only_statistics
@pytest.mark.parametrize(
    "keys", [{"metallic": 1}, {}, {"transmission": 1}], ids=["metal", "plastic", "glass"]
)
def test_a_white_ball_of_every_roughness_vanishes(tmp_path, keys):
    write_pfm(tmp_path / "ramp.pfm", np.tile(np.linspace(0, 1, 9)[:, None], (1, 8, 3)).reshape(1, -1, 3))
    scene = from_above(principled(baseColor=1, roughness="ramp.pfm", **keys), sphere)
    found = over_seeds(scene.write(tmp_path / "scene.json"), "-i", "path", "--spp", 2048, seeds=4)
    assert np.all(np.abs(found.mean - 1) + 2 * found.error < 0.01), found


EVERYTHING = principled(
    baseColor=[0.9, 0.6, 0.4],
    metallic=0.3,
    transmission=0.4,
    anisotropy=0.6,
    coatWeight=1,
    coatRoughness=0.4,
    coatTint=[0.6, 0.8, 1],
    sheenWeight=0.7,
    normalMap="bumps.pfm",
)


@only_statistics
def test_the_integrators_agree(tmp_path, monkeypatch):
    monkeypatch.setitem(agreement.MUFFLON_MATERIALS, "principled", EVERYTHING)
    z = agreement.largest_z(agreement.Case("quad", "principled"), tmp_path)
    assert max(z.values()) < agreement.MOST_SIGMAS, z


def test_textures_are_read(tmp_path):
    write_pfm(tmp_path / "colour.pfm", [[(0.2, 0.4, 0.6)]])
    write_pfm(tmp_path / "one.pfm", [[(1, 0, 0)]])
    mirror = principled(baseColor="colour.pfm", metallic="one.pfm", roughness=0)
    assert colour_of(mirror, tmp_path) == pytest.approx((0.2, 0.4, 0.6), rel=1e-4)


@only_statistics
def test_a_normal_map_does_not_reach_the_coat(tmp_path):
    """The coat's mirror image of the camera's ray meets the lamp only if the coat is flat."""
    write_pfm(tmp_path / "tilt.pfm", [[(0.65, 0.5, 0.95)]])
    for key, expected in ("normalMap", 0.04), ("coatNormalMap", 0):
        black = principled(baseColor=0, specularLevel=0, coatWeight=1, coatRoughness=0, **{key: "tilt.pfm"})
        scene = from_above(black, rectangle, sky=0)
        scene.add(sphere(scene.material("lamp", principled(baseColor=0, ior=1, emission=1)), (0, 6, 0), 1.1))
        found = over_seeds(scene.write(tmp_path / "scene.json"), "-i", "path", "--spp", 1024)
        assert np.all(found.error < 0.001), found
        found.assert_near(expected)


def test_a_coat_takes_its_mean_share_of_emission(tmp_path):
    """Glass of index 1.5 reflects 9.18 % of diffuse light."""
    assert colour_of(principled(emission=[1, 2, 3]), tmp_path, sky=0) == pytest.approx((1, 2, 3))
    coated = principled(emission=1, coatWeight=1)
    assert colour_of(coated, tmp_path, sky=0) == pytest.approx([1 - 0.0918] * 3, rel=0.002)


@pytest.mark.parametrize(
    ("material", "cause"),
    [
        (principled(metallic=1.5), "metallic: expected a number from 0 to 1"),
        (principled(normalMap=1), "normalMap"),
        (principled(ior=0), "ior"),
        (blend(principled(), lambert()), "cannot be a layer"),
    ],
)
def test_bad_keys_are_refused(tmp_path, material, cause):
    scene = from_above(material, rectangle).write(tmp_path / "scene.json")
    assert cause in failure("render", scene, "-o", tmp_path / "out.pfm")


def test_keys_without_effect_draw_warnings(tmp_path):
    scene = from_above(principled(roughnes=0, absorption=1), rectangle).write(tmp_path / "scene.json")
    warnings = render(scene, "--spp", 1).stats["stderr"]
    assert "roughnes" in warnings
    assert "only a solid that transmits can absorb" in warnings
