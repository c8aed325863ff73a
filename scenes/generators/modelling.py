"""Curves, surfaces and noise for the example scenes. Lengths are metres, and Y is up."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from support.mff import Mesh, unit

Floats = NDArray[np.float64]

TAU = 2 * np.pi


def spline(points: ArrayLike, steps: int = 4) -> Floats:
    """A Catmull-Rom curve through the points, with `steps` segments from each to the next."""
    p = np.asarray(points, float)
    p = np.concatenate([[2 * p[0] - p[1]], p, [2 * p[-1] - p[-2]]])
    before, start, end, after = (p[i : len(p) - 3 + i, None] for i in range(4))
    reach = np.linalg.norm(end - start, axis=-1, keepdims=True) / 3
    controls = start, start + reach * unit(end - before), end - reach * unit(after - start), end
    t = np.arange(steps)[:, None] / steps
    weights = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3
    curve = np.sum([weight * control for weight, control in zip(weights, controls)], axis=0)
    return np.concatenate([curve.reshape(-1, p.shape[1]), p[-2:-1]])


def grid(rows: int, columns: int) -> tuple[Floats, Floats]:
    """u and v from 0 to 1, at the corners of so many cells."""
    u, v = np.meshgrid(np.linspace(0, 1, columns + 1), np.linspace(0, 1, rows + 1))
    return u, v


def surface(material: str | Sequence[str], points: Floats, repeat: ArrayLike = (1, 1)) -> Mesh:
    """A smooth mesh through rows x columns of points, with one material or one for each row of cells.

    Seen from the front, columns run to the right and rows upwards. Points that coincide are joined.
    """
    rows, columns = points.shape[0] - 1, points.shape[1] - 1
    index = np.arange((rows + 1) * (columns + 1)).reshape(rows + 1, -1)
    a, b, c, d = index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]
    triangles = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
    names = np.repeat(np.broadcast_to(material, rows), 2 * columns)

    points = points.reshape(-1, 3)
    step = 2.0 ** (np.ceil(np.log2(np.ptp(points))) - 14)  # Short mantissas deflate well.
    positions = np.round(points / step + 0.123) * step
    joined = np.unique(positions + 0.0, axis=0, return_inverse=True)[1].reshape(-1)
    has_area = (joined[triangles] != np.roll(joined[triangles], 1, axis=1)).all(axis=1)
    triangles = triangles[has_area]

    corners = points[triangles]
    out, back = (unit(np.roll(corners, shift, axis=1) - corners) for shift in (-1, 1))
    angles = np.arccos(np.clip((out * back).sum(axis=-1, keepdims=True), -1, 1))
    normals = np.zeros_like(points)
    np.add.at(normals, joined[triangles], unit(np.cross(out, back)) * angles)
    uvs = np.stack(grid(rows, columns), axis=-1) * np.asarray(repeat)
    return Mesh(names[has_area].tolist(), positions, triangles, normals=unit(normals[joined]), uvs=uvs)


def revolve(profile: ArrayLike, segments: int = 48) -> Floats:
    """Turns (radius, height) pairs about Y. Where the profile rises, the surface faces outwards."""
    radius, height = np.asarray(profile, float).T[:, :, None]
    angle = np.linspace(0, TAU, segments + 1)
    return np.stack(np.broadcast_arrays(radius * np.sin(angle), height, radius * np.cos(angle)), axis=-1)


def extrude(profile: ArrayLike, width: float) -> Floats:
    """Draws (z, height) pairs out along X. Where the profile rises, the surface faces +Z."""
    z, height = np.asarray(profile, float).T[:, :, None]
    return np.stack(np.broadcast_arrays([-width / 2, width / 2], height, z), axis=-1)


def arc(centre: ArrayLike, radii: ArrayLike, turns: tuple[float, float], segments: int) -> Floats:
    """Part of an ellipse, for a profile. It starts and ends so many turns anticlockwise from its right."""
    angles = TAU * np.linspace(*turns, segments + 1)
    circle = np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    points: Floats = np.asarray(centre) + circle * np.asarray(radii)
    return points


def lathe(material: str, profile: ArrayLike, segments: int = 48, steps: int = 3) -> Mesh:
    """A body of revolution whose profile is a spline through the given one."""
    return surface(material, revolve(spline(profile, steps), segments))


def bevelled(corners: ArrayLike, width: float) -> Floats:
    """A profile of straight lines, with the extra points that keep them flat and their corners crisp."""
    corners = np.asarray(corners, float)
    starts, ends = corners[:-1], corners[1:]
    inset = width * unit(ends - starts)
    points = np.stack([starts + inset, starts + 2 * inset, ends - 2 * inset, ends - inset], axis=1)
    return np.concatenate([corners[:1], points.reshape(-1, 2)[2:-2], corners[-1:]])


def tube(material: str, path: ArrayLike, radius: ArrayLike, segments: int = 10) -> Mesh:
    """Around a path that never runs along Z, with one radius or one for each point."""
    path = np.asarray(path, float)
    closed = np.allclose(path[0], path[-1])
    padded = np.concatenate([path[-2:-1], path, path[1:2]] if closed else [path[:1], path, path[-1:]])
    along = unit(padded[2:] - padded[:-2])
    side = unit(np.cross(along, (0, 0, 1)))
    angle = np.linspace(0, TAU, segments + 1)[:, None]
    ring = side[:, None] * np.cos(angle) + np.cross(along, side)[:, None] * np.sin(angle)
    return surface(material, path[:, None] + np.reshape(radius, (-1, 1, 1)) * ring)


def merge(*meshes: Mesh) -> Mesh:
    meshes = tuple(mesh.flat() if mesh.normals is None else mesh for mesh in meshes)
    firsts = np.cumsum([0] + [len(np.asarray(mesh.positions)) for mesh in meshes])
    return Mesh(
        [name for mesh in meshes for name in mesh.material_names()],
        np.concatenate([mesh.positions for mesh in meshes]),
        np.concatenate([mesh.triangles + first for mesh, first in zip(meshes, firsts)]),
        normals=np.concatenate([np.asarray(mesh.normals) for mesh in meshes]),
        uvs=np.concatenate([np.asarray(mesh.uvs) for mesh in meshes]),
    )


def repeat_texture(mesh: Mesh, times: ArrayLike) -> None:
    """So many times along u and v, or along both."""
    mesh.uvs = np.multiply(np.asarray(mesh.uvs), times)


def noise(u: Floats, v: Floats, cells: tuple[int, int], seed: int, octaves: int = 1) -> Floats:
    """Gradient noise, roughly from -1 to 1, that repeats with period 1. Each octave is twice as fine."""
    random = np.random.default_rng(seed)
    total = np.zeros(np.broadcast(u, v).shape)
    for octave in range(octaves):
        across, up = cells[0] << octave, cells[1] << octave
        angles = random.uniform(0, TAU, (up, across))
        x, y = u * across, v * up
        for i in np.floor(x), np.floor(x) + 1:
            for j in np.floor(y), np.floor(y) + 1:
                angle = angles[j.astype(int) % up, i.astype(int) % across]
                weight = smoothstep(1, 0, np.abs(x - i)) * smoothstep(1, 0, np.abs(y - j))
                total += weight * ((x - i) * np.cos(angle) + (y - j) * np.sin(angle)) * 1.5 / 2**octave
    return total


def smoothstep(start: float, end: float, x: Floats) -> Floats:
    t: Floats = np.clip((x - start) / (end - start), 0, 1)
    return t * t * (3 - 2 * t)
