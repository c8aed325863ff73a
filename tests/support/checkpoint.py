"""Reads and edits a checkpoint by the description in docs/references.md, with no code of the renderer's."""

from __future__ import annotations

import io
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

TILE_SIDE = 8


@dataclass
class Section:
    name: str
    needed: bool
    data: bytes


@dataclass
class Checkpoint:
    sections: list[Section]
    settings: dict[str, str]
    counts: NDArray  # Each pixel's samples.
    image: NDArray


class _Reader(io.BytesIO):
    def number(self) -> int:
        value, shift = 0, 0
        while True:
            (byte,) = self.read(1)
            value, shift = value | (byte & 127) << shift, shift + 7
            if byte < 128:
                return value

    def numbers(self, count: int) -> list[int]:
        return [self.number() for _ in range(count)]

    def text(self) -> str:
        return b"".join(iter(lambda: self.read(1), b"\0")).decode()

    def section(self) -> Section:
        name, length, needed = self.text(), self.number(), self.number()
        return Section(name, bool(needed), self.read(length))

    def head(self) -> tuple[list[int], dict[str, str]]:
        """Reads all before the plan, and gives the layout and the settings."""
        layout = self.numbers(6)
        settings = {self.text(): self.text() for _ in range(self.number())}
        self.numbers(8)  # Rays, non-finite samples and time.
        self.numbers(3 * self.number())
        return layout, settings

    def sums(self, count: int) -> NDArray:
        values: list[int] = []
        while len(values) < count:
            folded = self.number()
            values += [folded >> 1 ^ -(folded & 1)] if folded else [0] * (1 + self.read(1)[0])
        return np.array(values, np.float64)


def with_checksum(data: bytes) -> bytes:
    return data + zlib.crc32(data).to_bytes(4, "little")


def _number(value: int) -> bytes:
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + _number(value >> 7)


def _split(path: Path) -> tuple[list[Section], bytes]:
    """Gives the sections, and all between them and the checksum."""
    data = path.read_bytes()
    assert data == with_checksum(data[:-4]) and data[:12] in (b"ARGALICP\1\0\0\0", b"ARGALICP\2\0\0\0")
    reader = _Reader(data[12:-4])
    sections = [reader.section() for _ in range(reader.number())] if data[8] == 2 else []
    return sections, reader.read()


def _join(path: Path, sections: list[Section], body: bytes) -> None:
    head = b"ARGALICP\2\0\0\0" + _number(len(sections)) if sections else b"ARGALICP\1\0\0\0"
    for each in sections:
        head += each.name.encode() + b"\0" + _number(len(each.data)) + _number(each.needed) + each.data
    path.write_bytes(with_checksum(head + body))


def set_sections(path: Path, sections: list[Section]) -> None:
    _join(path, sections, _split(path)[1])


def set_setting(path: Path, name: str, value: str) -> None:
    sections, body = _split(path)
    reader = _Reader(body)
    layout = b"".join(map(_number, reader.numbers(6)))
    settings = {reader.text(): reader.text() for _ in range(reader.number())} | {name: value}
    texts = "".join(f"{key}\0{text}\0" for key, text in settings.items()).encode()
    _join(path, sections, layout + _number(len(settings)) + texts + reader.read())


def claim_most_samples(path: Path) -> None:
    """Makes a checkpoint of one tile say that it holds 2^30 samples per pixel."""
    data = path.read_bytes()[:-4]
    reader = _Reader(data)
    reader.seek(12)
    reader.head()
    reader.numbers(5)  # The plan, the number of ranges and the first sample.
    before = data[: reader.tell()]
    reader.number()
    path.write_bytes(with_checksum(before + b"\x80\x80\x80\x80\x04" + reader.read()))


def read_checkpoint(path: Path) -> Checkpoint:
    sections, body = _split(path)
    reader = _Reader(body)
    (width, height, batches, _layers, _strategy_length, flags), settings = reader.head()
    rows, columns = -(-height // TILE_SIDE), -(-width // TILE_SIDE)
    reader.numbers(2 + rows * columns)  # The plan.
    tiles = sum(np.array(reader.numbers(1 + rows * columns)[1:]) for _ in range(reader.number()))
    counts = np.kron(np.reshape(tiles, (rows, columns)), np.ones((TILE_SIDE, TILE_SIDE)))[:height, :width]
    units = [2.0 ** (exponent - 256) for exponent in reader.numbers(7)]

    if any(section.name == "spread" for section in sections):
        batches = 1

    def colours(unit: float) -> NDArray:
        return unit * reader.sums(height * width * batches * 3).reshape(height, width, batches, 3).sum(axis=2)

    image = colours(units[0]) / counts[..., None]
    if flags & 2:
        image += colours(units[1]) / counts.mean()
    return Checkpoint(sections, settings, counts, image)
