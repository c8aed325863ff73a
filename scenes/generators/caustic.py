"""A gold ring and glass under a small, low lamp, which they focus on the floor."""

from __future__ import annotations

import numpy as np
from modelling import TAU, bevelled, repeat_texture, revolve, spline, surface
from studio import metal, save, softbox, texels, texture

from support.mufflon import Color, Scene, glass, lambert, rectangle, rotate, sphere, translate

POLISH = 0.015  # Not 0, so that paths can be joined on these surfaces too.


def add_tumbler(scene: Scene) -> None:
    """Its twisted ribs are lenses, and draw a net of light."""
    outside = [(0, 0.004), (0.3, 0.002), (0.37, 0.03), (0.42, 0.3), (0.45, 0.65), (0.46, 0.97)]
    inside = [(0.445, 1), (0.425, 0.97), (0.41, 0.65), (0.37, 0.3), (0.28, 0.16), (0, 0.14)]
    points = revolve(spline(outside + inside, 4), 120)
    height = points[..., 1:2]
    ribs = np.sin(12 * np.linspace(0, TAU, 121)[:, None] + 5 * height) * np.sin(np.pi * height)
    ribs[4 * len(outside) :] = 0
    scene.material("aquamarine", glass(1.5, POLISH, ndf="BS", absorption=(4.5, 0.9, 0.7)))
    scene.add(
        surface("aquamarine", points * (1 + 0.018 * ribs * (1, 0, 1))), translate(-0.75, 0, -1.25), "tumbler"
    )


def main() -> None:
    scene = Scene(resolution=(1280, 720))
    scene.camera((0.3, 5.6, 4.6), target=(0.25, 0.05, -0.32), fov=28)
    joints = np.minimum(*texels(48, 48)) < 0.03
    tiles = texture("tile", joints, [(0.6, 0.58, 0.55), (0.3, 0.29, 0.28)], 2)
    floor = rectangle(scene.material("tiles", lambert(tiles)), 16, 16)
    repeat_texture(floor, 40)
    scene.add(floor, rotate((0, 1, 0), 20), "floor")

    scene.material("polished gold", metal((1, 0.76, 0.36), POLISH, ndf="BS"))
    scene.material("matt gold", metal((1, 0.76, 0.36), 0.25))
    band = bevelled([(0.8, 0), (0.8, 0.33), (0.75, 0.33), (0.75, 0)], 0.006)
    finishes = np.where(band[1:, 0] < 0.751, "polished gold", "matt gold").tolist()
    scene.add(surface(finishes, revolve(band, 128)), translate(1.25, 0, 0.1), "ring")
    add_tumbler(scene)
    balls: dict[str, tuple[tuple[float, float], float, Color]] = {
        "crystal": ((-1.3, 0.35), 0.42, 0),
        "ruby": ((-0.35, 0.85), 0.22, (0.1, 4, 3.5)),
        "amber": ((0.75, -1.5), 0.26, (0.1, 1.4, 6)),
    }
    for name, ((x, z), radius, absorption) in balls.items():
        scene.material(name, glass(1.5, POLISH, ndf="BS", absorption=absorption))
        scene.add(sphere(name, (x, radius + 0.001, z), radius), name=name)

    softbox(scene, "lamp", (-3.4, 2.7, -1.9), (0.6, 0, 0), (0.17, 0.17), (1250, 1130, 950))
    softbox(scene, "fill", (0, 5, -4), (0, 0, 0), (6, 4), (0.09, 0.12, 0.2))
    save(scene, "caustic")


if __name__ == "__main__":
    main()
