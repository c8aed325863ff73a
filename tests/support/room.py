"""Small scenes for the tests of the film and the command."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from .mufflon import Mesh, Scene, blend, box, emissive, lambert, rectangle, rotate, sphere, translate


def room(resolution: tuple[int, int] = (20, 12), lamp: float = 10.0) -> Scene:
    """Closed, with a lamp and a ball. The default size leaves partial tiles at two edges."""
    scene = Scene(resolution)
    scene.camera((0, 1, 0.95), (0, 0.8, 0), fov=80)
    scene.material("paint", lambert((0.5, 0.4, 0.3)))
    scene.material("lamp", emissive(lamp))
    scene.add(box("paint", (-1, 0, -1), (1, 2, 1), inward=True))
    scene.add(rectangle("lamp", 0.8, 0.8), translate(0, 1.99, 0) @ rotate((1, 0, 0), 180))
    scene.add(sphere("paint", (0.3, 0.4, -0.3), 0.4))
    return scene


def write_room(folder: Path) -> Path:
    return room().write(folder / "room.json")


def coincident_sheets() -> Scene:
    """Red and green faces in the same places, where the packet that a ray is in decides which it hits."""
    scene = Scene((40, 24))
    scene.camera((0.3, 2, 0.4), (0, 0, 0), up=(0, 0, -1), fov=70)
    scene.light("sky", {"type": "envmap", "scale": 1.0})
    scene.material("red", lambert((0.9, 0.1, 0.1)))
    scene.material("green", lambert((0.1, 0.9, 0.1)))
    for material, cuts in (("red", 40), ("green", 27)):
        cells = np.stack(np.meshgrid(np.arange(cuts), [0], np.arange(cuts)), axis=-1).reshape(-1, 1, 3)
        corners = (cells + rectangle(material, 1, 1).positions + (0.5, 0, 0.5)) * 4 / cuts - (2, 0, 2)
        scene.add(Mesh(material, corners, quads=np.arange(4 * cuts**2)), rotate((1, 0, 1), 25))
    return scene


def glowing_box(resolution: tuple[int, int] = (8, 8), radiance: float = 1.0, albedo: float = 0.5) -> Scene:
    """Seen from inside, where the radiance is radiance / (1 - albedo) in every direction."""
    scene = Scene(resolution)
    scene.camera((0.1, 0.2, 0.3), (0, 0, -1), fov=70)
    scene.material("wall", blend(emissive(radiance), lambert(albedo)))
    scene.add(box("wall", (-1, -1, -1), (1, 1, 1), inward=True))
    return scene
