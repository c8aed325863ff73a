"""Writes SSDD files, for the tests and for the examples in scenes/.

    grid = Grid("half_difference", steps(46, 90, power=2), steps(10, 90), steps(7, 90), reductions=BOTH)
    write(directory / "metal.ssdd", grid.tabulate(ggx(0.1)))

A BSDF is a function of `light` and `viewer`: arrays of unit vectors, with a BTDF's viewer mirrored upwards.
Some nodes lie below the horizon, and should get about the value at the horizon.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

Bsdf = Callable[[NDArray, NDArray], NDArray]

BILATERAL = "bilateral_symmetry"
BOTH = "bilateral_symmetry reciprocity"


@dataclass
class Block:
    entries: dict[str, object]  # From DATA_TYPE up to DATA.
    rows: NDArray  # Colours x channels.

    def to_bytes(self, binary: bool) -> bytes:
        lines = [" ".join([key, *map(_word, np.ravel(value))]) for key, value in self.entries.items()]
        if binary:
            return "\n".join([*lines, "DATA binary\n"]).encode() + self.rows.astype("<f4").tobytes()
        return "\n".join([*lines, "DATA ascii", *(" ".join(map(_word, row)) for row in self.rows)]).encode()


def _word(value: object) -> str:
    return value if isinstance(value, str) else f"{value:.7g}"


def write(path: Path, *blocks: Block, binary: bool = True, version: str = "0.3") -> Path:
    parts = [f"VERSION {version}".encode(), *(block.to_bytes(binary) for block in blocks)]
    path.write_bytes(b"\n".join(parts) + (b"" if binary else b"\n"))
    return path


def _head(part: str, rows: NDArray) -> dict[str, object]:
    return {"DATA_TYPE": part, "COLOR_MODEL": "monochrome" if rows.shape[1] == 1 else "rgb"}


def uniform(part: str, color: ArrayLike) -> Block:
    """One colour for every direction: f for a BRDF or a BTDF, else a fraction."""
    rows = np.atleast_2d(np.asarray(color, float))
    lists = {
        "PARAM_TYPE": "spherical_coordinate_system",
        "PARAM0_LIST": 0,
        "PARAM2_LIST": 0,
        "PARAM3_LIST": 0,
    }
    return Block(_head(part, rows) | ({"PARAM0_LIST": 0} if part.startswith("specular") else lists), rows)


def specular(part: str, polar_angles: ArrayLike, colors: ArrayLike) -> Block:
    rows = np.reshape(colors, (len(polar_angles), -1))
    return Block(_head(part, rows) | {"PARAM0_LIST": polar_angles}, rows)


def steps(count: int, end: float, power: float = 1.0) -> NDArray:
    """Degrees from 0, closer together near 0 if `power` is above 1."""
    return np.linspace(0, 1, count) ** power * end


def grazing_steps(count: int) -> NDArray:
    """Degrees from 0 to 90, closer together near 90."""
    return 90 - steps(count, 90, 2)[::-1]


def direction(polar: ArrayLike, azimuth: ArrayLike) -> NDArray:
    """From degrees."""
    polar, azimuth = np.radians(np.broadcast_arrays(polar, azimuth))
    return np.stack([np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth), np.cos(polar)], -1)


def dot(a: NDArray, b: NDArray) -> NDArray:
    return np.sum(a * b, axis=-1, keepdims=True)


def normalized(v: NDArray) -> NDArray:
    return v / np.sqrt(dot(v, v))


def _tilt_then_turn(v: NDArray, polar: NDArray, azimuth: NDArray) -> NDArray:
    """Takes +z to direction(polar, azimuth)."""
    axes = direction(polar + 90, azimuth), direction(90, azimuth + 90), direction(polar, azimuth)
    return sum(v[..., i : i + 1] * axis for i, axis in enumerate(axes))


@dataclass
class Grid:
    coordinates: str  # PARAM_TYPE, less "_coordinate_system".
    param0: NDArray
    param2: NDArray
    param3: NDArray
    param1: NDArray | None = None
    offsets: NDArray | None = None
    reductions: str = ""

    def directions(self) -> tuple[NDArray, NDArray]:
        """The light and the viewer of each row. Some lie below the horizon."""
        lists = self.param3, self.param2, [0.0] if self.param1 is None else self.param1, self.param0
        p3, p2, p1, p0 = (each.ravel() for each in np.meshgrid(*lists, indexing="ij"))
        centre = p0 if self.offsets is None else p0 + np.interp(p0, self.param0, self.offsets)
        if self.coordinates == "half_difference":
            p2 = np.minimum(p2, 89.999)  # Opposite directions have no half vector.
            return tuple(_tilt_then_turn(direction(p2, p3 + turn), p0, p1) for turn in (0, 180))
        if self.coordinates == "specular":
            return direction(p0, p1), _tilt_then_turn(direction(p2, p3), -centre, p1)
        if self.coordinates == "distorted_spherical":
            on_disc = p2 * np.exp(1j * np.radians(p3)) - (1 - p2 / 90) * centre * np.exp(1j * np.radians(p1))
            return direction(p0, p1), direction(np.abs(on_disc), np.angle(on_disc, deg=True))
        return direction(p0, p1), direction(p2, p3)

    def block(self, rows: NDArray, part: str = "brdf", **remarks: str) -> Block:
        entries = {
            "PARAM_TYPE": f"{self.coordinates}_coordinate_system",
            "REDUCTION_TYPE": self.reductions or None,
            "PARAM0_LIST": self.param0,
            "PARAM1_LIST": self.param1,
            "PARAM2_LIST": self.param2,
            "PARAM3_LIST": self.param3,
            "PARAM4_LIST": self.offsets,
        }
        given = {key: value for key, value in entries.items() if value is not None}
        return Block(_head(part, rows) | given | remarks, rows)

    def tabulate(self, bsdf: Bsdf, part: str = "brdf", **remarks: str) -> Block:
        return self.block(bsdf(*self.directions()), part, **remarks)


def ggx(alpha: float | tuple[float, float], color: ArrayLike = 1.0) -> Bsdf:
    """Microfacet reflection with separable Smith shadowing and no Fresnel term."""
    stretch = np.array([*np.broadcast_to(alpha, 2), 1.0])

    def area(v: NDArray) -> NDArray:
        v = np.maximum(v, [-1, -1, 1e-6])
        return v[..., 2:] + np.sqrt(dot(v * stretch, v * stretch))

    def bsdf(light: NDArray, viewer: NDArray) -> NDArray:
        half = normalized(light + viewer) / stretch
        distribution = 1 / (np.pi * stretch.prod() * dot(half, half) ** 2)
        return np.asarray(color) * distribution / (area(light) * area(viewer))

    return bsdf
