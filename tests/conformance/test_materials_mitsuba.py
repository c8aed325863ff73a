"""Rough materials and the thin lens, against Mitsuba 3."""

import numpy as np
import pytest

from support.mitsuba_oracle import Oracle, assert_agree
from support.mufflon import (
    Scene,
    blend,
    box,
    emissive,
    glass,
    lambert,
    quad,
    rectangle,
    rotate,
    sphere,
    torrance,
    translate,
)
from support.statistics import over_seeds

MATERIALS = {
    f"{name} {ndf} {shape}": lobe(roughness=alpha, ndf=ndf, shadowingModel="smith")
    for name, lobe in {"reflector": torrance, "glass": glass}.items()
    for ndf in ("GGX", "BS")
    for shape, alpha in {"isotropic": 0.35, "anisotropic": [0.15, 0.6]}.items()
}
MATERIALS["conductor"] = {
    "type": "fresnel",
    "ior": [0.8, 1.5],
    "layerReflection": MATERIALS["reflector GGX isotropic"],
    "layerRefraction": lambert(0),
}
MATERIALS["blend"] = blend(lambert(0.6), MATERIALS["reflector GGX anisotropic"], 0.75, 0.25)


def halves(image):
    """The means of the top and the bottom half."""
    return image.reshape(2, -1, 3).mean(axis=1)


def studio(material):
    """A ball on a tilted sheet, in a box whose walls glow. Each channel is bright on another three."""
    scene = Scene((16, 16))
    scene.camera((0, 2, 5), (0, 0, 0), fov=24)
    scene.material("subject", material)
    scene.add(sphere("subject", (0, 0.45, 0), 0.7))
    scene.add(
        rectangle("subject", 2.6, 2.6), translate(0, -0.5, 0) @ rotate((1, 0, 0), 10) @ rotate((0, 1, 0), 20)
    )
    walls = [(1, 0, 1), (1, 0, 0), (0, 1, 1), (0, 0, 1), (1, 1, 0), (0, 1, 0)]
    faces = box("", (-6, -6, -6), (6, 6, 6), inward=True)
    for i, (color, corners) in enumerate(zip(walls, faces.positions[faces.quads])):
        scene.add(quad(scene.material(f"wall{i}", emissive(np.add(color, 0.15))), corners))
    return scene


@pytest.mark.parametrize("name", MATERIALS)
def test_rough_material(tmp_path, name):
    scene = studio(MATERIALS[name])
    ours = over_seeds(scene.write(tmp_path / "scene.json"), "--spp", 512, measure=halves)
    assert_agree(ours, Oracle(scene).over_seeds(spp=256, measure=halves))


def test_thin_lens(tmp_path):
    """Red is before the sharp plane, green in it and blue behind. Each ends inside the picture, so the pixels
    depend on the field of view and on the width of the blur."""
    scene = Scene((8, 8))
    lens = {"focalLength": 100, "chipHeight": 30, "aperture": 1.0, "focusDistance": 0.6}
    scene.camera((0, 0, 0), (0, 0, -1), type="focus", **lens)
    for channel, (distance, x, y) in enumerate([(0.3, -0.01, -0.01), (0.6, 0.02, -1), (2.0, 0.05, -0.1)]):
        glow = scene.material(f"glow{channel}", emissive(np.eye(3)[channel] + 0.4))
        corners = [(-1, -1), (x, -1), (x, y), (-1, y)] if channel == 0 else [(x, y), (1, y), (1, 1), (x, 1)]
        scene.add(quad(glow, [(*corner, -distance) for corner in corners]))
    scene.add(
        quad(scene.material("backdrop", emissive(0.4)), [(-9, -9, -3), (9, -9, -3), (9, 9, -3), (-9, 9, -3)])
    )

    def rows_and_columns(image):
        return np.concatenate([image.mean(axis=0), image.mean(axis=1)])

    ours = over_seeds(scene.write(tmp_path / "scene.json"), "--spp", 16384, measure=rows_and_columns)
    assert_agree(ours, Oracle(scene).over_seeds(spp=4096, measure=rows_and_columns))
