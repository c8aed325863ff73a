"""usage: python -m peers.cycles_export SCENE.json SCENE.blend"""

import sys
from pathlib import Path

import bpy  # isort: skip (it provides bmesh and mathutils)
import bmesh
import numpy as np
from mathutils import Matrix
from numpy.typing import ArrayLike, NDArray

from support.images import srgb_to_linear
from support.mff import unit
from support.mufflon import Json, translate

from . import sky
from .reader import Part, PeerScene, Sphere, indices, join, read_scene

# Blender is Z-up. This turn also lines its environment map up with Mufflon's.
TO_BLENDER = np.array([[-1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]], float)
Socket = bpy.types.NodeSocket
MOST_TEXELS_AS_FLOATS = 256 * 256
SMALL_LAMP = 0.02  # A radius, as a share of the distance from the camera.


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


def float_image(pixels: NDArray) -> bpy.types.Image:
    """Of linear RGB, bottom row first."""
    image = bpy.data.images.new("image", pixels.shape[1], pixels.shape[0], float_buffer=True)
    image.pixels.foreach_set(np.dstack([pixels, np.ones(pixels.shape[:2])]).astype(np.float32).ravel())
    image.pack()
    return image


def texture(path: Path) -> bpy.types.Image:
    """Cycles interpolates bytes before it decodes sRGB. That darkens the edges in a coarse texture."""
    image = bpy.data.images.load(str(path), check_existing=True)
    width, height = image.size
    if width * height > MOST_TEXELS_AS_FLOATS:
        return image
    return float_image(srgb_to_linear(np.reshape(image.pixels[:], (height, width, 4))[..., :3]))


def shader(tree: bpy.types.NodeTree, scene: PeerScene, material: Json) -> Socket:
    colour = material.get("albedo")
    if isinstance(colour, str):
        colour = node(tree, "TexImage", image=texture(scene.folder / colour))
    if material["type"] == "lambert":
        return node(tree, "BsdfDiffuse", colour)
    if material["type"] == "torrance":
        return node(tree, "BsdfAnisotropic", colour, material["roughness"] ** 0.5, distribution="GGX")
    if material["type"] == "microfacet":
        inner, outer = indices(material)
        return node(
            tree, "BsdfGlass", (1, 1, 1), material["roughness"] ** 0.5, inner / outer, distribution="GGX"
        )
    layers = (shader(tree, scene, material[key]) for key in ("layerA", "layerB"))
    return node(tree, "MixShader", material["factorB"], *layers)


def emptied_tree(owner: bpy.types.ID) -> bpy.types.NodeTree:
    owner.node_tree.nodes.clear()
    return owner.node_tree


def add_material(scene: PeerScene, name: str) -> None:
    tree = emptied_tree(bpy.data.materials.new(name))
    radiance = scene.radiance(name)
    if radiance is None:
        surface = shader(tree, scene, scene.materials[name])
    else:
        bpy.data.materials[name].cycles.emission_sampling = "FRONT"
        is_back = tree.nodes.new("ShaderNodeNewGeometry").outputs["Backfacing"]
        surface = node(tree, "MixShader", is_back, node(tree, "Emission", radiance, 1.0))
    node(tree, "OutputMaterial", surface)


def add_lamp(kind: str, strength: NDArray, to_world: NDArray, **settings: object) -> None:
    lamp = bpy.data.lights.new("lamp", kind)
    lamp.energy, lamp.color = strength.max(), strength / strength.max()
    for name, value in settings.items():
        setattr(lamp, name, value)
    add_object(lamp, to_world).visible_camera = True


def add_world(scene: PeerScene) -> None:
    bpy.context.scene.world = bpy.data.worlds.new("world")
    tree, light = emptied_tree(bpy.context.scene.world), scene.environment
    if not light:
        bpy.context.scene.world.cycles.sampling_method = "NONE"
        return
    if light["type"] == "sky":
        colour = node(tree, "TexEnvironment", image=float_image(sky.dome(light)[::-1]))
        facing = looking(-sky.to_sun(light), (1, 0, 0))
        add_lamp("SUN", sky.sun_irradiance(light), facing, angle=2 * sky.sun_radius(light))
    elif "map" in light:
        colour = node(tree, "TexEnvironment", image=bpy.data.images.load(str(scene.folder / light["map"])))
    else:
        colour = light["scale"]
    node(tree, "OutputWorld", node(tree, "Background", colour, 1.0))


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
    mesh.normals_split_custom_set_from_vertices(whole.normals.tolist())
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


def add_sphere(scene: PeerScene, sphere: Sphere) -> None:
    """Cycles samples a lamp better than a mesh, but it blocks no light, so only small emitters are lamps."""
    radiance = scene.radiance(sphere.material)
    if radiance is not None and sphere.radius < SMALL_LAMP * np.linalg.norm(
        sphere.centre - scene.camera["path"][0]
    ):
        power = 4 * np.pi**2 * sphere.radius**2 * radiance
        add_lamp(
            "POINT", power, translate(*sphere.centre), shadow_soft_size=sphere.radius, use_soft_falloff=False
        )
    else:
        add_object(make_mesh([tessellate(sphere, radiance is not None)]), np.eye(4))


def looking(forward: ArrayLike, up: ArrayLike) -> NDArray:
    """Blender's cameras and suns point along their -Z."""
    right = unit(np.cross(forward, up))
    matrix = np.eye(4)
    matrix[:3, :3] = np.transpose([right, np.cross(right, unit(forward)), -unit(forward)])
    return matrix


def add_camera(scene: PeerScene) -> None:
    fov, radius = scene.lens()
    lens = bpy.data.cameras.new("camera")
    lens.sensor_fit, lens.clip_start, lens.clip_end = "VERTICAL", 0.01, 10000
    lens.angle_y = np.radians(fov)
    if radius:
        lens.dof.use_dof, lens.dof.focus_distance = True, scene.camera["focusDistance"]
        lens.dof.aperture_fstop = lens.lens / 1000 / (2 * radius)
    origin, forward, up = (scene.camera[key][0] for key in ("path", "viewDir", "up"))
    bpy.context.scene.camera = add_object(lens, translate(*origin) @ looking(forward, up))
    bpy.context.scene.render.resolution_x, bpy.context.scene.render.resolution_y = scene.resolution


def make_unbiased(blender_scene: bpy.types.Scene) -> None:
    blender_scene.render.engine = "CYCLES"
    cycles = blender_scene.cycles
    cycles.use_denoising = cycles.use_adaptive_sampling = False
    cycles.pixel_filter_type, cycles.filter_width = "BOX", 1
    cycles.sample_clamp_direct = cycles.sample_clamp_indirect = 0
    cycles.blur_glossy = cycles.light_sampling_threshold = 0
    cycles.caustics_reflective = cycles.caustics_refractive = True
    cycles.max_bounces = cycles.diffuse_bounces = cycles.glossy_bounces = cycles.transmission_bounces = 1024


def main(source: str, target: str) -> None:
    scene = read_scene(Path(source))
    bpy.ops.wm.read_factory_settings(use_empty=True)
    make_unbiased(bpy.context.scene)
    add_camera(scene)
    add_world(scene)
    for name in scene.materials:
        add_material(scene, name)
    for sphere in scene.spheres:
        add_sphere(scene, sphere)
    for part in scene.parts:
        add_object(make_mesh([part]), np.eye(4))
    for parts, matrices in scene.instanced:
        mesh = make_mesh(parts)
        for matrix in matrices:
            add_object(mesh, matrix)
    bpy.ops.wm.save_as_mainfile(filepath=target)


if __name__ == "__main__":
    main(*sys.argv[1:])
