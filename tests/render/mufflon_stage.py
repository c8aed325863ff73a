"""A stage on which the Mufflon tests read results off single pixels.

An orthographic camera looks down on 8 x 8 cells of one metre, a pixel each. Cell (column, row) has its
centre at x = column, z = row.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from support.command import render
from support.mufflon import Encoding, Mesh, Scene, emissive, rectangle, translate

CELLS = 8


def stage(**top_level: object) -> Scene:
    scene = Scene(resolution=(CELLS, CELLS), **top_level)
    middle = (CELLS - 1) / 2
    scene.camera(
        (middle, 10, middle), (middle, 0, middle), (0, 0, -1), type="ortho", width=CELLS, height=CELLS
    )
    scene.light("night", {"type": "envmap", "scale": 0})
    return scene


def emitter(scene: Scene, radiance: int) -> str:
    return scene.material(f"glow {radiance}", emissive(radiance))


def tile(scene: Scene, radiance: int) -> Mesh:
    """Fills the cell at the origin."""
    return rectangle(emitter(scene, radiance), 1, 1)


def at(column: float, row: float) -> NDArray:
    return translate(column, 0, row)


def picture(
    scene: Scene, folder: Path, *flags: object, encoding: Encoding | None = None, warnings: int = 0
) -> NDArray:
    """Rows x columns x RGB, of a scene that must draw that many warnings."""
    image, stats = render(scene.write(folder / "scene.json", encoding), "--spp", 16, *flags)
    assert sum("scene." in line for line in stats["stderr"].splitlines()) == warnings, stats["stderr"]
    return image


def lit_cells(scene: Scene, folder: Path, *flags: object, encoding: Encoding | None = None) -> dict:
    """The radiance of each cell that is at least half covered, to the nearest whole number."""
    image = np.round(picture(scene, folder, *flags, encoding=encoding)[..., 0])
    return {(int(column), int(row)): int(image[row, column]) for row, column in np.argwhere(image)}
