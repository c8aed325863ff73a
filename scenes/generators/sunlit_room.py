"""A room lit by the sun and the sky through one window with no glass. Most of it sees neither."""

from __future__ import annotations

import interior
from interior import (
    RESOLUTION,
    bookcase,
    bowl,
    chair,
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

from support.mufflon import Scene, box, lambert, rotate, translate

LEFT, BACK = -2.4, -2.2


def add_room(scene: Scene) -> None:
    walls = [None, "plaster", "oak", "white", "plaster", "plaster"]
    scene.add(shell(walls, (LEFT - 0.1, 0, BACK), (2.4, 2.7, 2.8)), name="room")
    scene.add(box("white", (LEFT - 0.05, -0.01, BACK - 0.01), (2.45, 0.1, BACK + 0.015)), name="skirting")

    place = translate(LEFT, 0, -0.6) @ rotate((0, 1, 0), 90)
    scene.add(pierced("plaster", (-3.5, -0.4, 1.7, 2.8), (-0.55, 0.9, 0.55, 2.2), 0.25), place, "wall")
    frame = pierced("white", (-0.6, 0.85, 0.6, 2.25), (-0.5, 0.95, 0.5, 2.15), 0.05)
    mullion = box("white", (-0.02, 0.9, -0.045), (0.02, 2.2, -0.005))
    transom = box("white", (-0.55, 1.72, -0.04), (0.55, 1.76, -0.01))
    sill = box("white", (-0.62, 0.87, -0.02), (0.62, 0.91, 0.2))
    scene.add(join(frame, mullion, transom, sill), place @ translate(0, 0, -0.14), "window")

    # A hedge hides the sky below the horizon, where renderers differ.
    green = scene.material("garden", lambert((0.13, 0.17, 0.08)))
    scene.add(
        shell([green, green, green, None, green, green], (-20, -0.3, -20), (20, 2.3, 20)), name="garden"
    )


def main() -> None:
    scene = Scene(resolution=RESOLUTION)
    scene.camera((1.3, 1.4, 2.6), target=(-0.45, 1, BACK), fov=42)
    scene.light(
        "sky", {"type": "sky", "turbidity": 3, "albedo": 0.2, "sunDir": [-0.78, 0.58, 0.1], "scale": 28}
    )
    interior.add_materials(scene)
    add_room(scene)
    scene.add(sofa("indigo"), standing(0.75, 0, BACK + 0.5), "sofa")
    scene.add(picture(1.1, 0.7), translate(0.75, 1.65, BACK), "picture")
    scene.add(bookcase(2), standing(-1.25, 0, BACK + 0.31), "bookcase")
    scene.add(rug("wool", 1), standing(0.3, 0, -0.5), "rug")
    scene.add(table(1, 0.42, 0.55), standing(0.75, 0, -0.5, -3), "table")
    scene.add(vase("terracotta", 0.3), standing(0.98, 0.418, -0.52), "vase")
    scene.add(bowl("brass", 0.14), standing(0.55, 0.418, -0.47), "bowl")
    scene.add(chair("ochre"), standing(-1.85, 0, -0.2, 70), "chair")
    scene.add(vase("celadon", 0.75), standing(-2.05, 0, BACK + 0.35), "urn")
    save(scene, "sunlit-room")


if __name__ == "__main__":
    main()
