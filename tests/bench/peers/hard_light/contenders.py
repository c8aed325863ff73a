"""Renders a scene for about so many seconds, with Argali or a peer.

A contender is a name from the tables below. Further words are options for Argali, or KEY=VALUE for a peer.
Everyone's seconds include loading and training. The peers' leave out starting Python and compiling.
"""

import math
import threading
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from support.command import render

from .. import renderers
from ..settings import CYCLES, MITSUBA, Settings

FIXED = {"path": "-i path", "guiding": "-i path --guiding", "bdpt": "-i bdpt", "vcm": "-i vcm"}
OURS = FIXED | {"auto": "-i auto"}
CYCLES_MODES: dict[str, Settings] = {
    "cycles": CYCLES,
    "cycles-guiding": CYCLES | {"use_guiding": "1"},
    "cycles-mnee": CYCLES | {"shadow_caustics": "1"},
}
MITSUBA_MODES: dict[str, tuple[str, Settings]] = {
    "mitsuba-llvm": ("llvm_ad_rgb", MITSUBA),
    "mitsuba-scalar": ("scalar_rgb", MITSUBA),
    "mitsuba-ptracer": ("llvm_ad_rgb", MITSUBA | {"integrator": "ptracer", "sampler": "independent"}),
}
NAMES = [*OURS, *CYCLES_MODES, *MITSUBA_MODES]

CYCLES_SAMPLES = 4096  # Its default. The time limit comes first.
MOST_SAMPLES_IN_A_PASS = 2**25  # Over all pixels. Mitsuba's LLVM variant keeps a sampler's state for each.
LONGEST_PASS_SECONDS = renderers.PATIENCE_SECONDS / 2
EXPORTING = threading.Lock()  # The first run of a peer writes its version of the scene.


@dataclass
class Run:
    image: NDArray
    seconds: float
    samples: float  # Per pixel.
    is_stale: bool = False  # Made by another build of Argali.


def is_ours(contender: str) -> bool:
    return contender.split()[0] in OURS


def peers_among(contenders: Iterable[str]) -> list[str]:
    return [each for each in contenders if not is_ours(each)]


def run_argali(scene: Path, flags: list[str], budget: float, seed: int, threads: int) -> Run:
    """Times the whole process, so that a pilot counts wherever it runs."""
    start = time.perf_counter()
    image, stats = render(scene, *flags, "--time-limit", budget, "--seed", seed, "-j", threads, timeout=None)
    return Run(image, time.perf_counter() - start, stats["samples_per_pixel"])


def run_cycles(peer: renderers.Peer, seed: int) -> Run:
    """It builds its BVH and its lights' tables when it is asked for a frame."""
    start = time.perf_counter()
    frame = peer.render(CYCLES_SAMPLES, seed)
    return Run(frame.image, peer.loading_seconds + time.perf_counter() - start, frame.samples)


def run_mitsuba(peer: renderers.Peer, budget: float, seed: int) -> Run:
    """It has no time limit. An uncounted frame tells how many samples fit, in the fewest passes."""
    trial = peer.render(4, 0)
    rate, pixels = trial.samples / trial.seconds, trial.image[..., 0].size
    passes = math.ceil(max(rate * budget * pixels / MOST_SAMPLES_IN_A_PASS, budget / LONGEST_PASS_SECONDS))
    wanted = max(rate * budget / passes, 1)
    rows = math.isqrt(int(wanted))
    samples = rows * int(wanted / rows)  # Its stratified samplers fill a grid.
    frames = [peer.render(samples, 1000 * seed + index) for index in range(passes)]
    image = np.mean([frame.image for frame in frames], axis=0)
    return Run(image, peer.loading_seconds + sum(frame.seconds for frame in frames), samples * passes)


def run(contender: str, scene: Path, budget: float, seed: int, threads: int) -> Run:
    name, *words = contender.split()
    if name in OURS:
        return run_argali(scene, OURS[name].split() + words, budget, seed, threads)
    changes = dict(word.split("=") for word in words)
    with EXPORTING:
        if name in CYCLES_MODES:
            peer = renderers.cycles(
                scene, threads, CYCLES_MODES[name] | changes | {"time_limit": str(budget)}
            )
        else:
            variant, settings = MITSUBA_MODES[name]
            peer = renderers.mitsuba(scene, variant, threads, settings | changes)
    peer.start()
    try:
        return run_cycles(peer, seed) if name in CYCLES_MODES else run_mitsuba(peer, budget, seed)
    finally:
        peer.stop()
