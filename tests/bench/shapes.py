"""Meshes for the benchmarks' scenes."""

import numpy as np
from numpy.typing import NDArray

from support.mff import unit
from support.mufflon import Mesh


def closed_grid(material: str, points: NDArray) -> Mesh:
    """A smooth mesh over rows x columns x 3 points that wrap round both ways. It has a texture seam."""
    normals = unit(np.cross(*(np.roll(points, -1, axis) - np.roll(points, 1, axis) for axis in (0, 1))))
    points, normals = (np.pad(grid, ((0, 1), (0, 1), (0, 0)), "wrap") for grid in (points, normals))
    rows, columns = points.shape[:2]
    index = np.arange(rows * columns).reshape(rows, columns)
    a, b, c, d = index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]
    uvs = np.stack(np.meshgrid(np.linspace(0, 1, rows), np.linspace(0, 1, columns), indexing="ij"), axis=-1)
    return Mesh(material, points, np.stack([a, b, c, a, c, d], axis=-1), normals=normals, uvs=uvs)


def knot(material: str, turns: tuple[int, int], along: int, around: int, thickness: float = 0.16) -> Mesh:
    """A tube round a torus knot, of 2 x along x around triangles, about 2 wide, lying on the plane y = 0."""
    t = np.linspace(0, 2 * np.pi, along, endpoint=False)
    p, q = turns
    outward = np.stack([np.cos(p * t), np.zeros(along), np.sin(p * t)], axis=-1)
    normal = outward * np.cos(q * t)[:, None] + np.outer(np.sin(q * t), (0, 1, 0))
    centre = 0.6 * outward + 0.28 * normal + (0, 0.28 + thickness, 0)
    binormal = unit(np.cross(normal, np.roll(centre, -1, 0) - np.roll(centre, 1, 0)))
    angle = np.linspace(0, 2 * np.pi, around, endpoint=False)[None, :, None]
    ring = normal[:, None] * np.cos(angle) + binormal[:, None] * np.sin(angle)
    return closed_grid(material, centre[:, None] + thickness * ring)
