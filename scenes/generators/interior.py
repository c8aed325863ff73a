"""Walls and furniture for the scenes of hard light.

Their materials are those that Mitsuba and Cycles define alike. What stands on something is sunk a little into
it, so that no two faces coincide.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from modelling import arc, bevelled, lathe, merge, noise, revolve, surface
from numpy.typing import ArrayLike, NDArray
from studio import metal, texels, texture

from support.mufflon import Color, Json, Mesh, Scene, blend, box, lambert, quad, rotate, translate

Matrix = NDArray[np.float64]
Point = tuple[float, float, float]
Rectangle = tuple[float, float, float, float]  # Left, bottom, right and top.

RESOLUTION = (640, 360)
SUNK = -0.002
PAINTS = {
    "plaster": (0.76, 0.74, 0.7),
    "white": (0.8, 0.8, 0.78),
    "sage": (0.36, 0.5, 0.44),
    "terracotta": (0.62, 0.24, 0.13),
    "ochre": (0.72, 0.47, 0.11),
    "indigo": (0.1, 0.18, 0.36),
    "wool": (0.6, 0.55, 0.47),
}


def standing(x: float, y: float, z: float, degrees: float = 0) -> Matrix:
    """Places an object's origin just under a surface at height y, turned about the vertical."""
    matrix: Matrix = translate(x, y + SUNK, z) @ rotate((0, 1, 0), degrees)
    return matrix


def varnished(albedo: Color, roughness: float, gloss: float = 0.06) -> Json:
    return blend(lambert(albedo), metal(1, roughness), 1 - gloss, gloss)


def oak() -> str:
    """Eight boards that run along u."""
    u, v = texels(128, 256)
    board, across = np.divmod(8 * v, 1)
    tone = 0.68 + 0.2 * noise(u + 0.37 * board, v, (3, 70), 1) + 0.13 * np.sin(2.4 * board)
    colors = [(0.1, 0.055, 0.025), (0.36, 0.21, 0.1), (0.58, 0.39, 0.21)]
    return texture("oak", tone * (across > 0.03), colors, levels=16)


def add_materials(scene: Scene) -> None:
    for name, albedo in PAINTS.items():
        scene.material(name, lambert(albedo))
    scene.material("oak", varnished(oak(), 0.2))
    scene.material("walnut", varnished((0.25, 0.12, 0.055), 0.2))
    scene.material("celadon", varnished((0.33, 0.58, 0.5), 0.12))
    scene.material("brass", metal((0.9, 0.68, 0.32), 0.25))
    u, v = texels(96, 64)
    hills = np.floor(4.2 * v + 0.9 * noise(u, v, (3, 2), 5)) / 4
    colors = [PAINTS[name] for name in ("indigo", "sage", "terracotta", "ochre", "white")]
    scene.material("canvas", lambert(texture("hills", hills, colors, levels=5)))


def panel(material: str, corners: ArrayLike, period: float) -> Mesh:
    """A rectangle along the axes, whose texture repeats every `period` metres of the world."""
    points = np.asarray(corners, float)
    axes = [int(np.argmax(np.abs(points[corner] - points[0]))) for corner in (1, 3)]
    return Mesh(material, points, quads=[0, 1, 2, 3], uvs=points[:, axes] / period)


def shell(materials: Sequence[str | None], low: Point, high: Point, period: float = 1.3) -> Mesh:
    """The inside of a box: its faces at -X, +X, -Y, +Y, -Z and +Z, without those whose material is None."""
    faces = np.reshape(box("", low, high).positions, (6, 4, 3))[:, ::-1]
    return join(*(panel(name, face, period) for name, face in zip(materials, faces) if name))


def join(*meshes: Mesh) -> Mesh:
    """As `merge`, but quads are kept, as two triangles each."""
    parts = []
    for mesh in meshes:
        quads, names = np.asarray(mesh.quads), mesh.material_names()
        triangles = np.concatenate([np.asarray(mesh.triangles), quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]])
        names += names[len(names) - len(quads) :]
        parts.append(Mesh(names, mesh.positions, triangles, normals=mesh.normals, uvs=mesh.uvs))
    return merge(*parts)


def pierced(material: str, outer: Rectangle, hole: Rectangle, depth: float) -> Mesh:
    """A slab from z = -depth to 0, with a hole through it: a wall, or a frame."""
    loops = [
        [(left, bottom, z), (right, bottom, z), (right, top, z), (left, top, z)]
        for (left, bottom, right, top), z in ((outer, 0.0), (hole, 0.0), (hole, -depth), (outer, -depth))
    ]
    faces = [
        quad(
            material,
            [loops[ring - 1][side - 1], loops[ring - 1][side], loops[ring][side], loops[ring][side - 1]],
        )
        for ring in range(4)
        for side in range(4)
    ]
    return join(*faces)


def cushion(material: str, centre: Point, size: Point, roundness: float = 0.3) -> Mesh:
    """A superellipsoid: a box at a roundness near 0, and an ellipsoid at 1."""
    ball = np.round(revolve(arc((0, 0), 1, (-0.25, 0.25), 12), 24), 9)
    return surface(material, np.sign(ball) * np.abs(ball) ** roundness * size / 2 + centre)


def leg(x: float, z: float, height: float, radius: float) -> Mesh:
    return surface("walnut", revolve([(0.6 * radius, 0), (radius, height)], 12) + (x, 0, z))


def table(width: float, height: float, depth: float) -> Mesh:
    x, z = width / 2, depth / 2
    legs = [leg(i * (x - 0.08), j * (z - 0.08), height - 0.02, 0.028) for i in (-1, 1) for j in (-1, 1)]
    return join(box("walnut", (-x, height - 0.035, -z), (x, height, z)), *legs)


def chair(material: str) -> Mesh:
    """It faces +Z, as the other furniture does."""
    legs = [leg(x, z, height, 0.018) for x in (-0.18, 0.18) for z, height in ((0.17, 0.44), (-0.19, 0.8))]
    seat = cushion(material, (0, 0.45, 0), (0.45, 0.06, 0.44))
    return join(seat, cushion(material, (0, 0.76, -0.18), (0.45, 0.2, 0.06)), *legs)


def sofa(material: str) -> Mesh:
    parts = [cushion(material, (0, 0.23, 0), (1.8, 0.2, 0.8), 0.15)]
    for side in -1, 1:
        parts += [
            cushion(material, (0.41 * side, 0.39, 0.05), (0.81, 0.17, 0.74)),
            cushion(material, (0.41 * side, 0.6, -0.31), (0.83, 0.58, 0.22)),
            cushion(material, (0.9 * side, 0.39, 0), (0.19, 0.5, 0.84)),
            cushion("ochre" if side < 0 else "white", (0.58 * side, 0.63, -0.13), (0.42, 0.36, 0.15), 0.55),
            *(leg(0.85 * side, z, 0.18, 0.025) for z in (-0.32, 0.32)),
        ]
    return join(*parts)


def bookcase(seed: int) -> Mesh:
    random = np.random.default_rng(seed)
    parts = [pierced("walnut", (-0.45, 0, 0.45, 1.83), (-0.42, 0.08, 0.42, 1.8), 0.28)]
    for shelf in range(5):
        y, x = 0.08 + 0.345 * shelf, -0.41
        if shelf:
            parts.append(box("walnut", (-0.43, y - 0.025, -0.27), (0.43, y, -0.01)))
        for width in random.uniform(0.025, 0.055, random.integers(9, 15)):
            top, front = y + random.uniform(0.19, 0.28), random.uniform(-0.07, -0.03)
            cover = list(PAINTS)[random.integers(len(PAINTS))]
            parts.append(box(cover, (x, y + SUNK, -0.25), (x + width, top, front)))
            x += width + 0.003
    return join(*parts)


def picture(width: float, height: float) -> Mesh:
    """Centred on the origin, for a wall at z = 0."""
    x, y = width / 2, height / 2
    frame = pierced(
        "walnut", (-x - 0.03, -y - 0.03, x + 0.03, y + 0.03), (0.01 - x, 0.01 - y, x - 0.01, y - 0.01), 0.04
    )
    canvas = quad("canvas", [(-x, -y, -0.015), (x, -y, -0.015), (x, y, -0.015), (-x, y, -0.015)])
    whole = join(frame, canvas)
    whole.positions = np.add(whole.positions, (0, 0, 0.035))
    return whole


def rug(material: str, radius: float) -> Mesh:
    return surface(material, revolve(bevelled([(radius, 0), (radius, 0.014), (0, 0.014)], 0.003), 64))


def vase(material: str, height: float) -> Mesh:
    outline = [
        (0.15, 0),
        (0.26, 0.22),
        (0.24, 0.5),
        (0.1, 0.74),
        (0.08, 0.9),
        (0.12, 1),
        (0.06, 0.9),
        (0, 0.8),
    ]
    return lathe(material, np.multiply(outline, height), 32)


def bowl(material: str, radius: float) -> Mesh:
    outline = [
        (0.35, 0),
        (0.7, 0.2),
        (0.96, 0.5),
        (0.98, 0.58),
        (0.92, 0.51),
        (0.66, 0.24),
        (0.3, 0.09),
        (0, 0.07),
    ]
    return lathe(material, np.multiply(outline, radius), 48)
