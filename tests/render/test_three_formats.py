"""One scene, written as Mufflon, Scene'72 and NFF, gives one image."""

import numpy as np
import pytest

from support import mufflon, s72
from support.command import info, render

EYE, AT, UP, LAMP = np.array([(3, -5, 2.5), (0, 0, 0.5), (0, 0, 1), (-1, -2, 4)])
WIDTH, HEIGHT, HALF_HEIGHT = 32, 24, 0.3
STRENGTH = 1, 0.9, 0.7
PARTS = {  # An albedo, or None for a mirror.
    "floor": (s72.rectangle(6, 6), (0.6, 0.6, 0.6)),
    "block": (s72.box((-1.2, -0.8, 0.01), (-0.2, 0.3, 1)), (0.8, 0.2, 0.1)),
    "post": (s72.box((0.6, -0.6, 0.01), (0.9, -0.3, 1.6)), (0.1, 0.3, 0.8)),
    "mirror": (s72.quad([(-2.5, 0.5, 0.1), (1, 2, 0.1), (1, 2, 2), (-2.5, 0.5, 2)]), None),
}


def as_mufflon(folder, intensity):
    scene = mufflon.Scene(resolution=(WIDTH, HEIGHT))
    scene.camera(EYE, AT, UP, fov=np.degrees(2 * np.arctan(HALF_HEIGHT)))
    scene.light("lamp", {"type": "point", "position": [LAMP], "intensity": [intensity]})
    for name, (mesh, albedo) in PARTS.items():
        scene.material(name, mufflon.lambert(albedo) if albedo else mufflon.torrance())
        scene.add(mufflon.Mesh(name, mesh.positions, triangles=mesh.indices))
    return scene.write(folder / "scene.json")


def as_s72(folder, intensity):
    scene = s72.Scene()
    scene.camera(EYE, AT, UP, vfov=2 * np.arctan(HALF_HEIGHT), aspect=WIDTH / HEIGHT)
    scene.light(s72.sphere_light(4 * np.pi, tint=intensity), translation=LAMP)
    for mesh, albedo in PARTS.values():
        scene.place(
            mesh=scene.mesh(mesh, scene.material(s72.lambertian(albedo) if albedo else {"mirror": {}}))
        )
    return scene.write(folder / "scene.s72")


def as_nff(folder):
    angle = np.degrees(2 * np.arctan(HALF_HEIGHT * (HEIGHT - 1) / HEIGHT))
    words = ["v from", *EYE, "at", *AT, "up", *UP, "angle", angle, "l", *LAMP, *STRENGTH]
    words += ["resolution", WIDTH, HEIGHT]
    for mesh, albedo in PARTS.values():
        words += ["f", *albedo, 1, 0] if albedo else ["f 0 0 0 0 1"]
        for triangle in np.asarray(mesh.positions)[np.reshape(mesh.indices, (-1, 3))]:
            words += ["p 3", *triangle.ravel()]
    (folder / "scene.nff").write_text(" ".join(map(str, words)))
    return folder / "scene.nff"


@pytest.mark.parametrize("integrator", ["path", "bdpt"])
def test_one_image(tmp_path, integrator):
    flags = "-i", integrator, "-r", f"{WIDTH}x{HEIGHT}", "--spp", 64
    nff = as_nff(tmp_path)
    intensity = info(nff)["lights"][0]["color"]  # NFF's lights have no unit.
    paths = as_mufflon(tmp_path, intensity), as_s72(tmp_path, intensity), nff
    first, *others = (render(path, *flags).image for path in paths)
    noise = np.abs(render(tmp_path / "scene.json", *flags, "--seed", 1).image - first).mean()
    assert noise < 0.1 * first.mean()
    for image in others:  # With one seed, only rounding can send a sample another way.
        assert np.abs(image - first).mean() < 0.05 * noise
