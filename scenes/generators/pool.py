"""A tiled pool on a plain a thousand times its size. Its floor is both sunlit and seen through waves."""

from __future__ import annotations

import interior
import numpy as np
from interior import RESOLUTION, chair, join, panel, shell, standing, table, vase
from modelling import TAU, grid, spline, surface, tube
from studio import metal, save, texels, texture

from support.mufflon import Mesh, Scene, box, glass, lambert, translate

HALF_LENGTH, HALF_WIDTH, DEPTH = 3.0, 1.75, 1.5
WATER_LEVEL = -0.14
TERRACE = 1.7  # Its width around the pool.
PLAIN = 1000 * HALF_LENGTH


def tiles(name: str, count: int, colors: list[tuple[float, float, float]]) -> str:
    """Count x count tiles in shades between the last two colours, with joints of the first."""
    u, v = texels(24 * count, 24 * count)
    shades = np.random.default_rng(count).uniform(0.5, 1, (count, count)).repeat(24, 0).repeat(24, 1)
    return texture(name, shades * (np.minimum(count * u % 1, count * v % 1) > 0.04), colors, levels=16)


def surround(material: str, height: float, inner: float, outer: float, period: float) -> Mesh:
    """Level ground, from `inner` to `outer` metres away from the pool."""
    xs, zs = (
        [-half - outer, -half - inner, half + inner, half + outer] for half in (HALF_LENGTH, HALF_WIDTH)
    )
    cells = [(i, j) for i in range(3) for j in range(3) if (i, j) != (1, 1)]
    corners = (0, 1), (1, 1), (1, 0), (0, 0)
    return join(
        *(panel(material, [(xs[i + a], height, zs[j + b]) for a, b in corners], period) for i, j in cells)
    )


def water() -> Mesh:
    """Sine waves, curved about enough to focus the sun on the floor. The edges lie behind the walls."""
    u, v = grid(72, 120)
    x, z = (2 * u - 1) * (HALF_LENGTH + 0.05), (1 - 2 * v) * (HALF_WIDTH + 0.05)
    random = np.random.default_rng(4)
    y = np.zeros_like(x)
    for wavelength in np.geomspace(0.4, 1.1, 18):
        heading, phase = random.uniform(0, TAU, 2)
        k = TAU / wavelength
        y += 0.6 / k**2 * np.sin(k * (x * np.cos(heading) + z * np.sin(heading)) + phase)
    return surface("water", np.stack([x, y + WATER_LEVEL, z], axis=-1), repeat=(0, 0))


def add_pool(scene: Scene) -> None:
    scene.material(
        "tiles", lambert(tiles("mosaic", 8, [(0.5, 0.62, 0.62), (0.1, 0.45, 0.62), (0.2, 0.62, 0.72)]))
    )
    scene.material("water", glass(1.333))
    scene.material("steel", metal(0.8, 0.25))
    faces = ["tiles", "tiles", "tiles", None, "tiles", "tiles"]
    scene.add(
        shell(faces, (-HALF_LENGTH, -DEPTH, -HALF_WIDTH), (HALF_LENGTH, 0, HALF_WIDTH), 1.6), name="basin"
    )
    scene.add(water(), name="water")
    rail = [
        (0.45, -0.05, 0),
        (0.45, 0.45, 0),
        (0.2, 0.7, 0),
        (-0.1, 0.45, 0),
        (-0.12, -0.2, 0),
        (-0.12, -1.1, 0),
    ]
    for z in -0.85, -0.35:
        scene.add(tube("steel", spline(rail, 5), 0.022), translate(HALF_LENGTH, 0, z))
    for y in -0.4, -0.7, -1.0:
        scene.add(box("steel", (-0.16, -0.012, -0.85), (-0.08, 0.012, -0.35)), translate(HALF_LENGTH, y, 0))


def add_terrace(scene: Scene) -> None:
    scene.material(
        "paving", lambert(tiles("paving", 4, [(0.2, 0.18, 0.15), (0.52, 0.45, 0.36), (0.62, 0.55, 0.45)]))
    )
    scene.material("plain", lambert((0.16, 0.2, 0.07)))
    scene.add(surround("paving", 0, 0, TERRACE, 2), name="terrace")
    scene.add(surround("plain", -0.02, TERRACE - 0.1, PLAIN, PLAIN), name="plain")
    back = -HALF_WIDTH - TERRACE
    scene.add(box("white", (-4.8, -0.1, back - 0.2), (4.8, 0.55, back + 0.05)), name="wall")
    seat = scene.object(chair("terracotta"), name="chair")
    scene.instance(seat, standing(-0.2, 0, back + 0.8, 30))
    scene.instance(seat, standing(1.3, 0, back + 0.8, -35))
    scene.add(table(0.6, 0.5, 0.6), standing(0.55, 0, back + 0.7), "table")
    urn = scene.object(vase("terracotta", 0.85), name="urn")
    for x in -2.4, 3.7:
        scene.instance(urn, standing(x, 0, back + 0.5))


def main() -> None:
    scene = Scene(resolution=RESOLUTION)
    scene.camera((-3.1, 3.3, 4.3), target=(0.2, -0.45, -0.45), fov=36)
    scene.light(
        "sky", {"type": "sky", "turbidity": 2, "albedo": 0.2, "sunDir": [-0.45, 0.82, 0.2], "scale": 1.6}
    )
    interior.add_materials(scene)
    add_pool(scene)
    add_terrace(scene)
    save(scene, "pool")


if __name__ == "__main__":
    main()
