"""usage: seeds.py OUTPUT FOLDER...

Turns the small files under the folders into inputs of the fuzz targets, in OUTPUT/seeds/TARGET, and furnishes
OUTPUT/scratch, where the fuzzer runs.
"""

import hashlib
import os
import re
import struct
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from support.image_writers import png
from support.samples import ssdd_sample

LARGEST = 16384
CGBI = b"\x89PNG\r\n\x1a\n\0\0\0\4CgBI"
SIGNATURES = {
    "aspaths": (b"ASPATHS",),
    "checkpoint": (b"ARGALICP",),
    "image": (b"PF", b"Pf", b"P5", b"P6", b"DDS ", b"\xabKTX", b"v/1\x01", b"#?R", CGBI),
}


def furnish(folder: Path) -> None:
    """Writes the files that all inputs refer to. The texture also serves as six stacked faces."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "texture.png").write_bytes(png(np.arange(2 * 12 * 4).reshape(12, 2, 4) + 100))
    ssdd_sample(folder).path.rename(folder / "table.ssdd")


def start_of(path: Path) -> bytes:
    """Enough to tell that a file is too large."""
    if not os.path.isfile(path):
        return b""
    with path.open("rb") as file:
        return file.read(2 * LARGEST)


def with_companion(path: Path, text: bytes, extension: str) -> bytes:
    """The text, with its references pointed at the scratch folder's files, then a zero and its geometry."""
    reference = re.compile(rb'"([^"]*\.%s)"' % extension.encode())
    found = reference.search(text)
    companion = path.parent / found[1].decode(errors="replace") if found else path.parent
    text = reference.sub(b'"input.%s"' % extension.encode(), text)
    text = re.sub(rb'"[^"]*\.(png|jpg|exr|pfm|hdr|dds|ktx)"', b'"texture.png"', text)
    text = re.sub(rb'"[^"]*\.ssdd"', b'"table.ssdd"', text)
    return re.sub(rb"\n +", b"\n", text) + b"\0" + start_of(companion)


def with_library(path: Path, text: bytes) -> bytes:
    """An OBJ file, then a zero and the first MTL file beside it."""
    library = start_of(min(path.parent.glob("*.mtl"), default=path.parent))
    library = re.sub(rb"\S*\.(png|jpg|pfm)", b"texture.png", library)
    return re.sub(rb"mtllib .*", b"mtllib input.mtl", text) + b"\0" + library


def with_inclusion(path: Path, text: bytes) -> bytes:
    """A pbrt file, then a zero and the first scene or PLY file that it names."""
    reference = re.compile(rb'"([^"]*\.(?:pbrt|ply)(?:\.gz)?)"')
    found = reference.search(text)
    included = start_of(path.parent / found[1].decode(errors="replace")) if found else b""
    text = re.sub(rb'"[^"]*\.(png|jpg|exr|pfm)"', b'"texture.png"', text)
    return reference.sub(b'"input.inc"', text) + b"\0" + included


def unpacked(glb: bytes) -> bytes:
    """Its JSON, with the buffer in the scratch folder, then a zero and that buffer."""
    end = 20 + struct.unpack_from("<I", glb, 12)[0]
    return glb[20:end].replace(b'"buffers":[{', b'"buffers":[{"uri":"input.bin",') + b"\0" + glb[end + 8 :]


def compact_checkpoint() -> bytes:
    """A real one is too large. This has 8 x 8 pixels, 16 batches and splats: compact for the fuzzer."""

    def sums(count: int) -> bytes:
        """One large sum, and runs of zeros."""
        runs, rest = divmod(count - 1, 256)
        return b"\xfe" * 7 + b"\1" + b"\0\xff" * runs + bytes([0, rest - 1])

    spread = sums(64 * 3 * 16) + sums(64 * 3)
    sections = b"\1spread\0" + bytes([len(spread), 1]) + spread
    layout, settings, counts, samples = (
        bytes([8, 8, 16, 8, 0, 2]),
        b"\0",
        bytes(9),
        bytes([16] * 3 + [1, 0, 16]),
    )
    body = layout + settings + counts + samples + b"\x80\2" * 7 + sums(64 * 3) * 2
    data = b"ARGALICP\2\0\0\0" + sections + body
    return data + struct.pack("<I", zlib.crc32(data))


def inputs_of(path: Path) -> Iterator[tuple[str, bytes]]:
    data = start_of(path)
    if path.suffix == ".json" and b'"binary"' in data:
        yield from ((target, with_companion(path, data, "mff")) for target in ("mufflon", "mff"))
    elif path.suffix == ".glb" and len(data) > 20:
        yield from (("glb", data), ("gltf", unpacked(data)))
    elif path.suffix == ".gltf":
        yield "gltf", with_companion(path, data, "bin")
    elif path.suffix == ".s72":
        yield "s72", with_companion(path, data, "b72")
    elif path.suffix == ".pbrt":
        yield "pbrt", with_inclusion(path, data)
    elif path.suffix == ".obj":
        yield "obj", with_library(path, data)
    elif path.suffix in (".nff", ".ply", ".ssdd"):
        yield path.suffix[1:], data
    else:
        yield from ((target, data) for target, starts in SIGNATURES.items() if data.startswith(starts))


def main(output: Path, *folders: Path) -> None:
    furnish(output / "scratch")
    (output / "seeds/checkpoint").mkdir(parents=True, exist_ok=True)
    (output / "seeds/checkpoint/compact").write_bytes(compact_checkpoint())
    for path in (path for folder in folders for path in folder.rglob("*")):
        for target, data in inputs_of(path):
            if len(data) <= LARGEST:
                (output / "seeds" / target).mkdir(parents=True, exist_ok=True)
                (output / "seeds" / target / hashlib.sha1(data).hexdigest()).write_bytes(data)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
