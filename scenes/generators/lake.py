"""A round temple on an island in a mountain lake, an hour before sunset."""

from __future__ import annotations

import numpy as np
from modelling import TAU, arc, bevelled, merge, noise, repeat_texture, revolve, smoothstep, surface, tube
from studio import glazed, metal, save, texels, texture

from support.mff import unit
from support.mufflon import Mesh, Scene, blend, lambert, rectangle, rotate, scale, translate

UP = (0, 1, 0)
TERRACE = 1.3  # The height of the island's top.


def add_temple(scene: Scene) -> None:
    scene.material("stone", {"type": "orennayar", "albedo": [0.74, 0.68, 0.57], "roughness": 0.3})
    scene.material("verdigris", blend(lambert((0.13, 0.36, 0.31)), metal(0.7, 0.3), 0.9, 0.1))
    scene.material("gold", metal((1, 0.74, 0.3), 0.2))
    place = translate(0, TERRACE, 0)
    steps = [(5.1, -1), (5.1, 0.25), (4.7, 0.25), (4.7, 0.5), (4.3, 0.5), (4.3, 0.75), (0, 0.75)]
    beam = [(0, 6.2), (3.1, 6.2), (3.1, 5.75), (3.9, 5.75), (3.9, 6.15), (3.96, 6.15), (3.96, 6.6)]
    cornice = [(4.3, 6.72), (4.3, 6.92), (3.7, 7), (3.7, 7.35), (3.3, 7.4)]
    parts = [surface("stone", revolve(bevelled(outline, 0.01))) for outline in (steps, beam + cornice)]
    dome = revolve(arc((0, 7.3), (3.45, 2.6), (0, 0.25), 10), 96)
    dome[:, ::4] *= (1.012, 1.003, 1.012)
    finial = revolve([(0.4, 9.85), (0.12, 10.15), (0.08, 10.4), (0.24, 10.6), (0.2, 10.8), (0, 11.3)], 12)
    scene.add(merge(*parts, surface("verdigris", dome), surface("gold", finial)), place, "temple")

    shaft = revolve([(0.33, 1), (0.33, 2.2), (0.31, 3.6), (0.27, 5.3)], 48)
    shaft[:, 1::3] *= (0.93, 1, 0.93)
    base = revolve(bevelled([(0.46, 0.75), (0.46, 0.9), (0.38, 0.92), (0.38, 1), (0, 1)], 0.01), 16)
    capital = revolve(bevelled([(0.25, 5.25), (0.31, 5.3), (0.45, 5.58), (0.45, 5.75)], 0.01), 16)
    column = scene.object(merge(*(surface("stone", part) for part in (base, shaft, capital))), name="column")
    for degrees in range(0, 360, 30):
        scene.instance(column, place @ rotate(UP, degrees + 8) @ translate(3.5, 0, 0))


def tree(scene: Scene, name: str, outline: list[float], leaves: int, size: float) -> str:
    """One metre tall. Its leaves are small triangles, strewn over a crown with these radii."""
    random = np.random.default_rng(leaves)
    heights = random.uniform(0.07, 1, leaves) ** 1.2
    angles = random.uniform(0, TAU, leaves)
    radii = np.interp(heights, np.linspace(0, 1, len(outline)), outline) * random.uniform(0.6, 1, leaves)
    radii *= 1 + 0.35 * noise(angles / TAU, heights, (4, 9), leaves)
    centres = np.stack([radii * np.cos(angles), heights, radii * np.sin(angles)], axis=-1)
    corners = centres[:, None] + size * unit(random.normal(size=(leaves, 3, 3))) * (0.8, 1.4, 0.8)
    crown = Mesh(
        name, np.round(corners * 1024) / 1024, np.arange(3 * leaves), normals=np.zeros((3 * leaves, 3))
    )
    trunk = tube("bark", [(0, -0.1, 0), (0, 0.9, 0)], [0.018, 0.002], 5)
    return scene.object(merge(crown, trunk), name=name)


def add_island(scene: Scene) -> None:
    u, v = texels(128, 128)
    blotches = 0.5 + 0.35 * noise(u, v, (8, 8), 1, octaves=4)
    rough = {"map": texture("rough", blotches, levels=64), "bias": -0.15, "scale": 0.45}
    scene.material("grass", lambert(texture("grass", blotches, [(0.05, 0.1, 0.015), (0.25, 0.27, 0.05)], 16)))
    scene.material("rock", lambert((0.2, 0.19, 0.17), displacement=rough))
    points = revolve([(12, -0.3), (10.8, 0.4), (9, 0.95), (7, 1.25), (5, TERRACE), (0, TERRACE)])
    island = surface("grass", points * (1.25, 1, 0.8))
    island.uvs = np.asarray(island.positions)[:, ::2] / 9
    scene.add(island, name="island")

    random = np.random.default_rng(2)
    ball = revolve(arc((0, 0), 1, (-0.25, 0.25), 6), 10)
    rock = scene.object(surface("rock", ball, repeat=(1, 0.5)), name="rock")
    shore = [(14.2 * np.cos(a), 0, 9.1 * np.sin(a)) for a in random.uniform(0, TAU, 110)]
    for centre in shore:
        shape = scale(*random.uniform(0.3, 1.2) * np.array([1.2, 0.7, 0.9])) @ rotate(
            random.normal(size=3), 90
        )
        scene.instance(rock, translate(*centre) @ rotate(UP, random.uniform(0, 360)) @ shape)

    scene.material("bark", lambert((0.1, 0.065, 0.04)))
    scene.material("cypress", lambert((0.06, 0.115, 0.03)))
    cypress = tree(scene, "cypress", [0.05, 0.095, 0.1, 0.085, 0.06, 0.035, 0], 7000, 0.013)
    for x, z, height in (-7.6, -1.5, 13), (-10.2, 1, 9), (7.3, -3, 14.5), (9.3, 0.5, 11), (11.6, -1, 7.5):
        scene.instance(cypress, translate(x, 0.6, z) @ rotate(UP, 40 * x) @ scale(height))


def add_mountains(scene: Scene) -> None:
    """A flat square, which a height map raises where the camera needs it."""
    u, v = texels(320, 320)
    ridges = sum((1 - np.abs(noise(u, v, (5 << k, 5 << k), 10 + k))) ** 2 / 2.1**k for k in range(5)) / 1.7
    heights = ridges**1.25 * smoothstep(0.02, 0.5, v) * smoothstep(1, 0.8, v)
    heights /= heights.max()
    cover = heights + 0.12 * noise(u, v, (40, 40), 3, octaves=3)
    colors = [
        (0.03, 0.065, 0.045),
        (0.07, 0.11, 0.07),
        (0.15, 0.16, 0.17),
        (0.2, 0.21, 0.25),
        (0.85, 0.87, 0.92),
    ]
    relief = {"map": texture("peaks", heights), "bias": -2, "scale": 470}
    scene.material("mountain", lambert(texture("slopes", cover * 1.15, colors, 16), displacement=relief))
    scene.add(rectangle("mountain", 4200, 3400), translate(0, 0, -2600), "mountains")


def add_water(scene: Scene) -> None:
    u, v = texels(128, 128)
    ripples = {"map": texture("ripples", 0.6 + 0.3 * noise(u, v, (4, 9), 4, octaves=2)), "scale": 0.035}
    scene.material("water", glazed((0.008, 0.035, 0.035), 0.012, displacement=ripples))
    water = rectangle("water", 4000, 2000)
    repeat_texture(water, (4000 / 11, 2000 / 11))
    scene.add(water, translate(0, 0, -800), "water")


def main() -> None:
    scene = Scene(resolution=(1280, 720))
    scene.camera((-7, 2.4, 52), target=(-5, 3.2, 0), fov=30)
    scene.light(
        "sky", {"type": "sky", "turbidity": 2.5, "albedo": 0.2, "sunDir": [-0.85, 0.24, 0.45], "scale": 3.4}
    )
    add_temple(scene)
    add_island(scene)
    add_mountains(scene)
    add_water(scene)
    levels = {"water": 0.085, "mountains": 0.15, "rock": 0.3}
    properties = {name: {"tessellation": {"level": level}} for name, level in levels.items()}
    scene.scenarios["main"]["objectProperties"] = properties
    save(scene, "lake")


if __name__ == "__main__":
    main()
