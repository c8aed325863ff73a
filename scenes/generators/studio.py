"""Materials, textures and lamps that the example scenes share, and where the scenes are written."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from modelling import Floats, noise
from numpy.typing import ArrayLike

from support.image_writers import write_png
from support.mff import unit
from support.mufflon import Color, Encoding, Json, Scene, emissive, fresnel, lambert, quad, torrance

FOLDER = Path(__file__).resolve().parents[1]


def save(scene: Scene, name: str) -> None:
    scene.write(FOLDER / f"{name}.json", Encoding(deflate=True, packed_normals=True))


def glazed(albedo: Color, roughness: float, **keys: object) -> Json:
    return fresnel(1.5, torrance(1, roughness, shadowingModel="smith"), lambert(albedo), **keys)


def metal(color: Color, roughness: Color, **keys: object) -> Json:
    return torrance(color, roughness, shadowingModel="smith", **keys)


def softbox(
    scene: Scene, name: str, centre: ArrayLike, target: ArrayLike, size: tuple[float, float], radiance: Color
) -> None:
    """A glowing rectangle that faces the target."""
    facing = unit(np.subtract(target, centre))
    right = unit(np.cross((0, 1, 0), facing))
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * size / 2 @ [right, np.cross(facing, right)]
    scene.add(quad(scene.material(name, emissive(radiance)), centre + corners), name=name)


def texels(width: int, height: int) -> tuple[Floats, Floats]:
    """u and v at the centres of a texture's texels, top row first."""
    u, v = np.meshgrid((np.arange(width) + 0.5) / width, 1 - (np.arange(height) + 0.5) / height)
    return u, v


def texture(
    name: str, values: ArrayLike, colors: ArrayLike = ((0, 0, 0), (1, 1, 1)), levels: int = 256
) -> str:
    """Writes values from 0 to 1 as a ramp through linear colours, and returns the path for a scene."""
    stops = np.linspace(0, 1, np.shape(colors)[0])
    ramp = np.stack([np.interp(np.linspace(0, 1, levels), stops, c) for c in np.transpose(colors)], axis=-1)
    srgb = np.where(ramp > 0.0031308, 1.055 * ramp ** (1 / 2.4) - 0.055, 12.92 * ramp)
    path = f"textures/{name}.png"
    write_png(FOLDER / path, np.round(np.clip(values, 0, 1) * (levels - 1)), palette=np.round(255 * srgb))
    return path


def wood() -> str:
    """Four planks that run along u."""
    u, v = texels(512, 512)
    plank, across = np.divmod(4 * v, 1)
    u = u + 0.37 * plank
    rings = (44 * v + 2.6 * noise(u, v, (2, 7), 1, octaves=2)) % 1
    fibres = noise(u, v, (7, 110), 2, octaves=2)
    tone = 0.72 - 0.3 * rings**2 + 0.2 * fibres + 0.1 * np.sin(2.4 * plank)
    colors = [(0.02, 0.009, 0.005), (0.13, 0.055, 0.022), (0.3, 0.15, 0.062)]
    return texture("wood", tone * (across > 0.012), colors, levels=24)
