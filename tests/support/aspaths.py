"""Light paths files, from the format's specification and with none of Argali's code."""

from __future__ import annotations

import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

ENTRY = np.dtype([("offset", "<u8"), ("count", "<u2")])
VERTEX = np.dtype([("name", "<u2"), ("position", "<f4", 3), ("radiance", "<f4", 3)])
NO_OFFSET = 2**64 - 1

Pixel = tuple[int, int]  # x, y


@dataclass
class LightPath:
    ndc: tuple[float, float]
    vertices: NDArray  # Of VERTEX, from the light to the camera.

    @staticmethod
    def of(*vertices: tuple[int, Sequence[float], Sequence[float]]) -> LightPath:
        return LightPath((0.5, 0.5), np.array(list(vertices), VERTEX))

    @property
    def contribution(self) -> NDArray:
        return self.vertices["radiance"][-1].astype(np.float64)

    def to_bytes(self) -> bytes:
        return struct.pack("<2fH", *self.ndc, len(self.vertices)) + self.vertices.tobytes()


@dataclass
class Recording:
    width: int
    height: int
    names: list[str]
    pixels: dict[Pixel, list[LightPath]]  # Those that have paths.

    def paths(self) -> Iterator[LightPath]:
        return (path for paths in self.pixels.values() for path in paths)

    def route(self, path: LightPath) -> list[str]:
        return [self.names[name] for name in path.vertices["name"]]

    def sums(self) -> NDArray:
        """Height x width x RGB."""
        image = np.zeros((self.height, self.width, 3))
        for (x, y), paths in self.pixels.items():
            image[y, x] = sum(path.contribution for path in paths)
        return image

    def write(self, path: Path) -> Path:
        """A pixel's count wraps around, as in appleseed."""
        table = struct.pack("<H", len(self.names))
        table += b"".join(struct.pack("<H", len(name.encode())) + name.encode() for name in self.names)
        index = np.array([(NO_OFFSET, 0)] * (self.width * self.height), ENTRY)
        body = bytearray()
        for x, y in sorted(self.pixels, key=lambda pixel: pixel[::-1]):
            index[y * self.width + x] = (
                17 + index.nbytes + len(table) + len(body),
                len(self.pixels[x, y]) % 2**16,
            )
            body += b"".join(each.to_bytes() for each in self.pixels[x, y])
        total = sum(map(len, self.pixels.values()))
        header = b"ASPATHS" + struct.pack("<HI2H", 1, total, self.width, self.height)
        path.write_bytes(header + index.tobytes() + table + body)
        return path


def read(path: Path) -> Recording:
    """Goes through the index, and demands appleseed's layout: row by row, with no byte to spare."""
    data = path.read_bytes()
    signature, version, total, width, height = struct.unpack_from("<7sHI2H", data)
    assert (signature, version) == (b"ASPATHS", 1)
    index = np.frombuffer(data, ENTRY, width * height, 17)
    assert np.all(index["offset"][index["count"] == 0] == NO_OFFSET)
    assert index["count"].sum() == total
    names, end = _read_names(data, 17 + index.nbytes)
    recording = Recording(width, height, names, {})
    for pixel in np.flatnonzero(index["count"]).tolist():
        offset, count = index[pixel].tolist()
        assert offset == end
        recording.pixels[pixel % width, pixel // width], end = _read_paths(data, offset, count)
    assert end == len(data)
    vertices = np.frombuffer(b"".join(each.vertices.tobytes() for each in recording.paths()), VERTEX)
    assert np.all(vertices["name"] < len(names))
    assert np.all(np.isfinite(vertices["position"]) & np.isfinite(vertices["radiance"]))
    return recording


def _read_names(data: bytes, at: int) -> tuple[list[str], int]:
    (count,) = struct.unpack_from("<H", data, at)
    names, at = [], at + 2
    for _ in range(count):
        (length,) = struct.unpack_from("<H", data, at)
        names.append(struct.unpack_from(f"{length}s", data, at + 2)[0].decode())
        at += 2 + length
    return names, at


def _read_paths(data: bytes, at: int, count: int) -> tuple[list[LightPath], int]:
    paths = []
    for _ in range(count):
        x, y, vertex_count = struct.unpack_from("<2fH", data, at)
        assert vertex_count >= 2
        paths.append(LightPath((x, y), np.frombuffer(data, VERTEX, vertex_count, at + 10)))
        at += 10 + vertex_count * VERTEX.itemsize
    return paths, at
