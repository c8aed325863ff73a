"""Runs in Blender. Arguments: SCENE.blend SETTINGS_AS_JSON"""

import json
import re
import sys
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


def main() -> None:
    path, settings = sys.argv[-2:]
    reply(version=bpy.app.version_string)
    bpy.ops.wm.open_mainfile(filepath=path)
    preferences = bpy.context.preferences  # Without these two, the choice of sampler is ignored.
    preferences.view.show_developer_ui = preferences.experimental.use_cycles_debug = True
    scene = bpy.context.scene
    for name, value in json.loads(settings).items():
        setattr(scene.cycles, name, int(value) if value.isdigit() else value)
    scene.render.use_persistent_data = True
    scene.render.image_settings.file_format = "OPEN_EXR"
    output = Path(path).with_name("cycles.exr")
    scene.render.filepath = str(output)

    def render(samples: int, seed: int) -> tuple[NDArray, float]:
        scene.cycles.samples, scene.cycles.seed = samples, seed
        bpy.ops.render.render(write_still=True)
        return read_pixels(output), tracing_seconds(output)

    serve(render)
