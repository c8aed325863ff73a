"""What a table costs: a sharp GGX table beside the analytic lobe, and the memory of a MERL-sized table."""

import os
import resource
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from support import ssdd
from support.command import render
from support.images import write_pfm
from support.mufflon import Json, Scene, sphere, torrance
from support.ssdd import Grid, steps

ALPHA, GOLD = 0.04, (1, 0.78, 0.34)  # Those of the sample table ggx_sharp_specular.
SEEDS = 6
FLAGS = ("--spp", 256, "--threads", 1)


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def ball(folder: Path, name: object, material: Json, environment: Path) -> Path:
    """It fills the view, so that every sample is shaded."""
    scene = Scene(resolution=(96, 96))
    scene.camera((0, 1, 4), target=(0, 0, 0), fov=21)
    scene.add(sphere(scene.material("ball", material)))
    scene.light("sky", {"type": "envmap", "map": str(environment), "scale": 1})
    return scene.write(folder / f"{name}.json")


def race(scenes: dict[str, Path]) -> dict[str, tuple[float, float]]:
    """The scenes take turns. Gives each one's relative variance, and its least CPU time, loading included."""
    images, seconds = {name: [] for name in scenes}, {name: [] for name in scenes}
    for seed in range(SEEDS):
        for name, scene in scenes.items():
            start = cpu_seconds()
            images[name].append(render(scene, *FLAGS, "--seed", seed).image)
            seconds[name].append(cpu_seconds() - start)
    variance = {
        name: np.var(each, axis=0, ddof=1).mean() / np.mean(each) ** 2 for name, each in images.items()
    }
    return {name: (variance[name], min(seconds[name])) for name in scenes}


def compare_with_the_lobe(folder: Path, corpus: Path) -> None:
    by_half = Grid(
        "half_difference", steps(91, 90, 2), ssdd.grazing_steps(46), steps(31, 90), reductions=ssdd.BOTH
    )
    tables = {
        "ggx_sharp_specular": corpus / "ssdd" / "ggx_sharp_specular.ssdd",
        "half-difference, 91x46x31": ssdd.write(
            folder / "half.ssdd", by_half.tabulate(ssdd.ggx(ALPHA, GOLD))
        ),
    }
    materials = {"analytic GGX": torrance(GOLD, ALPHA, shadowingModel="smith")}
    materials |= {name: {"type": "ssdd", "file": str(path)} for name, path in tables.items()}
    environment = write_environment(folder / "sky.pfm")
    results = race(
        {name: ball(folder, i, each, environment) for i, (name, each) in enumerate(materials.items())}
    )
    lobe_variance, lobe_seconds = results["analytic GGX"]
    print("| material | relative variance | ratio | CPU seconds | ratio |\n|---|--:|--:|--:|--:|")
    for name, (variance, seconds) in results.items():
        noise = f"{variance:.2e} | {variance / lobe_variance:.2f}"
        print(f"| {name} | {noise} | {seconds:.2f} | {seconds / lobe_seconds:.2f} |")


def write_environment(path: Path) -> Path:
    """Clouds over darker ground, and three lamps of different sizes."""
    directions = ssdd.direction(*np.meshgrid(steps(256, 180), steps(512, 360), indexing="ij"))
    clouds = 1 + 0.5 * np.sin(directions @ (9, 4, 7)) * np.sin(directions @ (-5, 11, 3))
    radiance = clouds * np.where(directions[..., 2] > 0, 0.6, 0.2)
    for polar, azimuth, radius, power in [(50, 60, 2, 2), (70, 130, 8, 1), (30, 250, 20, 1)]:
        height = 1 - np.cos(np.radians(radius))
        radiance += (directions @ ssdd.direction(polar, azimuth) > 1 - height) * power / (2 * np.pi * height)
    return write_pfm(path, np.repeat(radiance[..., None], 3, axis=-1))


def measure_memory(folder: Path) -> None:
    grid = Grid("half_difference", steps(90, 90, 2), steps(90, 90), steps(180, 180), reductions="reciprocity")
    with ProcessPoolExecutor(1) as pool:  # A child's peak counts that of its parent at the fork.
        large = pool.submit(write_large, grid, folder / "merl.ssdd").result()
    small = ssdd.write(folder / "small.ssdd", ssdd.uniform("brdf", 0.2))
    stats, baseline = (render(table, "--spp", 1, "--resolution", "64x64").stats for table in (large, small))
    size, peak = large.stat().st_size, stats["peak_memory_bytes"]
    seconds = stats["seconds"]["load"] + stats["seconds"]["build"]
    print("\n| table | MB | peak MB of its preview | ratio | with a one-entry table | seconds to be ready |")
    print("|---|--:|--:|--:|--:|--:|")
    memory = f"{peak / 1e6:.1f} | {peak / size:.2f} | {baseline['peak_memory_bytes'] / 1e6:.1f}"
    print(f"| 90x90x180 RGB | {size / 1e6:.1f} | {memory} | {seconds:.2f} |")


def write_large(grid: Grid, path: Path) -> Path:
    return ssdd.write(path, grid.tabulate(ssdd.ggx(ALPHA, GOLD)))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        compare_with_the_lobe(Path(folder), Path(os.environ["CORPUS"]))
        measure_memory(Path(folder))


if __name__ == "__main__":
    main()
