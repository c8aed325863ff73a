"""How the cost of a sample, the build and the noise grow with the number of lamps in a room."""

import tempfile
from pathlib import Path

import numpy as np

from support.command import render
from support.mufflon import Mesh, Scene, box, emissive, lambert

COUNTS = (100, 1_000, 10_000, 100_000)
SEEDS = 4


def room(count: int) -> Scene:
    """The lamps face down from random places above the camera's view, and their total power is fixed."""
    scene = Scene(resolution=(96, 64))
    scene.camera((-9, 1.9, 9), (-4, 0, 3), fov=30)
    scene.add(box(scene.material("plaster", lambert(0.5)), (-10, 0, -10), (10, 4, 10), inward=True))
    for x, z in np.ndindex(4, 4):
        scene.add(box("plaster", (4 * x - 6.3, -1, 4 * z - 6.3), (4 * x - 5.7, 5, 4 * z - 5.7)))
    random = np.random.default_rng(1)
    square = np.array([(-1, 0, -1), (1, 0, -1), (1, 0, 1), (-1, 0, 1)]) / np.sqrt(count)
    corners = random.uniform((-9.8, 2.5, -9.8), (9.8, 3.8, 9.8), (count, 1, 3)) + square
    lamps = [scene.material(f"lamp{power}", emissive(power)) for power in (10, 50, 250)]
    materials = random.choice(lamps, count).tolist()
    scene.add(Mesh(materials, corners, quads=np.arange(4 * count), normals=[(0, -1, 0)] * (4 * count)))
    return scene


def measure(scene: Path) -> tuple[float, float, float]:
    """The best seconds for a sample and for the build, and the relative MSE."""
    renders = [render(scene, "--spp", 64, "--threads", 1, "--seed", seed) for seed in range(SEEDS)]
    images = np.array([each.image for each in renders])
    return (
        min(each.stats["seconds"]["render"] / each.stats["samples"] for each in renders),
        min(each.stats["seconds"]["build"] for each in renders),
        float(np.mean(images.var(axis=0, ddof=1) / (images.mean(axis=0) ** 2 + 0.01))),
    )


def main() -> None:
    print("| lamps | ns per sample | growth | build, ms | growth | relative MSE at 64 spp | growth |")
    print("|--:|--:|--:|--:|--:|--:|--:|")
    before = None
    with tempfile.TemporaryDirectory() as folder:
        for count in COUNTS:
            now = np.array(measure(room(count).write(Path(folder) / "room.json"))) * (1e9, 1e3, 1)
            growth = [""] * 3 if before is None else [f"{ratio:.2f}x" for ratio in now / before]
            cells = [f"{value:.4g} | {ratio}" for value, ratio in zip(now, growth, strict=True)]
            print(f"| {count:,} | {' | '.join(cells)} |", flush=True)
            before = now


if __name__ == "__main__":
    main()
