"""The four contestants, behind one interface."""

import json
import resource
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from support.command import ARGALI, run
from support.images import read_pfm

from . import mitsuba_export
from .reader import read_scene
from .settings import Settings, choose
from .worker import REPLY_MARK

PATIENCE_SECONDS = 120  # A peer that is silent for this long past its time limit has hung.

# Mitsuba's LLVM variant compiles code for each instance: 15 s for 250, and over 6 minutes for 10,000.
MOST_INSTANCES_FOR_LLVM = 250


@dataclass
class Frame:
    image: NDArray
    samples: int  # Per pixel.
    seconds: float  # Tracing alone: no start-up, loading, building or compiling.
    cpu_seconds: float
    peak_memory_bytes: int


class Renderer(Protocol):
    version: str
    start_up_seconds: float  # From launching the process until it could begin to read the scene.

    def start(self) -> None: ...
    def render(self, samples: int, seed: int) -> Frame: ...
    def stop(self) -> None: ...


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class Argali:
    start_up_seconds = 0.0

    def __init__(self, scene: Path, threads: int, settings: Settings) -> None:
        self.scene = scene
        self.command = [ARGALI, "render", scene, "--quiet", "--threads", str(threads)]
        self.command += [f"--{option}={value}" for option, value in settings.items()]
        self.version = run("--version").stdout.split()[1]
        self.loading_cpu_seconds = 0.0

    def start(self) -> None:
        pass

    def stop(self) -> None:
        pass

    def render(self, samples: int, seed: int) -> Frame:
        image, stats_path = self.scene.with_name("argali.pfm"), self.scene.with_name("argali-stats.json")
        options = ["--spp", str(samples), "--seed", str(seed), "-o", image, "--stats", stats_path]
        before = children_cpu_seconds()
        subprocess.run(self.command + options, check=True)
        cpu_seconds = children_cpu_seconds() - before
        stats = json.loads(stats_path.read_text())
        assert stats["non_finite_samples"] == 0
        seconds = stats["seconds"]["render"]
        if not self.loading_cpu_seconds:  # The first frame has one sample, so it is nearly all loading.
            self.loading_cpu_seconds = cpu_seconds
        cpu_seconds = max(cpu_seconds - self.loading_cpu_seconds, 1e-3)
        return Frame(read_pfm(image), samples, seconds, cpu_seconds, stats["peak_memory_bytes"])


class Peer:
    """A process that speaks the protocol of worker.py."""

    def __init__(self, command: list[str | Path], time_limit: float = 0) -> None:
        self.command = command
        self.patience = PATIENCE_SECONDS + 2 * time_limit

    def start(self) -> None:
        launched = time.perf_counter()
        self.process = subprocess.Popen(
            self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        self.version = self.next_reply()["version"]
        self.start_up_seconds = time.perf_counter() - launched
        self.next_reply()
        self.loading_seconds = time.perf_counter() - launched - self.start_up_seconds

    def stop(self) -> None:
        self.process.communicate()

    def next_reply(self) -> dict:
        watchdog = threading.Timer(self.patience, self.process.kill)
        watchdog.daemon = True
        watchdog.start()
        reply = next((line for line in self.process.stdout if line.startswith(REPLY_MARK)), None)
        watchdog.cancel()
        if reply is None:
            raise RuntimeError(f"{self.command[2]} ended with status {self.process.wait()}")
        return json.loads(reply.removeprefix(REPLY_MARK))

    def render(self, samples: int, seed: int) -> Frame:
        with tempfile.NamedTemporaryFile(suffix=".npy") as image:
            print(json.dumps([samples, seed, image.name]), file=self.process.stdin, flush=True)
            measured = self.next_reply()
            return Frame(np.load(image.name), **measured)


def cycles(scene: Path, threads: int, settings: Settings) -> Peer:
    blend = scene.with_suffix(".blend")
    if not blend.exists():
        export = [sys.executable, "-m", "peers.cycles_export", scene, blend]
        subprocess.run(export, check=True, stdout=subprocess.DEVNULL)
    command = [sys.executable, "-m", "peers.cycles_worker", blend, str(threads), json.dumps(settings)]
    return Peer(command, float(settings.get("time_limit", 0)))


def mitsuba(scene: Path, variant: str, threads: int, settings: Settings) -> Peer:
    xml = scene.with_suffix(".xml")
    if not xml.exists():
        mitsuba_export.export(read_scene(scene), xml)
    arguments = [xml, variant, str(threads), json.dumps(settings)]
    return Peer([sys.executable, "-m", "peers.mitsuba_worker", *arguments])


def prepare(contestant: str, scene: Path, threads: int) -> Renderer | None:
    """Converts the scene to the renderer's own format, which is not timed. None if it cannot take part."""
    name, settings = choose(contestant, scene.parent.name)
    if name == "argali":
        return Argali(scene, threads, settings)
    if name == "cycles":
        return cycles(scene, threads, settings)
    if name == "mitsuba-scalar":
        return mitsuba(scene, "scalar_rgb", threads, settings)
    peer = mitsuba(scene, "llvm_ad_rgb", threads, settings)
    instances = scene.with_suffix(".xml").read_text().count('type="instance"')
    return peer if instances <= MOST_INSTANCES_FOR_LLVM else None
