"""Two one-thread ranks against two threads of one process."""

import json
import os
import shutil
from pathlib import Path

from support.command import Stats, render_to
from support.processes import has_mpi, local_cluster

ROUNDS = 3  # The two take turns, and each figure is its best.
CASES = {"path": 512, "bdpt": 128}


def speed(stats: Stats) -> float:
    return 1e-6 * stats["samples"] / stats["seconds"]["render"]


def main() -> None:
    if not has_mpi():
        print("This build has no MPI.")
        return
    print("| cornell | 2 threads, Msamples/s | 2 ranks | ratio |\n|---|--:|--:|--:|")
    with local_cluster() as cluster:
        scene = shutil.copytree(Path(os.environ["CORPUS"]) / "mufflon/cornell", cluster.folder / "cornell")
        image, stats = cluster.folder / "image.pfm", cluster.folder / "stats.json"
        for integrator, spp in CASES.items():
            flags = scene / "scene.json", "-i", integrator, "--spp", spp
            threads = ranks = 0.0
            for _ in range(ROUNDS):
                threads = max(threads, speed(render_to(image, *flags, "-j", 2)))
                cluster.run(*[(*flags, "-j", 1, "-o", image, "--stats", stats)] * 2)
                ranks = max(ranks, speed(json.loads(stats.read_text())))
            print(f"| {integrator} | {threads:.2f} | {ranks:.2f} | {ranks / threads:.0%} |", flush=True)


if __name__ == "__main__":
    main()
