"""usage: python -m peers.cycles_worker SCENE.blend THREADS SETTINGS_AS_JSON"""

import json
import re
import sys
import tempfile
from pathlib import Path

import bpy
import numpy as np
from numpy.typing import NDArray

from .worker import reply, serve


def read_pixels(path: Path) -> NDArray:
    image = bpy.data.images.load(str(path))
    pixels = np.empty((image.size[1], image.size[0], 4), np.float32)
    image.pixels.foreach_get(pixels.ravel())
    bpy.data.images.remove(image)
    return pixels[::-1, :, :3]


def tracing_seconds(path: Path) -> float:
    """Cycles notes in the file how long it traced, apart from loading and building."""
    minutes, seconds = re.search(
        rb"\.render_time\0string\0.{4}(\d+):(\d+\.\d\d)", path.read_bytes(), re.S
    ).groups()
    return 60 * int(minutes) + float(seconds)


def samples_taken(progress: list[str]) -> int:
    """A time limit may have stopped the render early, which only its progress messages tell."""
    return max(map(int, re.findall(r"Sample (\d+)/", "\n".join(progress))))


def mark_for_shadow_caustics(scene: bpy.types.Scene) -> None:
    """Manifold next-event estimation works only between the lamps, glass and receivers that a user marks."""
    for each in scene.objects:
        if each.type == "LIGHT":
            each.data.cycles.is_caustics_light = True
        elif each.type == "MESH":
            is_glass = any(node.type == "BSDF_GLASS" for node in each.data.materials[0].node_tree.nodes)
            each.cycles.is_caustics_caster, each.cycles.is_caustics_receiver = is_glass, not is_glass


def main(path: str, threads: str, settings: str) -> None:
    reply(version=bpy.app.version_string)
    bpy.ops.wm.open_mainfile(filepath=path)
    scene = bpy.context.scene
    scene.render.threads_mode, scene.render.threads = "FIXED", int(threads)
    for name, value in json.loads(settings).items():
        if name == "shadow_caustics":
            mark_for_shadow_caustics(scene)
        else:
            kind = type(getattr(scene.cycles, name))
            setattr(scene.cycles, name, kind(int(value) if kind is bool else value))
    scene.render.use_persistent_data = True
    scene.render.image_settings.file_format = "OPEN_EXR"
    progress: list[str] = []
    bpy.app.handlers.render_stats.append(lambda message, *_: progress.append(message))

    def render(samples: int, seed: int) -> tuple[NDArray, float, int]:
        scene.cycles.samples, scene.cycles.seed = samples, seed
        progress.clear()
        with tempfile.TemporaryDirectory() as folder:
            output = Path(folder) / "frame.exr"
            scene.render.filepath = str(output)
            bpy.ops.render.render(write_still=True)
            return read_pixels(output), tracing_seconds(output), samples_taken(progress)

    serve(render)


if __name__ == "__main__":
    main(*sys.argv[1:])
