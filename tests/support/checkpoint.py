"""Reads a checkpoint by the description in docs/references.md, with no code of the renderer's."""

from __future__ import annotations

import io
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

TILE_SIDE = 8


@dataclass
class Checkpoint:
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
    data = path.read_bytes()
    assert data == with_checksum(data[:-4]) and data.startswith(b"ARGALICP\1\0\0\0")
    reader = _Reader(data[12:-4])
    (width, height, batches, _layers, _strategy_length, flags), settings = reader.head()
    rows, columns = -(-height // TILE_SIDE), -(-width // TILE_SIDE)
    reader.numbers(2 + rows * columns)  # The plan.
    tiles = sum(np.array(reader.numbers(1 + rows * columns)[1:]) for _ in range(reader.number()))
    counts = np.kron(np.reshape(tiles, (rows, columns)), np.ones((TILE_SIDE, TILE_SIDE)))[:height, :width]
    units = [2.0 ** (exponent - 256) for exponent in reader.numbers(7)]

    def colours(unit: float) -> NDArray:
        return unit * reader.sums(height * width * batches * 3).reshape(height, width, batches, 3).sum(axis=2)

    image = colours(units[0]) / counts[..., None]
    if flags & 2:
        image += colours(units[1]) / counts.mean()
    return Checkpoint(settings, counts, image)
