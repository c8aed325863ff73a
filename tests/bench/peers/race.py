"""Renders one scene in turn with each renderer, at more and more samples."""

import time
from dataclasses import dataclass, field
from statistics import median

from numpy.typing import NDArray

from .renderers import Frame, Renderer

STEP = 4  # Mitsuba's best samplers want a power of 4.


@dataclass(frozen=True)
class Rules:
    seeds: int
    longest_frame_seconds: float
    cpu_time_threads: int  # 0 times by the wall clock; otherwise by CPU time, shared among this many threads.

    def seconds(self, frames: list[Frame]) -> float:
        if self.cpu_time_threads:
            return median(frame.cpu_seconds for frame in frames) / self.cpu_time_threads
        return median(frame.seconds for frame in frames)


@dataclass
class Entry:
    first_pixel_seconds: float  # From launch to a finished image of one sample per pixel.
    frames: dict[int, list[Frame]] = field(default_factory=dict)  # By samples per pixel: one for each seed.

    def best(self) -> list[Frame]:
        return self.frames[max(self.frames)]


def enter(renderer: Renderer) -> Entry:
    launched = time.perf_counter()
    renderer.start()
    renderer.render(1, 0)
    return Entry(time.perf_counter() - launched)


def race(renderers: dict[str, Renderer], rules: Rules) -> tuple[dict[str, Entry], NDArray]:
    """A renderer drops out when its next frames would be too long. No seed is used twice.

    Also returns one more, longer render by the first, to scale the errors by. It is independent of the timed
    frames, so that no firefly excuses itself.
    """
    entries = {name: enter(renderer) for name, renderer in renderers.items()}
    running, samples = list(renderers), STEP
    while running:
        for seed in range(samples * rules.seeds, (samples + 1) * rules.seeds):
            for name in running:
                entries[name].frames.setdefault(samples, []).append(renderers[name].render(samples, seed))
        if samples > STEP:
            longest = rules.longest_frame_seconds / STEP
            running = [name for name in running if rules.seconds(entries[name].best()) < longest]
        samples *= STEP
    first = next(iter(renderers))
    reference = renderers[first].render(STEP * max(entries[first].frames), 1).image
    for renderer in renderers.values():
        renderer.stop()
    return entries, reference
