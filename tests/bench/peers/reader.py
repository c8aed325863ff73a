"""Reads a trusted Mufflon 1.6 scene, as far as the benchmark goes, so that the peers get the same one."""

import json
import struct
import zlib
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from support.mff import unit
from support.mufflon import Json

DEFLATE, PACKED_NORMALS = 1, 2
MOST_COPIED_TRIANGLES = 1000  # An object whose copies come to more stays instanced.


@dataclass
class Part:
    """The triangles of an object that share a material."""

    material: str
    positions: NDArray
    normals: NDArray
    uvs: NDArray
    triangles: NDArray

    def corner_cross(self) -> NDArray:
        a, b, c = self.positions[self.triangles].transpose(1, 0, 2)
        return np.cross(b - a, c - a)

    def area(self) -> float:
        return float(np.linalg.norm(self.corner_cross(), axis=1).sum() / 2)

    def is_flat(self) -> bool:
        cosines = np.einsum("tk,tck->tc", unit(self.corner_cross()), self.normals[self.triangles])
        return bool(cosines.min() > 0.9999)

    def transformed(self, to_world: NDArray) -> "Part":
        linear = to_world[:3, :3]
        positions = self.positions @ linear.T + to_world[:3, 3]
        triangles = self.triangles[:, ::-1] if np.linalg.det(linear) < 0 else self.triangles
        return Part(self.material, positions, unit(self.normals @ np.linalg.inv(linear)), self.uvs, triangles)


@dataclass
class Sphere:
    material: str
    centre: NDArray
    radius: float

    def transformed(self, to_world: NDArray) -> "Sphere":
        centre = to_world[:3, :3] @ self.centre + to_world[:3, 3]
        return Sphere(self.material, centre, self.radius * abs(np.linalg.det(to_world[:3, :3])) ** (1 / 3))


@dataclass
class PeerScene:
    """Arranged as the peers render fastest: what is used once, or emits, is joined into a mesh a material."""

    camera: Json
    resolution: tuple[int, int]
    materials: dict[str, Json]
    environment: Json | None  # An `envmap` or a `sky` light.
    folder: Path
    parts: list[Part]
    spheres: list[Sphere]
    instanced: list[tuple[list[Part], list[NDArray]]]  # An object's parts, and its matrices.

    def radiance(self, material: str) -> NDArray | None:
        found = self.materials[material]
        return np.multiply(found["radiance"], found.get("scale", 1.0)) if "radiance" in found else None

    def lens(self) -> tuple[float, float]:
        """The full vertical angle in degrees, and the lens's radius in metres."""
        if self.camera["type"] == "pinhole":
            return float(self.camera["fov"]), 0.0
        focal_length, chip_height = (
            self.camera["focalLength"] / 1000,
            self.camera.get("chipHeight", 24) / 1000,
        )
        tangent = chip_height / 2 * (1 / focal_length + 1 / self.camera["focusDistance"])
        return float(2 * np.degrees(np.arctan(tangent))), focal_length / self.camera["aperture"] / 2


def indices(glass: Json) -> tuple[float, float]:
    """Of refraction, behind the surface and in front of it."""
    return float(glass["ior"]), float(glass.get("outerMedium", {}).get("ior", 1))


class Cursor:
    def __init__(self, data: bytes, offset: int = 0) -> None:
        self.data, self.offset = data, offset

    def take(self, layout: str) -> tuple:
        values = struct.unpack_from("<" + layout, self.data, self.offset)
        self.offset += struct.calcsize("<" + layout)
        return values

    def array(self, dtype: str, count: int, width: int = 1) -> NDArray:
        values = np.frombuffer(self.data, "<" + dtype, count * width, self.offset)
        self.offset += values.nbytes
        return values.reshape(count, width)

    def string(self) -> str:
        return self.take(f"{self.take('I')[0]}s")[0].decode()

    def jump_table(self) -> list["Cursor"]:
        return [Cursor(self.data, offset) for offset in self.take(f"{self.take('I')[0]}Q")]

    def block(self, count: int, flags: int) -> "Cursor":
        if not (count and flags & DEFLATE):
            return self
        packed_size, _ = self.take("II")
        return Cursor(zlib.decompress(self.take(f"{packed_size}s")[0]))


def unpack_normals(packed: NDArray) -> NDArray:
    flat = packed / 32767
    z = 1 - np.abs(flat).sum(axis=1, keepdims=True)
    folded = (1 - np.abs(flat[:, ::-1])) * np.where(flat >= 0, 1, -1)
    return unit(np.hstack([np.where(z >= 0, flat, folded), z]))


def read_object(at: Cursor, flags: int, names: list[str]) -> tuple[list[Part], list[Sphere]]:
    at.take("4s")
    at.string()
    at.take("3I6f")
    at = at.jump_table()[0]
    _, triangle_count, quad_count, sphere_count, vertex_count, _, *attribute_counts = at.take("4s8I")
    assert not any(attribute_counts), "attributes are not read"

    block = at.block(vertex_count, flags)
    positions = block.array("f4", vertex_count, 3)
    packed = flags & PACKED_NORMALS
    normals = (
        unpack_normals(block.array("i2", vertex_count, 2)) if packed else block.array("f4", vertex_count, 3)
    )
    uvs = block.array("f4", vertex_count, 2)
    triangles = at.block(triangle_count, flags).array("u4", triangle_count, 3)
    quads = at.block(quad_count, flags).array("u4", quad_count, 4)
    ids = at.block(triangle_count + quad_count, flags).array("u2", triangle_count + quad_count).ravel()
    triangles = np.concatenate([triangles, quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]])
    ids = np.concatenate([ids, ids[triangle_count:]])
    parts = []
    for material in np.unique(ids):
        used, corners = np.unique(triangles[ids == material], return_inverse=True)
        parts.append(Part(names[material], positions[used], normals[used], uvs[used], corners.reshape(-1, 3)))

    block = at.block(sphere_count, flags)
    spheres = zip(block.array("f4", sphere_count, 4), block.array("u2", sphere_count).ravel())
    return parts, [Sphere(names[material], row[:3], float(row[3])) for row, material in spheres]


def read_binary(
    path: Path, assignments: dict[str, str]
) -> list[tuple[list[Part], list[Sphere], list[NDArray]]]:
    at = Cursor(path.read_bytes())
    _, bones, count = at.take("4sQI")
    names = [assignments[at.string()] for _ in range(count)]
    at.offset = Cursor(at.data, bones).take("4sQ")[1]
    _, instances, flags = at.take("4sQI")
    objects = [(*read_object(each, flags, names), []) for each in at.jump_table()]
    at.offset = instances
    for _ in range(at.take("4sI")[1]):
        at.string()
        index, _, _ = at.take("3I")
        objects[index][2].append(np.linalg.inv(np.vstack([at.array("f4", 3, 4), [0, 0, 0, 1]])))
    return objects


def join(parts: list[Part]) -> Part:
    starts = np.cumsum([0] + [len(part.positions) for part in parts])
    vertices = (
        np.concatenate([getattr(part, key) for part in parts]) for key in ("positions", "normals", "uvs")
    )
    triangles = np.concatenate([part.triangles + start for part, start in zip(parts, starts)])
    return Part(parts[0].material, *vertices, triangles)


def read_scene(path: Path) -> PeerScene:
    document = json.loads(path.read_text())
    scenario = document["scenarios"][document["defaultScenario"]]
    lights = [document["lights"][name] for name in scenario["lights"]]
    assert [light["type"] for light in lights] in ([], ["envmap"], ["sky"]), "other lights are not read"
    camera = document["cameras"][scenario["camera"]]
    scene = PeerScene(
        camera,
        scenario["resolution"],
        document["materials"],
        lights[0] if lights else None,
        path.parent,
        [],
        [],
        [],
    )
    baked = defaultdict(list)
    for parts, spheres, matrices in read_binary(
        path.parent / document["binary"], scenario["materialAssignments"]
    ):
        scene.spheres += [sphere.transformed(matrix) for sphere in spheres for matrix in matrices]
        shared = (len(matrices) - 1) * sum(len(part.triangles) for part in parts) > MOST_COPIED_TRIANGLES
        if shared and all(scene.radiance(part.material) is None for part in parts):
            scene.instanced.append((parts, matrices))
            continue
        for part in parts:
            baked[part.material, part.is_flat()] += [part.transformed(matrix) for matrix in matrices]
    scene.parts = [join(parts) for parts in baked.values()]
    return scene
