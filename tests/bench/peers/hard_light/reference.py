"""A scene's reference: two independent renders, whose difference shows their own noise."""

import json
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from support.command import render
from support.images import block_means

from .scenes import Course

SEEDS = 1_000_003, 2_000_003  # Runs count theirs from 1.

# A reference that merged with a contender's radius would share its bias, and hide it. The radius follows the
# size of a pixel, so such a reference is rendered this many times wider and higher, and then averaged down.
MERGING_SUPERSAMPLING = 4


@dataclass
class Reference:
    halves: list[NDArray]
    options: str
    seconds: float  # Of both halves.

    def image(self) -> NDArray:
        return np.mean(self.halves, axis=0)


def half_path(scene: Path, seed: int) -> Path:
    return scene.with_name(f"reference-{seed}.npz")


def has_half(scene: Path, seed: int, options: str | None, seconds: float) -> bool:
    """At least that long, and with those options if any are given."""
    if not half_path(scene, seed).exists():
        return False
    with np.load(half_path(scene, seed)) as half:
        return half["seconds"] >= seconds and options in (None, str(half["options"]))


def render_half(scene: Path, course: Course, seed: int, options: str, seconds: float, threads: int) -> None:
    factor = MERGING_SUPERSAMPLING if "vcm" in options else 1
    width, height = json.loads(scene.read_text())["scenarios"]["main"]["resolution"]
    flags = "--time-limit", seconds, "--seed", seed, "-j", threads
    large, _ = render(
        scene, *options.split(), "-r", f"{factor * width}x{factor * height}", *flags, timeout=None
    )
    image = block_means(large, factor)
    if course.highlights:
        left, top, right, bottom = np.multiply(course.highlights, (width, height, width, height))
        x, y, end_x, end_y = int(left), int(top), math.ceil(right), math.ceil(bottom)
        crop = "--crop", f"{x},{y},{end_x - x},{end_y - y}"
        image[y:end_y, x:end_x] = render(scene, *crop, *flags, timeout=None).image
    np.savez(half_path(scene, seed), image=image, options=options, seconds=seconds)


def read_reference(scene: Path) -> Reference | None:
    if not all(half_path(scene, seed).exists() for seed in SEEDS):
        return None
    halves = [dict(np.load(half_path(scene, seed))) for seed in SEEDS]
    options = " and ".join(sorted({str(half["options"]) for half in halves}))
    return Reference([half["image"] for half in halves], options, sum(half["seconds"] for half in halves))
