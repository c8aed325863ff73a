"""Small pbrt scenes for tests of cameras, films and lights."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

BOX = 'PixelFilter "box"\n'
WHITE = 'Material "diffuse" "rgb reflectance" [1 1 1]\n'
BLACK = 'Material "diffuse" "rgb reflectance" [0 0 0]\n'


def write(folder: Path, options: str, world: str, size: tuple[int, int] = (8, 4), film: str = "") -> Path:
    path = folder / "scene.pbrt"
    resolution = f'"integer xresolution" {size[0]} "integer yresolution" {size[1]}'
    path.write_text(f'{options}\nFilm "rgb" {resolution} {film}\nWorldBegin\n{world}\n')
    return path


def wall(left: float, right: float, half_height: float, z: float) -> str:
    """Faces -z, with u along x and v along y."""
    low, high = -half_height, half_height
    points = f"{left} {low} {z} {left} {high} {z} {right} {high} {z} {right} {low} {z}"
    rest = '"integer indices" [0 1 2 0 2 3] "point2 uv" [0 0 0 1 1 1 1 0]'
    return f'Shape "trianglemesh" "point3 P" [{points}] {rest}\n'


def centres(width: int, height: int) -> tuple[NDArray, NDArray]:
    """Of the pixels, from 0 to 1 to the right and down."""
    u, v = np.meshgrid((np.arange(width) + 0.5) / width, (np.arange(height) + 0.5) / height)
    return u, v


def equal_area_direction(s: NDArray, t: NDArray) -> NDArray:
    """Physically Based Rendering, 4th edition, section 3.8.3."""
    u, v = 2 * s - 1, 2 * t - 1
    d = 1 - abs(u) - abs(v)
    r = 1 - abs(d)
    phi, sine = np.pi / 4 * ((abs(v) - abs(u)) / r + 1), r * np.sqrt(2 - r * r)
    parts = (sine * np.cos(phi), u), (sine * np.sin(phi), v), (1 - r * r, d)
    return np.stack([np.copysign(size, sign) for size, sign in parts], -1)
