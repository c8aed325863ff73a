"""The four contestants, behind one interface."""

import json
import os
import resource
import subprocess
import sys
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

PATIENCE_SECONDS = 120  # A peer that is silent for this long has hung.

# Mitsuba's LLVM variant compiles code for each instance: 15 s for 250, and over 6 minutes for 10,000.
MOST_INSTANCES_FOR_LLVM = 250


@dataclass
class Frame:
    image: NDArray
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
        return Frame(read_pfm(image), seconds, cpu_seconds, stats["peak_memory_bytes"])


class Peer:
    """A process that speaks the protocol of worker.py."""

    def __init__(self, command: list[str | Path], scene: Path) -> None:
        self.command = command
        self.image = scene.with_name("peer.npy")

    def start(self) -> None:
        launched = time.perf_counter()
        self.process = subprocess.Popen(
            self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        self.version = self.next_reply()["version"]
        self.start_up_seconds = time.perf_counter() - launched

    def stop(self) -> None:
        self.process.communicate()

    def next_reply(self) -> dict:
        watchdog = threading.Timer(PATIENCE_SECONDS, self.process.kill)
        watchdog.daemon = True
        watchdog.start()
        reply = next((line for line in self.process.stdout if line.startswith(REPLY_MARK)), None)
        watchdog.cancel()
        if reply is None:
            raise RuntimeError(f"{self.command[0]} ended with status {self.process.wait()}")
        return json.loads(reply.removeprefix(REPLY_MARK))

    def render(self, samples: int, seed: int) -> Frame:
        print(json.dumps([samples, seed, str(self.image)]), file=self.process.stdin, flush=True)
        measured = self.next_reply()
        return Frame(np.load(self.image), **measured)


def in_blender(module: str, threads: int, *arguments: str | Path) -> list[str | Path]:
    folders = [os.path.abspath(folder) for folder in os.environ["PYTHONPATH"].split(os.pathsep)]
    script = f"import sys; sys.path += {folders}; from peers.{module} import main; main()"
    options = ["--background", "--factory-startup", "-noaudio", "--threads", str(threads)]
    return ["blender", *options, "--python-exit-code", "1", "--python-expr", script, "--", *arguments]


def prepare(contestant: str, scene: Path, threads: int) -> Renderer | None:
    """Converts the scene to the renderer's own format, which is not timed. None if it cannot take part."""
    name, settings = choose(contestant, scene.parent.name)
    if name == "argali":
        return Argali(scene, threads, settings)
    if name == "cycles":
        blend = scene.with_suffix(".blend")
        if not blend.exists():
            export = in_blender("cycles_export", threads, scene, blend)
            subprocess.run(export, check=True, stdout=subprocess.DEVNULL)
        return Peer(in_blender("cycles_worker", threads, blend, json.dumps(settings)), scene)
    xml = scene.with_suffix(".xml")
    if not xml.exists():
        mitsuba_export.export(read_scene(scene), xml)
    variant = {"mitsuba-llvm": "llvm_ad_rgb", "mitsuba-scalar": "scalar_rgb"}[name]
    if name == "mitsuba-llvm" and xml.read_text().count('type="instance"') > MOST_INSTANCES_FOR_LLVM:
        return None
    arguments = [xml, variant, str(threads), json.dumps(settings)]
    return Peer([sys.executable, "-m", "peers.mitsuba_worker", *arguments], scene)
