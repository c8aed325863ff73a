"""The sweep. A material is given by its Mufflon keys; a string names one of the textures."""

import numpy as np
from numpy.typing import NDArray

Material = dict[str, float | list[float] | str]

ORANGE, BLUE, GREEN = [0.9, 0.45, 0.1], [0.05, 0.15, 0.6], [0.4, 0.9, 0.6]
BLACK: Material = {"baseColor": 0.0}
METAL: Material = {"baseColor": ORANGE, "metallic": 1}
GLASS: Material = {"baseColor": 1.0, "transmission": 1}
COAT: Material = {"baseColor": BLUE, "coatWeight": 1}
SHEEN: Material = {"baseColor": 0.02, "sheenWeight": 1}


def _vary(name: str, material: Material, key: str, *values: float) -> dict[str, Material]:
    return {f"{name}, {key} {value}": material | {key: value} for value in values}


CASES: dict[str, Material] = {
    "defaults": {},
    **_vary("blue", {"baseColor": BLUE}, "roughness", 0, 0.25, 1),
    **_vary("black", BLACK, "roughness", 0.1, 0.3, 0.5, 0.75, 1),
    **_vary("black", BLACK, "specularLevel", 0.2, 1),
    **_vary("black", BLACK, "ior", 1.1, 2.5),
    "black, tinted": BLACK | {"specularTint": ORANGE},
    "specular and glossiness": {"baseColor": BLUE, "ior": 1000, "specularTint": [0.5, 0.3, 0.1]},
    **_vary("metal", METAL, "roughness", 0, 0.25, 0.5, 0.75, 1),
    "metal, tinted": METAL | {"specularTint": BLUE, "roughness": 0.3},
    "half metal": METAL | {"metallic": 0.5},
    **_vary("metal", METAL, "anisotropy", 0.5, 1),
    **_vary("brushed", METAL | {"anisotropy": 0.8, "roughness": 0.35}, "anisotropyRotation", 0.1, 0.25),
    "brushed plastic": {"baseColor": BLUE, "anisotropy": 0.8, "roughness": 0.9},
    **_vary("glass", GLASS, "roughness", 0, 0.2, 0.5, 0.75, 1),
    **_vary("frosted", GLASS | {"roughness": 0.35}, "ior", 0.75, 1.1, 2.4),
    "green glass": GLASS | {"baseColor": GREEN, "roughness": 0.7, "specularTint": ORANGE},
    "half glass": GLASS | {"baseColor": GREEN, "transmission": 0.5, "roughness": 0.2},
    **_vary("coat", COAT, "coatRoughness", 0.03, 0.3, 0.7),
    "half coat, tinted": {"coatWeight": 0.5, "coatTint": ORANGE, "coatIor": 2},
    "coated metal": METAL | {"coatWeight": 1, "coatTint": GREEN},
    "coated glass": GLASS | {"coatWeight": 1, "roughness": 0.3},
    **_vary("sheen", SHEEN, "sheenRoughness", 0.1, 0.3, 0.5, 0.75, 1),
    "sheen on a coat": COAT | {"sheenWeight": 0.7, "sheenTint": ORANGE},
    "emission": {"emission": ORANGE},
    "emission under a coat": {"emission": ORANGE, "coatWeight": 1},
    "emission under sheen": {"emission": ORANGE, "sheenWeight": 1},
    "bumpy plastic": {"baseColor": ORANGE, "roughness": 0.3, "normalMap": "bumps"},
    "bumpy metal": METAL | {"roughness": 0.3, "normalMap": "bumps"},
    "smooth coat on bumps": COAT | {"normalMap": "bumps"},
    "bumpy coat": COAT | {"coatNormalMap": "bumps", "coatRoughness": 0.15},
    "textured": {
        **dict.fromkeys(["baseColor", "specularTint", "sheenTint"], "colors"),
        **dict.fromkeys(["roughness", "specularLevel", "coatWeight", "sheenRoughness"], "stripes"),
        **dict.fromkeys(["metallic", "anisotropy", "coatRoughness", "sheenWeight"], "rings"),
    },
}

# docs/principled.md explains each. They are reported, and fail nothing.
KNOWN_DIFFERENCES = {
    **{f"glass, roughness {value}": "Cycles loses light in rough glass" for value in (0.5, 0.75, 1)},
    "green glass": "Cycles loses light in rough glass",
    "coated glass": "Cycles has fireflies",
    "emission under sheen": "emission is the same in all directions",
    **dict.fromkeys(["bumpy plastic", "bumpy metal", "bumpy coat"], "bumps reflect more at the rim"),
}


def textures() -> dict[str, NDArray]:
    """Linear RGB, top row first."""
    v, u = np.mgrid[0:64, 0:128] * (2 * np.pi / np.array([64, 128]))[:, None, None]
    normals = np.dstack([0.3 * np.sin(8 * u), 0.3 * np.sin(4 * v), np.ones_like(u)])
    return {
        "colors": 0.5 + 0.45 * np.sin(np.dstack([3 * u, 2 * v, 2 * u + v])),
        "stripes": np.dstack([0.5 + 0.5 * np.sin(4 * u)] * 3),
        "rings": np.dstack([0.5 + 0.5 * np.sin(3 * v)] * 3),
        "bumps": 0.5 + 0.5 * normals / np.linalg.norm(normals, axis=2, keepdims=True),
    }
