"""Means with standard errors, so that tolerances follow from measured variance.

over_seeds(scene, "--spp", 64).assert_near(0.5)
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .command import render


@dataclass
class Estimate:
    mean: NDArray
    error: NDArray  # The standard error of the mean.

    @staticmethod
    def of(values: ArrayLike) -> Estimate:
        """From independent values along the first axis."""
        values = np.asarray(values, np.float64)
        return Estimate(values.mean(axis=0), values.std(axis=0, ddof=1) / np.sqrt(len(values)))

    def __sub__(self, other: Estimate) -> Estimate:
        """The difference of two independent estimates."""
        return Estimate(self.mean - other.mean, np.hypot(self.error, other.error))

    def assert_near(self, expected: ArrayLike, sigmas: float = 5.0, rounding: float = 1e-5) -> None:
        """`rounding` is relative, and allows for single precision where there is no noise."""
        allowed = sigmas * self.error + rounding * np.abs(expected)
        assert np.all(np.abs(self.mean - expected) <= allowed), f"{self} is not {expected}"


def image_mean(image: NDArray) -> NDArray:
    return image.mean(axis=(0, 1))


def over_seeds(
    scene: Path, *flags: object, seeds: int = 8, measure: Callable[[NDArray], ArrayLike] = image_mean
) -> Estimate:
    """Estimates `measure` of the image from renders with the seeds 1, 2, ..."""
    return Estimate.of([measure(render(scene, *flags, "--seed", seed + 1).image) for seed in range(seeds)])
