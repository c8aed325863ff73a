"""Wine, fruit and a copper jug on a table, by the light of a window."""

from __future__ import annotations

import numpy as np
from modelling import (
    TAU,
    Floats,
    arc,
    extrude,
    grid,
    lathe,
    merge,
    noise,
    revolve,
    smoothstep,
    spline,
    surface,
    tube,
)
from studio import glazed, metal, save, softbox, texels, texture, wood

from support.mff import unit
from support.mufflon import Json, Mesh, Scene, glass, lambert, quad, rotate, scale, translate

CM = scale(0.01)  # The small things are drawn in centimetres.
TABLE_EDGE = 0.2


def add_room(scene: Scene) -> None:
    scene.material("wood", glazed(wood(), 0.12))
    edge = arc((TABLE_EDGE - 0.008, -0.008), 0.008, (0, 0.25), 4)
    table = surface(
        "wood", extrude([(TABLE_EDGE, -0.045), (TABLE_EDGE, -0.01), *edge, (0.185, 0), (-0.4, 0)], 1.8)
    )
    x, y, z = np.asarray(table.positions).T
    table.uvs = 1.5 * np.stack([x, y - z], axis=-1)
    scene.add(table, name="table")

    u, v = texels(192, 128)
    mottle = 0.5 + 0.3 * noise(u, v, (6, 4), 3, octaves=5)
    scene.material(
        "wall", lambert(texture("plaster", mottle, [(0.012, 0.024, 0.028), (0.05, 0.08, 0.08)], 24))
    )
    scene.add(quad("wall", [(-1, -0.6, -0.4), (1, -0.6, -0.4), (1, 0.9, -0.4), (-1, 0.9, -0.4)]), name="wall")

    softbox(scene, "window", (-1.05, 0.68, 0.5), (0, 0.3, 0.05), (0.95, 1.05), (10, 9.1, 7.6))
    softbox(scene, "far window", (1.5, 0.7, 0.9), (0, 0.1, 0), (0.7, 1.1), (0.8, 0.95, 1.3))
    scene.light("room", {"type": "envmap", "scale": [0.06, 0.055, 0.05]})


def add_cloth(scene: Scene) -> None:
    """Lies askew on the table, and falls over its edge in folds that deepen."""
    u, v = grid(56, 72)
    along = 0.46 * (0.85 - v) - 0.1 + 0.05 * u
    past_edge = along - (TABLE_EDGE - 0.008)
    bend = np.clip(past_edge / 0.014, 0, TAU / 4)
    fall = np.maximum(past_edge - 0.014 * TAU / 4, 0)
    waves = np.sin(TAU * (4.2 * u + 0.9 * v + 0.45 * noise(u, v, (3, 2), 4))) / 2 + 0.5
    lift = 0.011 + waves**2 * (0.004 + 0.012 * smoothstep(0.06, 0.24, along) + 0.1 * fall)
    x = 0.3 * (u - 0.5) * (1 - 0.5 * fall) + 0.075 - 0.25 * (along - 0.1)
    y = lift * np.cos(bend) - 0.0095 - fall
    z = np.minimum(along, TABLE_EDGE - 0.008) + lift * np.sin(bend)
    across = np.abs(texels(256, 1)[0] - 0.5)
    stripes = (np.abs(across - 0.39) < 0.018) | (np.abs(np.abs(across - 0.39) - 0.036) < 0.005)
    scene.material("linen", lambert(texture("linen", stripes, [(0.72, 0.69, 0.62), (0.07, 0.13, 0.3)], 2)))
    scene.add(surface("linen", np.stack([x, y, z], axis=-1)), name="cloth")


def add_wine(scene: Scene, place: Floats) -> None:
    """Three boundaries: glass in air, glass in wine, and wine in air."""
    wine: Json = {"ior": 1.34, "absorption": [9, 120, 85]}
    scene.material("glass", glass(1.5))
    scene.material("glass in wine", glass(1.5, outerMedium=wine))
    scene.material("wine", glass(**wine))
    foot = [(0, 0.05), (3, 0.02), (3.6, 0.05), (3.6, 0.25), (2, 0.5), (0.7, 1.1), (0.38, 2.5), (0.36, 6.5)]
    bowl = [(0.7, 8.2), (2.4, 9.4), (3.9, 11.2), (4.25, 13.4), (3.85, 16.5), (3.25, 19), (3.17, 19.08)]
    dry = [(3.12, 18.97), (3.72, 16.5), (4.11, 13.4)]
    wet = [(3.75, 11.25), (2.3, 9.6), (0.9, 8.95), (0, 8.85)]
    profile = spline(foot + bowl + dry + wet, 3)
    names = ["glass"] * 3 * (len(foot + bowl + dry) - 1) + ["glass in wine"] * 3 * len(wet)
    level = surface("wine", revolve([dry[-1], (4.0, 13.3), (3.75, 13.26), (3.4, 13.26), (0, 13.26)]))
    scene.add(merge(surface(names, revolve(profile)), level), place @ CM, "wine glass")


def add_jug(scene: Scene, place: Floats) -> None:
    scene.material("copper", metal((0.93, 0.54, 0.36), [0.13, 0.07]))
    scene.material("brass", metal((0.9, 0.7, 0.33), 0.08))
    foot = [(0, 0), (5, 0), (5.3, 0.4), (4.7, 1.1), (4.6, 1.6)]
    belly = [(6.8, 4), (8.2, 8.5), (7.3, 13), (4.6, 17), (3.5, 20.5), (3.9, 24), (4.8, 26.4)]
    points = revolve(spline([*foot, *belly, (4.75, 26.7), (4.5, 26.4), (3.6, 24), (3.1, 20.5)], 3))
    spout = smoothstep(21, 29, points[..., 1]) * smoothstep(0.7, 1.1, -unit(points * (1, 0, 1))[..., 0])
    points += spout[..., None] * (-3.6, 1.3, 0)
    grip = spline(
        [(3.6, 23.5, 0), (6.5, 25.3, 0), (10.5, 24, 0), (12, 19, 0), (10.3, 13.5, 0), (7.6, 10, 0)], 5
    )
    collar = revolve(arc((3.6, 20), 0.3, (0, 1), 8))
    scene.add(
        merge(surface("copper", points), tube("brass", grip, 0.62), surface("brass", collar)),
        place @ CM,
        "jug",
    )


def fruit(material: str, profile: list[tuple[float, float]], seed: int) -> Mesh:
    points = revolve(spline(profile, 3), 24)
    u, v = grid(len(points) - 1, 24)
    lumps = 1 + 0.035 * noise(u, v, (3, 2), seed)[..., None] * (1, 0, 1)
    return surface(material, points * lumps, repeat=(4, 2))


def add_fruit(scene: Scene) -> None:
    u, v = texels(96, 96)
    pores = texture("peel", 0.55 + 0.5 * noise(u, v, (16, 16), 5), levels=32)
    peel = {"map": pores, "scale": 0.035}
    scene.material("orange", glazed((0.85, 0.24, 0.008), 0.14, displacement=peel))
    scene.material("lemon", glazed((0.85, 0.62, 0.03), 0.14, displacement=peel))
    scene.material("pear", glazed((0.4, 0.45, 0.05), 0.25))
    scene.material("stalk", lambert((0.1, 0.06, 0.025)))
    scene.material("china", glazed((0.015, 0.06, 0.22), 0.04))

    round_profile = [(0, -3.6), (2.1, -3.1), (3.5, -1.5), (3.8, 0.3), (3, 2.3), (1.3, 3.4), (0, 3.4)]
    orange = scene.object(fruit("orange", round_profile, 6), name="orange")
    lemon_profile = [
        (0, -4.2),
        (0.9, -3.8),
        (2.4, -2.4),
        (3, 0),
        (2.4, 2.4),
        (0.9, 3.8),
        (0.5, 4.5),
        (0, 4.7),
    ]
    lemon = scene.object(fruit("lemon", lemon_profile, 7), name="lemon")
    pear_profile = [(0, 0.3), (1.5, 0.05), (3, 1.2), (3.5, 3.2), (2.7, 5.6), (1.7, 7.6), (1, 9.2), (0, 9.5)]
    stalk = tube("stalk", spline([(0, 9.2, 0), (0.2, 10.6, 0), (0.9, 11.9, 0)]), 0.15, 6)
    pear = scene.object(merge(fruit("pear", pear_profile, 8), stalk), name="pear")
    scene.scenarios["main"]["objectProperties"] = {"pear": {"tessellation": {"adaptive": False, "level": 2}}}

    bowl = translate(0.075, 0.004, -0.045) @ CM
    outside = [(0, 0), (4.4, 0), (4.7, 0.3), (4.6, 1.1), (8.2, 3), (11, 6), (12.2, 8), (12.1, 8.3)]
    scene.add(
        lathe("china", [*outside, (11.7, 8), (10.5, 6), (7.8, 3.4), (4, 1.8), (0, 1.5)], 64), bowl, "bowl"
    )
    for index, centre in enumerate(
        [(-5.6, 7.2, 2.6), (1.4, 7.3, 5.9), (5.9, 7.2, -1.2), (-1.8, 7, -5), (-0.4, 12.4, 0.3)]
    ):
        scene.instance(orange, bowl @ translate(*centre) @ rotate((1, 0.3 * index, 0.6), 35 + 50 * index))
    scene.instance(
        lemon, translate(0.125, 0.034, 0.125) @ CM @ rotate((0, 1, 0), 25) @ rotate((0, 0, 1), -86)
    )
    scene.instance(pear, translate(0.265, 0, 0.06) @ CM @ rotate((0, 0, 1), -3))
    scene.instance(
        pear,
        translate(0.31, 0.033, 0.135)
        @ CM
        @ rotate((0, 1, 0), -25)
        @ rotate((0, 0, 1), -100)
        @ translate(0, -3.2, 0),
    )


def add_grapes(scene: Scene, place: Floats) -> None:
    """Each berry takes the lowest of some random places that a cone on its side leaves free."""
    scene.material("grape", glazed((0.075, 0.012, 0.055), 0.17))
    random = np.random.default_rng(9)
    berries = np.empty((0, 4))
    for _ in range(58):
        radius = random.uniform(0.95, 1.12)
        x = random.uniform(-7, 8, 3000)
        z = random.uniform(-1, 1, 3000) * (4.6 - 0.26 * (x + 7))
        reach = (
            (berries[:, 3] + radius) ** 2
            - (x[:, None] - berries[:, 0]) ** 2
            - (z[:, None] - berries[:, 2]) ** 2
        )
        y = np.where(reach > 0, berries[:, 1] + np.sqrt(np.abs(reach)), 0).max(axis=1, initial=radius)
        best = np.argmin(y + 0.16 * z**2 + 0.045 * (x + 1.5) ** 2)
        berries = np.vstack([berries, (x[best], y[best], z[best], radius)])
    scene.add(Mesh("grape", spheres=berries), place @ CM, "grapes")
    stem = spline([(-3, 2.5, 0), (-6.5, 3.6, 0.3), (-8.3, 4.9, 0.2), (-9.6, 5.1, 0.8)])
    scene.add(tube("stalk", stem, 0.2, 6), place @ CM, "vine")


def main() -> None:
    scene = Scene(resolution=(1280, 720))
    lens: Json = {"type": "focus", "focalLength": 70, "focusDistance": 1.27, "aperture": 4}
    scene.camera((0.05, 0.34, 1.3), target=(0.025, 0.095, 0), **lens)
    add_room(scene)
    add_cloth(scene)
    add_wine(scene, translate(-0.245, 0, 0.06))
    add_jug(scene, translate(-0.125, 0, -0.13) @ rotate((0, 1, 0), 20))
    add_fruit(scene)
    add_grapes(scene, translate(-0.095, 0.002, 0.125) @ rotate((0, 1, 0), -14))
    save(scene, "still-life")


if __name__ == "__main__":
    main()
