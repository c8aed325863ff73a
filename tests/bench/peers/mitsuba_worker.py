"""usage: python -m peers.mitsuba_worker SCENE.xml VARIANT THREADS SETTINGS_AS_JSON"""

import json
import sys
import time

import drjit
import mitsuba
import numpy as np
from numpy.typing import NDArray

from .worker import reply, serve


def main(path: str, variant: str, threads: str, settings: str) -> None:
    mitsuba.set_variant(variant)
    mitsuba.set_log_level(mitsuba.LogLevel.Error)
    drjit.set_thread_count(max(int(threads), 2))  # With one, it never finishes loading an EXR file.
    drjit.set_flag(drjit.JitFlag.KernelHistory, True)
    reply(version=mitsuba.__version__)
    scene = mitsuba.load_file(path, **json.loads(settings))
    drjit.set_thread_count(int(threads))

    def render(samples: int, seed: int) -> tuple[NDArray, float, int]:
        drjit.kernel_history_clear()
        start = time.perf_counter()
        image = np.array(mitsuba.render(scene, spp=samples, seed=seed))
        seconds = time.perf_counter() - start
        if variant.startswith("llvm"):  # Only the kernels' run time counts: no tracing, no compilation.
            seconds = sum(kernel["execution_time"] for kernel in drjit.kernel_history()) / 1000
        return image, seconds, samples

    serve(render)


if __name__ == "__main__":
    main(*sys.argv[1:])
