"""A clockwork model of the planets, made of every kind of NFF shape."""

import numpy as np
from modelling import Floats
from numpy.typing import ArrayLike
from studio import FOLDER

BRASS = "0.95 0.66 0.22 0.62 0.3 40 0 1"
COPPER = "0.9 0.4 0.22 0.65 0.25 30 0 1"
STEEL = "0.6 0.65 0.72 0.3 0.6 90 0 1"
PLANETS = [  # The arm's length and bearing in degrees, the radius, and the fill.
    (0.95, 250, 0.13, STEEL),
    (1.5, 20, 0.24, "1 1 1 0.04 0.12 200 0.86 1.5"),
    (1.85, 305, 0.25, "0.1 0.4 0.95 0.8 0.15 60 0 1"),
    (2.2, 205, 0.19, "0.95 0.2 0.08 0.85 0.1 30 0 1"),
    (2.6, 135, 0.3, "0.45 0.85 0.75 0.85 0.1 30 0 1"),
]


def numbers(*parts: ArrayLike) -> str:
    return " ".join(f"{value + 0:g}" for value in np.hstack(parts).round(3))


def polar(radius: ArrayLike, degrees: ArrayLike, z: float) -> Floats:
    angle = np.radians(degrees)
    return np.stack(np.broadcast_arrays(radius * np.cos(angle), radius * np.sin(angle), z), axis=-1)


def polygon(corners: ArrayLike, keyword: str = "p") -> str:
    rows = np.asarray(corners)
    return "\n".join([f"{keyword} {len(rows)}", *map(numbers, rows)])


def cone(base: ArrayLike, base_radius: float, apex: ArrayLike, apex_radius: float) -> str:
    return f"c {numbers(base, base_radius, apex, apex_radius)}"


def sphere(centre: ArrayLike, radius: float) -> str:
    return f"s {numbers(centre, radius)}"


def gear(centre: ArrayLike, teeth: int, phase: float = 0) -> list[str]:
    """Its top is one concave polygon."""
    steps = np.arange(teeth)[:, None] + [-0.3, -0.14, 0.14, 0.3] + phase
    radii = np.tile(teeth * 0.045 + np.array([-0.05, 0.05, 0.05, -0.05]), teeth)
    top = polar(radii, steps.ravel() * 360 / teeth, 0) + np.asarray(centre)
    down = np.array([0, 0, -0.09])
    sides = [polygon([a, a + down, b + down, b]) for a, b in zip(top, np.roll(top, -1, axis=0))]
    axle = [cone(np.multiply(centre, (1, 1, 0)), 0.07, centre, 0.07), sphere(centre, 0.1)]
    return [polygon(top), *sides, *axle]


def plinth() -> list[str]:
    """Its bevel is made of patches."""
    angles = np.arange(0, 361, 7.5)
    upper = np.hstack([polar(1.9, angles, 0.2), polar(0.2, angles, 1)])
    lower = np.hstack([polar(2.05, angles, 0), polar(1, angles, 0.1)])
    bevel = [polygon([lower[i], lower[i + 1], upper[i + 1], upper[i]], "pp") for i in range(len(angles) - 1)]
    return ["f 0.3 0.11 0.06 0.8 0.12 50 0 1", polygon(upper[:-1, :3]), *bevel]


def planets() -> list[str]:
    lines = []
    for rank, (reach, bearing, radius, fill) in enumerate(PLANETS):
        z = 1.3 - 0.14 * rank
        elbow, centre = polar(reach, bearing, z), polar(reach, bearing, 1.85)
        lines += [f"f {BRASS}", sphere((0, 0, z), 0.115), cone((0, 0, z), 0.035, elbow, 0.022)]
        lines += [sphere(elbow, 0.05), cone(elbow, 0.022, centre, 0.012), f"f {fill}", sphere(centre, radius)]
    tilt = np.array([0.004, -0.002, 0.01])
    return [*lines, f"f {BRASS}", cone(centre - tilt, 0.58, centre + tilt, 0.4)]  # A ring around the last.


def main() -> None:
    lines = ["# An orrery. Render it with -i whitted for the classical look.", "v", "from 2.2 -8.4 4.5"]
    lines += ["at -0.1 0 0.9", "up 0 0 1", "angle 25", "hither 0.1", "resolution 960 640", "b 0.2 0.25 0.34"]
    lines += ["l -5 -5 8 0.85 0.76 0.62", "l 7 -2 5 0.28 0.33 0.42", "l 0 7 7 0.25 0.25 0.25"]
    lines += ["f 0.42 0.5 0.62 0.55 0.1 0 0 1", "pl 0 0 0 1 0 0 0 1 0", *plinth()]
    lines += [f"f {BRASS}", *gear((0, 0, 0.42), 20), cone((0, 0, 0.42), 0.3, (0, 0, 0.66), 0.08)]
    lines += [cone((0, 0, 0.6), 0.08, (0, 0, 1.5), 0.06), f"f {COPPER}"]
    for bearing, teeth in [(-36, 10), (-126, 8), (90, 10)]:
        lines += gear(polar((20 + teeth) * 0.045 + 0.01, bearing, 0.42), teeth, 0.5 + bearing * teeth / 360)
    lines += ["f 1 0.62 0.08 0.85 0.35 25 0 1", sphere((0, 0, 1.95), 0.48), *planets()]
    (FOLDER / "orrery.nff").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
