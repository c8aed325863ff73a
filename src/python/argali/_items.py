"""What a SceneBuilder returns, and the arrays that it takes."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments as check
from ._arguments import Floats
from ._errors import Error

TEXTURE_CHANNELS = ("default", "red", "green", "blue", "alpha")
TEXEL_TYPES = ("float32", "uint8", "uint16")

_FAR = 256  # Times a mesh's size, as the library measures it.

Triple = tuple[float, float, float]


@dataclass(frozen=True)
class Item:
    _owner: object = field(repr=False)
    _id: int

    def __deepcopy__(self, _memo: object) -> "Item":
        """A copy would no longer know its builder."""
        return self


AnItem = TypeVar("AnItem", bound=Item)


@dataclass(frozen=True)
class Texture(Item):
    """`texture * factor` scales it by a number or a colour; for a normal map, that scales the slopes."""

    _factor: Triple = (1.0, 1.0, 1.0)
    _channel: int = 0

    __array_ufunc__ = None  # An array times a texture is left to __rmul__.

    def channel(self, name: Literal["red", "green", "blue", "alpha"]) -> "Texture":
        """Without this a number is the red channel, but the input `alpha` prefers alpha."""
        return replace(self, _channel=1 + check.choice("channel", name, TEXTURE_CHANNELS[1:]))

    def __mul__(self, factor: ArrayLike) -> "Texture":
        (a, b, c), (x, y, z) = self._factor, color("a texture's factor", factor)
        return replace(self, _factor=(a * x, b * y, c * z))

    __rmul__ = __mul__


@dataclass(frozen=True)
class Material(Item):
    """For any number of meshes."""


@dataclass(frozen=True)
class Mesh(Item):
    """For any number of instances."""

    _pivot: Triple = (0.0, 0.0, 0.0)  # What was subtracted from its points.


def triple(name: str, value: ArrayLike) -> Triple:
    x, y, z = check.array(name, value, np.float64, (3,)).tolist()
    return x, y, z


def direction(name: str, value: ArrayLike) -> Triple:
    vector = triple(name, value)
    if not any(vector):
        raise Error(f"{name} is 0,0,0, which is no direction")
    return vector


def color(name: str, value: ArrayLike) -> Triple:
    """One number is grey."""
    values = check.array(name, int(value) if isinstance(value, bool | np.bool_) else value, np.float64)
    if values.shape not in ((), (3,)):
        raise Error(f"{name} must be a number or (red, green, blue), but has the shape {values.shape}")
    return triple(name, np.broadcast_to(values, 3))


def floats(name: str, value: ArrayLike, shape: tuple[int | str, ...] | None = None) -> Floats:
    with np.errstate(all="ignore"):  # The library names what overflows.
        return check.array(name, value, np.float32, shape)


def indices(name: str, value: ArrayLike, shape: tuple[int | str, ...], count: int) -> NDArray[np.uint32]:
    """They are checked before a cast could wrap them."""
    given = check.as_array(name, value)
    if given.size > 0 and given.dtype.kind not in "iu":
        raise TypeError(f"{name} must hold integers, not {given.dtype}")
    if given.size > 0 and not 0 <= given.min() <= given.max() < count:
        wrong = given.min() if given.min() < 0 else given.max()
        raise Error(f"{name} holds the index {wrong}, but must count from 0 and stay below {count}")
    return check.array(name, given, np.uint32, shape)


def vertex_colors(value: ArrayLike, count: int) -> Floats:
    given = check.as_array("colors", value)
    if given.dtype.name in TEXEL_TYPES[1:]:
        raise TypeError(f"colors must be linear floats, where white is 1, not {given.dtype.name}")
    return floats("colors", given, (count, 3))


def texels(value: ArrayLike) -> NDArray[Any]:
    """Height x width x channels, of one of TEXEL_TYPES."""
    given = check.as_array("image", value)
    if given.dtype.kind in "fb":
        image = floats("image", given.view(np.uint8) if given.dtype.kind == "b" else given)
    elif given.dtype.name in TEXEL_TYPES:
        image = check.array("image", given, given.dtype.name)
    else:
        raise TypeError(f"image must hold floats, uint8 or uint16, so that white is known, not {given.dtype}")
    if image.ndim not in (2, 3) or image.size == 0 or max(image.shape) >= 2**32:
        raise Error(
            f"image must have the shape (height, width) or (height, width, channels), not {image.shape}"
        )
    return np.atleast_3d(image)


def around_pivot(name: str, value: ArrayLike, radii: ArrayLike = 0.0) -> tuple[Floats, Triple]:
    """Points as floats. Far ones that would lose digits are measured from their middle."""
    points = check.array(name, value, np.float64, ("count", 3))
    rounded = floats(name, points)
    if np.array_equal(points, rounded) or not np.abs(points).max() < 1e15:
        return rounded, (0.0, 0.0, 0.0)
    low, high = points.min(axis=0), points.max(axis=0)
    middle = (low + high) / 2
    if np.linalg.norm(middle) <= _FAR * (np.linalg.norm(high - low) + np.max(radii, initial=0.0)):
        return rounded, (0.0, 0.0, 0.0)
    return floats(name, points - middle), triple(name, middle)
