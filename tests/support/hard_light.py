"""Small scenes whose light is hard to find, each with its value in closed form."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from . import mufflon as m

WATER, BED, SUN_ANGLE = 1.34, 0.55, np.radians(25)
FLOOR, GLASS = 0.65, 1.5


def fresnel(cosine: NDArray | float, eta: float) -> NDArray:
    """The reflectance of unpolarised light, for the index `eta` of the far side over that of the near one."""
    inside = np.sqrt(np.maximum(1 - (1 - np.square(cosine)) / eta**2, 0))
    across, along = (
        (cosine - eta * inside) / (cosine + eta * inside),
        (eta * cosine - inside) / (eta * cosine + inside),
    )
    return (across**2 + along**2) / 2


def pool(ground: float = 0.0, **camera: object) -> m.Scene:
    """Still water in the sun, seen from above. `ground` is the size of a black plain far below."""
    scene = m.Scene((16, 16))
    scene.camera((0, 8, 0), (0, 0, 0), up=(0, 0, -1), **camera or {"fov": 14})
    direction = [-np.sin(SUN_ANGLE), -np.cos(SUN_ANGLE), 0]
    scene.light("sun", {"type": "directional", "direction": [direction], "radiance": [[np.pi] * 3]})
    scene.material("bed", m.lambert(BED, outerMedium={"ior": WATER}))
    scene.material("water", m.glass(WATER))
    scene.add(m.rectangle("bed", 40, 40))
    scene.add(m.rectangle("water", 40, 40), m.translate(0, 0.1, 0))
    if ground:
        scene.material("plain", m.lambert(0.0))
        scene.add(m.rectangle("plain", ground, ground), m.translate(0, -1, 0))
    return scene


def pool_radiance() -> float:
    """Light enters, bounces between the bed and the surface as a geometric series, and leaves."""
    cosines = (np.arange(100_000) + 0.5) / 100_000
    from_below = np.mean(2 * cosines * fresnel(cosines, 1 / WATER))
    entering, leaving = 1 - fresnel(np.cos(SUN_ANGLE), WATER), 1 - fresnel(1.0, WATER)
    return float(BED * np.cos(SUN_ANGLE) * entering * leaving / (WATER**2 * (1 - BED * from_below)))


VIEW, HEIGHT, LAMP_X, MIRROR_X = 0.5, 0.8, 0.2, -0.6


def _floor_in_view() -> m.Scene:
    scene = m.Scene((16, 16))
    scene.camera(
        (0, 0.3, 0), (0, 0, 0), up=(0, 0, -1), type="ortho", width=2 * VIEW, height=2 * VIEW, near=0.001
    )
    scene.material("floor", m.lambert(FLOOR))
    scene.add(m.rectangle("floor", 2 * VIEW + 0.1, 2 * VIEW + 0.1))
    return scene


def _add_lamp(scene: m.Scene, x: float, radius: float) -> None:
    """Of intensity pi. With no radius it is a point."""
    if radius:
        scene.material("lamp", m.emissive(1 / radius**2))
        scene.add(m.sphere("lamp", (x, HEIGHT, 0), radius))
    else:
        scene.light("lamp", {"type": "point", "position": [(x, HEIGHT, 0)], "intensity": [[np.pi] * 3]})


def floor_radiance(lamp_x: float) -> float:
    """The mean over the view, by the inverse square law."""
    x, z = np.meshgrid(*[VIEW * ((np.arange(1000) + 0.5) / 500 - 1)] * 2)
    return float(np.mean(FLOOR * HEIGHT / ((x - lamp_x) ** 2 + z**2 + HEIGHT**2) ** 1.5))


def lamp_by_mirror(radius: float = 0.0) -> m.Scene:
    """The floor gets the light of the lamp and of its image. What it reflects cannot come back."""
    scene = _floor_in_view()
    _add_lamp(scene, LAMP_X, radius)
    scene.material("mirror", m.torrance(1.0, 0.0))
    scene.add(m.rectangle("mirror", 2, 2), m.translate(MIRROR_X, 1, 0) @ m.rotate((0, 0, 1), -90))
    return scene


def mirror_radiances() -> tuple[float, float]:
    """Direct, and mirrored."""
    return floor_radiance(LAMP_X), floor_radiance(2 * MIRROR_X - LAMP_X)


def lamp_in_glass() -> m.Scene:
    """A point at the centre of a ball. Its rays meet the glass squarely, and those that are reflected leave
    in the end on the other side, so the floor is lit as by the bare lamp. The ball is too small to return
    any light."""
    scene = _floor_in_view()
    _add_lamp(scene, 0.0, 0.0)
    scene.material("glass", m.glass(GLASS))
    scene.add(m.sphere("glass", (0, HEIGHT, 0), 0.01))
    return scene
