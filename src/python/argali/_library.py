"""Loads libargali, calls its functions and owns its objects."""

import ctypes
import os
import weakref
from contextlib import suppress
from ctypes import POINTER, c_char_p, c_size_t, c_uint32, c_void_p
from pathlib import Path
from typing import Any, NoReturn

from . import _shutdown
from ._errors import Error, error_from
from ._structs import ag_error

NATIVE_FOLDER = Path(__file__).parent / "_native"


def _load() -> ctypes.CDLL:
    path = os.environ.get("ARGALI_LIBRARY") or str(NATIVE_FOLDER / "libargali.so.1")
    try:
        return ctypes.CDLL(path)
    except OSError as error:
        raise ImportError(
            f"{error}. Install the package with pip, or name the result of `make libraries` in ARGALI_LIBRARY"
        ) from None


_library = _load()


class Function:
    """A function of the C API. A call releases the GIL, and takes a Handle for a pointer."""

    def __init__(self, name: str, result: Any, *parameters: Any) -> None:
        try:
            self.pointer = _library[name]
        except AttributeError as error:
            raise ImportError(f"{error}. The library is older than this package") from None
        self.pointer.restype, self.pointer.argtypes = result, parameters

    def __call__(self, *arguments: object) -> Any:
        with _shutdown.postponed():
            return self.pointer(*(each.address if isinstance(each, Handle) else each for each in arguments))


class Fallible(Function):
    """One that takes an ag_error last, and fails with false or NULL. A call raises that error."""

    def __init__(self, name: str, result: Any, *parameters: Any) -> None:
        super().__init__(name, result, *parameters, POINTER(ag_error))

    def __call__(self, *arguments: object) -> Any:
        err = ag_error()
        result = super().__call__(*arguments, err)
        if not result:
            raise error_from(err)
        return result


def _release(free: Function | None, address: int, _needed: object) -> None:
    if free:
        with suppress(SystemExit):
            free(address)


class Handle:
    """Owns a C object. What that `needs` outlives it, even when the collector takes a cycle in any order."""

    def __init__(self, address: int, free: Function | None, *needs: object) -> None:
        self._address = address
        self._finalizer = weakref.finalize(self, _release, free, address, needs)
        self._finalizer.atexit = False  # A daemon thread may still be using it.

    @property
    def address(self) -> int:
        if not self._finalizer.alive:  # A __del__ method can still reach it.
            raise Error("the object has been freed, as part of a reference cycle")
        return self._address

    def __reduce__(self) -> NoReturn:
        raise TypeError("Argali's objects cannot be pickled or deeply copied; pass on arrays or files")


_free = ctypes.CDLL(None).free
_free.restype, _free.argtypes = None, (c_void_p,)


def take_bytes(address: int, size: int = -1) -> bytes:
    """Copies and frees what the library allocated. Without a size it is a string."""
    try:
        return ctypes.string_at(address, size)
    finally:
        _free(address)


def take_text(address: int) -> str:
    return take_bytes(address).decode(errors="replace")


def flag_names(name_of: Function) -> dict[str, int]:
    """The members of an enum of bits."""
    return {name.decode(): 1 << bit for bit in range(32) if (name := name_of(1 << bit))}


ag_version = Function("ag_version", c_char_p)
ag_suggest = Function("ag_suggest", c_char_p, c_char_p, POINTER(c_char_p), c_size_t, c_char_p, c_size_t)
ag_aov_name = Function("ag_aov_name", c_char_p, c_uint32)
ag_technique_name = Function("ag_technique_name", c_char_p, c_uint32)
