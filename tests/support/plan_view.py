"""Looking at models from far along +z, so that the picture is the square from (0, 0) to (4, 4)."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .command import render_exr

DISTANCE = 400


class Plan:
    """Each layer is indexed by [y, x], with y upwards. `shift` moves the square along x."""

    def __init__(self, model: Path, *flags: object, side: int = 4, spp: int = 16, shift: float = 0) -> None:
        view = ("--look-from", f"{2 + shift},2,{DISTANCE}", "--look-at", f"{2 + shift},2,0", "--up", "0,1,0")
        fov = 2 * math.degrees(math.atan(2 / DISTANCE))
        layers = (
            "--alpha",
            "--aov",
            "albedo,normal",
            "--max-depth",
            0,
            "-r",
            f"{side}x{side}",
            "-s",
            spp,
            "-j",
            1,
        )
        exr, stats = render_exr(model, *view, "--fov", fov, *layers, *flags)

        def layer(*names: str) -> NDArray:
            return np.dstack([exr.channels[name] for name in names])[::-1]

        self.coverage = layer("A")[..., 0]
        self.emission = layer("R", "G", "B")
        self.albedo = layer("albedo.R", "albedo.G", "albedo.B")
        self.normal = layer("normal.X", "normal.Y", "normal.Z")
        self.warnings = [line for line in stats["stderr"].splitlines() if "warning" in line]
