"""Runs in Blender, and writes a Mufflon scene as a .blend file. Arguments: SCENE.json SCENE.blend"""

import sys
from pathlib import Path

import bmesh
import bpy
import numpy as np
from mathutils import Matrix
from numpy.typing import ArrayLike, NDArray

from support.mff import unit
from support.mufflon import Json, translate

from .reader import Part, PeerScene, Sphere, join, read_scene

# Blender is Z-up. This turn also lines its environment map up with Mufflon's.
TO_BLENDER = np.array([[-1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]], float)
Socket = bpy.types.NodeSocket


def node(tree: bpy.types.NodeTree, kind: str, *inputs: object, **settings: object) -> Socket:
    """Adds a shader node and returns its first output. An input is a socket, a number or a colour."""
    added = tree.nodes.new("ShaderNode" + kind)
    for name, value in settings.items():
        setattr(added, name, value)
    for socket, value in zip(added.inputs, inputs):
        if isinstance(value, Socket):
            tree.links.new(value, socket)
        elif value is not None:
            socket.default_value = value if np.isscalar(value) else (*value, 1)
    return added.outputs[0] if added.outputs else None


def shader(tree: bpy.types.NodeTree, scene: PeerScene, material: Json) -> Socket:
    colour = material.get("albedo")
    if isinstance(colour, str):
        colour = node(
            tree, "TexImage", image=bpy.data.images.load(str(scene.folder / colour), check_existing=True)
        )
    if material["type"] == "lambert":
        return node(tree, "BsdfDiffuse", colour)
    if material["type"] == "torrance":
        return node(tree, "BsdfGlossy", colour, material["roughness"] ** 0.5, distribution="GGX")
    if material["type"] == "microfacet":
        return node(tree, "BsdfGlass", (1, 1, 1), 0.0, material["ior"], distribution="SHARP")
    layers = (shader(tree, scene, material[key]) for key in ("layerA", "layerB"))
    return node(tree, "MixShader", material["factorB"], *layers)


def emptied_tree(owner: bpy.types.ID) -> bpy.types.NodeTree:
    owner.use_nodes = True
    owner.node_tree.nodes.clear()
    return owner.node_tree


def add_material(scene: PeerScene, name: str) -> None:
    tree = emptied_tree(bpy.data.materials.new(name))
    radiance = scene.radiance(name)
    if radiance is None:
        surface = shader(tree, scene, scene.materials[name])
    else:
        is_back = tree.nodes.new("ShaderNodeNewGeometry").outputs["Backfacing"]
        surface = node(tree, "MixShader", is_back, node(tree, "Emission", radiance, 1.0))
    node(tree, "OutputMaterial", surface)


def add_world(scene: PeerScene) -> None:
    bpy.context.scene.world = bpy.data.worlds.new("world")
    tree = emptied_tree(bpy.context.scene.world)
    if scene.environment:
        sky = node(tree, "TexEnvironment", image=bpy.data.images.load(str(scene.environment)))
        node(tree, "OutputWorld", node(tree, "Background", sky, 1.0))
    else:
        bpy.context.scene.world.cycles.sampling_method = "NONE"


def add_object(data: bpy.types.ID, to_world: ArrayLike) -> bpy.types.Object:
    added = bpy.data.objects.new("object", data)
    added.matrix_world = Matrix((TO_BLENDER @ to_world).tolist())
    bpy.context.scene.collection.objects.link(added)
    return added


def make_mesh(parts: list[Part]) -> bpy.types.Mesh:
    whole = join(parts)
    counts = [len(part.triangles) for part in parts]
    mesh = bpy.data.meshes.new("mesh")
    mesh.from_pydata(whole.positions.tolist(), [], whole.triangles.tolist())
    mesh.uv_layers.new().data.foreach_set("uv", whole.uvs[whole.triangles].astype(np.float32).ravel())
    for part in parts:
        mesh.materials.append(bpy.data.materials[part.material])
    mesh.polygons.foreach_set("material_index", np.repeat(range(len(parts)), counts).tolist())
    mesh.polygons.foreach_set(
        "use_smooth", np.repeat([not part.is_flat() for part in parts], counts).tolist()
    )
    return mesh


def tessellate(sphere: Sphere, emits: bool) -> Part:
    """Cycles has no solid sphere. This mesh has the sphere's area; an emitter's is coarse, to sample fast."""
    mesh = bmesh.new()
    bmesh.ops.create_icosphere(mesh, subdivisions=3 if emits else 6, radius=1)
    normals = unit([vertex.co[:] for vertex in mesh.verts])
    triangles = np.array([[vertex.index for vertex in face.verts] for face in mesh.faces])
    part = Part(sphere.material, normals, normals, np.zeros((len(normals), 2)), triangles)
    part.positions = sphere.centre + normals * sphere.radius * np.sqrt(4 * np.pi / part.area())
    return part


def camera_matrix(camera: Json) -> NDArray:
    forward = unit(camera["viewDir"][0])
    right = unit(np.cross(forward, camera["up"][0]))
    matrix = translate(*camera["path"][0])
    matrix[:3, :3] = np.transpose([right, np.cross(right, forward), -forward])
    return matrix


def add_camera(scene: PeerScene) -> None:
    lens = bpy.data.cameras.new("camera")
    lens.sensor_fit, lens.clip_start, lens.clip_end = "VERTICAL", 0.01, 1000
    lens.angle_y = np.radians(scene.camera["fov"])
    bpy.context.scene.camera = add_object(lens, camera_matrix(scene.camera))
    bpy.context.scene.render.resolution_x, bpy.context.scene.render.resolution_y = scene.resolution


def make_unbiased(blender_scene: bpy.types.Scene) -> None:
    blender_scene.render.engine = "CYCLES"
    cycles = blender_scene.cycles
    cycles.use_denoising = cycles.use_adaptive_sampling = False
    cycles.pixel_filter_type, cycles.filter_width = "BOX", 1
    cycles.sample_clamp_direct = cycles.sample_clamp_indirect = 0
    cycles.blur_glossy = cycles.light_sampling_threshold = 0
    cycles.max_bounces = cycles.diffuse_bounces = cycles.glossy_bounces = cycles.transmission_bounces = 1024


def main() -> None:
    source, target = sys.argv[-2:]
    scene = read_scene(Path(source))
    bpy.ops.wm.read_factory_settings(use_empty=True)
    make_unbiased(bpy.context.scene)
    add_camera(scene)
    add_world(scene)
    for name in scene.materials:
        add_material(scene, name)
    spheres = [tessellate(sphere, scene.radiance(sphere.material) is not None) for sphere in scene.spheres]
    for part in scene.parts + spheres:
        add_object(make_mesh([part]), np.eye(4))
    for parts, matrices in scene.instanced:
        mesh = make_mesh(parts)
        for matrix in matrices:
            add_object(mesh, matrix)
    bpy.ops.wm.save_as_mainfile(filepath=target)
