"""Each renderer's reference for a scene: two independent renders, kept until their settings change."""

import hashlib
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from support.command import ARGALI

from ..hard_light.jobs import Job
from .programs import Pbrt, Run, run_argali, samples_per_second
from .scenes import REDUCTION, Scene

SEEDS = 1_000_003, 2_000_003  # Runs count theirs from 1.
LUMINANCE = np.array([0.2126, 0.7152, 0.0722])

Halves = NDArray  # Two images.


def luminance(image: NDArray) -> NDArray:
    """It keeps an axis of one channel."""
    return (image @ LUMINANCE)[..., None]


@dataclass
class References:
    argali: Halves
    pbrt: Halves
    brightest: float

    def counted(self, *others: NDArray) -> NDArray:
        """For each pixel, whether it takes part in comparisons, which may be with further images."""
        return luminance(np.array([*self.argali, *self.pbrt, *others])).max(axis=0) <= self.brightest


def path_of(scene: Scene, renderer: str) -> Path:
    return scene.folder / f"reference-{renderer}.npz"


def keep(path: Path, settings: str, seconds: float, render: Callable[[], list[NDArray]]) -> None:
    np.savez(path, halves=render(), settings=settings, seconds=seconds)


def is_kept(path: Path, settings: str, seconds: float) -> bool:
    if not path.exists():
        return False
    with np.load(path) as kept:
        return str(kept["settings"]) == settings and kept["seconds"] >= seconds


def render_with_pbrt(pbrt: Pbrt, scene: Scene, seconds: float) -> list[NDArray]:
    integrator = scene.course.integrators[0]
    samples = pbrt.samples_in(scene, integrator, seconds / len(SEEDS))
    return [pbrt.run_alone(scene, integrator, samples, seed).image for seed in SEEDS]


def render_with_argali(scene: Scene, seconds: float) -> list[NDArray]:
    def render(samples: int, seed: int = 0) -> Run:
        return run_argali(scene, *scene.course.reference.split(), "-s", samples, "--seed", seed, "-j", 1)

    samples = math.ceil(samples_per_second(render) * seconds / len(SEEDS))
    return [render(samples, seed).image for seed in SEEDS]


def missing(pbrt: Pbrt, scene: Scene, pbrt_seconds: float, argali_seconds: float) -> Iterator[Job]:
    """Argali's goes stale when Argali is built again."""
    text = scene.with_settings(scene.course.integrators[0], 1, REDUCTION).encode()
    ours = text + scene.course.reference.encode() + ARGALI.read_bytes()
    for renderer, source, seconds, render in (
        ("pbrt", text, pbrt_seconds, partial(render_with_pbrt, pbrt, scene, pbrt_seconds)),
        ("argali", ours, argali_seconds, partial(render_with_argali, scene, argali_seconds)),
    ):
        path, settings = path_of(scene, renderer), hashlib.sha256(source).hexdigest()
        if not is_kept(path, settings, seconds):
            work = partial(keep, path, settings, seconds, render)
            yield Job(f"{scene.name}: {renderer}'s reference", seconds, work)


def read(scene: Scene) -> References:
    argali, pbrt = (np.load(path_of(scene, name))["halves"].astype(float) for name in ("argali", "pbrt"))
    return References(argali, pbrt, scene.course.brightest)
