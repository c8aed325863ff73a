"""What a bidirectional sample costs, and what it buys where the lamp is hidden."""

import os
from pathlib import Path

import numpy as np

from support.command import ROOT, render

INTEGRATORS = ("path", "bdpt")


def cost_of_a_sample() -> None:
    scene = Path(os.environ["CORPUS"]) / "mufflon" / "cornell" / "scene.json"
    seconds = {name: [] for name in INTEGRATORS}
    for _ in range(3):
        for name in INTEGRATORS:
            seconds[name].append(render(scene, "-i", name, "--spp", 256).stats["seconds"]["render"])
    print(f"cornell: a bdpt sample costs {min(seconds['bdpt']) / min(seconds['path']):.2f} path samples")


def error_at_equal_time(name: str, seconds: float = 3) -> None:
    """Half the squared difference of two seeds is the variance of each. A longer render is the divisor."""
    scene = [ROOT / "scenes" / f"{name}.json", "--resolution", "240x160"]
    level = render(*scene, "-i", "bdpt", "--time-limit", 2 * seconds).image ** 2 + 0.01
    errors = {}
    for integrator in INTEGRATORS:
        a, b = (render(*scene, "-i", integrator, "--time-limit", seconds, "--seed", s).image for s in (1, 2))
        errors[integrator] = np.mean((a - b) ** 2 / 2 / level)
    print(
        f"{name}, relative MSE after {seconds} s: path {errors['path']:.3g}, bdpt {errors['bdpt']:.3g}, "
        f"ratio {errors['bdpt'] / errors['path']:.3g}"
    )


if __name__ == "__main__":
    cost_of_a_sample()
    error_at_equal_time("hidden-lamp")
    error_at_equal_time("caustic")
