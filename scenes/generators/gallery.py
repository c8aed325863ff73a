"""One knot in fifteen materials. Each material's name says what it shows."""

from __future__ import annotations

import numpy as np
from modelling import TAU, Floats, bevelled, extrude, noise, repeat_texture, revolve, surface, tube
from studio import glazed, metal, save, softbox, texels, texture

from support.mufflon import Json, Scene, blend, emissive, fresnel, glass, lambert, rotate, translate


def materials() -> dict[str, Json]:
    """In rows of five, from the back."""
    u, v = texels(96, 96)
    veins = np.abs(np.sin(TAU * (u + v) + 3 * noise(u, v, (3, 3), 1, octaves=3))) ** 0.45
    marble = texture("marble", veins, [(0.01, 0.05, 0.04), (0.15, 0.3, 0.25), (0.8, 0.8, 0.75)], 24)
    lace = texture("lace", np.hypot(4 * u % 1 - 0.5, 4 * v % 1 - 0.5) > 0.39, levels=2)
    u, v = texels(32, 32)
    studs = texture("studs", ((1 + np.cos(2 * TAU * u) * np.cos(2 * TAU * v)) / 2) ** 2)
    return {
        "lambert": lambert((0.75, 0.74, 0.7)),
        "oren-nayar": {"type": "orennayar", "albedo": [0.7, 0.26, 0.12], "roughness": 0.7},
        "plastic": glazed((0.6, 0.015, 0.015), 0.02),
        "textured": glazed(marble, 0.04),
        "blend": blend(lambert((0.02, 0.08, 0.45)), metal((0.3, 0.6, 1), 0.25, ndf="Cos"), 0.6, 0.4),
        "conductor": fresnel([1.2, 7], metal(1, 0), lambert(0)),
        "GGX": metal((1, 0.74, 0.3), 0.12),
        "Beckmann": metal((0.93, 0.54, 0.36), 0.3, ndf="BS"),
        "anisotropic": metal(0.8, [0.35, 0.04]),
        "displaced": glazed((0.03, 0.4, 0.33), 0.08, displacement={"map": studs, "scale": 0.022}),
        "glass": glass(1.5),
        "absorbing": glass(1.5, absorption=(0.1, 2.2, 10)),
        "emissive": blend(glazed((0.3, 0.2, 0.1), 0.05), emissive((0.9, 0.17, 0.03))),
        "frosted": glass(1.5, 0.2, absorption=(1.6, 0.4, 0.05), shadowingModel="smith"),
        "cut-out": glazed((0.8, 0.55, 0.03), 0.1, alpha=lace),
    }


def add_knot(scene: Scene, material: str, place: Floats) -> None:
    """A coarse mesh, which tessellation rounds off."""
    t = np.linspace(0, TAU, 55)
    path = np.stack([np.sin(t) + 2 * np.sin(2 * t), 2 * np.cos(2 * t) - np.cos(t), -1.1 * np.sin(3 * t)], -1)
    knot = tube(material, 0.125 * path * (1, -1, 1), 0.088, 9)
    repeat_texture(knot, (2, 14))
    scene.add(knot, place @ translate(0, -np.asarray(knot.positions)[:, 1].min(), 0), material)
    tessellation = {"level": 0.6} if material == "displaced" else {"adaptive": False, "level": 3}
    scene.scenarios["main"].setdefault("objectProperties", {})[material] = {"tessellation": tessellation}


def main() -> None:
    scene = Scene(resolution=(1280, 720))
    scene.camera((0, 4.6, 13), target=(0, 1.2, -1), fov=14.6)
    stairs = [(4, 0), (-0.5, 0), (-0.5, 0.75), (-1.5, 0.75), (-1.5, 1.5), (-2.6, 1.5), (-2.6, 6)]
    checks = texture(
        "checks", np.kron(np.eye(2), np.ones((16, 16))), [(0.11, 0.115, 0.125), (0.17, 0.175, 0.19)], 2
    )
    stand = surface(scene.material("stand", lambert(checks)), extrude(bevelled(stairs, 0.015), 18))
    x, y, z = np.asarray(stand.positions).T
    stand.uvs = np.stack([x, y - z], axis=-1) * 2
    scene.add(stand, name="stand")
    scene.material("coaster", glazed(0.5, 0.2))
    coaster = scene.object(surface("coaster", revolve(bevelled([(0.36, 0), (0.36, 0.03), (0, 0.03)], 0.004))))
    for index, (name, material) in enumerate(materials().items()):
        row, column = divmod(index, 5)
        place = translate(1.18 * (column - 2), 0.75 * (2 - row), row - 2)
        scene.instance(coaster, place)
        add_knot(scene, scene.material(name, material), place @ translate(0, 0.03, 0) @ rotate((0, 1, 0), 14))
    softbox(scene, "key", (-5.5, 6.5, 4), (0, 1, -1), (7, 5), (7.5, 7, 6.3))
    softbox(scene, "fill", (7, 3, 4), (0, 1, -1), (4, 6), (1.7, 2, 2.4))
    scene.light("studio", {"type": "envmap", "scale": 0.16})
    save(scene, "gallery")


if __name__ == "__main__":
    main()
