"""How soon the first pixel comes, and the peak memory. Both trace paths, at full size and on all cores."""

from .programs import Pbrt, run_argali
from .scenes import VOLPATH, Scene

REPEATS = 3  # The quickest counts, so the files are in the page cache.

HEADER = "| scene | first pixel, Argali | pbrt | peak memory, Argali | pbrt |\n|---|--:|--:|--:|--:|"


def row(pbrt: Pbrt, scene: Scene) -> str:
    """The time is that of one sample of one pixel, and the memory that of one sample of every pixel."""
    ours = [run_argali(scene, "-s", 1, "--crop", "0,0,1,1", reduction=1) for _ in range(REPEATS)]
    theirs = [pbrt.run(scene, VOLPATH, 1, "--pixel", "0,0", reduction=1) for _ in range(REPEATS)]
    frames = run_argali(scene, "-s", 1, reduction=1), pbrt.run(scene, VOLPATH, 1, reduction=1)
    times = [f"{1000 * min(run.seconds for run in runs):.0f} ms" for runs in (ours, theirs)]
    peaks = [f"{frame.megabytes:.0f} MB" for frame in frames]
    return f"| {' | '.join([scene.name, *times, *peaks])} |"
