"""The binary half of a Mufflon scene: its contents, and their bytes in any version of the format."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

NO_KEYFRAME = 0xFFFFFFFF


@dataclass(frozen=True)
class Encoding:
    """How a scene is stored. Each version brings its own layout: matrices, bones, attributes."""

    version: str = "1.6"
    deflate: bool = False
    packed_normals: bool = False
    by_the_letter: bool = False  # Bare DEFLATE, and a block for each empty list; the exporter writes neither.

    def since(self, minor: int) -> bool:
        return tuple(int(part) for part in self.version.split(".")) >= (1, minor)


@dataclass(frozen=True)
class Attribute:
    name: str
    data: bytes
    type: int = 8  # The format's code: 8 is one float.
    meta: str = ""


@dataclass
class Mesh:
    """One level of detail. The front of a face is the side that sees its corners anticlockwise.

    `material` is one name, or a name for each triangle, then each quad, then each sphere.
    Without `normals`, faces are flat and each is stored with vertices of its own.
    """

    material: str | Sequence[str]
    positions: ArrayLike = ()
    triangles: ArrayLike = ()
    quads: ArrayLike = ()
    spheres: ArrayLike = ()  # x, y, z, radius
    normals: ArrayLike | None = None
    uvs: ArrayLike | None = None
    vertex_attributes: Sequence[Attribute] = ()
    face_attributes: Sequence[Attribute] = ()
    sphere_attributes: Sequence[Attribute] = ()

    def __post_init__(self) -> None:
        self.positions = _rows(self.positions, 3, float)
        self.triangles = _rows(self.triangles, 3, np.int64)
        self.quads = _rows(self.quads, 4, np.int64)
        self.spheres = _rows(self.spheres, 4, float)
        self.uvs = np.zeros((len(self.positions), 2)) if self.uvs is None else _rows(self.uvs, 2, float)
        if self.normals is not None:
            self.normals = _rows(self.normals, 3, float)

    def material_names(self) -> list[str]:
        count = len(self.triangles) + len(self.quads) + len(self.spheres)
        return [self.material] * count if isinstance(self.material, str) else list(self.material)

    def flat(self) -> Mesh:
        """The same faces, each with its own vertices and its own normal."""
        t, q = self.positions[self.triangles], self.positions[self.quads]
        normals = [
            np.repeat(np.cross(t[:, 1] - t[:, 0], t[:, 2] - t[:, 0]), 3, axis=0),
            np.repeat(np.cross(q[:, 2] - q[:, 0], q[:, 3] - q[:, 1]), 4, axis=0),
        ]
        corners = np.concatenate([self.triangles.ravel(), self.quads.ravel()])
        return replace(
            self,
            positions=self.positions[corners],
            normals=unit(np.concatenate(normals)),
            uvs=self.uvs[corners],
            triangles=np.arange(self.triangles.size),
            quads=np.arange(self.triangles.size, len(corners)),
        )


@dataclass
class Instance:
    name: str
    object_name: str
    to_world: ArrayLike  # 4 x 4, applied to column vectors.
    keyframe: int = NO_KEYFRAME


@dataclass
class Geometry:
    objects: dict[str, list[Mesh]] = field(default_factory=dict)  # Levels of detail, finest first.
    instances: list[Instance] = field(default_factory=list)
    bones: ArrayLike | None = None  # Frames x bones x 8: dual quaternions, the real part first.

    def material_names(self) -> list[str]:
        meshes = [mesh for levels in self.objects.values() for mesh in levels]
        return list(dict.fromkeys(name for mesh in meshes for name in mesh.material_names()))

    def to_bytes(self, encoding: Encoding) -> bytes:
        return _Writer(self, encoding).write()


def unit(vectors: ArrayLike) -> NDArray:
    """Normalises along the last axis; zero stays zero."""
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return np.asarray(vectors) / np.where(lengths > 0, lengths, 1)


def _rows(values: ArrayLike, width: int, dtype: type) -> NDArray:
    return np.asarray(values, dtype).reshape(-1, width)


def _array(values: ArrayLike, dtype: str) -> bytes:
    return np.asarray(values).astype(dtype).tobytes()


def _u32(*values: int) -> bytes:
    return struct.pack(f"<{len(values)}I", *values)


def _string(text: str) -> bytes:
    return _u32(len(text.encode())) + text.encode()


def _octahedral(normals: NDArray) -> bytes:
    flat = normals[:, :2] / np.maximum(np.abs(normals).sum(axis=1, keepdims=True), 1e-30)
    folded = (1 - np.abs(flat[:, ::-1])) * np.where(flat >= 0, 1, -1)
    return _array(np.floor(np.where(normals[:, 2:] >= 0, flat, folded) * 32767 + 0.5), "<i2")


class _Writer:
    def __init__(self, geometry: Geometry, encoding: Encoding) -> None:
        self.geometry = geometry
        self.encoding = encoding
        self.material_ids = {name: index for index, name in enumerate(geometry.material_names())}
        self.out = bytearray()

    def write(self) -> bytes:
        sections = [(b"Mats", self.materials), (b"Bone", self.bones), (b"Objs", self.objects)]
        for tag, write_section in sections:
            if tag != b"Bone" or self.encoding.since(6):
                self.out += tag
                (next_section,) = self.reserve_offsets(1)
                write_section()
                self.point_here(next_section)
        self.instances()
        return bytes(self.out)

    def reserve_offsets(self, count: int) -> range:
        self.out += bytes(8 * count)
        return range(len(self.out) - 8 * count, len(self.out), 8)

    def jump_table(self, count: int) -> range:
        self.out += _u32(count)
        return self.reserve_offsets(count)

    def point_here(self, slot: int) -> None:
        struct.pack_into("<Q", self.out, slot, len(self.out))

    def block(self, data: bytes) -> None:
        if self.encoding.deflate and (data or self.encoding.by_the_letter):
            packed = zlib.compress(data, 9)
            packed = packed[2:-4] if self.encoding.by_the_letter else packed
            data = _u32(len(packed), len(data)) + packed
        self.out += data

    def materials(self) -> None:
        self.out += _u32(len(self.material_ids)) + b"".join(map(_string, self.material_ids))

    def bones(self) -> None:
        bones = np.zeros((0, 0, 8)) if self.geometry.bones is None else np.asarray(self.geometry.bones)
        self.out += _u32(bones.shape[1], bones.shape[0]) + _array(bones, "<f4")

    def objects(self) -> None:
        self.out += _u32(self.encoding.deflate | self.encoding.packed_normals << 1)
        objects = self.geometry.objects
        for slot, (name, levels) in zip(self.jump_table(len(objects)), objects.items(), strict=True):
            self.point_here(slot)
            self.object(name, levels)

    def object(self, name: str, levels: list[Mesh]) -> None:
        centres, radii = levels[0].spheres[:, :3], levels[0].spheres[:, 3:]
        points = np.concatenate([levels[0].positions, centres - radii, centres + radii])
        bounds = [points.min(axis=0), points.max(axis=0)] if len(points) else np.zeros(6)
        self.out += b"Obj_" + _string(name) + _u32(0, NO_KEYFRAME, NO_KEYFRAME) + _array(bounds, "<f4")
        slots = self.jump_table(len(levels))
        if self.encoding.since(7):
            used = sorted({self.material_ids[name] for mesh in levels for name in mesh.material_names()})
            self.out += _u32(len(used)) + _array(used, "<u2")
        for slot, mesh in zip(slots, levels, strict=True):
            self.point_here(slot)
            self.level(mesh.flat() if mesh.normals is None else mesh)

    def level(self, mesh: Mesh) -> None:
        ids = [self.material_ids[name] for name in mesh.material_names()]
        faces = len(mesh.triangles) + len(mesh.quads)
        normals = _octahedral(mesh.normals) if self.encoding.packed_normals else _array(mesh.normals, "<f4")
        self.out += b"LOD_" + _u32(*map(len, (mesh.triangles, mesh.quads, mesh.spheres, mesh.positions)), 0)
        self.out += _u32(*map(len, (mesh.vertex_attributes, mesh.face_attributes, mesh.sphere_attributes)))
        self.block(_array(mesh.positions, "<f4") + normals + _array(mesh.uvs, "<f4"))
        self.attributes(mesh.vertex_attributes)
        self.block(_array(mesh.triangles, "<u4"))
        self.block(_array(mesh.quads, "<u4"))
        self.block(_array(ids[:faces], "<u2"))
        self.attributes(mesh.face_attributes)
        self.block(_array(mesh.spheres, "<f4") + _array(ids[faces:], "<u2"))
        self.attributes(mesh.sphere_attributes)

    def attributes(self, attributes: Sequence[Attribute]) -> None:
        records = [
            _string(a.name) + _string(a.meta) + struct.pack("<IIQ", 0, a.type, len(a.data)) + a.data
            for a in attributes
        ]
        if self.encoding.since(6):
            for record in records:
                self.block(b"Attr" + record)
        elif records:
            self.out += b"Attr"
            self.block(b"".join(records))

    def instances(self) -> None:
        object_ids = {name: index for index, name in enumerate(self.geometry.objects)}
        self.out += b"Inst" + _u32(len(self.geometry.instances))
        for instance in sorted(self.geometry.instances, key=lambda i: (i.keyframe + 1) & NO_KEYFRAME):
            matrix = np.asarray(instance.to_world, float)
            matrix = np.linalg.inv(matrix) if self.encoding.since(4) else matrix
            self.out += _string(instance.name)
            self.out += _u32(object_ids[instance.object_name], instance.keyframe, NO_KEYFRAME)
            self.out += _array(matrix[:3], "<f4")
