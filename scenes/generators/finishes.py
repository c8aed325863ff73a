"""Four vases and a paper lantern, in finishes that no analytic lobe of the scene formats describes."""

from __future__ import annotations

import numpy as np
from modelling import Floats, lathe, revolve, spline, surface
from studio import FOLDER, save, softbox

from support import ssdd
from support.mufflon import Json, Scene, emissive, lambert, rectangle, scale, sphere, translate
from support.ssdd import BILATERAL, BOTH, Grid, dot, ggx, grazing_steps, normalized, steps


def half_cosine(light: Floats, viewer: Floats) -> Floats:
    return dot(normalized(light + viewer), light)


def schlick(normal_reflectance: float | Floats, cosine: Floats) -> Floats:
    reflectance: Floats = normal_reflectance + (1 - normal_reflectance) * np.minimum(1 - cosine, 1) ** 5
    return reflectance


def pearl(light: Floats, viewer: Floats) -> Floats:
    """Flakes whose colour comes from interference in a thin film, under a clear coat."""
    inside = np.sqrt(1 - (1 - half_cosine(light, viewer) ** 2) / 1.5**2)
    film = np.sin(np.pi * 1290 * inside / np.array([610, 545, 460])) ** 2
    coat = (1 - schlick(0.04, light[:, 2:])) * (1 - schlick(0.04, viewer[:, 2:]))
    value: Floats = coat * (ggx(0.3, 0.8 * film)(light, viewer) + np.array([0.01, 0.012, 0.03]))
    return value


def brushed_copper(light: Floats, viewer: Floats) -> Floats:
    fresnel = schlick(np.array([0.9, 0.5, 0.33]), half_cosine(light, viewer))
    value: Floats = fresnel * ggx((0.08, 0.35), 0.9)(light, viewer)
    return value


def velvet(light: Floats, viewer: Floats) -> Floats:
    """Upright fibres reflect when the half vector lies near the surface."""
    sine_squared = 1 - normalized(light + viewer)[:, 2:] ** 2
    value: Floats = np.array([0.035, 0.001, 0.006]) + sine_squared**2 * np.array([0.55, 0.07, 0.13])
    return value


def road_sign(light: Floats, viewer: Floats) -> Floats:
    """Glass beads send light back to where it came from."""
    value: Floats = np.array([0.85, 0.6, 0.03]) * (0.15 + 0.7 * np.exp(14 * (dot(light, viewer) - 1)))
    return value


def paper(light: Floats, viewer: Floats) -> Floats:
    """What gets through keeps some of its direction."""
    value: Floats = np.array([1, 0.8, 0.55]) * (
        0.09 + 0.35 * np.exp(10 * (dot(light * (-1, -1, 1), viewer) - 1))
    )
    return value


def table(name: str, *blocks: ssdd.Block) -> Json:
    (FOLDER / "tables").mkdir(exist_ok=True)
    ssdd.write(FOLDER / "tables" / f"{name}.ssdd", *blocks)
    return {"type": "ssdd", "file": f"tables/{name}.ssdd"}


def add_materials(scene: Scene) -> None:
    def made(grid: Grid, bsdf: ssdd.Bsdf, part: str = "brdf") -> ssdd.Block:
        return grid.tabulate(bsdf, part, NAME=bsdf.__name__.replace("_", " "), SOURCE_TYPE="generated")

    by_half = Grid("half_difference", steps(24, 90, 1.5), steps(19, 90), steps(4, 90), reductions=BOTH)
    by_difference = Grid("half_difference", steps(2, 90), steps(31, 90, 1.5), steps(2, 90), reductions=BOTH)
    anisotropic = Grid("half_difference", steps(20, 90, 2), grazing_steps(12), np.array([90]), steps(49, 360))
    by_mirror = Grid("specular", steps(2, 90), steps(25, 180, 1.5), steps(2, 180), reductions=BILATERAL)
    coat = ssdd.specular(
        "specular_reflectance", steps(19, 90), schlick(0.04, np.cos(np.radians(steps(19, 90))))
    )
    scene.material("pearl", table("pearl", made(by_half, pearl), coat))
    scene.material("brushed-copper", table("brushed-copper", made(anisotropic, brushed_copper)))
    scene.material("velvet", table("velvet", made(by_half, velvet)))
    scene.material("road-sign", table("road-sign", made(by_difference, road_sign)))
    face = ssdd.uniform("brdf", np.array([0.45, 0.42, 0.36]) / np.pi)
    scene.material("paper", table("paper", face, made(by_mirror, paper, "btdf")))


def main() -> None:
    scene = Scene(resolution=(1280, 560))
    scene.camera((0, 2.6, 9), target=(0, 0.72, 0), fov=17.5)
    add_materials(scene)
    scene.add(rectangle(scene.material("slate", lambert((0.16, 0.16, 0.17))), 120, 120), name="floor")

    body = [(0, 0.002), (0.24, 0.004), (0.42, 0.25), (0.5, 0.62), (0.38, 0.98), (0.17, 1.2), (0.15, 1.38)]
    lip = [(0.22, 1.52), (0.2, 1.53), (0.12, 1.38), (0.1, 1.2)]
    for name, x in {"pearl": -2.4, "brushed-copper": -1.25, "velvet": 1.25, "road-sign": 2.4}.items():
        scene.add(lathe(name, body + lip, 40), translate(x, 0, 0.12 * x * x - 0.3), f"{name} vase")

    shade = spline([(0.3, 0.002), (0.55, 0.35), (0.62, 0.85), (0.52, 1.35), (0.26, 1.7)], 12)
    shade[1::2, 0] -= 0.007
    scene.add(surface("paper", revolve(shade, 40)), translate(0, 0, -0.6), "lantern")
    scene.material("bulb", emissive((1, 0.8, 0.55), scale=[26] * 3))
    scene.add(sphere("bulb"), translate(0, 0.8, -0.6) @ scale(0.13), "bulb")

    softbox(scene, "key", (-4, 5, 6), (0, 0.7, 0), (3, 3), (11, 11, 11.5))
    softbox(scene, "rim", (6, 4, -3), (0, 0.7, 0), (1.5, 4), (7, 8, 10))
    scene.light("room", {"type": "envmap", "scale": [0.12, 0.13, 0.15]})
    save(scene, "finishes")


if __name__ == "__main__":
    main()
