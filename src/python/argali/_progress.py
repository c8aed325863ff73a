"""A render's progress, and the bar that shows it."""

import math
import shutil
import sys
from contextlib import suppress
from dataclasses import dataclass

from ._structs import ag_progress


def unless_negative(value: float) -> float | None:
    """The library's way of saying "unknown"."""
    return None if value < 0.0 else value


@dataclass(frozen=True)
class Progress:
    spp: float  # The mean so far.
    fraction: float  # From 0 to 1.
    seconds: float
    seconds_left: float | None
    error: float | None  # Relative, when it was last measured.

    def __str__(self) -> str:
        text = f"{math.floor(100 * self.fraction):3d}%  {math.floor(self.spp)} spp"
        if self.error is not None:
            text += f", error {self.error:.3g}"
        if self.seconds_left is not None:
            minutes, seconds = divmod(math.ceil(self.seconds_left), 60)
            text += f", {minutes} min {seconds:02d} s left" if minutes else f", {seconds} s left"
        return text


def progress_from(report: ag_progress) -> Progress:
    left, error = unless_negative(report.seconds_left), unless_negative(report.error)
    return Progress(report.samples_per_pixel, report.fraction, report.seconds, left, error)


def is_watched() -> bool:
    """Whether standard error goes to a terminal or a notebook. Both let a line be drawn again."""
    try:
        return "ipykernel" in sys.modules or sys.stderr.isatty()
    except (AttributeError, ValueError):  # There is none, or it is closed.
        return False


class Bar:
    _LENGTH = 24
    _INTERVAL = 0.2  # Seconds. A notebook sends every change to the browser.

    def __init__(self) -> None:
        self._width = 0
        self._due = self._INTERVAL

    def draw(self, progress: Progress) -> None:
        if progress.seconds >= self._due:
            self._due = progress.seconds + self._INTERVAL
            filled = "#" * math.floor(progress.fraction * self._LENGTH)
            self._write(f"[{filled:-<{self._LENGTH}}] {progress}"[: shutil.get_terminal_size().columns - 1])

    def erase(self) -> None:
        if self._width:
            self._write("", end="\r")

    def _write(self, line: str, end: str = "") -> None:
        if sys.stderr:
            with suppress(OSError, ValueError):  # A lost terminal must not cost the render.
                print(f"\r{line:<{self._width}}{end}", end="", file=sys.stderr, flush=True)
        self._width = len(line)
