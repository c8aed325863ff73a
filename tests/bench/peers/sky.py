"""Mufflon's `sky` light for the peers. Mitsuba has the model; Cycles gets a map of its dome, and a sun."""

import mitsuba
import numpy as np
from numpy.typing import NDArray

from support.mff import unit
from support.mufflon import Json, rotate

# Mitsuba divides the model by the integral of the CIE's y-bar; Mufflon multiplies it by pi^2 / 683.
UNIT = 106.7502594 * np.pi**2 / 683
Z_UP_TO_Y_UP = rotate((1, 0, 0), -90)
DOME_ROWS = 128


def sun_radius(light: Json) -> float:
    return light.get("solarRadius", 0.00445059)


def to_sun(light: Json) -> NDArray:
    return unit(light["sunDir"])


def settings(light: Json) -> Json:
    """Of Mitsuba's `sunsky`, but for its directions."""
    return {
        "turbidity": float(light["turbidity"]),
        "albedo": float(light["albedo"]),
        "sky_scale": UNIT * light["scale"],
        "sun_scale": UNIT * light["scale"],
        "sun_aperture": float(2 * np.degrees(sun_radius(light))),
        "complex_sun": True,  # The published model. The default is a coarse table.
    }


def radiance(light: Json, directions: NDArray, **changes: float) -> NDArray:
    mitsuba.set_variant("scalar_rgb")
    placement = {"sun_direction": to_sun(light).tolist(), "to_world": mitsuba.ScalarTransform4f(Z_UP_TO_Y_UP)}
    emitter = mitsuba.load_dict({"type": "sunsky", **settings(light), **placement, **changes})
    hit, values = mitsuba.SurfaceInteraction3f(), []
    for direction in directions.reshape(-1, 3):
        hit.wi = (-direction).tolist()
        values.append(list(emitter.eval(hit)))
    return np.reshape(values, directions.shape)


def dome(light: Json) -> NDArray:
    """A polar map in Mufflon's layout, top row first. Below the horizon it is as at the horizon."""
    polar, azimuth = (np.mgrid[:DOME_ROWS, : 2 * DOME_ROWS] + 0.5) * np.pi / DOME_ROWS
    polar = np.minimum(polar, polar[DOME_ROWS // 2 - 1])
    directions = [np.sin(polar) * np.cos(azimuth), np.cos(polar), np.sin(polar) * np.sin(azimuth)]
    return radiance(light, np.stack(directions, axis=-1), sun_scale=0.0)


def sun_irradiance(light: Json) -> NDArray:
    """The disc darkens towards its limb, so it is summed over rings of equal area."""
    angles = sun_radius(light) * np.sqrt((np.arange(64)[:, None] + 0.5) / 64)
    across = unit(np.cross(to_sun(light), (1, 0, 0)))
    rings = radiance(light, np.cos(angles) * to_sun(light) + np.sin(angles) * across, sky_scale=0.0)
    return rings.mean(axis=0) * np.pi * sun_radius(light) ** 2
