"""A room whose only light is a bulb behind a disc on the wall. Little but the wall can see the bulb."""

from __future__ import annotations

import numpy as np
from modelling import TAU, bevelled, lathe, repeat_texture, revolve, surface
from studio import glazed, save, wood

from support.mufflon import Scene, box, emissive, lambert, rectangle, rotate, sphere, translate

WALL = -2.0


def add_room(scene: Scene) -> None:
    scene.material("plaster", lambert((0.72, 0.71, 0.69)))
    scene.material("terracotta", lambert((0.66, 0.27, 0.15)))
    scene.material("sage", lambert((0.3, 0.45, 0.42)))
    scene.material("wood", lambert(wood()))
    walls = ["terracotta", "sage", "plaster", "plaster", "plaster", "plaster"]
    scene.add(box(walls, (-1.9, -0.01, WALL), (1.9, 2.6, 2.2), inward=True), name="room")
    boards = rectangle("wood", 4.2, 3.8)
    repeat_texture(boards, (2, 5))
    scene.add(boards, translate(0, 0, 0.1) @ rotate((0, 1, 0), 90), "floor")
    scene.add(box("plaster", (-1.9, 0, WALL), (1.9, 0.1, WALL + 0.02)), name="skirting")
    scene.add(
        surface("plaster", revolve(bevelled([(1, 0), (1, 0.015), (0, 0.015)], 0.003), 64)),
        translate(0.1, 0, -0.6),
        "rug",
    )


def add_lamp(scene: Scene) -> None:
    """A shallow dish, with its hollow side to the wall."""
    scene.material("enamel", lambert(0.85))
    scene.material("bulb", emissive((1, 0.88, 0.72), scale=[13000] * 3))
    scene.material("slate", lambert((0.1, 0.11, 0.13)))
    place = translate(-0.3, 1.62, WALL) @ rotate((1, 0, 0), 90)
    scene.add(lathe("enamel", [(0, 0.15), (0.2, 0.14), (0.31, 0.11), (0.35, 0.07)], 64), place, "reflector")
    scene.add(lathe("slate", [(0.35, 0.07), (0.32, 0.12), (0.2, 0.155), (0, 0.165)], 64), place, "shade")
    scene.add(sphere("bulb", (0, 0.115, 0), 0.012), place, "bulb")


def add_furniture(scene: Scene) -> None:
    scene.material("ochre", lambert((0.75, 0.48, 0.1)))
    scene.material("celadon", glazed((0.35, 0.58, 0.52), 0.2))
    scene.add(box("wood", (-1.25, 0.7, WALL + 0.05), (0.65, 0.75, WALL + 0.5)), name="table top")
    leg = scene.object(lathe("wood", [(0.014, 0), (0.026, 0.7)], 12, 1), name="leg")
    for x in -1.15, 0.55:
        for z in 0.11, 0.44:
            scene.instance(leg, translate(x, 0, WALL + z))

    bottle = [(0, 0), (0.07, 0), (0.115, 0.1), (0.09, 0.22), (0.03, 0.32), (0.022, 0.42), (0.034, 0.47)]
    scene.add(lathe("celadon", bottle, 32), translate(-0.95, 0.75, WALL + 0.28), "bottle")
    pot = [(0, 0), (0.05, 0), (0.1, 0.07), (0.085, 0.15), (0.045, 0.19), (0.055, 0.215)]
    scene.add(lathe("terracotta", pot, 32), translate(-0.72, 0.75, WALL + 0.36), "pot")
    for index, cover in enumerate(["sage", "ochre", "plaster"]):
        book = box(cover, (-0.16 + 0.015 * index, 0, -0.11), (0.16 - 0.015 * index, 0.04, 0.11))
        scene.add(book, translate(0.28, 0.75 + 0.04 * index, WALL + 0.3) @ rotate((0, 1, 0), 11 * index - 8))
    scene.add(sphere("terracotta", (0.28, 0.93, WALL + 0.3), 0.06), name="ball")

    urn = [(0, 0), (0.14, 0), (0.25, 0.35), (0.27, 0.65), (0.15, 0.92), (0.11, 1.02), (0.15, 1.1)]
    scene.add(lathe("plaster", urn), translate(1.35, 0, WALL + 0.45), "urn")
    points = revolve(
        [(0.33 * np.sin(a) ** 0.6, 0.2 - 0.19 * np.cos(a)) for a in np.linspace(0, 3.1415, 15)], 96
    )
    ribs = 0.94 + 0.06 * np.abs(np.sin(8 * np.linspace(0, TAU, 97)))[:, None]
    scene.add(surface("ochre", points * ribs ** np.array([1, 0.3, 1])), translate(0.62, 0, -1.05), "pouffe")


def main() -> None:
    scene = Scene(resolution=(960, 720))
    scene.camera((0.3, 1.25, 2.15), target=(0, 1.02, WALL), fov=43)
    add_room(scene)
    add_lamp(scene)
    add_furniture(scene)
    save(scene, "hidden-lamp")


if __name__ == "__main__":
    main()
