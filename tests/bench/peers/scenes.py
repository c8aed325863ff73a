"""The scenes, written as Mufflon files, from which the peers' versions are made.

They keep to what all three renderers define alike: Lambert, GGX with separable Smith shadowing and no Fresnel
term, blends of those, smooth glass, one-sided emitters and an environment map.
"""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path

import mitsuba
import numpy as np
from numpy.typing import NDArray

from shapes import knot
from support.mff import unit
from support.mufflon import (
    Json,
    Scene,
    blend,
    box,
    emissive,
    lambert,
    rectangle,
    rotate,
    scale,
    torrance,
    translate,
)

SQUARE, WIDE = (128, 128), (192, 108)


def from_corpus(name: str, resolution: tuple[int, int], corpus: Path, path: Path) -> None:
    """The exporter's file, but with Smith shadowing: neither peer has V-cavities."""
    source = corpus.resolve() / "mufflon" / name
    document = json.loads((source / "scene.json").read_text().replace('"vcavity"', '"smith"'))
    document["binary"] = str(source / document["binary"])
    document["scenarios"][document["defaultScenario"]]["resolution"] = resolution
    path.write_text(json.dumps(document))


def write_image(path: Path, pixels: NDArray) -> str:
    mitsuba.set_variant("scalar_rgb")
    mitsuba.Bitmap(np.ascontiguousarray(pixels)).write(str(path))
    return path.name


def daylight(folder: Path, sun: tuple[float, float, float]) -> Json:
    """A blue gradient, and a sun about 2 degrees wide that gives most of the light."""
    polar, azimuth = (np.mgrid[:512, :1024] + 0.5) * np.pi / 512
    direction = np.stack(
        [np.sin(polar) * np.cos(azimuth), np.cos(polar), np.sin(polar) * np.sin(azimuth)], -1
    )
    height = np.sqrt(np.abs(direction[..., 1:2]))
    sky = (1 - height) * (0.7, 0.7, 0.7) + height * (0.15, 0.3, 0.65)
    glow = 2000 * np.exp((direction @ unit(sun) - 1) / np.radians(1) ** 2)[..., None] * (1, 0.9, 0.75)
    return {"type": "envmap", "map": write_image(folder / "sky.exr", (sky + glow).astype(np.float32))}


def tiles(path: Path, count: int, colours: tuple[tuple[int, int, int], ...]) -> str:
    """Coloured squares with a grain, 1024 texels wide."""
    random = np.random.default_rng(count)
    squares = np.array(colours)[random.integers(len(colours), size=(count, count))]
    pixels = squares.repeat(1024 // count, 0).repeat(1024 // count, 1) * random.uniform(
        0.9, 1, (1024, 1024, 1)
    )
    return write_image(path, pixels.astype(np.uint8))


def metal(albedo: float | tuple[float, float, float], roughness: float) -> Json:
    return torrance(albedo, roughness, ndf="GGX", shadowingModel="smith")


def glossy(_corpus: Path, path: Path) -> None:
    """Textured and metal knots on a varnished floor, in daylight."""
    scene = Scene(WIDE)
    scene.camera((0, 3.6, 6.5), (0, 0, 0.2), fov=34)
    scene.light("sky", daylight(path.parent, (-0.6, 0.6, 0.35)))
    floor = tiles(path.parent / "floor.png", 32, ((200, 190, 170), (150, 110, 80), (90, 100, 110)))
    glaze = tiles(path.parent / "glaze.png", 16, ((200, 60, 40), (230, 200, 90), (40, 110, 170)))
    scene.add(rectangle(scene.material("floor", blend(lambert(floor), metal(0.9, 0.1), 0.8, 0.2)), 16, 16))
    materials = [
        scene.material("glazed", blend(lambert(glaze), metal(0.9, 0.08), 0.85, 0.15)),
        scene.material("gold", metal((0.9, 0.65, 0.25), 0.2)),
        scene.material("anodised", torrance(glaze, 0.3, ndf="GGX", shadowingModel="smith")),
        scene.material("steel", metal(0.75, 0.12)),
    ]
    for index in range(6):
        mesh = knot(materials[index % 4], (2, 3) if index % 2 else (3, 4), 384, 24, 0.13)
        scene.add(mesh, translate(2.3 * (index % 3 - 1), 0, 2.3 * (index // 3) - 1))
    scene.write(path)


def lights(_corpus: Path, path: Path) -> None:
    """A closed hall of pillars, under 1,024 small lamps of four colours."""
    scene = Scene(WIDE)
    scene.camera((-14.2, 1.7, 15), (0, 0.2, -2), fov=45)
    scene.add(box(scene.material("plaster", lambert(0.55)), (-16, 0, -16), (16, 4, 16), inward=True))
    scene.material("stone", lambert((0.6, 0.5, 0.4)))
    for x in range(-12, 13, 4):
        for z in range(-12, 13, 4):
            scene.add(box("stone", (x - 0.25, -0.1, z - 0.25), (x + 0.25, 4.1, z + 0.25)))
    colours = ((60, 45, 25), (15, 30, 60), (60, 12, 8), (12, 40, 15))
    lamps = [scene.material(f"lamp{index}", emissive(colour)) for index, colour in enumerate(colours)]
    random = np.random.default_rng(1)
    for row, column in np.ndindex(32, 32):
        x, z = np.array([row, column]) - 15.5 + random.uniform(-0.15, 0.15, 2)
        placement = translate(x, random.uniform(2.2, 3.6), z) @ rotate((1, 0, 0), 180)
        scene.add(rectangle(lamps[random.integers(4)], 0.15, 0.15), placement)
    scene.write(path)


def instances(_corpus: Path, path: Path) -> None:
    """10,000 instances of four knots of 6,144 triangles each, in daylight."""
    scene = Scene(WIDE)
    scene.camera((0, 9, 52), (0, 0, 28), fov=40)
    scene.light("sky", daylight(path.parent, (0.5, 0.6, 0.3)))
    scene.add(rectangle(scene.material("ground", lambert(0.4)), 400, 400))
    colours = ((0.7, 0.25, 0.15), (0.2, 0.5, 0.2), (0.75, 0.7, 0.5), (0.2, 0.35, 0.65))
    objects = [
        scene.object(knot(scene.material(f"paint{index}", lambert(colour)), turns, 256, 12, 0.11))
        for index, (colour, turns) in enumerate(zip(colours, ((2, 3), (3, 4), (2, 5), (3, 2))))
    ]
    random = np.random.default_rng(2)
    for row, column in np.ndindex(100, 100):
        turn = rotate(random.normal(size=3), random.uniform(0, 360))
        placement = translate(row - 49.5, random.uniform(0.5, 1.5), column - 49.5) @ turn
        scene.instance(objects[random.integers(4)], placement @ scale(random.uniform(0.35, 0.6)))
    scene.write(path)


# Each takes the corpus's folder and the path to write.
SCENES: dict[str, Callable[[Path, Path], None]] = {
    "cornell": partial(from_corpus, "cornell", SQUARE),
    "glass": partial(from_corpus, "glass", SQUARE),
    "heavy": partial(from_corpus, "heavy", WIDE),
    "glossy": glossy,
    "lights": lights,
    "instances": instances,
}
