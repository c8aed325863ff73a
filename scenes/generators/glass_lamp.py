"""A dining table under a pendant lamp. All light passes the bulb's clear glass, which no shadow ray can."""

from __future__ import annotations

import interior
import numpy as np
from interior import RESOLUTION, bookcase, bowl, chair, join, picture, shell, standing, table, vase
from modelling import arc, lathe, revolve, spline, surface
from studio import save

from support.mufflon import Scene, box, emissive, glass, lambert, sphere, translate

BACK, TABLE_TOP = -1.3, 0.748


def add_lamp(scene: Scene) -> None:
    """The bulb is a shell 2 mm thick, with air inside. The shade hides the emitter from the camera."""
    place = translate(0, 1.42, 0)
    scene.material("glass", glass(1.5))
    scene.material("filament", emissive((1, 0.84, 0.62), scale=[15000] * 3))
    neck = spline([(0.046, 0.038), (0.03, 0.058), (0.02, 0.08), (0.018, 0.11)], 3)
    outside = np.concatenate([arc((0, 0), 0.06, (-0.25, 0.09), 20), neck])
    inside = outside[::-1] * (1 - 0.002 / 0.06)
    scene.add(surface("glass", revolve(np.concatenate([outside, inside]))), place, "bulb")
    scene.add(sphere("filament", (0, 0.008, 0), 0.008), place, "filament")

    dome = np.array([(0.17, -0.004), (0.145, 0.06), (0.085, 0.11), (0, 0.13)])
    socket = revolve(
        [(0, 0.088), (0.023, 0.088), (0.024, 0.09), (0.024, 0.17), (0.004, 0.19), (0.004, 1.3)], 16
    )
    rim = surface("sage", revolve(arc((0.1715, -0.004), 0.004, (0, 1), 8)))
    parts = lathe("white", dome[::-1]), lathe("sage", dome + (0.003, 0.003)), rim, surface("brass", socket)
    scene.add(join(*parts), place, "shade")


def add_table(scene: Scene) -> None:
    scene.add(table(1.6, 0.75, 0.9), standing(0, 0, 0), "table")
    scene.add(box("wool", (-0.72, TABLE_TOP - 0.002, -0.17), (0.72, TABLE_TOP + 0.001, 0.17)), name="runner")
    seat = scene.object(chair("terracotta"), name="chair")
    for x, z, degrees in (-0.38, -0.6, 4), (0.38, -0.62, -6), (-1, 0.02, 85), (1.05, 0.05, -105):
        scene.instance(seat, standing(x, 0, z, degrees))
    scene.add(vase("celadon", 0.3), standing(-0.42, TABLE_TOP, -0.03), "vase")
    scene.add(vase("indigo", 0.17), standing(-0.26, TABLE_TOP, 0.09), "small vase")
    scene.add(bowl("white", 0.17), standing(0.18, TABLE_TOP, 0), "bowl")
    scene.material("orange", lambert((0.8, 0.27, 0.02)))
    for x, y, z in (0.135, 0.06, 0.015), (0.21, 0.062, 0.04), (0.195, 0.06, -0.043), (0.47, 0.038, 0.12):
        scene.add(sphere("orange", (x, TABLE_TOP + y, z), 0.039))


def main() -> None:
    scene = Scene(resolution=RESOLUTION)
    scene.camera((0.85, 1.5, 2.3), target=(0, 1.0, 0), fov=35)
    interior.add_materials(scene)
    walls = ["sage", "plaster", "oak", "white", "plaster", "plaster"]
    scene.add(shell(walls, (-2, 0, BACK), (2, 2.6, 2.5)), name="room")
    scene.add(box("white", (-2.05, -0.01, BACK - 0.01), (2.05, 0.1, BACK + 0.015)), name="skirting")
    scene.add(picture(0.8, 0.55), translate(0.5, 1.3, BACK), "picture")
    scene.add(bookcase(3), standing(-1.45, 0, BACK + 0.31), "bookcase")
    add_table(scene)
    add_lamp(scene)
    save(scene, "glass-lamp")


if __name__ == "__main__":
    main()
