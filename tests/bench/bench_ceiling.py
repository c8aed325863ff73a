"""The path tracer's rays per second, beside a bare Embree packet loop with paths of the same length."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

from support.command import ARGALI, render_to

SCENES = {"cornell": 256, "heavy": 8}  # Samples per pixel.
ROUNDS = 3  # The two programs take turns, and each keeps its best.


def bare_loop(scene: Path, spp: int, survival: float) -> dict[str, float]:
    command = [ARGALI.parent / "bench" / "bare_loop", scene, str(spp), str(survival)]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def measure(scene: Path, spp: int, output: Path) -> str:
    ours, ceiling = [], []
    for _ in range(ROUNDS):
        stats = render_to(output, scene, "--spp", spp, "--threads", 1)
        rays = stats["rays"]
        bounces = rays["reflection"] + rays["refraction"]
        ours.append(rays["total"] / stats["seconds"]["render"])
        # Paths that leave the scene end too, so the bare loop's are no longer than ours.
        bare = bare_loop(scene, spp, bounces / (bounces + rays["camera"]))
        ceiling.append(bare["rays"] / bare["seconds"])
    lengths = f"{rays['total'] / stats['samples']:.1f} / {bare['rays'] / bare['samples']:.1f}"
    speeds = f"{max(ours) / 1e6:.1f} | {max(ceiling) / 1e6:.1f} | {max(ours) / max(ceiling):.0%}"
    return f"{bare['lanes']} | {lengths} | {speeds} | {stats['peak_memory_bytes'] / 1e6:.0f}"


def main() -> None:
    print(
        "| scene | lanes | rays per sample, ours / bare | Argali, Mrays/s | bare, Mrays/s | share | peak MB |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for name, spp in SCENES.items():
            scene = Path(os.environ["CORPUS"]) / "mufflon" / name / "scene.json"
            print(f"| {name} | {measure(scene, spp, Path(folder) / 'image.pfm')} |", flush=True)


if __name__ == "__main__":
    main()
