"""Checks arguments on their way to C.

ctypes would wrap a number that is too large and cut a string at a NUL, and the library would take 0 for "the
default". So only None gives a default here. A wrong type is a TypeError, and a wrong value an Error.
"""

import math
import numbers
import operator
import os
from collections.abc import Iterable, Sequence, Set
from ctypes import Array, c_char_p, c_double, c_float, create_string_buffer
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._errors import Error
from ._library import ag_suggest
from ._structs import ag_rectangle

T = TypeVar("T")

FilePath: TypeAlias = str | os.PathLike[str]
Floats: TypeAlias = NDArray[np.float32]


def wrong_type(name: str, wanted: str, value: object) -> TypeError:
    return TypeError(f"{name} must be {wanted}, not {type(value).__name__}")


def instance(name: str, value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise wrong_type(name, f"an argali.{kind.__name__}", value)
    return value


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise wrong_type(name, "True or False", value)
    return bool(value)


def integer(name: str, value: Any, least: int = 0, bits: int = 32) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise wrong_type(name, "an integer", value)
    whole = operator.index(value)
    if not least <= whole < 2**bits:
        raise Error(f"{name} must be from {least} to {2**bits - 1}, not {whole}")
    return whole


def count(name: str, value: object) -> int:
    return 0 if value is None else integer(name, value, least=1)


def number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise wrong_type(name, "a number", value)
    if not math.isfinite(value):
        raise Error(f"{name} must be finite, not {value}")
    return float(value)


def positive(name: str, value: object) -> float:
    """It stays above 0 in single precision."""
    if value is None:
        return 0.0
    amount = number(name, value)
    if c_float(amount).value <= 0.0:
        raise Error(f"{name} must be above 0, not {amount}")
    return amount


def items(name: str, value: object) -> list[Any]:
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        raise wrong_type(name, "a sequence", value)
    return list(value)


def integers(name: str, value: object, parts: Sequence[str], least: Sequence[int]) -> list[int]:
    if isinstance(value, Set):  # It has no order.
        raise wrong_type(name, "a sequence", value)
    values = items(name, value)
    if len(values) != len(parts):
        raise Error(f"{name} must be ({', '.join(parts)}), not {value}")
    return [integer(f"{name}'s {part}", each, low) for part, each, low in zip(parts, values, least)]


def rectangle(name: str, value: object) -> ag_rectangle:
    if value is None:
        return ag_rectangle()
    return ag_rectangle(*integers(name, value, ("x", "y", "width", "height"), (0, 0, 1, 1)))


def _without_nul(name: str, encoded: bytes) -> bytes:
    if b"\0" in encoded:
        raise Error(f"{name} holds a NUL character")
    return encoded


def text(name: str, value: object) -> bytes | None:
    if value is None:
        return None
    if not isinstance(value, str):
        raise wrong_type(name, "a string", value)
    return _without_nul(name, value.encode(errors="surrogateescape"))


def path(name: str, value: object) -> bytes:
    if not isinstance(value, str | bytes | os.PathLike):
        raise wrong_type(name, "a path", value)
    return _without_nul(name, os.fsencode(value))


def choice(name: str, value: object, choices: Sequence[str]) -> int:
    """Its index."""
    encoded = text(name, value)
    if not isinstance(value, str):
        raise wrong_type(name, "a string", value)
    if value in choices:
        return choices.index(value)
    names, hint = (c_char_p * len(choices))(*map(str.encode, choices)), create_string_buffer(512)
    ag_suggest(encoded, names, len(choices), hint, len(hint))
    raise Error(f'{name} has no choice "{value}"; {hint.value.decode()}')


def as_array(name: str, value: ArrayLike) -> NDArray[Any]:
    if isinstance(value, np.ma.MaskedArray) and np.any(value.mask):
        raise Error(f"{name} has masked values, which would count as they are; fill them first")
    try:
        return np.asarray(value)
    except ValueError as error:
        raise Error(f"{name} is not an array: {error}") from None


def array(
    name: str, value: ArrayLike, dtype: DTypeLike, shape: Sequence[int | str] | None = None
) -> NDArray[Any]:
    """A contiguous copy, which no other thread can change or resize. A word in `shape` allows any length."""
    given = as_array(name, value)
    if given.dtype.kind not in "fiu":
        raise TypeError(f"{name} must hold real numbers, not {given.dtype}")
    copy = np.array(given, dtype, order="C")
    if shape is not None and (
        copy.ndim != len(shape) or any(isinstance(a, int) and a != b for a, b in zip(shape, copy.shape))
    ):
        raise Error(f"{name} must have the shape ({', '.join(map(str, shape))}), not {copy.shape}")
    return copy


def vector(name: str, value: ArrayLike | None) -> "Array[c_double] | None":
    return None if value is None else (c_double * 3)(*array(name, value, np.float64, (3,)))


def pointer(values: NDArray[Any]) -> Any:
    """For a parameter or a field. Unlike NumPy's own pointer, it lets a struct keep the array alive."""
    return (np.ctypeslib.as_ctypes_type(values.dtype) * values.size).from_buffer(values)
