"""From frames to figures: do the renderers agree, and how soon does each reach an error?"""

import math

import numpy as np
from numpy.typing import NDArray

from support.mufflon import Json

from .race import Entry, Rules
from .renderers import Frame

DARK = 0.01  # Relative MSE is the mean of variance / (value^2 + DARK).
OUTLIER_SHARE = 0.001
BLOCKS = 4  # The means are compared over the image, and over BLOCKS x BLOCKS parts of it.
MEAN_TOLERANCE, BLOCK_TOLERANCE = 0.02, 0.04  # The peers treat shading normals in their own ways.


def stack(frames: list[Frame]) -> NDArray:
    return np.array([frame.image for frame in frames], float)


def errors(frames: list[Frame], truth: NDArray) -> Json:
    """All are unbiased, so the variance between seeds is the squared error."""
    pixels = np.sort((stack(frames).var(axis=0, ddof=1) / (truth**2 + DARK)).mean(axis=-1), axis=None)
    return {"error": pixels.mean(), "trimmed_error": pixels[: -math.ceil(OUTLIER_SHARE * pixels.size)].mean()}


def without_luck(curve: list[Json], key: str) -> list[Json]:
    """Error falls at least as 1 / samples. A short frame that seems better has only missed the fireflies."""
    floors = [point[key] * point["samples_per_pixel"] for point in curve]
    return [point | {key: max(floors[i:]) / point["samples_per_pixel"]} for i, point in enumerate(curve)]


def seconds_to_reach(curve: list[Json], key: str, target: float) -> float:
    """Interpolates on log axes. Past either end, error falls as 1 / time."""
    curve = without_luck(curve, key)
    slower = [point for point in curve if point[key] > target]
    if not slower or slower[-1] is curve[-1]:
        nearest = curve[-1] if slower else curve[0]
        return nearest["seconds"] * nearest[key] / target
    before, after = slower[-1], curve[curve.index(slower[-1]) + 1]
    share = np.log(before[key] / target) / np.log(before[key] / after[key])
    return before["seconds"] * (after["seconds"] / before["seconds"]) ** share


def block_means(frames: list[Frame], blocks: int) -> tuple[NDArray, NDArray]:
    """The mean of each block and channel, and that mean's variance."""
    images = stack(frames)
    seeds, height, width, _ = images.shape
    means = images.reshape(seeds, blocks, height // blocks, blocks, width // blocks, 3).mean(axis=(2, 4))
    return means.mean(axis=0), means.var(axis=0, ddof=1) / seeds


def agreement(frames: list[Frame], baseline: list[Frame]) -> Json:
    figures = {"agrees": True}
    for key, blocks, tolerance in (("mean", 1, MEAN_TOLERANCE), ("block", BLOCKS, BLOCK_TOLERANCE)):
        (ours, our_variance), (theirs, their_variance) = (block_means(f, blocks) for f in (baseline, frames))
        difference = np.sqrt(np.mean((theirs / ours - 1) ** 2))
        noise = np.sqrt(np.mean((our_variance + their_variance) / ours**2))
        figures[f"{key}_difference"] = difference
        figures["agrees"] &= bool(difference < tolerance + 3 * noise)
    return figures


def analyse(entries: dict[str, Entry], truth: NDArray, rules: Rules) -> dict[str, Json]:
    """The first entry is the baseline: `sooner` is how many times sooner it reaches another's last error."""
    baseline = next(iter(entries))
    results: dict[str, Json] = {}
    for name, entry in entries.items():
        curve = [
            {
                "samples_per_pixel": samples,
                "seconds": max(rules.seconds(frames), 1e-3),
                **errors(frames, truth),
            }
            for samples, frames in entry.frames.items()
        ]
        last = curve[-1]
        results[name] = {
            "curve": curve,
            "mean": stack(entry.best()).mean(),
            "samples_per_second": truth[..., 0].size * last["samples_per_pixel"] / last["seconds"],
            "first_pixel_seconds": entry.first_pixel_seconds,
            "peak_memory_bytes": max(frame.peak_memory_bytes for frame in entry.best()),
            **agreement(entry.best(), entries[baseline].best()),
        }
        for ratio, key in (("sooner", "error"), ("trimmed_sooner", "trimmed_error")):
            results[name][ratio] = last["seconds"] / seconds_to_reach(
                results[baseline]["curve"], key, last[key]
            )
    return results
