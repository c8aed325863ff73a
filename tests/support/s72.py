"""Builds Scene'72 scenes, for the tests and for the examples in scenes/.

    scene = Scene()
    scene.camera((0, 0, 3), target=(0, 0, 0), up=(0, 1, 0), vfov=0.2)
    scene.place(mesh=scene.mesh(rectangle(20, 20), scene.material(lambertian(0.5))))
    scene.light(spot(power=60, radius=0.1, limit=5), translation=(0, 0, 2))
    path = scene.write(directory / "floor.s72")

Objects are the format's own JSON, so any key can be given, or changed through scene["MESH", name]. A scene
has no resolution: render it with --resolution.
"""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .image_writers import write_png
from .mff import unit

Json = dict[str, Any]
Color = float | Sequence[float] | Json  # Grey, RGB, or a texture.

REFERENCES = {key: key.upper() for key in ("node", "mesh", "camera", "light", "environment", "material")}
REFERENCES |= {"roots": "NODE", "children": "NODE"}


@dataclass
class Mesh:
    positions: ArrayLike
    indices: ArrayLike | None = None
    normals: ArrayLike | None = None
    uvs: ArrayLike | None = None
    tangents: ArrayLike | None = None


class Scene:
    """Methods that add an object return its name, which they make up unless `name` is among the keys."""

    def __init__(self) -> None:
        self.roots: list[str] = []
        self.objects: list[Json] = [{"type": "SCENE", "name": "scene", "roots": self.roots}]
        self.buffer = bytearray()

    def __getitem__(self, type_and_name: tuple[str, str]) -> Json:
        return next(each for each in self.objects if (each["type"], each["name"]) == type_and_name)

    def add(self, kind: str, **keys: object) -> str:
        self.objects.append({"type": kind, "name": f"{kind.lower()}{len(self.objects)}", **keys})
        return self.objects[-1]["name"]

    def node(self, **keys: object) -> str:
        return self.add("NODE", **keys)

    def place(self, **keys: object) -> str:
        """Adds a node that is a root."""
        self.roots.append(self.node(**keys))
        return self.roots[-1]

    def material(self, definition: Json, **keys: object) -> str:
        return self.add("MATERIAL", **definition, **keys)

    def stream(self, data: bytes, **keys: object) -> Json:
        """Appends to the scene's buffer file."""
        self.buffer += data
        return {"src": self.buffer, "offset": len(self.buffer) - len(data), **keys}

    def floats(self, rows: ArrayLike) -> Json:
        rows = np.asarray(rows, "<f4")
        components = "R32G32B32A32"[: 3 * rows.shape[1]]
        return self.stream(rows.tobytes(), stride=4 * rows.shape[1], format=f"{components}_SFLOAT")

    def mesh(self, mesh: Mesh, material: str | None = None, index_bits: int = 32, **keys: object) -> str:
        """An index of -1 is a restart."""
        given = {"POSITION": mesh.positions, "NORMAL": mesh.normals}
        given |= {"TANGENT": mesh.tangents, "TEXCOORD": mesh.uvs}
        body: Json = {"topology": "TRIANGLE_LIST", "count": len(mesh.positions)}
        if mesh.indices is not None:
            indices = np.ravel(mesh.indices).astype(f"<u{index_bits // 8}")
            body["count"] = len(indices)
            body["indices"] = self.stream(indices.tobytes(), format=f"UINT{index_bits}")
        body["attributes"] = {name: self.floats(rows) for name, rows in given.items() if rows is not None}
        return self.add("MESH", **body | ({"material": material} if material else {}) | keys)

    def camera(
        self,
        position: ArrayLike,
        target: ArrayLike,
        up: ArrayLike = (0, 0, 1),
        name: str = "camera",
        **perspective: float,
    ) -> str:
        """Adds a camera and its root node, both of that name."""
        self.add("CAMERA", name=name, perspective={"aspect": 1, "vfov": 0.7, "near": 0.001} | perspective)
        rotation = pointing(np.subtract(target, position), up)
        return self.place(name=name, camera=name, translation=position, rotation=rotation)

    def light(self, light: Json, direction: ArrayLike = (0, 0, -1), **node_keys: object) -> str:
        """Adds a light that shines along `direction`, and returns its root node."""
        return self.place(light=self.add("LIGHT", **light), rotation=pointing(direction), **node_keys)

    def environment(self, radiance: Json, **node_keys: object) -> str:
        """Adds an environment, and returns its root node."""
        return self.place(environment=self.add("ENVIRONMENT", radiance=radiance), **node_keys)

    def driver(self, node: str, channel: str, keys: Mapping[float, ArrayLike], **more: object) -> str:
        """`keys` gives the value at each time."""
        values = np.ravel(list(keys.values()))
        return self.add("DRIVER", node=node, channel=channel, times=list(keys), values=values, **more)

    def _by_position(self) -> list[Json]:
        """The objects, with version 1's references."""
        positions = {(each["type"], each["name"]): i + 1 for i, each in enumerate(self.objects)}

        def convert(kind: str, names: str | list[str]) -> object:
            return positions[kind, names] if isinstance(names, str) else [positions[kind, n] for n in names]

        return [
            each | {key: convert(kind, each[key]) for key, kind in REFERENCES.items() if _refers(each, key)}
            for each in self.objects
        ]

    def write(self, path: Path, version: int = 2) -> Path:
        """Writes `path` and the .b72 file beside it, and returns `path`."""
        buffer = path.with_suffix(".b72")
        buffer.write_bytes(self.buffer)

        def encode(value: Any) -> object:
            return buffer.name if value is self.buffer else value.tolist()

        objects = self.objects if version == 2 else self._by_position()
        lines = [json.dumps(each, default=encode) for each in (f"s72-v{version}", *objects)]
        path.write_text("[" + ",\n".join(lines) + "\n]\n", encoding="utf-8")
        return path


def _refers(an_object: Json, key: str) -> bool:
    """A material's "environment" is no reference."""
    return isinstance(an_object.get(key), str | list)


def turn(axis: ArrayLike, degrees: float) -> NDArray:
    """The quaternion that turns anticlockwise, looking down the axis at the origin."""
    half = np.radians(degrees) / 2
    return np.append(unit(axis) * np.sin(half), np.cos(half)).round(9) + 0.0


def pointing(direction: ArrayLike, up: ArrayLike | None = None) -> NDArray:
    """The quaternion that turns -Z to `direction`, and +Y as near to `up` as it goes."""
    z = -unit(direction)
    x = unit(np.cross(np.roll(np.eye(3)[np.abs(z).argmax()], -1) if up is None else up, z))
    m = np.column_stack([x, np.cross(z, x), z])
    products = np.empty((4, 4))  # Four times the products of the quaternion's components.
    products[:3, :3] = m + m.T + (1 - m.trace()) * np.eye(3)
    products[3, :3] = products[:3, 3] = m[2, 1] - m[1, 2], m[0, 2] - m[2, 0], m[1, 0] - m[0, 1]
    products[3, 3] = 1 + m.trace()
    return unit(products[products.diagonal().argmax()]).round(9) + 0.0


def _color(value: Color) -> Color:
    return value if isinstance(value, dict) else np.broadcast_to(value, 3).tolist()


def lambertian(albedo: Color = 0.5) -> Json:
    return {"lambertian": {"albedo": _color(albedo)}}


def pbr(albedo: Color = 1.0, roughness: float | Json = 1.0, metalness: float | Json = 0.0) -> Json:
    return {"pbr": {"albedo": _color(albedo), "roughness": roughness, "metalness": metalness}}


def sun(strength: float = np.pi, angle: float = 0.0, **keys: object) -> Json:
    return {"sun": {"angle": angle, "strength": strength}, **keys}


def sphere_light(power: float, radius: float = 0.0, limit: float | None = None, **keys: object) -> Json:
    return {
        "sphere": {"radius": radius, "power": power} | ({} if limit is None else {"limit": limit}),
        **keys,
    }


def spot(
    power: float,
    radius: float = 0.0,
    fov: float = 1.0,
    blend: float = 0.0,
    limit: float | None = None,
    **keys: object,
) -> Json:
    return {"spot": sphere_light(power, radius, limit)["sphere"] | {"fov": fov, "blend": blend}, **keys}


def quad(corners: ArrayLike) -> Mesh:
    """The texture's bottom left is at the first corner and its bottom right at the second."""
    return Mesh(corners, [0, 1, 2, 0, 2, 3], uvs=[(0, 0), (1, 0), (1, 1), (0, 1)])


def rectangle(width: float = 2.0, depth: float = 2.0) -> Mesh:
    """Centred on the origin and facing +Z; u runs along +X and v along +Y."""
    x, y = width / 2, depth / 2
    return quad([(-x, -y, 0), (x, -y, 0), (x, y, 0), (-x, y, 0)])


def box(low: ArrayLike, high: ArrayLike) -> Mesh:
    faces = [0, 4, 6, 2, 5, 1, 3, 7, 0, 1, 5, 4, 6, 7, 3, 2, 1, 0, 2, 3, 4, 5, 7, 6]
    corners = [np.where([index & 1, index & 2, index & 4], high, low) for index in faces]
    return Mesh(corners, np.arange(0, 24, 4)[:, None] + [0, 1, 2, 0, 2, 3])


def grid(points: NDArray, normals: NDArray | None = None) -> Mesh:
    """From rows x columns x 3 points. The texture's u runs along a row, and its v from row to row."""
    rows, columns, _ = points.shape
    corners = np.arange(rows * columns).reshape(rows, columns)[:-1, :-1, None]
    uvs = np.stack(np.meshgrid(np.linspace(0, 1, columns), np.linspace(0, 1, rows)), axis=-1)
    return Mesh(
        points.reshape(-1, 3),
        corners + [0, 1, columns + 1, 0, columns + 1, columns],
        None if normals is None else normals.reshape(-1, 3),
        uvs.reshape(-1, 2),
    )


def ball(radius: float = 1.0, segments: int = 24) -> Mesh:
    """With smooth normals."""
    around, up = np.meshgrid(np.linspace(0, 2, segments + 1), np.linspace(-0.5, 0.5, segments // 2 + 1))
    ring = np.cos(np.pi * up)
    normals = np.stack([ring * np.cos(np.pi * around), ring * np.sin(np.pi * around), np.sin(np.pi * up)], -1)
    return grid(radius * normals.round(7), normals)


def chart(half_width: float = 2.0, lit: bool = True) -> Scene:
    """A scene whose camera frames a square of the plane z = 0 from above, with +X to the right. Its sun makes
    a Lambertian surface that faces up show its albedo."""
    scene = Scene()
    scene.camera((0, 0, 10), (0, 0, 0), (0, 1, 0), vfov=2 * np.arctan(half_width / 10))
    if lit:
        scene.light(sun())
    return scene


def texture(path: Path, samples: ArrayLike, bits: int = 8, **keys: object) -> Json:
    """Writes height x width x channels integers as a PNG file. The default `src` is its bare name."""
    return {"src": write_png(path, samples, bits=bits).name, **keys}
