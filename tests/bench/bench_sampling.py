"""What batches cost and adaptive sampling gains at equal samples, and the bias of adaptive sampling."""

import os
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from support.command import ROOT, render
from support.statistics import Estimate

SEEDS = 16
SETTINGS = "-r", "64x48", "--spp", 128


def relative_variance(images: NDArray, mean: NDArray) -> float:
    return float(np.mean(images.var(axis=0, ddof=1) / (mean**2 + (mean.mean() / 10) ** 2)))


def main() -> None:
    scenes = {
        "cornell": Path(os.environ["CORPUS"]) / "mufflon/cornell/scene.json",
        "caustic": ROOT / "scenes/caustic.json",
    }
    print("| scene | variance with batches | with --adaptive | bias of the image's mean |\n|---|--:|--:|--:|")
    for name, scene in scenes.items():
        plain, batched, adaptive = (
            np.array([render(scene, *SETTINGS, *flags, "--seed", seed).image for seed in range(SEEDS)])
            for flags in ([], ["--batches", 16], ["--adaptive"])
        )
        # Of all three, or one bright path that the others missed would decide a ratio.
        mean = np.mean([plain, batched, adaptive], axis=(0, 1))
        ratios = [
            relative_variance(each, mean) / relative_variance(plain, mean) for each in (batched, adaptive)
        ]
        bias = Estimate.of((adaptive - batched).mean(axis=(1, 2, 3)) / mean.mean())
        print(
            f"| {name} | {ratios[0]:.2f}x | {ratios[1]:.2f}x | {bias.mean:+.2%} ± {bias.error:.2%} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
