"""Reads and writes image files with numpy and zlib alone. Arrays are top row first."""

from __future__ import annotations

import struct
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

EXR_SAMPLE_TYPES = ["<u4", "<f2", "<f4"]
EXR_ROWS_PER_BLOCK = {0: 1, 2: 1, 3: 16}  # By compression: none, ZIPS, ZIP.
PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"


def read_pfm(path: Path) -> NDArray:
    """Height x width x channels, as float64."""
    kind, size, scale, data = Path(path).read_bytes().split(b"\n", 3)
    width, height = map(int, size.split())
    values = np.frombuffer(data, "<f4" if float(scale) < 0 else ">f4")
    return values.reshape(height, width, {b"PF": 3, b"Pf": 1}[kind])[::-1].astype(np.float64)


def write_pfm(path: Path, image: ArrayLike) -> Path:
    """Takes height x width, or height x width x 3."""
    values = np.asarray(image, "<f4")
    header = f"{'PF' if values.ndim == 3 else 'Pf'}\n{values.shape[1]} {values.shape[0]}\n-1.0\n"
    path.write_bytes(header.encode() + values[::-1].tobytes())
    return path


@dataclass
class Exr:
    channels: dict[str, NDArray]  # The data window of each, as float64.
    attributes: dict[str, str]  # Those that are text.
    data_window: tuple[int, ...]  # Left, top, right and bottom, all inclusive.
    display_window: tuple[int, ...]

    def layer(self, name: str = "", components: str = "RGB") -> NDArray:
        """Height x width x components. With no name, the picture itself."""
        return np.stack([self.channels[f"{name}.{each}" if name else each] for each in components], axis=-1)


def read_exr(path: Path) -> Exr:
    """Reads scan lines that are uncompressed or zipped."""
    data = Path(path).read_bytes()
    assert data[:4] == b"\x76\x2f\x31\x01", f"{path} is no EXR file"
    header, offsets_at = _exr_header(data)
    types = _exr_channel_types(header["channels"][1])
    windows = [struct.unpack("<4i", header[name][1]) for name in ("dataWindow", "displayWindow")]
    left, top, right, bottom = windows[0]
    width, height = right - left + 1, bottom - top + 1
    row_type = np.dtype([(name, kind, (width,)) for name, kind in types.items()])
    block_rows = EXR_ROWS_PER_BLOCK[header["compression"][1][0]]
    rows = np.empty(height, row_type)
    for offset in struct.unpack_from(f"<{-(-height // block_rows)}Q", data, offsets_at):
        y, size = struct.unpack_from("<2i", data, offset)
        block, target = data[offset + 8 : offset + 8 + size], rows[y - top : y - top + block_rows]
        target[:] = np.frombuffer(block if size == target.nbytes else _exr_unzip(block), row_type)
    texts = {name: value.decode().rstrip("\0") for name, (kind, value) in header.items() if kind == "string"}
    return Exr({name: rows[name].astype(np.float64) for name in types}, texts, *windows)


def _terminated_text(data: bytes, at: int) -> tuple[str, int]:
    end = data.index(b"\0", at)
    return data[at:end].decode(), end + 1


def _exr_header(data: bytes) -> tuple[dict[str, tuple[str, bytes]], int]:
    """Each attribute's type and bytes, and where the header ends."""
    header, at = {}, 8
    while data[at]:
        name, at = _terminated_text(data, at)
        kind, at = _terminated_text(data, at)
        (size,) = struct.unpack_from("<i", data, at)
        header[name] = kind, data[at + 4 : at + 4 + size]
        at += 4 + size
    return header, at + 1


def _exr_channel_types(data: bytes) -> dict[str, str]:
    types, at = {}, 0
    while data[at]:
        name, at = _terminated_text(data, at)
        types[name] = EXR_SAMPLE_TYPES[data[at]]
        at += 16
    return types


def _exr_unzip(block: bytes) -> bytes:
    """The bytes were split into even and odd ones, stored as differences plus 128, and deflated."""
    differences = np.frombuffer(zlib.decompress(block), np.uint8).copy()
    differences[1:] ^= 128
    halves = np.cumsum(differences, dtype=np.uint8)
    return halves.reshape(2, -1).T.tobytes()


def read_png(path: Path) -> NDArray:
    """The bytes of a small 8-bit RGB or RGBA file, as height x width x channels."""
    data = Path(path).read_bytes()
    assert data[:8] == PNG_SIGNATURE, f"{path} is no PNG file"
    width, height, depth, color_type = struct.unpack_from(">2I2B", data, 16)
    assert depth == 8
    channels = {2: 3, 6: 4}[color_type]
    deflated, at = b"", 8
    while at < len(data):
        size, kind = struct.unpack_from(">I4s", data, at)
        deflated += data[at + 8 : at + 8 + size] if kind == b"IDAT" else b""
        at += size + 12
    rows = [[0] * (width + 1) * channels]  # A row and a column of zeros lie above and to the left.
    for method, *line in np.frombuffer(zlib.decompress(deflated), np.uint8).reshape(height, -1).tolist():
        above, row = rows[-1], [0] * channels
        for i, value in enumerate(line):
            row.append((value + _png_prediction(method, row[i], above[i + channels], above[i])) % 256)
        rows.append(row)
    return np.array(rows).reshape(height + 1, width + 1, channels)[1:, 1:]


def _png_prediction(method: int, left: int, above: int, corner: int) -> int:
    if method == 4:
        return min((left, above, corner), key=lambda value: abs(left + above - corner - value))
    return (0, left, above, (left + above) // 2)[method]


def srgb_to_linear(encoded: NDArray) -> NDArray:
    return np.where(encoded <= 0.04045, encoded / 12.92, ((encoded + 0.055) / 1.055) ** 2.4)


def block_means(image: NDArray, size: int) -> NDArray:
    """The means of size x size blocks. Rows and columns that fill no block are dropped."""
    rows, columns = image.shape[0] // size, image.shape[1] // size
    return image[: rows * size, : columns * size].reshape(rows, size, columns, size, -1).mean(axis=(1, 3))
