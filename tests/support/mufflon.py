"""Builds Mufflon scenes, for the tests and for the examples in scenes/.

    scene = Scene(resolution=(32, 32))
    scene.camera((0, 3, 0), target=(0, 0, 0), up=(0, 0, -1), fov=10)
    scene.material("floor", lambert(0.5))
    scene.add(rectangle("floor", 20, 20))
    scene.add(sphere("floor", radius=0.2), translate(1, 0.2, 0))
    scene.light("sun", {"type": "directional", "direction": [[0, -1, 0]], "radiance": [[1, 1, 1]]})
    path = scene.write(directory / "floor.json")

Cameras, lights, materials and scenarios are the format's own JSON objects, so any key can be given.
"""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .mff import NO_KEYFRAME, Attribute, Encoding, Geometry, Instance, Mesh, unit

__all__ = [
    "Attribute",
    "Encoding",
    "Json",
    "Mesh",
    "Scene",
    "blend",
    "box",
    "emissive",
    "fresnel",
    "glass",
    "lambert",
    "quad",
    "rectangle",
    "rotate",
    "scale",
    "sphere",
    "torrance",
    "translate",
]

Json = dict[str, Any]
Color = float | Sequence[float] | str  # Grey, RGB, or the path of a texture.


class Scene:
    """`scenarios["main"]` is the default. Unless a scenario has a parent or says otherwise, it gets the
    first camera, every light, `resolution`, and for each material of a mesh the one of the same name."""

    def __init__(self, resolution: tuple[int, int] = (16, 16), **top_level: object) -> None:
        self.resolution = resolution
        self.top_level: Json = top_level
        self.cameras: dict[str, Json] = {}
        self.lights: dict[str, Json] = {}
        self.materials: dict[str, Json] = {}
        self.scenarios: dict[str, Json] = {"main": {}}
        self.geometry = Geometry()

    def camera(
        self,
        position: ArrayLike,
        target: ArrayLike,
        up: ArrayLike = (0, 1, 0),
        name: str = "camera",
        **keys: object,
    ) -> None:
        """A pinhole, unless `type` is among the keys."""
        placement = {"path": [position], "viewDir": [np.subtract(target, position)], "up": [up]}
        self.cameras[name] = {"type": "pinhole", **placement, **keys}

    def light(self, name: str, light: Json) -> None:
        self.lights[name] = light

    def material(self, name: str, material: Json) -> str:
        self.materials[name] = material
        return name

    def object(self, *levels: Mesh, name: str | None = None) -> str:
        """Adds an object, with its levels of detail but no instance, and returns its name."""
        name = name or f"object{len(self.geometry.objects)}"
        self.geometry.objects[name] = list(levels)
        return name

    def instance(
        self,
        object_name: str,
        to_world: ArrayLike | None = None,
        name: str | None = None,
        keyframe: int = NO_KEYFRAME,
    ) -> None:
        name = name or f"instance{len(self.geometry.instances)}"
        to_world = np.eye(4) if to_world is None else to_world
        self.geometry.instances.append(Instance(name, object_name, to_world, keyframe))

    def add(self, mesh: Mesh, to_world: ArrayLike | None = None, name: str | None = None) -> str:
        """Adds an object and one instance of the same name, and returns that name."""
        name = self.object(mesh, name=name)
        self.instance(name, to_world, name)
        return name

    def document(self, binary: str, version: str) -> Json:
        implied = {
            "camera": next(iter(self.cameras), None),
            "resolution": self.resolution,
            "lights": list(self.lights),
            "materialAssignments": {name: name for name in self.geometry.material_names()},
        }
        implied = {key: value for key, value in implied.items() if value is not None}
        return {
            "version": version,
            "binary": binary,
            "defaultScenario": next(iter(self.scenarios)),
            "cameras": self.cameras,
            "lights": self.lights,
            "materials": self.materials,
            "scenarios": {
                name: scenario if "parentScenario" in scenario else implied | scenario
                for name, scenario in self.scenarios.items()
            },
            **self.top_level,
        }

    def write(self, path: Path, encoding: Encoding | None = None) -> Path:
        """Writes `path` and the .mff file beside it, and returns `path`."""
        encoding = encoding or Encoding()
        binary = path.with_suffix(".mff")
        binary.write_bytes(self.geometry.to_bytes(encoding))
        path.write_text(_to_json(self.document(binary.name, encoding.version)) + "\n", encoding="utf-8")
        return path


def _to_json(value: object, indent: str = "") -> str:
    """A line for each key; lists stay on their key's line."""
    if not isinstance(value, dict) or not value:
        return json.dumps(value, ensure_ascii=False, default=lambda array: array.tolist())
    inner = indent + "  "
    members = [f"{inner}{_to_json(key)}: {_to_json(member, inner)}" for key, member in value.items()]
    return "{\n" + ",\n".join(members) + f"\n{indent}}}"


def _color(value: Color) -> Color:
    return value if isinstance(value, str) else np.broadcast_to(value, 3).tolist()


def lambert(albedo: Color = 0.5, **keys: object) -> Json:
    return {"type": "lambert", "albedo": _color(albedo), **keys}


def emissive(radiance: Color = 1.0, **keys: object) -> Json:
    return {"type": "emissive", "radiance": _color(radiance), **keys}


def torrance(albedo: Color = 1.0, roughness: Color = 0.0, **keys: object) -> Json:
    return {"type": "torrance", "albedo": _color(albedo), "roughness": roughness, **keys}


def glass(ior: float = 1.5, roughness: Color = 0.0, absorption: Color = 0.0, **keys: object) -> Json:
    return {
        "type": "microfacet",
        "ior": ior,
        "roughness": roughness,
        "absorption": _color(absorption),
        **keys,
    }


def blend(a: Json, b: Json, factor_a: float = 1.0, factor_b: float = 1.0, **keys: object) -> Json:
    return {"type": "blend", "layerA": a, "layerB": b, "factorA": factor_a, "factorB": factor_b, **keys}


def fresnel(ior: float | Sequence[float], reflection: Json, refraction: Json, **keys: object) -> Json:
    return {
        "type": "fresnel",
        "ior": ior,
        "layerReflection": reflection,
        "layerRefraction": refraction,
        **keys,
    }


def quad(material: str, corners: ArrayLike) -> Mesh:
    """The texture's bottom left is at the first corner and its bottom right at the second."""
    return Mesh(material, corners, quads=[0, 1, 2, 3], uvs=[(0, 0), (1, 0), (1, 1), (0, 1)])


def rectangle(material: str, width: float = 2.0, depth: float = 2.0) -> Mesh:
    """Centred on the origin and facing +Y; u runs along +X and v along -Z."""
    x, z = width / 2, depth / 2
    return quad(material, [(-x, 0, z), (x, 0, z), (x, 0, -z), (-x, 0, -z)])


def box(material: str | Sequence[str], low: ArrayLike, high: ArrayLike, inward: bool = False) -> Mesh:
    """Six materials go to the faces at -X, +X, -Y, +Y, -Z and +Z. Each face shows a whole texture."""
    faces = np.array([(0, 4, 6, 2), (5, 1, 3, 7), (0, 1, 5, 4), (6, 7, 3, 2), (1, 0, 2, 3), (4, 5, 7, 6)])
    corners = [np.where([index & 1, index & 2, index & 4], high, low) for index in faces.ravel()]
    quads = np.arange(24).reshape(6, 4)
    uvs = [(0, 0), (1, 0), (1, 1), (0, 1)] * 6
    return Mesh(material, corners, quads=quads[:, ::-1] if inward else quads, uvs=uvs)


def sphere(material: str, centre: ArrayLike = (0, 0, 0), radius: float = 1.0) -> Mesh:
    return Mesh(material, spheres=[*centre, radius])


def translate(x: float, y: float, z: float) -> NDArray:
    """Transforms are 4 x 4 matrices: `a @ b` applies b first."""
    matrix = np.eye(4)
    matrix[:3, 3] = x, y, z
    return matrix


def scale(*factors: float) -> NDArray:
    """One factor, or one for each axis."""
    return np.diag([*np.broadcast_to(factors, 3), 1.0])


def rotate(axis: ArrayLike, degrees: float) -> NDArray:
    """Anticlockwise, looking down the axis at the origin."""
    cross = np.cross(np.eye(3), unit(axis))
    angle = np.radians(degrees)
    matrix = np.eye(4)
    matrix[:3, :3] += np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross
    return matrix
