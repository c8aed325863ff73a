"""The Whitted integrator beside Tachyon, on SPD scenes at the same size, depth and thread count.

Each program reports the time of its own tracing. Tachyon ignores an NFF view's angle and sees more background
than the file asks for, so both get a copy of the scene that has Tachyon's angle.
"""

import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from support.command import render_to

SCENES = "balls", "rings", "tree", "tetra"
SIDE, DEPTH = 512, 5
ANGLE = math.degrees(2 * math.atan(0.5))
ROUNDS = 3  # The two programs take turns, and each keeps its best.


def time_argali(scene: Path, threads: int, folder: Path) -> tuple[float, float]:
    """The seconds of tracing, and of the whole command."""
    flags = "-i", "whitted", "--spp", 1, "--max-depth", DEPTH, "-r", f"{SIDE}x{SIDE}", "-j", threads
    start = time.perf_counter()
    stats = render_to(folder / "argali.pfm", scene, *flags)
    return stats["seconds"]["render"], time.perf_counter() - start


def time_tachyon(scene: Path, threads: int, folder: Path) -> tuple[float, float]:
    flags = "-raydepth", DEPTH, "-res", SIDE, SIDE, "-numthreads", threads, "-o", folder / "tachyon.tga"
    start = time.perf_counter()
    report = subprocess.run(["tachyon", scene, *map(str, flags)], check=True, capture_output=True, text=True)
    return float(re.search(r"Ray Tracing Time: *(\S+)", report.stdout)[1]), time.perf_counter() - start


def main() -> None:
    if not shutil.which("tachyon"):
        sys.exit("This benchmark needs the package tachyon.")
    print("| scene | threads | Argali, ms | Tachyon, ms | speed-up | whole command, speed-up |")
    print("|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for scene in (folder / f"{each}.nff" for each in SCENES):
            original = (Path(os.environ["CORPUS"]) / "nff" / scene.name).read_text()
            scene.write_text(re.sub(r"angle \S+", f"angle {ANGLE}", original))
            for threads in sorted({1, len(os.sched_getaffinity(0))}):
                rounds = [
                    (*time_argali(scene, threads, folder), *time_tachyon(scene, threads, folder))
                    for _ in range(ROUNDS)
                ]
                ours, our_total, theirs, their_total = map(min, zip(*rounds))
                ratios = f"{theirs / ours:.1f} | {their_total / our_total:.1f}"
                print(f"| {scene.stem} | {threads} | {ours * 1e3:.0f} | {theirs * 1e3:.0f} | {ratios} |")


if __name__ == "__main__":
    main()
