"""Evaluating SSDD tables."""

from ctypes import POINTER, c_bool, c_char_p, c_double, c_float, c_int, c_size_t, c_void_p
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments as check
from ._arguments import FilePath, Floats
from ._errors import Error
from ._job import call_with_notes
from ._library import Fallible, Function, Handle
from ._structs import ag_notes, ag_plot_options

_DIRECTIONS, _COLORS = POINTER(c_double), POINTER(c_float)
ag_tabulated_load = Fallible("ag_tabulated_load", c_void_p, c_char_p, POINTER(ag_notes))
ag_tabulated_free = Function("ag_tabulated_free", None, c_void_p)
ag_tabulated_eval_many = Function(
    "ag_tabulated_eval_many", None, c_void_p, c_int, c_size_t, _DIRECTIONS, _DIRECTIONS, _COLORS
)
ag_tabulated_albedo = Function("ag_tabulated_albedo", None, c_void_p, c_int, c_float, c_float, _COLORS)
ag_tabulated_plot = Fallible("ag_tabulated_plot", c_bool, c_void_p, POINTER(ag_plot_options), c_char_p)

Part: TypeAlias = Literal["brdf", "btdf", "specular_reflectance", "specular_transmittance"]
TABLE_PARTS: tuple[Part, ...] = ("brdf", "btdf", "specular_reflectance", "specular_transmittance")


def _finite(name: str, value: ArrayLike) -> NDArray[np.float64]:
    values = check.array(name, value, np.float64)
    if not np.isfinite(values).all():
        raise Error(f"{name} must be finite")
    return values


def _directions(name: str, value: ArrayLike) -> NDArray[np.float64]:
    values = _finite(name, value)
    if values.shape[-1:] != (3,):
        raise Error(f"{name} must have the shape (..., 3), not {values.shape}")
    if not values.any(axis=-1).all():
        raise Error(f"{name} holds 0,0,0, which is no direction")
    return values


def _broadcast(names: str, *arrays: NDArray[np.float64]) -> list[NDArray[np.float64]]:
    try:
        return [np.array(each, order="C") for each in np.broadcast_arrays(*arrays)]
    except ValueError:
        shapes = " and ".join(str(each.shape) for each in arrays)
        raise Error(f"{names} have the shapes {shapes}, which do not broadcast") from None


class Table:
    """A tabulated BSDF, as rendering sees it. The normal is +z and the tangent +x. Angles are in degrees."""

    def __init__(self, handle: Handle) -> None:
        if not isinstance(handle, Handle):
            raise TypeError("argali.load_table makes a Table")
        self._handle = handle

    def eval(self, to_light: ArrayLike, to_viewer: ArrayLike | None = None, part: Part = "brdf") -> Floats:
        """RGB for each pair of directions, which have the shape (..., 3) and are broadcast.

        A BRDF or BTDF is in 1/sr, without a cosine. The specular parts are fractions, and need no viewer. The
        value is 0 if the table lacks the part, or the directions are on the wrong sides for it.
        """
        index = check.choice("part", part, TABLE_PARTS)
        if to_viewer is None and not part.startswith("specular"):
            raise Error(f"a {part} needs to_viewer")
        light = _directions("to_light", to_light)
        viewer = light if to_viewer is None else _directions("to_viewer", to_viewer)
        light, viewer = _broadcast("to_light and to_viewer", light, viewer)
        rgb = np.empty(light.shape, np.float32)
        ag_tabulated_eval_many(
            self._handle,
            index,
            rgb.size // 3,
            check.pointer(light),
            check.pointer(viewer),
            check.pointer(rgb),
        )
        return rgb

    def albedo(self, polar: ArrayLike, azimuth: ArrayLike = 0.0, part: Part = "brdf") -> Floats:
        """The RGB fraction that the part scatters of the light from each direction."""
        index = check.choice("part", part, TABLE_PARTS)
        polars, azimuths = _broadcast(
            "polar and azimuth", _finite("polar", polar), _finite("azimuth", azimuth)
        )
        if ((polars < 0.0) | (polars > 90.0)).any():
            raise Error("polar must be from 0 to 90 degrees")
        rgb = np.empty((*polars.shape, 3), np.float32)
        for at in np.ndindex(polars.shape):
            ag_tabulated_albedo(self._handle, index, polars[at], azimuths[at] % 360.0, check.pointer(rgb[at]))
        return rgb

    def save_plot(self, path: FilePath, angles: ArrayLike | None = None, azimuth: float = 0.0) -> None:
        """Draws the lobe for light at up to 16 polar `angles`."""
        options = ag_plot_options(azimuth=check.number("azimuth", azimuth) % 360.0)
        if angles is not None:
            polars = check.array("angles", angles, np.float32, ("count",))
            options.polar_angles = check.pointer(polars)
            options.polar_angle_count = check.count("the number of angles", len(polars))
        ag_tabulated_plot(self._handle, options, check.path("path", path))


def load_table(path: FilePath) -> Table:
    """Reads an SSDD file."""
    file = check.path("path", path)
    return call_with_notes(
        lambda notes: Table(Handle(ag_tabulated_load(file, notes.receiver), ag_tabulated_free))
    )
