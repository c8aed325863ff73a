"""The bytes of image files. Samples are height x width x channels, top row first."""

from __future__ import annotations

import struct
import zlib
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .images import EXR_SAMPLE_TYPES, PNG_SIGNATURE


def png(samples: NDArray, bits: int = 8, palette: NDArray | None = None) -> bytes:
    samples = samples.astype(f">u{bits // 8}")
    height, width, channels = samples.shape
    color_type = (0, 4, 2, 6)[channels - 1] if palette is None else 3
    chunks = {
        b"IHDR": struct.pack(">2I5B", width, height, bits, color_type, 0, 0, 0),
        **({} if palette is None else {b"PLTE": palette.astype("u1").tobytes()}),
        b"IDAT": zlib.compress(b"".join(b"\0" + row.tobytes() for row in samples), 9),
        b"IEND": b"",
    }
    return PNG_SIGNATURE + b"".join(
        struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        for kind, body in chunks.items()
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


def hdr(rgbe: NDArray, runs: bool) -> bytes:
    """With `runs`, each channel of a row is one literal run, so the width is from 8 to 128."""
    height, width, _ = rgbe.shape
    rows = rgbe.astype("u1")
    if runs:
        counted = np.insert(rows.transpose(0, 2, 1), 0, width, axis=2).reshape(height, -1)
        rows = np.insert(counted, [0] * 4, [2, 2, 0, width], axis=1)
    return f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {height} +X {width}\n".encode() + rows.tobytes()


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


def exr(channels: dict[str, NDArray], sample: str = "<f4", bottom_first: bool = False, **texts: str) -> bytes:
    """Uncompressed, from height x width channels, with a data window that does not start at the origin."""
    names, (height, width) = sorted(channels), next(iter(channels.values())).shape
    left, top = -2, 3
    listed = struct.pack("<I4x2I", EXR_SAMPLE_TYPES.index(sample), 1, 1)
    window = struct.pack("<4i", left, top, left + width - 1, top + height - 1)
    attributes = {
        "channels\0chlist": b"".join(name.encode() + b"\0" + listed for name in names) + b"\0",
        "compression\0compression": b"\0",
        "dataWindow\0box2i": window,
        "displayWindow\0box2i": window,
        "lineOrder\0lineOrder": bytes([bottom_first]),
        "pixelAspectRatio\0float": struct.pack("<f", 1),
        "screenWindowCenter\0v2f": bytes(8),
        "screenWindowWidth\0float": struct.pack("<f", 1),
    } | {f"{name}\0string": text.encode() for name, text in texts.items()}
    framed = (key.encode() + struct.pack("<xI", len(value)) + value for key, value in attributes.items())
    header = b"v/1\x01\x02\0\0\0" + b"".join(framed) + b"\0"
    rows = np.stack([channels[name] for name in names], axis=1).astype(sample)
    blocks = [struct.pack("<2i", top + y, row.nbytes) + row.tobytes() for y, row in enumerate(rows)]
    offsets = len(header) + 8 * height + len(blocks[0]) * np.arange(height)
    order = slice(None, None, -1 if bottom_first else 1)
    return header + offsets[order].astype("<u8").tobytes() + b"".join(blocks[order])


def layer(values: NDArray, name: str = "") -> dict[str, NDArray]:
    """The channels R, G and B of a layer, for exr()."""
    return {f"{name}.{letter}".lstrip("."): values[..., i] for i, letter in enumerate("RGB")}
