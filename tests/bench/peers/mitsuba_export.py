"""Writes a scene in Mitsuba's own formats: XML and binary PLY."""

from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement

import numpy as np
from numpy.typing import ArrayLike, NDArray

from support.mufflon import Json, rotate

from . import sky
from .reader import Part, PeerScene, indices


def numbers(values: ArrayLike) -> str:
    return ", ".join(f"{value:.9g}" for value in np.ravel(values))


def plugin(parent: Element, tag: str, kind: str, **properties: object) -> Element:
    element = SubElement(parent, tag, type=kind)
    tags = {bool: "boolean", int: "integer", float: "float", str: "string"}
    for name, value in properties.items():
        text = str(value).lower() if isinstance(value, bool) else str(value)
        SubElement(element, tags[type(value)], name=name, value=text)
    return element


def place(element: Element, to_world: NDArray) -> Element:
    SubElement(SubElement(element, "transform", name="to_world"), "matrix", value=numbers(to_world))
    return element


def add_colour(element: Element, name: str, colour: str | ArrayLike) -> Element:
    if isinstance(colour, str):
        plugin(element, "texture", "bitmap", filename=colour).set("name", name)
    else:
        SubElement(element, "rgb", name=name, value=numbers(colour))
    return element


def add_reflector(parent: Element, material: Json) -> None:
    if material["type"] == "lambert":
        add_colour(plugin(parent, "bsdf", "diffuse"), "reflectance", material["albedo"])
    elif material["type"] == "torrance":
        alpha = float(material["roughness"])
        mirror = plugin(parent, "bsdf", "roughconductor", material="none", distribution="ggx", alpha=alpha)
        add_colour(mirror, "specular_reflectance", material["albedo"])
    else:
        mixture = plugin(parent, "bsdf", "blendbsdf", weight=float(material["factorB"]))
        add_reflector(mixture, material["layerA"])
        add_reflector(mixture, material["layerB"])


def add_material(root: Element, name: str, material: Json) -> None:
    if material["type"] == "microfacet":
        inner, outer = indices(material)
        alpha = float(material["roughness"])
        kind, facets = (
            ("roughdielectric", {"distribution": "ggx", "alpha": alpha}) if alpha else ("dielectric", {})
        )
        plugin(root, "bsdf", kind, int_ior=inner, ext_ior=outer, **facets).set("id", name)
    elif material["type"] != "emissive":
        add_reflector(SubElement(root, "bsdf", type="twosided", id=name), material)


def add_surface(shape: Element, scene: PeerScene, material: str, area: float) -> None:
    radiance = scene.radiance(material)
    if radiance is None:
        SubElement(shape, "ref", id=material)
    else:  # Left alone, Mitsuba would choose among emitters uniformly.
        power = float(area * radiance.mean())
        add_colour(plugin(shape, "emitter", "area", sampling_weight=power), "radiance", radiance)


def write_ply(path: Path, part: Part) -> None:
    vertices = np.hstack([part.positions, part.normals, part.uvs * (1, -1) + (0, 1)]).astype("<f4")
    faces = np.empty(len(part.triangles), [("count", "u1"), ("corners", "<u4", 3)])
    faces["count"], faces["corners"] = 3, part.triangles
    header = ["ply", "format binary_little_endian 1.0", f"element vertex {len(vertices)}"]
    header += [f"property float {name}" for name in ("x", "y", "z", "nx", "ny", "nz", "u", "v")]
    header += [f"element face {len(faces)}", "property list uchar uint vertex_indices", "end_header\n"]
    path.write_bytes("\n".join(header).encode() + vertices.tobytes() + faces.tobytes())


def add_parts(parent: Element, scene: PeerScene, parts: list[Part], stem: str) -> None:
    for index, part in enumerate(parts):
        name = f"{stem}-{index}.ply"
        write_ply(scene.folder / name, part)
        shape = plugin(parent, "shape", "ply", filename=name, face_normals=part.is_flat())
        add_surface(shape, scene, part.material, part.area())


def add_sensor(root: Element, scene: PeerScene) -> None:
    fov, radius = scene.lens()
    lens = (
        {"aperture_radius": radius, "focus_distance": float(scene.camera["focusDistance"])} if radius else {}
    )
    sensor = plugin(root, "sensor", "thinlens" if radius else "perspective", fov=fov, fov_axis="y", **lens)
    origin, forward, up = (scene.camera[key][0] for key in ("path", "viewDir", "up"))
    view = {"origin": numbers(origin), "target": numbers(np.add(origin, forward)), "up": numbers(up)}
    SubElement(SubElement(sensor, "transform", name="to_world"), "lookat", view)
    width, height = scene.resolution
    plugin(plugin(sensor, "film", "hdrfilm", width=width, height=height), "rfilter", "box")
    plugin(sensor, "sampler", "$sampler")


def add_environment(root: Element, light: Json, folder: Path) -> None:
    if light["type"] == "sky":
        emitter = place(plugin(root, "emitter", "sunsky", **sky.settings(light)), sky.Z_UP_TO_Y_UP)
        SubElement(emitter, "vector", name="sun_direction", value=numbers(sky.to_sun(light)))
    elif "map" in light:
        place(plugin(root, "emitter", "envmap", filename=str(folder / light["map"])), rotate((0, 1, 0), -90))
    else:
        add_colour(plugin(root, "emitter", "constant"), "radiance", light["scale"])


def export(scene: PeerScene, path: Path) -> None:
    root = Element("scene", version="3.0.0")
    SubElement(
        plugin(root, "integrator", "$integrator", max_depth=-1), "integer", name="rr_depth", value="$rr_depth"
    )
    add_sensor(root, scene)
    if scene.environment:
        add_environment(root, scene.environment, scene.folder)
    for name, material in scene.materials.items():
        add_material(root, name, material)
    add_parts(root, scene, scene.parts, "baked")
    for sphere in scene.spheres:
        shape = plugin(root, "shape", "sphere", radius=float(sphere.radius))
        SubElement(shape, "point", name="center", value=numbers(sphere.centre))
        add_surface(shape, scene, sphere.material, 4 * np.pi * sphere.radius**2)
    for index, (parts, matrices) in enumerate(scene.instanced):
        name = f"shared{index}"
        add_parts(SubElement(root, "shape", type="shapegroup", id=name), scene, parts, name)
        for matrix in matrices:
            SubElement(place(plugin(root, "shape", "instance"), matrix), "ref", id=name)
    ElementTree(root).write(path)
