"""What the peers' processes share: each loads one scene, then renders it as often as it is asked."""

import json
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

REPLY_MARK = "@reply "


def reply(**values: object) -> None:
    print(f"\n{REPLY_MARK}{json.dumps(values)}", flush=True)


def serve(render: Callable[[int, int], tuple[NDArray, float, int]]) -> None:
    """`render(samples per pixel, seed)` gives the image (top row first), seconds traced and samples."""
    reply()  # The scene is loaded.
    for line in sys.stdin:
        samples, seed, path = json.loads(line)
        start = time.process_time()
        image, seconds, samples = render(samples, seed)
        cpu_seconds = time.process_time() - start
        np.save(path, image)
        peak = re.search(r"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_text())
        reply(
            samples=samples, seconds=seconds, cpu_seconds=cpu_seconds, peak_memory_bytes=1024 * int(peak[1])
        )
