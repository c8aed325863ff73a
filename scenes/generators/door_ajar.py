"""A living room whose only light comes through a door that stands ajar, from the lamp of the next room."""

from __future__ import annotations

import interior
from interior import (
    RESOLUTION,
    bookcase,
    bowl,
    join,
    picture,
    pierced,
    rug,
    shell,
    sofa,
    standing,
    table,
    vase,
)
from studio import save

from support.mufflon import Scene, box, emissive, rectangle, rotate, sphere, translate

WALL = -2.0  # The z of the wall between the rooms.
LATCH, HINGE, LINTEL = 1.0, 1.86, 2.05
DEGREES_OPEN = 14


def add_rooms(scene: Scene) -> None:
    walls = ["sage", "plaster", "oak", "white", "plaster", "plaster"]
    scene.add(shell(walls, (-2.5, 0, -5), (2.4, 2.6, 2.6)), name="rooms")
    wall = pierced("plaster", (-2.6, -0.2, 2.5, 2.7), (LATCH - 0.02, -0.1, HINGE + 0.02, LINTEL + 0.02), 0.12)
    scene.add(wall, translate(0, 0, WALL), "wall")
    frame = pierced(
        "white", (LATCH - 0.08, -0.15, HINGE + 0.08, LINTEL + 0.08), (LATCH, -0.05, HINGE, LINTEL), 0.15
    )
    scene.add(frame, translate(0, 0, WALL + 0.015), "door frame")
    scene.add(box("white", (-2.55, -0.01, WALL - 0.01), (LATCH - 0.07, 0.1, WALL + 0.012)), name="skirting")

    width = HINGE - LATCH - 0.004
    leaf = pierced("white", (-width, 0.004, 0, LINTEL - 0.004), (0.13 - width, 0.2, -0.13, 1.9), 0.04)
    filling = box("white", (0.1 - width, 0.1, -0.03), (-0.1, 1.95, -0.012))
    rail = box("white", (0.11 - width, 0.85, -0.038), (-0.11, 1, -0.002))
    place = translate(HINGE, 0, WALL + 0.015) @ rotate((0, 1, 0), DEGREES_OPEN)
    scene.add(join(leaf, filling, rail), place, "door")
    scene.add(sphere("brass", (0.065 - width, 1.02, 0.025), 0.03), place, "knob")

    scene.material("lamp", emissive((1, 0.9, 0.76), scale=[6000] * 3))
    scene.add(rectangle("lamp", 0.5, 0.5), translate(0, 2.55, -3.6) @ rotate((1, 0, 0), 180), "lamp")


def main() -> None:
    scene = Scene(resolution=RESOLUTION)
    scene.camera((0.75, 1.35, 2.45), target=(-0.1, 1, WALL), fov=41)
    interior.add_materials(scene)
    add_rooms(scene)
    scene.add(sofa("terracotta"), standing(-0.95, 0, WALL + 0.5), "sofa")
    scene.add(picture(1.1, 0.7), translate(-0.95, 1.6, WALL), "picture")
    scene.add(bookcase(1), standing(-2.2, 0, -0.45, 90), "bookcase")
    scene.add(rug("wool", 1.1), standing(-0.6, 0, -0.3), "rug")
    scene.add(table(1.05, 0.42, 0.55), standing(-0.6, 0, -0.3, 4), "table")
    scene.add(vase("celadon", 0.3), standing(-0.85, 0.418, -0.33), "vase")
    scene.add(bowl("brass", 0.14), standing(-0.38, 0.418, -0.27), "bowl")
    scene.add(vase("indigo", 0.8), standing(0.42, 0, WALL + 0.3), "urn")
    save(scene, "door-ajar")


if __name__ == "__main__":
    main()
