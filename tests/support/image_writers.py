"""The bytes of image files. Samples are height x width x channels, top row first."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .images import EXR_SAMPLE_TYPES, PNG_SIGNATURE


def _png_chunks(chunks: dict[bytes, bytes]) -> bytes:
    return PNG_SIGNATURE + b"".join(
        struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        for kind, body in (chunks | {b"IEND": b""}).items()
    )


def _deflated_rows(samples: NDArray) -> bytes:
    return zlib.compress(b"".join(b"\0" + row.tobytes() for row in samples), 9)


def png(samples: NDArray, bits: int = 8, palette: NDArray | None = None, transparent: bytes = b"") -> bytes:
    samples = samples.astype(f">u{bits // 8}")
    height, width, channels = samples.shape
    color_type = (0, 4, 2, 6)[channels - 1] if palette is None else 3
    return _png_chunks(
        {
            b"IHDR": struct.pack(">2I5B", width, height, bits, color_type, 0, 0, 0),
            **({} if palette is None else {b"PLTE": palette.astype("u1").tobytes()}),
            **({b"tRNS": transparent} if transparent else {}),
            b"IDAT": _deflated_rows(samples),
        }
    )


def cgbi(bgra: NDArray) -> bytes:
    """Apple's PNG, whose colours are multiplied by alpha, and whose data lacks zlib's header and checksum."""
    height, width, _ = bgra.shape
    header = struct.pack(">2I5B", width, height, 8, 6, 0, 0, 0)
    return _png_chunks(
        {b"CgBI": b"P\0 \6", b"IHDR": header, b"IDAT": _deflated_rows(bgra.astype("u1"))[2:-4]}
    )


def write_png(path: Path, samples: ArrayLike, bits: int = 8, palette: NDArray | None = None) -> Path:
    """Grey needs no axis of channels."""
    path.write_bytes(png(np.atleast_3d(samples), bits, palette))
    return path


def _padded_rows(samples: NDArray) -> bytes:
    return b"".join(row.tobytes() + bytes(-row.nbytes % 4) for row in samples)


def bmp(rgb: NDArray) -> bytes:
    height, width, _ = rgb.shape
    rows = _padded_rows(rgb[::-1, :, ::-1].astype("u1"))
    return struct.pack("<2sI4xII2i2H24x", b"BM", 54 + len(rows), 54, 40, width, height, 1, 24) + rows


def tga(rgb: NDArray) -> bytes:
    height, width, _ = rgb.shape
    return struct.pack("<2xB9x2HBx", 2, width, height, 24) + rgb[::-1, :, ::-1].astype("u1").tobytes()


def pnm(samples: NDArray, largest: int = 255) -> bytes:
    height, width, channels = samples.shape
    header = f"P{6 if channels == 3 else 5}\n# A remark\n{width} {height}\n{largest}\n"
    return header.encode() + samples.astype(">u2" if largest > 255 else "u1").tobytes()


def hdr(rgbe: NDArray, runs: bool, header: str = "", axes: str = "-Y {} +X {}") -> bytes:
    """With `runs`, each channel of a row is one literal run, so the width is from 8 to 128."""
    height, width, _ = rgbe.shape
    rows = rgbe.astype("u1")
    if runs:
        counted = np.insert(rows.transpose(0, 2, 1), 0, width, axis=2).reshape(height, -1)
        rows = np.insert(counted, [0] * 4, [2, 2, 0, width], axis=1)
    return (
        f"#?RADIANCE\n{header}FORMAT=32-bit_rle_rgbe\n\n{axes.format(height, width)}\n".encode()
        + rows.tobytes()
    )


def dds(faces: NDArray, pixel_format: int | tuple[int, ...], levels: int = 1) -> bytes:
    """`faces` is 1 or 6 pictures. The format is a DXGI number, or the bit count and the four masks."""
    count, height, width, _ = faces.shape
    if isinstance(pixel_format, int):
        described = struct.pack("<2I4s20x", 32, 4, b"DX10")
        extension = struct.pack("<5I", pixel_format, 3, 4 * (count == 6), 1, 0)
    else:
        described, extension = struct.pack("<2I4x5I", 32, 0x40 | bool(pixel_format[4]), *pixel_format), b""
    header = struct.pack("<4s4I8xI44x", b"DDS ", 124, 0x21007, height, width, levels)
    caps = struct.pack("<2I12x", 0x1000, 0xFE00 * (count == 6))
    texels = (face[: height >> i, : width >> i].tobytes() for face in faces for i in range(levels))
    return header + described + caps + extension + b"".join(texels)


def ktx(faces: NDArray, gl_type: int, gl_format: int, internal: int, upwards: bool = False) -> bytes:
    count, height, width, _ = faces.shape
    pairs = struct.pack("<I24s", 23, b"KTXorientation\0S=r,T=" + (b"u" if upwards else b"d"))
    fields = (
        gl_type,
        faces.itemsize,
        gl_format,
        internal,
        gl_format,
        width,
        height,
        0,
        0,
        count,
        1,
        len(pairs),
    )
    header = b"\xabKTX 11\xbb\r\n\x1a\n" + struct.pack("<13I", 0x04030201, *fields) + pairs
    texels = [_padded_rows(face[::-1] if upwards else face) for face in faces]
    return header + struct.pack("<I", len(texels[0])) + b"".join(texels)


@dataclass
class ExrPart:
    """Uncompressed. A channel that is smaller than the largest is subsampled."""

    channels: dict[str, NDArray]
    sample: str = "<f4"
    corner: tuple[int, int] = (-2, 4)  # Of the data window.
    display: tuple[int, int, int, int] | None = None  # Left, top, right and bottom; else the data window.
    tile: int = 0  # The side of its tiles, which then have mip-map levels too.
    bottom_first: bool = False
    attributes: dict[str, str | tuple[str, bytes]] = field(default_factory=dict)  # Text, or a type and bytes.

    @property
    def shape(self) -> tuple[int, int]:
        return max(values.shape for values in self.channels.values())

    def sampling(self, name: str) -> tuple[int, int]:
        return self.shape[1] // self.channels[name].shape[1], self.shape[0] // self.channels[name].shape[0]

    def header(self) -> bytes:
        (height, width), (left, top) = self.shape, self.corner
        window = left, top, left + width - 1, top + height - 1
        kind = EXR_SAMPLE_TYPES.index(self.sample)
        listed = (n.encode() + struct.pack("<xI4x2I", kind, *self.sampling(n)) for n in sorted(self.channels))
        attributes = {
            "channels": ("chlist", b"".join(listed) + b"\0"),
            "compression": ("compression", b"\0"),
            "dataWindow": ("box2i", struct.pack("<4i", *window)),
            "displayWindow": ("box2i", struct.pack("<4i", *(self.display or window))),
            "lineOrder": ("lineOrder", bytes([self.bottom_first])),
            "pixelAspectRatio": ("float", struct.pack("<f", 1)),
            "screenWindowCenter": ("v2f", bytes(8)),
            "screenWindowWidth": ("float", struct.pack("<f", 1)),
            **({"tiles": ("tiledesc", struct.pack("<2IB", self.tile, self.tile, 1))} if self.tile else {}),
        } | {key: ("string", v.encode()) if isinstance(v, str) else v for key, v in self.attributes.items()}
        framed = (
            f"{key}\0{t}".encode() + struct.pack("<xI", len(v)) + v for key, (t, v) in attributes.items()
        )
        return b"".join(framed) + b"\0"

    def chunks(self) -> Iterator[bytes]:
        names, (height, width), side = sorted(self.channels), self.shape, self.tile
        for y in range(0 if side else height):
            rows = (self.channels[n][y // step] for n in names if y % (step := self.sampling(n)[1]) == 0)
            data = b"".join(row.astype(self.sample).tobytes() for row in rows)
            yield struct.pack("<2i", self.corner[1] + y, len(data)) + data
        for level in range(max(self.shape).bit_length() if side else 0):
            rows = np.stack([self.channels[name] for name in names], axis=1).astype(self.sample)
            rows = rows[: max(height >> level, 1), :, : max(width >> level, 1)]
            for y, x in product(range(0, rows.shape[0], side), range(0, rows.shape[2], side)):
                data = rows[y : y + side, :, x : x + side].tobytes()
                yield struct.pack("<5i", x // side, y // side, level, level, len(data)) + data


def _exr_file(flags: int, headers: bytes, chunks: list[bytes], backwards: bool = False) -> bytes:
    start = b"v/1\x01" + struct.pack("<I", 2 | flags) + headers
    order = slice(None, None, -1 if backwards else 1)
    offsets = np.cumsum([len(start) + 8 * len(chunks), *map(len, chunks[order])])[:-1]
    return start + offsets[order].astype("<u8").tobytes() + b"".join(chunks[order])


def exr(channels: dict[str, NDArray], sample: str = "<f4", bottom_first: bool = False, **texts: str) -> bytes:
    """From height x width channels."""
    return exr_of(ExrPart(channels, sample, bottom_first=bottom_first, attributes=texts))


def exr_of(part: ExrPart) -> bytes:
    return _exr_file(0x200 if part.tile else 0, part.header(), list(part.chunks()), part.bottom_first)


def exr_of_parts(**parts: ExrPart) -> bytes:
    headers, chunks = b"", []
    for index, (name, part) in enumerate(parts.items()):
        own = [struct.pack("<i", index) + chunk for chunk in part.chunks()]
        count = "int", struct.pack("<i", len(own))
        naming = {"name": name, "type": "tiledimage" if part.tile else "scanlineimage", "chunkCount": count}
        headers += replace(part, attributes=naming | part.attributes).header()
        chunks += own
    return _exr_file(0x1000, headers + b"\0", chunks)


def chromaticities(*xy: float) -> dict[str, tuple[str, bytes]]:
    """The attribute for red, green, blue and white."""
    return {"chromaticities": ("chromaticities", struct.pack("<8f", *xy))}


def layer(values: NDArray, name: str = "") -> dict[str, NDArray]:
    """The channels R, G and B of a layer, for exr()."""
    return {f"{name}.{letter}".lstrip("."): values[..., i] for i, letter in enumerate("RGB")}
