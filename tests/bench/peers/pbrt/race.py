"""How much sooner `-i auto` reaches the error that pbrt's best integrator has after some seconds.

Spectral and RGB pictures differ a little, so each renderer is held to its own reference; `agreement` holds
those to each other. For a reference's independent halves a and b, E (x - a)(x - b) is the squared error of x,
bias and missing light included, however noisy they are. Both errors are relative to the same picture.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .programs import Pbrt, Run, run_argali
from .references import Halves, References, luminance
from .scenes import Scene, label

DARK = 0.01  # Relative MSE is the mean of error^2 / (value^2 + DARK).
SEEDS = 2, 3  # pbrt's best is chosen with seed 1, so that its luck there does not count.
LADDER = [2.0**step for step in range(-6, 2)]  # Argali's time limits, over pbrt's seconds.

HEADER = (
    "| scene | pbrt's best | its seconds | relative MSE | Argali's seconds | times sooner "
    "| by luminance alone | pbrt's others cost |\n|---|---|--:|--:|--:|--:|--:|---|"
)


@dataclass
class Point:
    seconds: float
    errors: NDArray  # In RGB, and in luminance, which leaves out the noise of pbrt's wavelengths.

    @property
    def cost(self) -> float:
        return float(self.errors[0]) * self.seconds


def score(runs: list[Run], halves: Halves, references: References) -> Point:
    def error(run: Run, view: Callable[[NDArray], NDArray]) -> float:
        image, (a, b), truth = (view(each) for each in (run.image, halves, references.argali.mean(axis=0)))
        return float(np.mean((image - a) * (image - b) * references.counted(run.image) / (truth**2 + DARK)))

    errors = [[error(run, view) for view in (np.asarray, luminance)] for run in runs]
    return Point(float(np.mean([run.seconds for run in runs])), np.mean(errors, axis=0))


def climb(scene: Scene, goal: Point, references: References) -> list[Point]:
    """Argali's points, until it is past the goal."""
    points = []
    for share in LADDER:
        flags = "-i", "auto", "-j", 1, "--time-limit", share * goal.seconds
        runs = [run_argali(scene, *flags, "--seed", seed) for seed in SEEDS]
        points.append(score(runs, references.argali, references))
        if np.all(points[-1].errors <= goal.errors):
            break
    return points


def arrival(points: list[Point], goal: Point, measure: int) -> tuple[float, int]:
    """The seconds to the goal's error, and -1 or 1 if the truth is less or more. None is extrapolated."""
    target = goal.errors[measure]
    index = next((i for i, point in enumerate(points) if point.errors[measure] <= target), None)
    if index is None:
        return points[-1].seconds, 1
    if index == 0 or points[index].errors[measure] <= 0:
        return points[index].seconds, -1
    before, after = points[index - 1], points[index]
    share = math.log(before.errors[measure] / target) / math.log(
        before.errors[measure] / after.errors[measure]
    )
    return before.seconds * (after.seconds / before.seconds) ** share, 0


def row(pbrt: Pbrt, scene: Scene, seconds: float, references: References) -> str:
    samples = {each: pbrt.samples_in(scene, each, seconds) for each in scene.course.integrators}

    def run(integrator: str, seeds: tuple[int, ...]) -> Point:
        runs = [pbrt.run_alone(scene, integrator, samples[integrator], seed) for seed in seeds]
        return score(runs, references.pbrt, references)

    costs = {each: run(each, (1,)).cost for each in samples}
    best = min(costs, key=costs.__getitem__)
    goal = run(best, SEEDS)
    points = climb(scene, goal, references)
    arrivals = [arrival(points, goal, measure) for measure in range(2)]
    ratios = (f"{('', '< ', '> ')[bound]}{goal.seconds / time:.1f}" for time, bound in arrivals)
    others = (f"{label(each)} {cost / costs[best]:.1f}x" for each, cost in costs.items() if each != best)
    return (
        f"| {scene.name} | {label(best)} | {goal.seconds:.1f} | {goal.errors[0]:.2g} | {arrivals[0][0]:.2f} "
        f"| {' | '.join(ratios)} | {', '.join(others)} |"
    )
