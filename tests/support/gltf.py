"""Writes glTF 2.0 files, from the specification and with none of Argali's code.

model = Model()
model.node(mesh=model.mesh(model.square(material=model.material(**glow(1, 0.5, 0)))))
model.write(folder / "a.glb")
"""

from __future__ import annotations

import base64
import json
import struct
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .image_writers import png

Json = dict[str, Any]

COMPONENTS = {"i1": 5120, "u1": 5121, "i2": 5122, "u2": 5123, "u4": 5125, "f4": 5126}
TYPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}
NEAREST, CLAMP, MIRROR = 9728, 33071, 33648
LUMENS_PER_WATT = 683

# It faces +z, and shows a picture upright.
SQUARE = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], float)
SQUARE_UVS = np.array([(0, 1), (1, 1), (1, 0), (0, 0)], float)
SQUARE_INDICES = [0, 1, 2, 0, 2, 3]


def extensions(**named: Json) -> Json:
    """KHR_materials_ may be left out of a name."""
    return {
        "extensions": {
            name if name[0].isupper() else f"KHR_materials_{name}": each for name, each in named.items()
        }
    }


def surface(color: ArrayLike = (1, 1, 1), roughness: float = 1.0, metallic: float = 0.0, **more: Any) -> Json:
    """A colour may have an alpha."""
    factors = {"baseColorFactor": [*np.asarray(color, float), 1][:4], "metallicFactor": metallic}
    return {"pbrMetallicRoughness": factors | {"roughnessFactor": roughness} | more}


def matte(color: ArrayLike = (1, 1, 1), **more: Any) -> Json:
    """Lambertian."""
    return surface(color, **more) | extensions(specular={"specularFactor": 0})


def glow(*color: float) -> Json:
    return matte((0, 0, 0)) | {"emissiveFactor": color}


def quaternion(axis: ArrayLike, degrees: float) -> list[float]:
    half = np.radians(degrees) / 2
    return [*np.sin(half) * np.asarray(axis) / np.linalg.norm(axis), np.cos(half)]


def data_uri(data: bytes) -> str:
    return "data:application/octet-stream;base64," + base64.b64encode(data).decode()


class Model:
    """Each method adds an item to one of the file's lists, and gives its index."""

    def __init__(self) -> None:
        self.json: Json = {"asset": {"version": "2.0"}, "scenes": [{"nodes": []}]}
        self.binary = bytearray()

    def add(self, key: str, item: Json, extension: str = "") -> int:
        owner = self.json.setdefault("extensions", {}).setdefault(extension, {}) if extension else self.json
        owner.setdefault(key, []).append(item)
        return len(owner[key]) - 1

    def view(self, data: bytes, **more: Any) -> int:
        place = {"buffer": 0, "byteOffset": len(self.binary), "byteLength": len(data)}
        self.binary += data + bytes(-len(data) % 4)
        return self.add("bufferViews", place | more)

    def accessor(self, values: ArrayLike, kind: str = "f4", **more: Any) -> int:
        rows = np.asarray(values).astype("<" + kind)
        rows = rows.reshape(len(rows), -1)
        layout = {"componentType": COMPONENTS[kind], "count": len(rows), "type": TYPES[rows.shape[1]]}
        if rows.shape[1] > 1 and rows[0].nbytes % 4:
            padded = np.pad(rows, ((0, 0), (0, -rows[0].nbytes % 4 // rows.itemsize)))
            layout["bufferView"] = self.view(padded.tobytes(), byteStride=padded[0].nbytes)
        else:
            layout["bufferView"] = self.view(rows.tobytes())
        if kind == "f4":
            layout |= {"min": rows.min(axis=0), "max": rows.max(axis=0)}
        return self.add("accessors", layout | more)

    def primitive(self, positions: ArrayLike, indices: ArrayLike | None = None, **more: Any) -> Json:
        """Keywords in capitals are attributes: accessors, or their values."""
        given = {"POSITION": positions} | {key: more.pop(key) for key in list(more) if key.isupper()}
        attributes = {
            key: each if isinstance(each, int) else self.accessor(each) for key, each in given.items()
        }
        if indices is not None:
            flat = np.ravel(indices)
            more["indices"] = self.accessor(flat, "u2" if flat.max() < 65535 else "u4")
        return {"attributes": attributes} | more

    def square(self, **more: Any) -> Json:
        return self.primitive(SQUARE, SQUARE_INDICES, **{"TEXCOORD_0": SQUARE_UVS} | more)

    def mesh(self, *primitives: Json, **more: Any) -> int:
        return self.add("meshes", {"primitives": list(primitives)} | more)

    def material(self, **definition: Any) -> int:
        return self.add("materials", definition)

    def texture(self, texels: ArrayLike, **sampler: int) -> Json:
        """A textureInfo, of bytes with the top row first."""
        image = self.add(
            "images", {"bufferView": self.view(png(np.asarray(texels))), "mimeType": "image/png"}
        )
        return {"index": self.add("textures", {"source": image, "sampler": self.add("samplers", sampler)})}

    def node(self, parent: int | None = None, **node: Any) -> int:
        """Without a parent, it is a root of the last scene."""
        index = self.add("nodes", node)
        siblings = (
            self.json["scenes"][-1]["nodes"]
            if parent is None
            else self.json["nodes"][parent].setdefault("children", [])
        )
        siblings.append(index)
        return index

    def camera(self, name: str = "front", half_height: float = 1.0, **node: Any) -> int:
        """Orthographic. It sees the square and no more, unless it is moved."""
        lens = {"xmag": half_height, "ymag": half_height, "znear": 0, "zfar": 1000}
        camera = self.add("cameras", {"name": name, "type": "orthographic", "orthographic": lens})
        return self.node(camera=camera, **{"translation": (0, 0, 10)} | node)

    def light(self, light: Json, **node: Any) -> int:
        index = self.add("lights", light, "KHR_lights_punctual")
        return self.node(**extensions(KHR_lights_punctual={"light": index}), **node)

    def animate(
        self,
        node: int,
        path: str,
        times: ArrayLike,
        values: ArrayLike | int,
        interpolation: str = "LINEAR",
        **more: Any,
    ) -> int:
        output = values if isinstance(values, int) else self.accessor(values)
        sampler = {"input": self.accessor(times), "output": output, "interpolation": interpolation}
        channel = {"sampler": 0, "target": {"node": node, "path": path}}
        return self.add("animations", {"samplers": [sampler], "channels": [channel]} | more)

    def text(self, uri: str | None = None, indent: int | None = None) -> str:
        buffer: Json = {"byteLength": len(self.binary)} | ({"uri": uri} if uri else {})
        used = sorted(_extensions_in(self.json).union(self.json.get("extensionsRequired", ())))
        document = ({"extensionsUsed": used} if used else {}) | {"buffers": [buffer]} | self.json
        separators = None if indent else (",", ":")
        return json.dumps(document, indent=indent, separators=separators, ensure_ascii=False, default=_plain)

    def write(self, path: Path, buffer: str | None = None) -> Path:
        """A GLB if the name says so. Otherwise the buffer is the named file, or else a data URI."""
        if path.suffix == ".glb":
            text = self.text().encode()
            text += b" " * (-len(text) % 4)
            chunks = (
                struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(self.binary), b"BIN")
            )
            path.write_bytes(
                struct.pack("<4s2I", b"glTF", 2, 12 + len(chunks) + len(self.binary)) + chunks + self.binary
            )
            return path
        if buffer:
            (path.parent / buffer).write_bytes(self.binary)
        path.write_text(self.text(buffer or data_uri(bytes(self.binary)), indent=1) + "\n", encoding="utf-8")
        return path


def _plain(value: NDArray) -> Any:
    return value.tolist()


def _extensions_in(value: Any) -> set[str]:
    if isinstance(value, dict):
        return set(value.get("extensions", ())) | _extensions_in(list(value.values()))
    return set().union(*map(_extensions_in, value)) if isinstance(value, list) else set()
