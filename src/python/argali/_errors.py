"""The library's errors as exceptions, and its notes as warnings."""

import inspect
import os
import warnings
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from ctypes import py_object

from ._structs import ReceiveNote, ag_error, ag_notes

_NO_OFFSET = 2**64 - 1


class Error(Exception):
    """A failure, with its cause in `message`. `file`, `line` and the byte `offset` are None if unknown."""

    def __init__(
        self, message: str, file: str | None = None, line: int | None = None, offset: int | None = None
    ) -> None:
        super().__init__(message)
        self.message, self.file, self.line, self.offset = message, file, line, offset

    def __str__(self) -> str:
        place = self.file or ""
        if self.line is not None:
            place += f":{self.line}"
        elif self.offset is not None:
            place += f": byte {self.offset}"
        return f"{place}: {self.message}" if place else self.message


class Note(UserWarning):
    """What the command prints beside a result: input that was skipped, a default light, missing light."""


def error_from(err: ag_error) -> Error:
    offset = None if err.offset == _NO_OFFSET else err.offset
    return Error(
        err.message.decode(errors="replace"), os.fsdecode(err.file) or None, err.line or None, offset
    )


def warn(text: str) -> None:
    """Blames the nearest caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    del frame  # It would keep the caller's variables until the next collection of cycles.
    warnings.warn(text, Note, stacklevel=level)


# No Python code runs in this callback, so no KeyboardInterrupt can arise in it and be lost.
_APPEND = ReceiveNote(deque.append)


class Notes:
    """Holds the notes of C calls until a warning may be raised. Keep it as long as C keeps `receiver`."""

    def __init__(self) -> None:
        self._lines: deque[bytes] = deque()
        self.receiver = ag_notes(_APPEND, py_object(self._lines))

    def add(self, text: str) -> None:
        self._lines.append(text.encode(errors="replace"))

    def __iter__(self) -> Iterator[str]:
        """Takes out those that have arrived."""
        with suppress(IndexError):
            while True:
                yield self._lines.popleft().decode(errors="replace")

    def warn(self) -> None:
        for line in self:
            warn(line)
