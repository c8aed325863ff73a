"""From pictures to figures: the error against a reference, times the seconds that it took."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from support.images import block_means

from ..analysis import DARK, OUTLIER_SHARE
from .cache import read_runs
from .contenders import Run
from .reference import Reference, read_reference

BLOCKS_DOWN = 9


@dataclass
class Score:
    """Means over the seeds. A cost is relative MSE times seconds, or NaN if it is too small to resolve."""

    cost: float
    trimmed_cost: float  # Without the worst pixels.
    error: float
    uncertainty: float  # The error's standard error over the error, if pixels are independent.
    reference_noise: float  # The reference's variance over the error, which does not include it.
    systematic: float  # The share of the error that large blocks keep: bias, or another scene.
    seconds: float
    samples: float
    brightness: float  # The picture's mean over the reference's.
    is_stale: bool


def squared_bias(residuals: NDArray) -> float:
    """The blocks' squared means, less what independent noise in their pixels adds to those."""
    side = max(len(residuals) // BLOCKS_DOWN, 2)
    squared_means, mean_squares = block_means(residuals, side) ** 2, block_means(residuals**2, side)
    return max(float(np.mean(squared_means - (mean_squares - squared_means) / (side**2 - 1))), 0)


def positive(value: float) -> float:
    return float(value) if value > 0 else math.nan


def trimmed_mean(values: NDArray) -> float:
    return float(values[np.argsort(abs(values))[: -math.ceil(OUTLIER_SHARE * values.size)]].mean())


def score(runs: list[Run], reference: Reference) -> Score:
    """For independent, unbiased halves a and b, E (x - a)(x - b) is x's MSE, however noisy they are."""
    (a, b), truth = reference.halves, reference.image()
    level = truth**2 + DARK
    pixels = np.array([((run.image - a) * (run.image - b) / level).mean(axis=-1).ravel() for run in runs])
    seconds, error = np.array([run.seconds for run in runs]), positive(pixels.mean())
    return Score(
        cost=positive(np.mean(pixels.mean(axis=1) * seconds)),
        trimmed_cost=positive(np.mean([trimmed_mean(each) for each in pixels] * seconds)),
        error=error,
        uncertainty=float(pixels.mean(axis=0).std()) / math.sqrt(pixels.shape[1]) / error,
        reference_noise=float(np.mean((a - b) ** 2 / 4 / level)) / error,
        systematic=float(np.mean([squared_bias((run.image - truth) / np.sqrt(level)) for run in runs]))
        / error,
        seconds=float(seconds.mean()),
        samples=float(np.mean([run.samples for run in runs])),
        brightness=float(np.mean([run.image.mean() for run in runs]) / truth.mean()),
        is_stale=any(run.is_stale for run in runs),
    )


def read_scores(scene: Path, budget: float) -> dict[str, Score]:
    """By contender. There are none without a reference."""
    reference = read_reference(scene)
    runs = read_runs(scene, budget) if reference else {}
    return {contender: score(each, reference) for contender, each in runs.items()}


def best(scores: dict[str, Score], names: Iterable[str], key: str = "cost") -> str | None:
    """Of those that have run. An error too small for the reference to resolve counts as the least."""
    entered = (name for name in names if name in scores)
    return min(entered, key=lambda name: np.nan_to_num(getattr(scores[name], key)), default=None)
