"""Whether the two references show the same picture."""

import math

import numpy as np

from support.images import block_means

from .references import References, luminance
from .scenes import Scene

BLOCK_SIDE = 8  # Pixels.
BLOCK_TOLERANCE = 0.05
SIGMAS = 2  # Standard errors, for `at most` and for a certain failure.
DARK_SHARE = 0.01  # Of the mean: a block's difference is relative to its luminance plus this.

HEADER = (
    "| scene | mean luminance, Argali / pbrt | red, green, blue | 8x8 blocks, RMS | or at most | agrees |\n"
    "|---|--:|--:|--:|--:|---|"
)


def compare(scene: Scene, references: References) -> tuple[str, bool]:
    """A row of the table, and the verdict.

    The halves give two independent differences d and e, so the mean of d e is the squared true difference,
    whatever their noise. Noise excuses nothing: where it hides the answer, the references must be longer.
    """
    ours, theirs = references.argali * references.counted(), references.pbrt * references.counted()
    colors = ours.mean(axis=(0, 1, 2)) / theirs.mean(axis=(0, 1, 2))
    ours, theirs = (
        np.array([block_means(luminance(half), BLOCK_SIDE) for half in each]) for each in (ours, theirs)
    )
    ratio, (first, second) = ours.mean() / theirs.mean(), ours - theirs
    noise = (first - second) / 2
    ratio_error = math.sqrt(np.sum(noise**2)) / noise.size / theirs.mean()
    level = (ours + theirs).mean(axis=0) / 2 + DARK_SHARE * theirs.mean()
    squares = first * second / level**2
    excesses = abs(ratio - 1) - scene.course.mean_tolerance, squares.mean() - BLOCK_TOLERANCE**2
    errors = ratio_error, squares.std() / math.sqrt(squares.size)
    rms, most = (math.sqrt(max(squares.mean(), 0) + sigmas * errors[1]) for sigmas in (0, SIGMAS))
    agrees, is_certain = max(excesses) <= 0, np.any(np.array(excesses) > SIGMAS * np.array(errors))
    return (
        f"| {scene.name} | {ratio:.3f} ± {ratio_error:.3f} | {', '.join(f'{each:.3f}' for each in colors)} "
        f"| {100 * rms:.1f} % | {100 * most:.1f} % "
        f"| {'yes' if agrees else 'NO' if is_certain else 'too noisy to tell'} |"
    ), bool(agrees)
