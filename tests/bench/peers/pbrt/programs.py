"""Running either renderer. Seconds are those of the whole process, so loading and training count."""

import math
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from numpy.typing import NDArray

from support.command import command_line
from support.images import read_pfm

from .scenes import COURSES, REDUCTION, Scene

PILOT_SECONDS = 0.3


@dataclass
class Run:
    image: NDArray
    seconds: float
    cpu_seconds: float
    megabytes: float  # At the peak.


def measure(command: list[object], output_flag: str) -> Run:
    """A child's peak memory starts at its parent's size, so GNU time is the parent."""
    with tempfile.TemporaryDirectory() as folder:
        image, usage = Path(folder) / "image.pfm", Path(folder) / "usage"
        words = [str(word) for word in ("time", "-f", "%U %S %M", "-o", usage, *command, output_flag, image)]
        start = time.perf_counter()
        result = subprocess.run(words, capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - start
        if result.returncode != 0:
            raise RuntimeError(f"{' '.join(words)} failed:\n{result.stderr}")
        user, system, kibibytes = map(float, usage.read_text().split())
        return Run(read_pfm(image), seconds, user + system, kibibytes * 1024 / 1e6)


def run_argali(scene: Scene, *flags: object, reduction: int = REDUCTION) -> Run:
    """Of the original file."""
    size = "{}x{}".format(*scene.size(reduction))
    return measure([*command_line("render", scene.original, "-q", "-r", size, *flags)], "-o")


def samples_per_second(render: Callable[[int], Run]) -> float:
    """For each pixel, after loading. It goes by CPU time, so a busy machine gets the same references."""
    first, samples, extra = render(1).cpu_seconds, 1, 0.0
    while extra < max(PILOT_SECONDS, first / 2):
        samples *= 4
        extra = render(samples).cpu_seconds - first
    return (samples - 1) / extra


@dataclass
class Pbrt:
    program: Path

    def open(self, name: str, corpus: Path, output: Path) -> Scene:
        original = corpus / "pbrt" / name / COURSES[name].file
        if not COURSES[name].is_version_3:
            return Scene(name, original, original.read_text(), output)
        upgrade = [str(self.program), "--upgrade", str(original)]
        return Scene(name, original, subprocess.check_output(upgrade, text=True), output)

    def run(
        self, scene: Scene, integrator: str, samples: int, *flags: object, reduction: int = REDUCTION
    ) -> Run:
        with tempfile.NamedTemporaryFile("w", suffix=".pbrt", dir=scene.folder) as copy:
            copy.write(scene.with_settings(integrator, samples, reduction))
            copy.flush()
            return measure([self.program, copy.name, "--quiet", *flags], "--outfile")

    def run_alone(self, scene: Scene, integrator: str, samples: int, seed: int) -> Run:
        return self.run(scene, integrator, samples, "--nthreads", 1, "--seed", seed)

    def samples_in(self, scene: Scene, integrator: str, seconds: float) -> int:
        """The nearest power of two."""
        rate = samples_per_second(lambda samples: self.run_alone(scene, integrator, samples, 0))
        return 2 ** max(round(math.log2(seconds * rate)), 0)
