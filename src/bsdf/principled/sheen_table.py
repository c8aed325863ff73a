"""Prints sheen_table.c: `python3 sheen_table.py >sheen_table.c`, which takes about a minute.

The model is that of Zeltner, Burley and Chiang 2022, "Practical Multiple-Scattering Sheen Using Linearly
Transformed Cosines": a slab, of unit thickness and density, of white fibres that stand along the normal.
Random walks through it give its reflectance, and the cosine lobe that fits the light which comes back.
"""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

STEPS = 16  # Of the roughness, and of the square root of the viewer's cosine.
WALKS = 200_000
FEWEST_TO_FIT = 300  # Walks that come back. With fewer, a lobe keeps the shape of the next rougher one.
POLAR = np.linspace(0, np.pi / 2, 33)
AZIMUTH = np.linspace(0, np.pi, 17)


def normalized(vectors: Array) -> Array:
    return np.asarray(vectors / np.sqrt((vectors * vectors).sum(axis=0)))


def returning_walks(roughness: float, cosine: float, random: np.random.Generator) -> Array:
    """The directions in which walks leave the top, for a viewer towards +x.

    The fibres are SGGX flakes (Heitz et al. 2015): mirrors with the normals of an ellipsoid, which
    `stretch` takes to a sphere.
    """
    stretch = np.array([[1], [1], [roughness**2]])
    heading = np.tile([[-np.sqrt(1 - cosine**2)], [0], [-cosine]], WALKS)
    depth = np.zeros(WALKS)
    returned = []
    while depth.size:
        extinction = np.sqrt(((stretch * heading) ** 2).sum(axis=0))
        depth = depth - heading[2] * random.exponential(size=depth.size) / extinction
        returned.append(heading[:, depth < 0])
        inside = (depth >= 0) & (depth <= 1)
        heading, depth = heading[:, inside], depth[inside]
        flake = normalized(
            stretch * (normalized(random.normal(size=heading.shape)) - normalized(stretch * heading))
        )
        heading = heading - 2 * (heading * flake).sum(axis=0) * flake
    return np.concatenate(returned, axis=1)


def fit_lobe(directions: Array) -> tuple[float, float]:
    """Minimises the cubed error over a grid of angles, as the paper does, in ever smaller squares."""
    angles = np.arccos(directions[2]), np.abs(np.arctan2(directions[1], directions[0]))
    counts = np.histogram2d(*angles, bins=(POLAR, AZIMUTH))[0]
    density = counts / (counts.sum() * 2 * np.outer(-np.diff(np.cos(POLAR)), np.diff(AZIMUTH)))
    polar, azimuth = np.meshgrid(
        (POLAR[1:] + POLAR[:-1]) / 2, (AZIMUTH[1:] + AZIMUTH[:-1]) / 2, indexing="ij"
    )
    x, y, z = np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth), np.cos(polar)
    best, reach = np.array([-2.0, 0.0]), np.array([2.5, 1.0])
    for _ in range(8):
        offsets = np.stack(np.meshgrid(*[np.linspace(-1, 1, 9)] * 2), axis=-1).reshape(-1, 2)
        tried = best + reach * offsets
        a, b = np.exp(tried[:, 0, None, None]), tried[:, 1, None, None]
        lobes = z / np.pi * (a / ((a * x + b * z) ** 2 + (a * y) ** 2 + z * z)) ** 2
        best, reach = tried[(np.abs(lobes - density) ** 3).sum(axis=(1, 2)).argmin()], reach * 0.4
    return float(np.exp(best[0])), float(best[1])


def main() -> None:
    random = np.random.default_rng(1)
    table = np.zeros((STEPS + 1, STEPS + 1, 3))
    for column in range(STEPS + 1):
        lobe = 1.0, 0.0
        for row in range(STEPS, -1, -1):
            directions = returning_walks(max(row / STEPS, 0.01), max((column / STEPS) ** 2, 0.002), random)
            if directions.shape[1] >= FEWEST_TO_FIT:
                lobe = fit_lobe(directions)
            table[row, column] = lobe[0], lobe[1] if column < STEPS else 0, directions.shape[1] / WALKS
    print(
        '/* Printed by sheen_table.py. */\n#include "bsdf/principled/sheen_table.h"\n\n/* clang-format off */'
    )
    print("const ag_sheen_lobe ag_sheen_table[AG_SHEEN_TABLE_LENGTH] = {")
    for lobes in table:
        entries = [f"{{{a:.4f}f, {b:7.4f}f, {reflectance:.4f}f}}," for a, b, reflectance in lobes]
        print("\n".join("    " + " ".join(entries[i : i + 3]) for i in range(0, len(entries), 3)))
    print("};\n/* clang-format on */")


if __name__ == "__main__":
    main()
