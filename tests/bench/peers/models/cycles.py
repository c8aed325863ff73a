"""usage: python -m peers.models.cycles MODEL FOLDER SIDE SAMPLES THREADS

Imports the model into Blender, frames it, and renders it twice under FOLDER/../studio.hdr. It leaves the two
images and the camera in FOLDER.
"""

import json
import math
import sys
from pathlib import Path

import bpy
import numpy as np
from mathutils import Vector

from ..cycles_export import make_unbiased
from ..cycles_worker import read_pixels

FOV_DEGREES = 30
TOWARDS_CAMERA = Vector((0.35, -1, 0.4)).normalized()


def import_model(path: Path) -> None:
    """Either importer turns the file's y into Blender's z."""
    bpy.ops.wm.read_factory_settings(use_empty=True)
    if path.suffix.lower() == ".obj":
        bpy.ops.wm.obj_import(filepath=str(path))
    else:
        bpy.ops.import_scene.gltf(filepath=str(path), disable_bone_shape=True)
    bpy.context.scene.frame_set(0)


def in_file(point: Vector) -> str:
    return f"{point.x},{point.z},{-point.y}"


def add_camera(scene: bpy.types.Scene) -> list[str]:
    """Returns the options that give Argali the same one."""
    corners = [
        each.matrix_world @ Vector(corner)
        for each in bpy.context.evaluated_depsgraph_get().object_instances
        if each.object.type == "MESH"
        for corner in each.object.bound_box
    ]
    low, high = Vector(np.min(corners, axis=0)), Vector(np.max(corners, axis=0))
    centre, distance = (low + high) / 2, 0.42 * (high - low).length / math.tan(math.radians(FOV_DEGREES / 2))
    lens = bpy.data.cameras.new("camera")
    lens.angle, lens.clip_start, lens.clip_end = math.radians(FOV_DEGREES), distance / 100, distance * 100
    scene.camera = bpy.data.objects.new("camera", lens)
    scene.collection.objects.link(scene.camera)
    scene.camera.location = centre + distance * TOWARDS_CAMERA
    scene.camera.rotation_euler = TOWARDS_CAMERA.to_track_quat("Z", "Y").to_euler()
    return [
        f"--look-from={in_file(scene.camera.location)}",
        f"--look-at={in_file(centre)}",
        f"--fov={FOV_DEGREES}",
    ]


def add_environment(scene: bpy.types.Scene, path: Path) -> None:
    scene.world = bpy.data.worlds.new("studio")
    tree = scene.world.node_tree
    texture = tree.nodes.new("ShaderNodeTexEnvironment")
    texture.image = bpy.data.images.load(str(path))
    tree.links.new(texture.outputs["Color"], tree.nodes["Background"].inputs["Color"])


def main(model: str, folder_name: str, side: str, samples: str, threads: str) -> None:
    folder = Path(folder_name)
    import_model(Path(model))
    scene = bpy.context.scene
    (folder / "camera.json").write_text(json.dumps(add_camera(scene)))
    add_environment(scene, folder.parent / "studio.hdr")
    make_unbiased(scene)
    scene.cycles.samples, scene.cycles.transparent_max_bounces = int(samples), 1024
    render = scene.render
    render.film_transparent = render.use_persistent_data = True
    render.resolution_x = render.resolution_y = int(side)
    render.threads_mode, render.threads = "FIXED", int(threads)
    render.image_settings.file_format = "OPEN_EXR"
    images = []
    for seed in (1, 2):
        scene.cycles.seed, render.filepath = seed, str(folder / "cycles.exr")
        bpy.ops.render.render(write_still=True)
        images.append(read_pixels(folder / "cycles.exr"))
    np.save(folder / "cycles.npy", images)


if __name__ == "__main__":
    main(*sys.argv[1:])
