"""One scene in both renderers: a ball that fills the frame, under a dim sky and two broad lamps."""

from pathlib import Path

import bpy
import numpy as np
from numpy.typing import NDArray

from support import mufflon
from support.command import render
from support.images import write_pfm

from ..cycles_worker import read_pixels
from .cases import Material, textures

SIDE, FOV, SKY = 64, 22.0, 0.15
EYE = (0, -5, 0)
# Corners and radiance. The second is behind the ball, for what happens near the horizon.
LAMPS = [
    ([(-4, -2, 1), (-2, -4, 1), (-1, -3, 3.5), (-3, -1, 3.5)], 6.0),
    ([(1.8, 3, -2), (3.5, 0.5, -2), (3.5, 0.5, 1.5), (1.8, 3, 1.5)], 4.0),
]
# Blender's names, where they are not the keys' own words.
SOCKETS = {
    "ior": "IOR",
    "coatIor": "Coat IOR",
    "specularLevel": "Specular IOR Level",
    "transmission": "Transmission Weight",
    "anisotropy": "Anisotropic",
    "anisotropyRotation": "Anisotropic Rotation",
    "emission": "Emission Color",
    "normalMap": "Normal",
    "coatNormalMap": "Coat Normal",
}


def _meshes() -> list[mufflon.Mesh]:
    rings, segments = 96, 192
    v, u = (each.ravel() for each in np.mgrid[0 : 1 : (rings + 1) * 1j, 0 : 1 : (segments + 1) * 1j])
    polar, azimuth = np.pi * np.clip(1 - v, 1e-4, 1 - 1e-4), 2 * np.pi * u + np.pi / 2
    points = np.column_stack(
        [np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth), np.cos(polar)]
    )
    corners = (np.arange(rings)[:, None] * (segments + 1) + np.arange(segments)).reshape(-1, 1)
    triangles = corners + [0, 1, segments + 2, 0, segments + 2, segments + 1]
    ball = mufflon.Mesh("ball", points, triangles, normals=points, uvs=np.column_stack([u, v]))
    lamps = [mufflon.Mesh(f"lamp {i}", lamp[0], [0, 2, 1, 0, 3, 2]) for i, lamp in enumerate(LAMPS)]
    for lamp in lamps:
        first = lamp.positions[lamp.triangles[0]]
        if np.cross(first[1] - first[0], first[2] - first[0]) @ first[0] > 0:
            lamp.triangles = lamp.triangles[:, ::-1]
    return [ball, *lamps]


def render_in_argali(material: Material, samples: int, threads: int, folder: Path) -> NDArray:
    for name, texels in textures().items():
        write_pfm(folder / f"{name}.pfm", texels)
    scene = mufflon.Scene((SIDE, SIDE))
    scene.camera(EYE, (0, 0, 0), (0, 0, 1), fov=FOV)
    scene.light("sky", {"type": "envmap", "scale": SKY})
    keys = {key: f"{value}.pfm" if isinstance(value, str) else value for key, value in material.items()}
    scene.material("ball", {"type": "principled", **keys})
    for i, (_, radiance) in enumerate(LAMPS):
        scene.material(f"lamp {i}", mufflon.emissive(radiance))
    for mesh in _meshes():
        scene.add(mesh)
    flags = "-i", "path", "--spp", samples, "--threads", threads, "--filter", "box"
    return render(scene.write(folder / "scene.json"), *flags).image


def _texture_node(tree: bpy.types.NodeTree, name: str) -> bpy.types.Node:
    texels = textures()[name]
    image = bpy.data.images.new(name, texels.shape[1], texels.shape[0], float_buffer=True, is_data=True)
    image.pixels.foreach_set(np.dstack([texels, np.ones(texels.shape[:2])])[::-1].astype(np.float32).ravel())
    node = tree.nodes.new("ShaderNodeTexImage")
    node.image = image
    return node


def _blender_material(material: Material) -> bpy.types.Material:
    made = bpy.data.materials.new("material")
    tree = made.node_tree
    inputs = tree.nodes["Principled BSDF"].inputs
    inputs["Emission Color"].default_value, inputs["Emission Strength"].default_value = (0, 0, 0, 1), 1
    tangent = tree.nodes.new("ShaderNodeTangent")
    tangent.direction_type = "UV_MAP"
    tree.links.new(tangent.outputs[0], inputs["Tangent"])
    for key, value in material.items():
        socket = inputs[SOCKETS.get(key) or "".join(f" {c}" if c.isupper() else c for c in key).title()]
        if not isinstance(value, str):
            socket.default_value = (*np.broadcast_to(value, 3), 1) if socket.type == "RGBA" else value
            continue
        source = _texture_node(tree, value).outputs["Color"]
        if socket.type == "VECTOR":
            normal_map = tree.nodes.new("ShaderNodeNormalMap")
            tree.links.new(source, normal_map.inputs["Color"])
            source = normal_map.outputs[0]
        tree.links.new(source, socket)
    return made


def _link(data: bpy.types.ID) -> bpy.types.Object:
    made = bpy.data.objects.new(data.name, data)
    bpy.context.scene.collection.objects.link(made)
    return made


def _add_mesh(source: mufflon.Mesh, material: Material, is_sampled: bool) -> None:
    mesh = bpy.data.meshes.new(source.material)
    mesh.from_pydata(
        source.positions.tolist(), [], source.triangles.tolist(), shade_flat=source.normals is None
    )
    mesh.uv_layers.new().data.foreach_set("uv", source.uvs[source.triangles].ravel())
    if source.normals is not None:
        mesh.normals_split_custom_set_from_vertices(source.normals.tolist())
    mesh.materials.append(_blender_material(material))
    mesh.materials[0].cycles.emission_sampling = "AUTO" if is_sampled else "NONE"
    _link(mesh)


def render_in_cycles(
    material: Material, samples: int, threads: int, folder: Path, samples_lamps: bool
) -> NDArray:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    lamps = [{"baseColor": 0.0, "specularLevel": 0, "emission": radiance} for _, radiance in LAMPS]
    for mesh, keys in zip(_meshes(), [material, *lamps], strict=True):
        _add_mesh(mesh, keys, samples_lamps)
    scene.camera = _link(bpy.data.cameras.new("camera"))
    scene.camera.location, scene.camera.rotation_euler = EYE, (np.pi / 2, 0, 0)
    scene.camera.data.angle = np.radians(FOV)
    scene.world = bpy.data.worlds.new("sky")
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (SKY, SKY, SKY, 1)

    scene.render.engine = "CYCLES"
    cycles = scene.cycles
    cycles.samples, cycles.use_adaptive_sampling, cycles.use_denoising = samples, False, False
    cycles.sample_clamp_direct = cycles.sample_clamp_indirect = cycles.blur_glossy = 0
    cycles.max_bounces = cycles.diffuse_bounces = cycles.glossy_bounces = cycles.transmission_bounces = 1024
    cycles.pixel_filter_type, cycles.filter_width = "BOX", 1
    scene.render.resolution_x = scene.render.resolution_y = SIDE
    scene.render.threads_mode, scene.render.threads = "FIXED", threads
    scene.render.image_settings.file_format = "OPEN_EXR"
    scene.render.filepath = str(folder / "cycles.exr")
    bpy.ops.render.render(write_still=True)
    return read_pixels(folder / "cycles.exr")
