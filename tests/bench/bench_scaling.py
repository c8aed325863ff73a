"""How time and memory grow with triangles, instances and lights, and how speed grows with threads."""

import math
import os
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from shapes import knot
from support.command import Stats, render_to
from support.mufflon import Mesh, Scene, box, emissive, lambert, rectangle, rotate, scale, translate

ROUNDS = 3  # The cases take turns, and each figure is its best.
THREAD_CASES = {("cornell", "path"): 256, ("cornell", "bdpt"): 64, ("heavy", "path"): 4, ("heavy", "bdpt"): 2}


def room() -> Scene:
    """Closed, 4 wide and 2 high, so that paths are equally long whatever is in it."""
    scene = Scene((256, 256))
    scene.camera((0, 1.6, 1.95), (0, 0.2, 0), fov=50)
    scene.material("paint", lambert(0.6))
    scene.material("lamp", emissive(20))
    scene.add(box("paint", (-2, 0, -2), (2, 2, 2), inward=True))
    return scene


def hang(scene: Scene, lamp: Mesh) -> Scene:
    scene.add(lamp, translate(0, 1.99, 0) @ rotate((1, 0, 0), 180))
    return scene


def grid(count: int, width: float) -> tuple[np.ndarray, float]:
    """The centres of `count` cells of a square on the floor, and a cell's width."""
    side = math.ceil(math.sqrt(count))
    rows, columns = (np.array(np.divmod(np.arange(count), side)) + 0.5) * width / side - width / 2
    return np.stack([columns, np.zeros(count), rows], axis=-1), width / side


def with_triangles(count: int) -> Scene:
    scene = room()
    around = round(math.sqrt(count / 20))
    scene.add(knot("paint", (2, 3), count // (2 * around), around))
    return hang(scene, rectangle("lamp", 1, 1))


def with_instances(count: int) -> Scene:
    scene = room()
    name = scene.object(knot("paint", (2, 3), 48, 6))
    centres, cell = grid(count, 3)
    for centre in centres:
        scene.instance(name, translate(*centre) @ scale(0.45 * cell))
    return hang(scene, rectangle("lamp", 1, 1))


def with_lights(count: int) -> Scene:
    centres, cell = grid(count, 3)
    corners = centres[:, None] + rectangle("lamp", cell / 3, cell / 3).positions
    return hang(room(), Mesh("lamp", corners, quads=np.arange(4 * count)))


GROWTH_CASES: dict[str, tuple[Callable[[int], Scene], int]] = {
    "triangles": (with_triangles, 100_000),
    "instances": (with_instances, 10_000),
    "lights": (with_lights, 10_000),
}


def figures(stats: Stats) -> tuple[float, float, float]:
    """Seconds to load and build, megabytes, and microseconds per sample."""
    seconds = stats["seconds"]
    per_sample = 1e6 * seconds["render"] / stats["samples"]
    return seconds["load"] + seconds["build"], stats["peak_memory_bytes"] / 1e6, per_sample


def best_figures(folder: Path, *cases: list[object]) -> np.ndarray:
    rounds = [[figures(render_to(folder / "image.pfm", *case)) for case in cases] for _ in range(ROUNDS)]
    return np.min(rounds, axis=0)


def report_threads(folder: Path) -> None:
    print("| scene | integrator | 1 thread, Msamples/s | 2 threads | gain |\n|---|---|--:|--:|--:|")
    for (name, integrator), spp in THREAD_CASES.items():
        scene = Path(os.environ["CORPUS"]) / "mufflon" / name / "scene.json"
        cases = ([scene, "-i", integrator, "--spp", spp, "--threads", threads] for threads in (1, 2))
        one, two = 1 / best_figures(folder, *cases)[:, 2]
        print(f"| {name} | {integrator} | {one:.2f} | {two:.2f} | {two / one:.2f}x |", flush=True)


def report_growth(folder: Path) -> None:
    print("| ten times the | load and build, s | peak MB | microseconds per sample |\n|---|--:|--:|--:|")
    for name, (make_scene, count) in GROWTH_CASES.items():
        scenes = [make_scene(size).write(folder / f"{size}.json") for size in (count, 10 * count)]
        small, large = best_figures(folder, *([scene, "--spp", 8, "--threads", 1] for scene in scenes))
        cells = (
            f"{before:.3g} to {after:.3g} ({after / before:.1f}x)" for before, after in zip(small, large)
        )
        print(f"| {name}, from {count:,} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        report_threads(Path(folder))
        print()
        report_growth(Path(folder))


if __name__ == "__main__":
    main()
